"""What an import would do, in plain data that can be stored and shown."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.options import Question

# How many rows of each list are kept. The counts are always whole.
SHOWN_ROWS = 100
SHOWN_FAULTS = 2000


@dataclass
class ColumnPreview:
    heading: str
    sheet: str
    field: str
    label: str
    measure: str
    measure_label: str
    remark: str
    samples: list[str]


@dataclass
class RowPreview:
    row: int
    name: str
    # For each field: its label, what it is now (empty for a new row) and what it becomes.
    values: list[tuple[str, str, str]]


@dataclass
class Preview:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    refused: int = 0
    added_rows: list[RowPreview] = field(default_factory=list)
    changed_rows: list[RowPreview] = field(default_factory=list)
    columns: list[ColumnPreview] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    # For people, such as “recipe cards”. Empty for a plain table.
    shape: str = ""
    # The filled cells that a shape had no use for: address and text.
    cells_left_out: list[tuple[str, str]] = field(default_factory=list)
    # The worksheet's first rows with their numbers, for a kind in which a person can point.
    grid: list[tuple[int, list[str]]] = field(default_factory=list)
    # Once saved, the page of what was made, if it has its own.
    result_url: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[SheetFault] = field(default_factory=list)
    faults: list[SheetFault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # Dishes whose cost the import moves: name, before, after, change.
    moved_dishes: list[tuple[str, str, str, str]] = field(default_factory=list)
    # The allergen warnings that the import takes away, a line for each food.
    removals: list[str] = field(default_factory=list)
    # Changes whenever what would be written does.
    digest: str = ""

    @property
    def blocked(self) -> bool:
        """Whether something is wrong that skipping rows cannot get round."""
        return any(not q.optional for q in self.questions) or any(fault.row is None for fault in self.faults)

    @property
    def unreadable(self) -> bool:
        return not (self.columns or self.sheets or self.shape or self.grid)

    @property
    def row_faults(self) -> list[SheetFault]:
        return [fault for fault in self.faults if fault.row]

    @property
    def unused_headings(self) -> list[str]:
        return list(dict.fromkeys(column.heading for column in self.columns if not (column.field or column.remark)))

    def summary(self) -> str:
        return _("%(added)d added, %(changed)d changed, %(unchanged)d unchanged, %(refused)d refused") % vars(self)

    def remarks(self) -> list[str]:
        """What a page with no preview must still say after an import."""
        unused = shorten(", ".join(self.unused_headings), 200)
        cells = shorten(", ".join(f"{address} “{text}”" for address, text in self.cells_left_out), 200)
        return [
            *self.notes,
            *map(str, self.warnings[:10]),
            *[_("These columns were not used: %s.") % unused] * bool(unused),
            *[_("These cells were left out: %s.") % cells] * bool(cells),
        ]

    def ask(self, doubt: Doubt, place: str = "") -> None:
        """Each question is put once, with the first place that raises it."""
        if all((known.setting, known.choices) != (doubt.setting, doubt.choices) for known in self.questions):
            self.questions.append(Question.from_doubt(doubt, place))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def to_json(self) -> dict[str, Any]:
        long: dict[str, Any] = {
            key: getattr(self, key)[:SHOWN_FAULTS] for key in ("faults", "warnings", "cells_left_out")
        }
        return asdict(replace(self, **long))

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Preview":
        parts: dict[str, Any] = {
            "added_rows": RowPreview,
            "changed_rows": RowPreview,
            "columns": ColumnPreview,
            "warnings": SheetFault,
            "faults": SheetFault,
            "questions": Question,
        }
        lists: dict[str, Any] = {key: [part(**item) for item in data.get(key, [])] for key, part in parts.items()}
        return cls(**data | lists)
