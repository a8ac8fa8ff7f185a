"""Reading an operator's settings. A blank one counts as unset, and a wrong one ends the command by its name."""

import os
import sys
from typing import NoReturn
from urllib.parse import urlsplit

LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        _refuse(name, f"a whole number from {least} up")
    return int(value)


def log_level(name: str) -> str:
    level = text(name, "INFO").upper()
    if level not in LOG_LEVELS:
        _refuse(name, f"one of {', '.join(LOG_LEVELS)}")
    return level


def address(name: str, *schemes: str) -> str:
    value = text(name)
    if value and not value.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        _refuse(name, "an address that starts with " + " or ".join(f"{scheme}://" for scheme in schemes))
    return value


def site_address(name: str) -> str:
    value = address(name, "https", "http").rstrip("/")
    if value and (not urlsplit(value).hostname or urlsplit(value).path):
        _refuse(name, "a host's address with no path, such as https://menus.example.org")
    return value


def _refuse(name: str, wanted: str) -> NoReturn:
    # Without the value, which may hold a password.
    sys.exit(f"The setting {name} must be {wanted}.")
