"""The counts and the sample rows of a preview."""

import hashlib
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.preview import SHOWN_ROWS, RowPreview
from foods.importing.resources.base import SheetResource
from foods.importing.resources.entries import Entry


def summarise(resource: SheetResource[Any], mappings: list[TableMapping]) -> None:
    preview, saved = resource.preview, resource.to_save()
    added, changed = [e for e in saved if e.is_new], [e for e in saved if not e.is_new]
    refused = sum(entry.refused for entry in resource.entries)
    preview.added, preview.changed = len(added), len(changed)
    preview.unchanged = len(resource.entries) - refused - len(saved)
    preview.refused = refused + sum(len(mapping.table.faults) for mapping in mappings)
    for faults in (preview.faults, preview.warnings):
        faults.sort(key=lambda fault: (fault.sheet, fault.row or 0))

    fields = resource.sheet_fields
    # Of a new row, what the sheet gave and what follows from it, but not the defaults of columns that it lacks.
    filled = {*mappings[0].columns, "pack_unit"}
    defaults = {key for key, each in resource.fields.items() if each.model_field and each.model_field.has_default()}
    hidden = {"name", "source_table", *(defaults - filled)}

    def label(key: str) -> str:
        field = fields.by_key.get(key)
        if field and field.nutrient:
            return f"{field.label} ({fields.unit_of(field.nutrient)})"
        return field.label if field else _("Lines") if key == "lines" else key

    def shown(entry: Entry) -> RowPreview:
        news = [(key, None, new) for key, new in resource.described(entry.instance).items() if key not in hidden]
        values = [(label(key), _text(old), _text(new)) for key, old, new in entry.changes or news]
        return RowPreview(entry.row.number, str(entry.instance), values)

    preview.added_rows = [shown(entry) for entry in added[:SHOWN_ROWS]]
    preview.changed_rows = [shown(entry) for entry in changed[:SHOWN_ROWS]]
    outline = [(entry.row.number, entry.is_new, sorted(map(str, entry.changes))) for entry in saved]
    preview.digest = hashlib.sha256(repr((outline, preview.refused)).encode()).hexdigest()


def _text(value: object) -> str:
    if isinstance(value, float):
        value = Decimal(f"{value:.6g}")
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
