"""Secrets that are shown once and stored hashed. They are random and long, so a fast hash is enough."""

import hashlib
import secrets


def hash_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_secret() -> str:
    return secrets.token_urlsafe(32)
