"""Dates as people spell them."""

import datetime
import re
from collections.abc import Iterable
from functools import cache

from babel import Locale
from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, shorten
from foods.importing.tables.cells import Cell, cell_text, check_stated, fold
from foods.importing.tables.numbers import is_unknown

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
_LANGUAGES = ("en", "el", "fr", "de", "es", "it", "pt", "nl", "sv", "da", "nb", "fi", "pl", "cs", "ro", "tr", "ru")
_TIME = re.compile(r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|GMT|[-+]\d\d:?\d\d)?$", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "the", "de", "del", "den", "r", "г"}
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


@cache
def month_numbers() -> dict[str, int]:
    """Folded month names, whole and short, in the usual European languages."""
    months = {"sept": 9}
    for language in _LANGUAGES:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in Locale(language).months[context][width].items():
                    months.setdefault(fold(name), number)
    return months


@cache
def _weekdays() -> set[str]:
    names = (Locale(language).days["format"][width] for language in _LANGUAGES for width in ("wide", "abbreviated"))
    return {word for days in names for name in days.values() for word in fold(name).split()}


class DateReader:
    """Reads the dates of one column. `order` settles those such as 01/02/2027 that can be read in two ways."""

    def __init__(self, order: str = "") -> None:
        self.order = order

    @classmethod
    def for_cells(cls, cells: Iterable[Cell]) -> "DateReader":
        """Take the order from the cells that show it, provided that they all agree."""
        orders = set()
        for cell in set(cells):
            if isinstance(cell, str) and (parts := _YEAR_LAST.fullmatch(_bare(cell))):
                if int(parts[1]) > 12:
                    orders.add(DAY_FIRST)
                elif int(parts[3]) > 12:
                    orders.add(MONTH_FIRST)
        return cls(orders.pop() if len(orders) == 1 else "")

    def read(self, cell: Cell) -> datetime.date | None:
        if isinstance(cell, datetime.date):
            return _plausible(cell, cell.isoformat())
        if is_unknown(cell):
            return None
        check_stated(cell)
        text = cell_text(cell)
        if re.fullmatch(r"[3-6]\d{4}(\.\d+)?", text):  # A spreadsheet's day number, from 1982 to 2091.
            return _SPREADSHEET_EPOCH + datetime.timedelta(days=int(float(text)))
        year, month, day = self._split(_bare(text[:80]))
        try:
            date = datetime.date(year + 2000 if year < 70 else year + 1900 if year < 100 else year, month, day)
        except (ValueError, OverflowError):
            date = None
        return _plausible(date, text)

    def _split(self, text: str) -> tuple[int, int, int]:
        """Year, month and day; zeros if the text has none."""
        if parts := _YEAR_FIRST.fullmatch(text):
            return int(parts[1]), int(parts[2] or parts[4]), int(parts[3] or parts[5])
        if parts := _YEAR_LAST.fullmatch(text):
            first, second, year = int(parts[1]), int(parts[3]), int(parts[4])
            day_first = self._is_day_first(first, second, parts[2], text)
            return (year, second, first) if day_first else (year, first, second)
        words = re.findall(r"\d+|[^\d ]+", fold(text))
        numbers = [word for word in words if word.isdecimal()]
        names = [word for word in words if not word.isdecimal() and word not in _FILLERS]
        if len(numbers) == 2 and names and names[-1] in month_numbers() and set(names[:-1]) <= _weekdays():
            day_text, year_text = reversed(numbers) if len(numbers[0]) == 4 else numbers
            return int(year_text), month_numbers()[names[-1]], int(day_text)
        return 0, 0, 0

    def _is_day_first(self, first: int, second: int, separator: str, text: str) -> bool:
        if first > 12 or second > 12 or first == second:
            return second <= 12
        if self.order or separator == ".":  # No country writes month.day.year.
            return self.order != MONTH_FIRST
        raise Doubt(
            _("In “%(cell)s” either the day or the month could come first. Say which, or write it like 2027-03-31.")
            % {"cell": text},
            "date_order",
            [(DAY_FIRST, _("Day first: 31/03/2027")), (MONTH_FIRST, _("Month first: 03/31/2027"))],
        )


def _plausible(date: datetime.date | None, text: str) -> datetime.date:
    if date is None or not 1970 <= date.year <= 2200:
        raise ValueError(_("“%(cell)s” is not a date. Write it like 2027-03-31.") % {"cell": shorten(text)})
    return date


def _bare(text: str) -> str:
    """Without a time of day, or a weekday before the figures."""
    text = _TIME.sub("", text.lstrip("'"))
    weekday, _space, rest = text.partition(" ")
    if fold(weekday) in _weekdays() and (_YEAR_FIRST.fullmatch(rest) or _YEAR_LAST.fullmatch(rest)):
        return rest
    return text
