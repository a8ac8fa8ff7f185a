"""The starter catalogue: the sheets that a hotel would import, and the action that loads them."""
