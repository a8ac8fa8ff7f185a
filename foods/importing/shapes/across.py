"""A row for each recipe, with its lines running across: Ingredient, Qty, Unit, Ingredient 2, Qty 2, Unit 2."""

import re

from django.utils.translation import gettext as _

from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, cell_at, filled
from foods.importing.shapes.recipe_words import RECIPE_KEYS, sums_up
from foods.importing.tables import Cell, Row, cell_text
from foods.importing.tables.cells import Sheet

_OF_A_LINE = ("ingredient", "quantity", "unit", "line_cost")
_ROWS_SEARCHED = 30


def lines_across(sheet: Sheet, vocabulary: SheetWords) -> ShapedTable | None:
    for index, row in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        own: dict[str, int] = {}
        lines: list[dict[str, int]] = []
        units: dict[int, str] = {}
        for column, cell in filled(row):
            bare = cell if vocabulary.is_told(cell) else re.sub(r"[\s_#.]*\d+", " ", cell_text(cell)).strip()
            if (meaning := vocabulary.meaning(bare)) is None:
                continue
            key, units[column] = meaning.field.key, meaning.unit or ("g" if cell_text(bare).lower() == "grams" else "")
            if key not in _OF_A_LINE:
                own.setdefault(key, column)
            elif line := next((line for line in lines if key not in line), None):
                line[key] = column
            else:
                lines.append({key: column})
        lines = [line for line in lines if {"ingredient", "quantity"} <= line.keys()]
        # Cards side by side repeat their headings too, but have no one column of names.
        names = [cell for cell in row.cells if vocabulary.key(cell) == "name"]
        if (
            len(lines) > 1
            and own.keys() & {"name", "code"}
            and len(set(names)) == len(names)
            and _headed_alike(row, lines)
        ):
            return _plain(sheet, index, own, lines, units)
    return None


def _headed_alike(row: Row, lines: list[dict[str, int]]) -> bool:
    """Whether the groups are headed alike, unlike a line's “Ingredient code, Ingredient, Quantity, Weight”."""
    return len({re.sub(r"[\W\d_]+", "", cell_text(row.cells[line["ingredient"]])).lower() for line in lines}) == 1


def _plain(
    sheet: Sheet, index: int, own: dict[str, int], lines: list[dict[str, int]], units: dict[int, str]
) -> ShapedTable:
    headings = sheet.rows[index]
    table = ShapedTable.of(sheet, _("recipes whose lines run across"), (*RECIPE_KEYS, "yield_unit"))
    keys = {column: key for group in (own, *lines) for key, column in group.items() if key in table.headings}
    for row in sheet.rows[:index]:
        table.leave_out(row.number, filled(row))
    for row in sheet.rows[index + 1 :]:
        if row.cells == headings.cells:
            continue
        for column, heading in filled(headings):
            table.account_for(cell_text(heading), keys.get(column, ""), cell_at(row, column))
        found: list[dict[str, Cell]] = [
            {key: cell_at(row, column) for key, column in line.items()}
            | ({} if cell_at(row, line.get("unit")) else {"unit": units[line["quantity"]]})
            for line in lines
            if any(cell_at(row, line[key]) != "" for key in ("ingredient", "quantity"))
        ]
        if not found or sums_up(filled(row)[0][1]):
            table.leave_out(row.number, filled(row))
            continue
        table.leave_out(row.number, [pair for pair in filled(row) if cell_at(headings, pair[0]) == ""])
        for line_cells in found:
            table.add(row.number, {key: cell_at(row, column) for key, column in own.items()} | line_cells)
    return table
