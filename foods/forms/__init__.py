"""Form fields in the kitchen's terms, for what the models keep as JSON."""
