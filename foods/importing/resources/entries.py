"""A row of a sheet on its way into the catalogue."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.preview import Preview
from foods.importing.tables import Cell, Row, cell_text
from foods.importing.values.nutrient_amounts import Amounts


@dataclass(slots=True)
class Entry:
    row: Row
    mapping: TableMapping
    preview: Preview
    # By field, for the fields that the sheet has.
    cells: dict[str, Cell]
    key: Hashable = None
    amounts: Amounts | None = None
    # Further rows that belong to the same thing, as a recipe's lines do.
    parts: list["Entry"] = field(default_factory=list)
    # The last caption above the row, such as “Soups”.
    section: str = ""
    refused: bool = False
    # Set once the row has been matched with the catalogue.
    instance: Any = None
    is_new: bool = False
    changes: list[tuple[str, Any, Any]] = field(default_factory=list)
    # The stored row's attributes as the check found them.
    found: dict[str, Any] = field(default_factory=dict)

    @property
    def stands_alone(self) -> bool:
        filled = (cell for cell in self.row.cells if cell != "")
        return len(list(islice(filled, 2))) == 1

    def leave_out_as_caption(self) -> str:
        text = " ".join(cell_text(cell) for cell in self.row.cells if cell != "")
        message = _("“%(text)s” stands alone, like a heading or a footnote. It was left out.")
        self.warn("", message % {"text": shorten(text)})
        return text

    def fault(self, column: str, message: object) -> SheetFault:
        """`column` is one of our fields, or a heading of the sheet."""
        heading = self.mapping.heading_of(column) or (column if column in self.mapping.headings else "")
        return SheetFault(str(message), self.row.number, heading, self.mapping.table.sheet)

    def refuse(self, column: str, error: ValueError | str) -> None:
        self.refused = True
        fault = self.fault(column, error)
        if isinstance(error, Doubt):
            self.preview.ask(error, fault.place)
        else:
            self.preview.faults.append(fault)

    def warn(self, column: str, error: ValueError | str) -> None:
        self.preview.warnings.append(self.fault(column, error))
