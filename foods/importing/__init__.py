"""Bringing in tables as people save them, and writing them out again."""
