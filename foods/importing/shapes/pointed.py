"""Recipes in a layout of their own. A person points at one recipe's cells, and the others are found by likeness."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string

from foods.importing.faults import TableError, shorten
from foods.importing.shapes.card_rows import CardPart, Says
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, cell_at, filled
from foods.importing.shapes.recipe_cards import RecipeCard, add_card
from foods.importing.shapes.recipe_words import RECIPE_KEYS, is_amount, sums_up, yield_in
from foods.importing.tables import Cell, Row, cell_text, fold
from foods.importing.tables.cells import Sheet

POINT, PATTERN = "point", "pattern"
PARTS = ("name", "yield", "ingredient", "quantity", "unit")
_ROWS_SHOWN, _COLUMNS_SHOWN = 50, 26
_CELL = re.compile(r"\s*(\w+)\s*=\s*([A-Za-z]{1,3})(\d{1,6})\s*")


@dataclass
class CardPattern:
    # For each part, its row and column, counted from the first line's ingredient.
    places: dict[str, list[int]]
    # Words that stand in the same place on every card, such as the headings: row, column and text.
    landmarks: list[tuple[int, int, str]]
    # How many rows under the last line the yield stands, if it stands there.
    yield_below: int = 0


class _Grid:
    def __init__(self, sheet: Sheet) -> None:
        self.rows = {row.number: row for row in sheet.rows}

    def at(self, row: int, column: int) -> Cell:
        return cell_at(self.rows.get(row, Row(row, [])), column)


def corner_of(sheet: Sheet) -> list[tuple[int, list[str]]]:
    """The first rows and columns, to point in."""
    rows = sheet.rows[:_ROWS_SHOWN]
    width = min(_COLUMNS_SHOWN, max((filled(row)[-1][0] + 1 for row in rows), default=0))
    return [(row.number, [shorten(cell_text(cell_at(row, column)), 30) for column in range(width)]) for row in rows]


def learn_pattern(sheet: Sheet, pointed: str) -> str:
    """From “name=A1,yield=B2,ingredient=A4,quantity=B4,unit=C4” to a pattern that suits other files too."""
    found = [_CELL.fullmatch(part) for part in pointed.split(",")]
    cells = {each[1].lower(): (int(each[3]), column_index_from_string(each[2].upper()) - 1) for each in found if each}
    if not all(found) or not {"name", "ingredient", "quantity"} <= cells.keys() <= set(PARTS):
        raise TableError(_("Point at a recipe's cells like this: name=A1,yield=B2,ingredient=A4,quantity=B4,unit=C4."))
    grid, (top, left) = _Grid(sheet), cells["ingredient"]
    if any(grid.at(*cell) == "" for cell in cells.values()) or not is_amount(grid.at(*cells["quantity"])):
        raise TableError(_("A cell that was pointed at is empty, or the quantity is no number. Point again."))
    if any(cells[part][0] != top for part in ("quantity", "unit") if part in cells) or cells["name"][0] > top:
        raise TableError(
            _("Point at the ingredient, quantity and unit of one line, the first under the recipe's name.")
        )
    pattern = CardPattern({part: [row - top, column - left] for part, (row, column) in cells.items()}, [])
    if "yield" in cells and cells["yield"][0] > top:
        last = top
        while last + 1 < cells["yield"][0] and _is_line(grid, pattern, last + 1, left):
            last += 1
        pattern.yield_below = cells["yield"][0] - last
    beside = [(top - 1, cells[part][1]) for part in ("ingredient", "quantity")]
    pattern.landmarks = [
        (row - top, column - left, fold(text))
        for row, column in beside
        if isinstance(text := grid.at(row, column), str) and text and all(row != r for r, _column in cells.values())
    ]
    return json.dumps(asdict(pattern))


def _is_line(grid: _Grid, pattern: CardPattern, row: int, left: int) -> bool:
    name = grid.at(row, left)
    return isinstance(name, str) and bool(name) and not is_amount(name) and not sums_up(name)


def _starts(grid: _Grid, pattern: CardPattern) -> Iterator[tuple[int, int]]:
    """The row and column of each card's first ingredient."""
    for number, row in grid.rows.items():
        for left, _cell in filled(row):
            parts = {part: grid.at(number + down, left + right) for part, (down, right) in pattern.places.items()}
            name, stated = parts["name"], cell_text(parts.get("yield", "1"))
            if not (_is_line(grid, pattern, number, left) and parts["quantity"] != "" and is_amount(parts["quantity"])):
                continue
            if name == "" or is_amount(name) or not (pattern.yield_below or re.search(r"\d", stated)):
                continue
            if any(
                fold(cell_text(grid.at(number + down, left + right))) != text for down, right, text in pattern.landmarks
            ):
                continue
            # Without headings, a later line must not pass for a first one with another line as its name.
            down, right = pattern.places["name"]
            beside_name = (number + down, left + pattern.places["quantity"][1])
            is_yield = "yield" in pattern.places and [down, pattern.places["quantity"][1]] == pattern.places["yield"]
            looks_like_a_line = down and right == 0 and grid.at(*beside_name) != "" and is_amount(grid.at(*beside_name))
            if is_yield and "unit" in pattern.places:
                looks_like_a_line = grid.at(number + down, left + pattern.places["unit"][1]) != ""
            elif is_yield:
                looks_like_a_line = grid.at(number + down - 1, left) != ""
            if pattern.landmarks or not looks_like_a_line:
                yield number, left


def pointed_cards(sheet: Sheet, vocabulary: SheetWords) -> ShapedTable | None:
    if not (stored := vocabulary.answers.get(PATTERN)):
        return None
    pattern, grid = CardPattern(**json.loads(stored)), _Grid(sheet)
    table = ShapedTable.of(sheet, _("recipes like the one that was pointed at"), RECIPE_KEYS)
    starts = list(_starts(grid, pattern))
    above = min(down for down, _right in pattern.places.values())
    tops = {(number + above, left) for number, left in starts}
    used: set[tuple[int, int]] = set()
    for first, left in starts:
        if (first, left) in used:
            continue
        places = {part: (first + down, left + right) for part, (down, right) in pattern.places.items()}
        card, end = RecipeCard(cell_text(grid.at(*places["name"])), first), first + 1
        while _is_line(grid, pattern, end, left) and (end, left) not in tops:
            end += 1
        if pattern.yield_below:
            # Its label may stand right under the lines, and look like one.
            if pattern.yield_below == 1 and grid.at(end, places["yield"][1]) == "":
                end -= 1
            places["yield"] = (end - 1 + pattern.yield_below, places["yield"][1])
        for number in range(first, end):
            cells = {part: (number, places[part][1]) for part in PARTS[2:] if part in places}
            card.lines.append(
                CardPart(Says.LINE, number, values={part: grid.at(*cell) for part, cell in cells.items()})
            )
            used.update(cells.values())
        if "yield" in places and (stated := cell_text(grid.at(*places["yield"]))):
            card.values = yield_in(stated)
        used.update([*places.values(), *((first + down, left + right) for down, right, _text in pattern.landmarks)])
        add_card(table, card, vocabulary)
    for row in sheet.rows:
        table.leave_out(row.number, [pair for pair in filled(row) if (row.number, pair[0]) not in used])
    return table if table.rows else None
