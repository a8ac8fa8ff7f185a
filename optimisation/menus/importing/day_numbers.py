"""Day numbers from the numbers, weekdays or dates in a sheet."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, shorten
from foods.importing.shapes.calendar_grid import NEXT_WEEK, SAME_DAYS, repeats_doubt
from foods.importing.shapes.day_words import day_number_in, is_day, week_in, weekday_in
from foods.importing.tables import Cell, DateReader, cell_text, fold
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from optimisation.engine.problem import WEEK
from optimisation.menus.drafts import MOST_DAYS


@dataclass(frozen=True)
class MenuCell:
    """One cell of dishes, with the cells that place it. A blank one still shows the order of the days."""

    row: int
    column: str
    week: Cell
    day: Cell
    meal: Cell
    dishes: Cell
    sheet: str = ""
    course: Cell = ""
    code: Cell = ""

    @property
    def is_filled(self) -> bool:
        return self.dishes != "" or self.code != ""


class Days:
    def __init__(
        self,
        start: datetime.date,
        *,
        date_order: str = "",
        repeats: str = "",
        courses_of: Callable[[MenuCell], set[str]] = lambda cell: {""},
    ) -> None:
        self.start, self.dates = start, DateReader(date_order)
        self._repeats, self._courses_of = repeats, courses_of
        self.doubts: list[Doubt] = []
        self._first_week, self._week_starts, self._days_skipped = 1, start.weekday(), 0
        # For a weekday that is in no named week, how many weeks came before it.
        self._rounds: dict[MenuCell, int] = {}

    def is_day(self, cell: Cell) -> bool:
        return is_day(cell)

    def settle(self, entries: Sequence[MenuCell]) -> None:
        """Dates give the first day; weekdays move it on to the sheet's first weekday."""
        cells = list(dict.fromkeys(entry.day for entry in entries))
        if not self.dates.order:
            # 01/03 to 07/03 is a week in one order only.
            fitting = [order for order in (DAY_FIRST, MONTH_FIRST) if self._run_on(cells, DateReader(order))]
            self.dates = DateReader(DateReader.for_cells(cells).order or (fitting[0] if len(fitting) == 1 else ""))
        dates, weeks = [], []
        for entry in filter(lambda entry: entry.is_filled, entries):
            with suppress(ValueError):  # `number` reports it, with its row.
                weeks.append(_week(entry))
                dates.append(self._date(entry.day))
        self._first_week = min(weeks, default=1)
        by_weekday = [entry for entry in entries if weekday_in(entry.day) is not None]
        if any(dates):
            self.start = min(filter(None, dates))
        self._week_starts = self.start.weekday() if any(dates) else _first_weekday(by_weekday)
        self._count_rounds(by_weekday)
        places = []
        for entry in by_weekday:
            with suppress(ValueError):
                places += [self._place(entry)] * entry.is_filled
        if places and not any(dates):
            self._days_skipped = min(places)
            self.start += datetime.timedelta((self._week_starts + min(places) - self.start.weekday()) % WEEK)

    @staticmethod
    def _run_on(cells: Sequence[Cell], reader: DateReader) -> bool:
        try:
            dates = sorted({date for cell in cells if (date := reader.read(cell))})
        except ValueError:
            return False
        return len(dates) > 1 and (dates[-1] - dates[0]).days == len(dates) - 1

    def _date(self, cell: Cell) -> datetime.date | None:
        return None if day_number_in(cell) is not None or weekday_in(cell) is not None else self.dates.read(cell)

    def _offset(self, entry: MenuCell) -> int:
        return ((weekday_in(entry.day) or 0) - self._week_starts) % WEEK

    def _place(self, entry: MenuCell) -> int:
        return (_week(entry) - self._first_week + self._rounds.get(entry, 0)) * WEEK + self._offset(entry)

    def _count_rounds(self, entries: Sequence[MenuCell]) -> None:
        """With no weeks named, a meal whose weekday steps back has begun another, unless other courses follow."""
        runs: dict[tuple[str, str], list[list[MenuCell]]] = defaultdict(list)
        for entry in entries:
            # Where the weekdays head the columns, each row runs through them.
            if entry.week == "" and cell_text(entry.day) != entry.column:
                meal = runs[entry.sheet, fold(cell_text(entry.meal))]
                if not meal or self._offset(entry) < self._offset(meal[-1][-1]):
                    meal.append([])
                meal[-1].append(entry)
        for first, *later in runs.values():
            rounds, courses, days = 0, self._courses(first), {self._offset(entry) for entry in first}
            for run in later:
                answer = self._repeats or (NEXT_WEEK if courses & self._courses(run) else SAME_DAYS)
                is_ragged = len(days) < 5 and {self._offset(entry) for entry in run} < days
                if answer == NEXT_WEEK and is_ragged and not self._repeats and not self.doubts:
                    self.doubts.append(repeats_doubt(run[0].row))
                rounds += answer == NEXT_WEEK
                courses = self._courses(run) | (set() if answer == NEXT_WEEK else courses)
                self._rounds |= dict.fromkeys(run, rounds)

    def _courses(self, run: Sequence[MenuCell]) -> set[str]:
        return {course for entry in run if entry.is_filled for course in self._courses_of(entry)}

    def number(self, entry: MenuCell) -> int:
        if date := self._date(entry.day):
            number = (date - self.start).days + 1
        elif weekday_in(entry.day) is not None:
            number = self._place(entry) - self._days_skipped + 1
        elif (numbered := day_number_in(entry.day)) is not None:
            number = numbered + ((_week(entry) - self._first_week) * WEEK if 1 <= numbered <= WEEK else 0)
        else:
            raise ValueError(_("This needs a day: its number, weekday or date."))
        if not 1 <= number <= MOST_DAYS:
            message = _("“%(day)s” would be day %(number)d, and a menu has days 1 to %(most)d.")
            raise ValueError(message % {"day": shorten(cell_text(entry.day)), "number": number, "most": MOST_DAYS})
        return number


def _week(entry: MenuCell) -> int:
    text = cell_text(entry.week) or "1"
    if (week := week_in(text)) is None and (week := week_in(f"week {text}")) is None:
        raise ValueError(_("“%(cell)s” is not a week's number.") % {"cell": shorten(text)})
    return week


def _first_weekday(entries: Sequence[MenuCell]) -> int:
    """The sheet's weeks start on Monday, unless only another day puts each week's weekdays in order."""

    def list_of(entry: MenuCell) -> tuple[str, ...]:
        return entry.sheet, cell_text(entry.week), cell_text(entry.meal)

    lists = [
        list(dict.fromkeys(weekday_in(entry.day) or 0 for entry in group))
        for _key, group in groupby(sorted(entries, key=list_of), list_of)
    ]
    for first in (0, *(weekdays[0] for weekdays in lists)):
        offsets = [[(weekday - first) % WEEK for weekday in weekdays] for weekdays in lists]
        if all(each == sorted(each) for each in offsets):
            return first
    return 0
