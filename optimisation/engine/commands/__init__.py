"""The commands `solve` and `study`, which need no database. docs/command-line.md describes them."""
