"""Day numbers from the numbers, weekdays or dates in a sheet."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

from babel.dates import get_day_names
from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, shorten
from foods.importing.tables import Cell, DateReader, cell_text, fold
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from menuplanning.hotels.tenancy import current_hotel
from optimisation.engine.problem import WEEK
from optimisation.menus.drafts import MOST_DAYS

_NUMBERED = re.compile(r"(?:day|week|ημερα|εβδομαδα)? ?(\d{1,4})")


@dataclass(frozen=True)
class Entry:
    """One cell of dishes, with the cells that place it."""

    row: int
    column: str
    week: Cell
    day: Cell
    meal: Cell
    dishes: Cell


class Days:
    def __init__(self, start: datetime.date) -> None:
        self.start, self.dates = start, DateReader()
        self._seen: dict[str, tuple[int, int]] = {}
        self.weekdays = {
            fold(name): weekday
            for locale in (current_hotel().locale, "en")
            for width in ("abbreviated", "wide")
            for weekday, name in get_day_names(width, locale=locale).items()
        }

    def is_day(self, cell: Cell) -> bool:
        try:
            self._date(cell)
        except Doubt:
            return True
        except ValueError:
            return False
        return True

    def settle(self, entries: Sequence[Entry]) -> None:
        """Dates give the first day; weekdays move it on to the sheet's first weekday."""
        cells = list(dict.fromkeys(entry.day for entry in entries))
        self.dates = DateReader.for_cells(cells)
        if not self.dates.order:
            # 01/03 to 07/03 is a week in one order only.
            fitting = [order for order in (DAY_FIRST, MONTH_FIRST) if self._run_on(cells, DateReader(order))]
            self.dates = DateReader(fitting[0] if len(fitting) == 1 else "")
        dates = []
        for cell in cells:
            try:
                dates.append(self._date(cell))
            except ValueError:
                continue  # `number` reports it, with its row.
        if any(dates):
            self.start = min(filter(None, dates))
        elif cells and (weekday := self.weekdays.get(fold(cell_text(cells[0])))) is not None:
            self.start += datetime.timedelta((weekday - self.start.weekday()) % WEEK)

    @staticmethod
    def _run_on(cells: Sequence[Cell], reader: DateReader) -> bool:
        try:
            dates = sorted({date for cell in cells if (date := reader.read(cell))})
        except ValueError:
            return False
        return len(dates) > 1 and (dates[-1] - dates[0]).days == len(dates) - 1

    def _date(self, cell: Cell) -> datetime.date | None:
        text = fold(cell_text(cell))
        return None if _NUMBERED.fullmatch(text) or text in self.weekdays else self.dates.read(cell)

    def number(self, entry: Entry) -> int:
        text = fold(cell_text(entry.day))
        try:
            date = self._date(entry.day)
        except Doubt:
            message = _("In “%(cell)s” either the day or the month could come first. Write it like 2027-03-31.")
            raise ValueError(message % {"cell": shorten(cell_text(entry.day))}) from None
        if date:
            number = (date - self.start).days + 1
        elif text in self.weekdays:
            offset = (self.weekdays[text] - self.start.weekday()) % WEEK
            weeks = self._weeks_before(entry) if entry.week != "" else self._rounds(entry, offset)
            number = weeks * WEEK + offset + 1
        elif (numbered := _NUMBERED.fullmatch(text)) and not cell_text(entry.day).startswith("-"):
            number = int(numbered[1])
            number += self._weeks_before(entry) * WEEK if 1 <= number <= WEEK else 0
        else:
            raise ValueError(_("This needs a day: its number, weekday or date."))
        if not 1 <= number <= MOST_DAYS:
            message = _("“%(day)s” would be day %(number)d, and a menu has days 1 to %(most)d.")
            raise ValueError(message % {"day": shorten(cell_text(entry.day)), "number": number, "most": MOST_DAYS})
        return number

    def _rounds(self, entry: Entry, offset: int) -> int:
        """With no week column, a meal whose weekday steps back has begun another week."""
        if entry.day == entry.column and entry.column:
            return 0  # The weekdays head the columns, and each row runs through them.
        meal = fold(cell_text(entry.meal))
        last, rounds = self._seen.get(meal, (0, 0))
        self._seen[meal] = offset, rounds + (offset < last)
        return self._seen[meal][1]

    def _weeks_before(self, entry: Entry) -> int:
        if entry.week == "":
            return 0
        if not (numbered := _NUMBERED.fullmatch(fold(cell_text(entry.week)))):
            raise ValueError(_("“%(cell)s” is not a week's number.") % {"cell": shorten(cell_text(entry.week))})
        return int(numbered[1]) - 1
