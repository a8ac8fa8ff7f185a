"""Taking an import back as a whole."""
