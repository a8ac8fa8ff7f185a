"""A menu as a sheet: reading the one that a hotel serves today, and writing a draft so that it reads back."""

import datetime
import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from babel.dates import get_day_names
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.importing.faults import Fault, TableError, shorten
from foods.importing.tables import Cell, DateReader, Table, cell_text, fold, read_table
from foods.models import Dish, Meal
from menuplanning.hotels.tenancy import current_hotel
from optimisation.engine.problem import WEEK, Day
from optimisation.menus.drafts import MOST_DAYS, enter_menu
from optimisation.menus.editing import MOST_DISHES_A_MEAL
from optimisation.menus.models import Menu
from optimisation.menus.names import Names
from optimisation.targets.models import Targets

DAY = ("day", "day number", "weekday", "ημέρα")
DATE = ("date", "ημερομηνία")
WEEK_NUMBER = ("week", "εβδομάδα")
MEAL = ("meal", "γεύμα")
DISH = ("code", "dish code", "dish", "dishes", "dish name", "name", "πιάτο")
NOTES = ("note", "notes", "comment", "comments", "remarks")
MOST_ROWS = 10_000
FAULTS_SHOWN = 30

_NUMBERED = re.compile(r"(?:day|week|ημερα|εβδομαδα)? ?(\d{1,4})")
_LIST_SEPARATOR = re.compile(r"[|\n;]")


@dataclass(frozen=True)
class Entry:
    """One cell of dishes, with the cells that place it."""

    row: int
    column: str
    week: Cell
    day: Cell
    meal: Cell
    dishes: Cell


def import_menu(content: bytes, *, name: str, targets: Targets, start_date: datetime.date, by: User) -> Menu:
    """A sheet with dates starts on its own first date."""
    start_date, days = read_menu(content, start_date)
    return enter_menu(name=name, targets=targets, start_date=start_date, days=days, by=by)


def read_menu(content: bytes, start_date: datetime.date) -> tuple[datetime.date, list[Day]]:
    meals = _Lookup(Meal.objects.values_list("code", "name", "names"))
    days = _Days(start_date)
    try:
        table = read_table(content, [*DAY, *DATE, *WEEK_NUMBER, *MEAL, *DISH, *meals.labels, *days.weekdays])
    except TableError as error:
        raise ValidationError(str(error)) from None
    if len(table.rows) > MOST_ROWS:
        raise ValidationError(_("A menu's sheet has at most %(most)d rows.") % {"most": MOST_ROWS})
    entries = [entry for entry in _entries(table, meals) if entry.dishes != ""]
    days.settle(entries)
    dishes = _Lookup(Dish.objects.values_list("code", "name", "names"))
    served: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    faults = list(table.faults)
    for entry in entries:
        try:
            meal = served[days.number(entry)][meals.code(cell_text(entry.meal), _("There is no meal “%(name)s”."))]
            for dish in _dishes_in(cell_text(entry.dishes), dishes):
                if dish in meal:
                    raise ValueError(_("“%(name)s” stands twice in one meal.") % {"name": dishes.names[dish]})
                if len(meal) == MOST_DISHES_A_MEAL:
                    raise ValueError(_("A meal holds at most %(most)d dishes.") % {"most": MOST_DISHES_A_MEAL})
                meal.append(dish)
        except ValueError as error:
            faults.append(Fault(str(error), entry.row, entry.column))
        if len(faults) >= FAULTS_SHOWN:
            faults.append(Fault(_("Reading stopped here. Mend these first.")))
            break
    if faults or not served:
        raise ValidationError([str(fault) for fault in faults] or _("The sheet names no dish."))
    return days.start, [
        {meal: tuple(codes) for meal, codes in served[day].items()} for day in range(1, max(served) + 1)
    ]


def menu_rows(menu: Menu) -> Iterator[Sequence[object]]:
    """The served dishes, a row each. Choices are not in it."""
    names = Names(menu)
    yield "day", "date", "meal", "code", "dish"
    for number, day in enumerate(menu.plan.days, 1):
        for meal in dict.fromkeys([*names.problem.meal_index, *day]):
            for dish in day.get(meal, ()):
                yield number, menu.date_of(number), names.meal(meal), dish, names.dish(dish)


def _entries(table: Table, meals: "_Lookup") -> Iterator[Entry]:
    """The sheet has a row per dish, a row per day with meals across, or a row per meal with days across."""
    week, day, meal = table.column(*WEEK_NUMBER), table.column(*DATE, *DAY), table.column(*MEAL)
    named = [column for column in map(table.column, DISH) if column is not None]
    across = [column for column, heading in enumerate(table.headings) if meals.knows(heading)]
    if day is None and meal is None and not across and any(meals.knows(cell_text(cell)) for cell in table.cells(0)):
        meal = 0
    elif day is None and across and 0 not in (*across, week):
        day = 0
    in_rows = bool(named) and day is not None and meal is not None
    in_a_grid = not named and (meal is None and bool(across) if day is not None else meal is not None)
    if not in_rows and not in_a_grid:
        raise ValidationError(
            _("The sheet needs the columns day (or date), meal and dish; or a column for each meal, or for each day.")
        )
    # In a grid every other column counts, so that a misspelt meal is reported and not skipped.
    beside = {week, day, meal, *map(table.column, (*DAY, *DATE, *NOTES))}
    across = [column for column in range(len(table.headings)) if column not in beside]
    placing: dict[int | None, Cell] = {None: ""}
    for row in table.rows:
        # People write a day or a meal once, above the rows that belong to it.
        for column in (week, day, meal):
            if column is not None and (row.cells[column] != "" or column not in placing):
                placing[column] = row.cells[column]
        if named:
            dishes = next((row.cells[column] for column in named if row.cells[column] != ""), "")
            yield Entry(row.number, "", placing[week], placing[day], placing[meal], dishes)
            continue
        for column in across:
            heading = table.headings[column]
            its_day, its_meal = (placing[day], heading) if meal is None else (heading, placing[meal])
            yield Entry(row.number, heading, placing[week], its_day, its_meal, row.cells[column])


def _dishes_in(text: str, dishes: "_Lookup") -> list[str]:
    """A name may itself hold a comma or a semicolon, so the whole text is tried before its parts."""
    for parts in ([text], re.split(r"[|\n]", text), _LIST_SEPARATOR.split(text), re.split(r"[|\n;,]", text)):
        if all(dishes.knows(part) for part in parts if part.strip()):
            break
    else:
        parts = _LIST_SEPARATOR.split(text)
    return [dishes.code(part, _("The catalogue has no dish “%(name)s”.")) for part in parts if part.strip()]


class _Lookup:
    """Codes by code or by name in any language, whatever the case and accents."""

    def __init__(self, rows: Iterable[tuple[str, str, dict[str, str]]]) -> None:
        self.names: dict[str, str] = {}
        self.labels: dict[str, set[str]] = defaultdict(set)
        for code, name, other_names in rows:
            self.names[code] = name
            for label in filter(None, map(fold, (code, name, *other_names.values()))):
                self.labels[label].add(code)

    def knows(self, text: str) -> bool:
        return text.strip() in self.names or fold(text) in self.labels

    def code(self, text: str, missing: str) -> str:
        if text.strip() in self.names:
            return text.strip()
        codes = sorted(self.labels.get(fold(text), ()))
        if len(codes) > 1:
            message = _("“%(name)s” could be any of %(codes)s. Write its code.")
            raise ValueError(message % {"name": shorten(text), "codes": ", ".join(codes[:5])})
        if not codes:
            message = missing % {"name": shorten(text)}
            if close := difflib.get_close_matches(fold(text[:200]), self.labels, n=1, cutoff=0.7):
                message += " " + _("Did you mean “%(name)s”?") % {"name": self.names[min(self.labels[close[0]])]}
            raise ValueError(message)
        return codes[0]


class _Days:
    """Day numbers from numbers, weekdays or dates."""

    def __init__(self, start: datetime.date) -> None:
        self.start, self.dates = start, DateReader()
        self._seen: dict[str, tuple[int, int]] = {}
        self.weekdays = {
            fold(name): weekday
            for locale in (current_hotel().locale, "en")
            for width in ("abbreviated", "wide")
            for weekday, name in get_day_names(width, locale=locale).items()  # type: ignore[arg-type]
        }

    def settle(self, entries: Sequence[Entry]) -> None:
        """Dates give the first day; weekdays move it on to the sheet's first weekday."""
        cells = list(dict.fromkeys(entry.day for entry in entries))
        self.dates = DateReader.for_cells(cells)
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

    def _date(self, cell: Cell) -> datetime.date | None:
        text = fold(cell_text(cell))
        return None if _NUMBERED.fullmatch(text) or text in self.weekdays else self.dates.read(cell)

    def number(self, entry: Entry) -> int:
        text = fold(cell_text(entry.day))
        if date := self._date(entry.day):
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
