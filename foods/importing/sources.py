"""From an uploaded file to the tables in it that suit a kind of sheet."""

from collections.abc import Hashable
from functools import cache

from foods.importing.columns.fields import Fields, synonym_ranks
from foods.importing.columns.headings import parse_heading
from foods.importing.fdc import shapes
from foods.importing.kinds import Kind
from foods.importing.tables import Cell, Row, Table, cell_text, size_limits
from foods.importing.tables.cells import Sheet
from foods.importing.tables.file_types import ZIP_MARK, open_archive, read_sheets
from foods.importing.tables.layout import find_table

_LONG_COLUMNS = ("nutrient", "amount", "unit")


def tables_in(content: bytes, kind: str, fields: Fields, encoding: str) -> list[Table]:
    @cache
    def recognises(text: str) -> bool:
        return fields.recognises(text) or (kind == Kind.LIBRARY and _long_column(text) is not None)

    tables = [find_table(sheet, recognises) for sheet in _sheets(content, kind, encoding)]
    return [_widened(table, fields) for table in tables] if kind == Kind.LIBRARY else tables


def _sheets(content: bytes, kind: str, encoding: str) -> list[Sheet]:
    size_limits.check_file_size(len(content))
    if kind in (Kind.LIBRARY, Kind.INGREDIENTS):
        if shapes.is_reply(content):
            return [shapes.read_reply(content)]
        if content.startswith(ZIP_MARK):
            with open_archive(content) as archive:
                if shapes.is_download(archive):
                    return [shapes.read_download(archive)]
    return read_sheets(content, encoding=encoding)


def _long_column(heading: str) -> str | None:
    # “Value” is a filler in other headings, so it is all that is left of no words at all.
    words = parse_heading(heading).words
    if not words and heading.lower() != "value":
        return None
    return next((key for key in _LONG_COLUMNS if words in synonym_ranks("long", key)), None)


def _widened(table: Table, fields: Fields) -> Table:
    """A table with a row for each food and nutrient, as one with a row for each food. Any other stays as it is."""
    found = {_long_column(heading): index for index, heading in reversed(list(enumerate(table.headings)))}
    if "nutrient" not in found or "amount" not in found:
        return table
    readings = [fields.read(parts) for parts in table.heading_parts]
    naming = [index for index, reading in enumerate(readings) if reading and not reading.field.nutrient]
    foods: dict[Hashable, tuple[Row, dict[str, Cell]]] = {}
    for row in table.rows:
        names = [row.cells[index] for index in naming]
        heading = " ".join(cell_text(row.cells[found[key]]) for key in ("nutrient", "unit") if key in found)
        foods.setdefault(tuple(names), (Row(row.number, names), {}))[1].setdefault(heading, row.cells[found["amount"]])
    nutrients = list(dict.fromkeys(heading for _row, amounts in foods.values() for heading in amounts))
    size_limits.check_extent(len(foods), len(nutrients))
    table.headings = [table.headings[index] for index in naming] + nutrients
    table.heading_parts = [[heading] for heading in table.headings]
    table.rows = [
        Row(row.number, row.cells + [amounts.get(heading, "") for heading in nutrients])
        for row, amounts in foods.values()
    ]
    return table
