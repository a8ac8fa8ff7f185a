"""Finding a menu's table in a file, and its cells of dishes in the table."""

from collections.abc import Iterator
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.importing.tables import Cell, Row, Table, cell_text, fold
from foods.importing.tables.cells import Sheet
from foods.importing.tables.file_types import read_sheets
from foods.importing.tables.layout import find_table
from optimisation.menus.sheets.days import Days, Entry
from optimisation.menus.sheets.lookup import Lookup

DAY = ("day", "day number", "weekday", "ημέρα")
DATE = ("date", "ημερομηνία")
WEEK_NUMBER = ("week", "εβδομάδα")
MEAL = ("meal", "γεύμα")
DISH = ("code", "dish code", "dish", "dishes", "dish name", "name", "πιάτο")
NOTES = ("note", "notes", "comment", "comments", "remarks")
ROWS_SEARCHED = 20


def table_in(content: bytes, encoding: str, meals: Lookup, days: Days) -> Table:
    known = {*map(fold, (*DAY, *DATE, *WEEK_NUMBER, *MEAL, *DISH)), *meals.labels, *days.weekdays}
    tables = [
        _days_across(sheet, meals, days) or find_table(sheet, lambda text: fold(text) in known)
        for sheet in read_sheets(content, encoding=encoding)
    ]
    return max(tables, key=lambda table: (table.recognised, len(table.rows)))


def _days_across(sheet: Sheet, meals: Lookup, days: Days) -> Table | None:
    """A grid headed by numbers or dates, which the general reader would take for data."""
    for position, (top, below) in enumerate(pairwise(sheet.rows[:ROWS_SEARCHED])):
        across = [cell for cell in top.cells[1:] if cell != ""]
        if across and all(map(days.is_day, across)) and meals.knows(cell_text(below.cells[0])):
            body = sheet.rows[position + 1 :]
            width = max(len(row.cells) for row in (top, *body))
            headings = [MEAL[0], *map(cell_text, top.cells[1:]), *[""] * (width - len(top.cells))]
            rows = [Row(row.number, [*row.cells, *[""] * (width - len(row.cells))]) for row in body]
            return Table(headings, rows, [[heading] for heading in headings], recognised=1 + len(across))
    return None


def entries_of(table: Table, meals: Lookup) -> Iterator[Entry]:
    """The sheet has a row per dish, a row per day with meals across, or a row per meal with days across."""
    week, day, meal = table.column(*WEEK_NUMBER), table.column(*DATE, *DAY), table.column(*MEAL)
    named = [column for column in map(table.column, DISH) if column is not None]
    across = [column for column, heading in enumerate(table.headings) if meals.knows(heading)]
    if day is None and across and 0 not in (*across, week):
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
