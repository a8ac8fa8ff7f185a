"""Reading a number that a page was sent, and showing why an action was refused."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest

# As many as both databases hold in a key.
MOST_DIGITS = 18


def whole_number(text: str | None) -> int | None:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) <= MOST_DIGITS else None


def show_refusal(request: HttpRequest, error: ValidationError) -> None:
    messages.error(request, " ".join(error.messages))
