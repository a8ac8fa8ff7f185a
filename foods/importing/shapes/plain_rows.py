"""What every shape is given, and what it gives back."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from foods.importing import synonyms
from foods.importing.columns.fields import HeadingMeaning
from foods.importing.columns.mapping import LEFT_OUT
from foods.importing.faults import Doubt, SheetFault
from foods.importing.tables import Cell, Row, Table, cell_text, fold
from foods.importing.tables.cells import Sheet

if TYPE_CHECKING:
    from foods.importing.resources.base import SheetResource

_LONGEST_HEADING = 80


@cache
def words(section: str, key: str) -> frozenset[str]:
    """One entry of synonyms/shapes.toml, folded."""
    return frozenset(synonyms.phrases(synonyms.load("shapes")[section][key]))


def cell_at(row: Row, column: int | None) -> Cell:
    return row.cells[column] if column is not None and 0 <= column < len(row.cells) else ""


def filled(row: Row) -> list[tuple[int, Cell]]:
    return [(column, cell) for column, cell in enumerate(row.cells) if cell != ""]


def address(row: int, column: int) -> str:
    """Such as B7. Columns count from 0."""
    return f"{get_column_letter(column + 1)}{row}"


class PlacedRow(Row):
    """A plain row that was one cell of a grid under this heading, or one line of the card that starts at it."""

    heading = ""


@dataclass
class ShapedTable(Table):
    """Plain rows, headed by our own fields, with an account of the worksheet that they came from."""

    # For people: “recipe cards”.
    shape: str = ""
    # The worksheet's own headings, each with the field that it fills (or "") and some of its cells.
    own_columns: dict[str, tuple[str, list[Cell]]] = field(default_factory=dict)
    # The filled cells that are in no row, by address.
    cells_left_out: dict[str, str] = field(default_factory=dict)
    # Not where a mere list could pass for the shape.
    is_certain: bool = True
    shape_doubts: list[Doubt] = field(default_factory=list)
    shape_warnings: list[SheetFault] = field(default_factory=list)

    @classmethod
    def of(cls, sheet: Sheet, shape: str, keys: Sequence[str]) -> "ShapedTable":
        parts, notes = [[key] for key in keys], list(sheet.notes)
        if sheet.hidden_rows or sheet.hidden_columns:
            notes.append(_("Hidden rows and columns were read like the others."))
        return cls(list(keys), [], parts, sheet=sheet.name, separator=sheet.separator, notes=notes, shape=shape)

    def add(self, number: int, values: Mapping[str, Cell], heading: str = "") -> None:
        row = PlacedRow(number, [values.get(key, "") for key in self.headings])
        row.heading = heading
        self.rows.append(row)

    def leave_out(self, number: int, cells: Iterable[tuple[int, Cell]]) -> None:
        self.cells_left_out |= {address(number, column): cell_text(cell) for column, cell in cells if cell != ""}

    def account_for(self, heading: str, key: str, cell: Cell) -> None:
        samples = self.own_columns.setdefault(heading, (key, []))[1]
        if cell != "" and len(samples) < 3 and cell not in samples:
            samples.append(cell)


def drop_blank_columns(tables: Sequence[ShapedTable], required: Iterable[str]) -> None:
    """A blank cell clears its field, so a field that no worksheet speaks of must have no column."""
    used = {
        key
        for table in tables
        for row in table.rows
        for key, cell in zip(table.headings, row.cells, strict=True)
        if cell != ""
    }
    used.update(required)
    for table in tables:
        kept = [index for index, key in enumerate(table.headings) if key in used]
        table.headings = [table.headings[index] for index in kept]
        table.heading_parts = [[key] for key in table.headings]
        for row in table.rows:
            row.cells[:] = [row.cells[index] for index in kept]


class SheetWords:
    """What the words of one file mean to one kind of import, with what a person has said of them."""

    def __init__(self, resource: "SheetResource[Any]", sheets: Sequence[Sheet]) -> None:
        self.resource, self.answers, self._sheets = resource, resource.options.answers, sheets
        self._told = {fold(heading): target for heading, target in resource.options.mapping.items()}
        self._meanings: dict[str, HeadingMeaning | None] = {}
        self.recognises = cache(resource.sheet_fields.recognises)

    def is_told(self, cell: Cell) -> bool:
        return bool(self._told) and fold(cell_text(cell)) in self._told

    def meaning(self, cell: Cell) -> HeadingMeaning | None:
        """What a column with this heading would hold."""
        if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST_HEADING:
            return None
        if cell not in self._meanings:
            fields, target = self.resource.sheet_fields, self._told.get(fold(cell))
            if target is None:
                self._meanings[cell] = fields.read([cell]) if any(map(str.isalpha, cell)) else None
            else:
                self._meanings[cell] = None if target in LEFT_OUT else fields.named(target, [cell])
        return self._meanings[cell]

    def key(self, cell: Cell) -> str:
        return meaning.field.key if (meaning := self.meaning(cell)) else ""

    @cached_property
    def repeated(self) -> set[Cell]:
        """Texts that stand in several places, as a form's own words do."""
        counts = Counter(cell for sheet in self._sheets for row in sheet.rows for cell in row.cells if cell != "")
        return {cell for cell, count in counts.items() if count > 1}


Shape = Callable[[Sheet, SheetWords], Table | None]
