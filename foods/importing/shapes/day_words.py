"""Cells that name a day or a week."""

import datetime
import re
from functools import cache, lru_cache

from babel.dates import get_day_names

from foods.importing import synonyms
from foods.importing.faults import Doubt
from foods.importing.shapes.plain_rows import words
from foods.importing.tables import Cell, DateReader, cell_text, fold
from foods.importing.tables.dates import month_numbers
from menuplanning.hotels.tenancy import current_hotel

_LANGUAGES = ("en", "el", "de", "fr", "it", "es", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "ro", "tr", "ru")


@cache
def _weekdays(own_locale: str) -> dict[str, int]:
    """Where languages share a short name, the hotel's own comes first."""
    names: dict[str, int] = {}
    for locale in (own_locale, *_LANGUAGES):
        for width in ("wide", "abbreviated"):
            for number, name in get_day_names(width, locale=locale).items():
                names.setdefault(fold(name), number)
                names.setdefault(fold(name).removesuffix(" feira"), number)
        if locale == "en":
            for number, line in enumerate(synonyms.load("shapes")["grids"]["short_days"]):
                names = dict.fromkeys(synonyms.phrases(line), number) | names
    return names


def weekday_names() -> dict[str, int]:
    return _weekdays(str(current_hotel().locale))


def weekday_in(cell: Cell) -> int | None:
    """0 for “Monday” or “Mon”, also before a date that has no year, as in “Mon 3/5” and “Monday 3 May”."""
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    names, text = weekday_names(), fold(cell)
    if text in names:
        return names[text]
    first, *rest = text.split() or [""]
    dated = all(re.fullmatch(r"\d\d?(?:st|nd|rd|th|er)?|de", word) or word in month_numbers() for word in rest)
    return names.get(first) if dated and re.search(r"\d", text) and not re.search(r"\d[./-]\d+[./-]\d", cell) else None


def day_number_in(cell: Cell) -> int | None:
    """3 for “3”, “Day 3” or “3. Tag”."""
    text = cell_text(cell)
    found = re.fullmatch(r"(\D*?) ?(\d{1,4})(?:st|nd|rd|th|η)? ?(\D*)", fold(text[:40]))
    if not found or text.startswith("-") or isinstance(cell, datetime.date):
        return None
    return int(found[2]) if {found[1], found[3]} - {""} <= words("grids", "day") else None


def is_date(cell: Cell) -> bool:
    if isinstance(cell, str) and not re.search(r"\d", cell):
        return False
    try:
        return DateReader().read(cell) is not None
    except Doubt:
        return True
    except ValueError:
        return False


def is_day(cell: Cell) -> bool:
    return weekday_in(cell) is not None or day_number_in(cell) is not None or is_date(cell)


@lru_cache(maxsize=1024)
def week_in(text: str) -> int | None:
    """2 for “Week 2”, “2nd week”, “Week B” or “Summer menu, week two”."""
    tokens = re.findall(r"\d+(?:st|nd|rd|th|eme|e|η|a)?\b|\d+|[^\W\d]+", fold(text[:80]))
    ordinals = [synonyms.phrases(line) for line in synonyms.load("shapes")["grids"]["ordinals"]]
    for index, token in enumerate(tokens):
        if token not in words("grids", "week") or (token == "w" and len(tokens) > 2):
            continue
        for other in (*tokens[index + 1 : index + 2], *tokens[max(index - 1, 0) : index]):
            if found := re.fullmatch(r"(\d\d?)\D*", other):
                return int(found[1])
            if number := next((number for number, names in enumerate(ordinals, 1) if other in names), None):
                return number
    return None
