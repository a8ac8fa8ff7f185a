"""The load benchmark. docs/production.md has its figures."""
