"""Problem in, menu out. Imports no Django and knows no hotel; `planner.plan` is the way in."""
