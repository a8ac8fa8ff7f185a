from collections.abc import Container
from itertools import count

from django.utils.text import slugify

from foods.searching import fold


def free_code(wanted: str, taken: Container[str]) -> str:
    """A code like the wanted name or code that is not taken: lentil-soup, or else lentil-soup-2."""
    stem = slugify(fold(wanted).replace("/", " "), allow_unicode=True)[:56].strip("-") or "item"
    return next(code for number in count(1) if (code := f"{stem}-{number}" if number > 1 else stem) not in taken)
