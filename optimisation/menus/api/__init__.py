"""Drafts in the API."""
