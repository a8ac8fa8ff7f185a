"""A tick matrix with the foods across the top and the allergens down the side. The other way round it is a table."""

from django.utils.translation import gettext as _

from foods.importing.shapes.plain_rows import SheetWords, cell_at, filled
from foods.importing.tables import Cell, Row, Table
from foods.importing.tables.cells import Sheet
from foods.importing.tables.layout import find_table

_ROWS_SEARCHED = 30


def ticks_under_foods(sheet: Sheet, vocabulary: SheetWords) -> Table | None:
    """The same matrix with a row for each food, or None if the worksheet is no such matrix."""
    start = next((index for index, row in enumerate(sheet.rows[:_ROWS_SEARCHED]) if len(filled(row)) > 1), None)
    if start is None or len(sheet.rows) > 200:
        return None
    top, *body = sheet.rows[start:]
    side = min((filled(row)[0][0] for row in body), default=0)
    down = {vocabulary.key(cell_at(row, side)) for row in body} - {""}
    across = any(
        len({vocabulary.key(cell) for cell in row.cells[side + 1 :]} - {""}) > 1 for row in sheet.rows[:_ROWS_SEARCHED]
    )
    # A list of ingredients also has Milk, Eggs and Celery down its side, but under headings that we know.
    if across or len(down) < 3 or len(down) * 3 < len(body) * 2 or any(map(vocabulary.key, top.cells[side + 1 :])):
        return None
    if any(
        len(cell) > 15 if isinstance(cell, str) else cell not in (0.0, 1.0)
        for row in body
        for cell in row.cells[side + 1 :]
    ):
        return None
    if not any(cell_at(row, column) != "" for row in body for column, _name in filled(top) if column > side):
        return None
    headings: list[Cell] = ["name", *(cell_at(row, side) for row in body)]
    foods = [
        Row(column + 1, [cell_at(row, column) for row in (top, *body)])
        for column, _name in filled(top)
        if column > side
    ]
    note = _("The foods stand across the top, so “row 3” here means the third column.")
    upright = Sheet(sheet.name, [Row(side + 1, headings), *foods], sheet.separator, [*sheet.notes, note])
    return find_table(upright, vocabulary.recognises)
