"""National food tables: several worksheets, a row for each food and nutrient, or FoodData Central's own files."""

from collections.abc import Hashable

from foods.importing.columns.fields import Fields, synonym_ranks
from foods.importing.columns.headings import parse_heading
from foods.importing.columns.mapping import TableMapping
from foods.importing.fdc import food_records
from foods.importing.shapes.plain_rows import SheetWords
from foods.importing.tables import Cell, Row, Table, cell_text, size_limits
from foods.importing.tables.cells import Sheet
from foods.importing.tables.file_types import ZIP_MARK, open_archive
from foods.importing.tables.layout import find_table

_LONG_COLUMNS = ("nutrient", "amount", "unit")


def food_data_central(content: bytes, encoding: str) -> list[Sheet] | None:
    if food_records.is_reply(content):
        return [food_records.read_reply(content)]
    if content.startswith(ZIP_MARK):
        with open_archive(content) as archive:
            if food_records.is_download(archive):
                return [food_records.read_download(archive)]
    return None


def food_table(sheet: Sheet, vocabulary: SheetWords) -> Table:
    table = find_table(sheet, lambda text: vocabulary.recognises(text) or _long_column(text) is not None)
    return _widened(table, vocabulary.resource.sheet_fields)


def sheets_with_nutrients(mappings: list[TableMapping]) -> list[TableMapping]:
    """They are joined by code, so those that have one come first."""
    useful = [each for each in mappings if each.nutrient_columns and each.columns.keys() & {"code", "name"}]
    return sorted(useful, key=lambda mapping: "code" not in mapping.columns)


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
