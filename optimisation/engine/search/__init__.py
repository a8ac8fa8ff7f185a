"""The compiled search. docs/engine.md tells how it works."""
