"""The catalogue as sheets that import again unchanged, and empty sheets to fill in."""

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import measure_label
from foods.importing.options import Options
from foods.importing.registry import RESOURCES
from foods.importing.tables.writing import Rows, write_csv, write_table, write_xlsx


def export_sheet(kind: str, file_format: str, *, source: str = "") -> bytes:
    """All rows of a kind as "csv" or "xlsx". `source` narrows the library to one table."""
    resource = RESOURCES[kind](Options(source=source))
    records = list(resource.export_records())
    headings = resource.export_headings({key for record in records for key in record})
    return write_table([headings, *([record.get(key) for key in headings] for record in records)], file_format, kind)


def column_guide(kind: str) -> list[tuple[str, str, str]]:
    """Each column of the template: its heading, what it holds, and how to fill it in."""
    resource = RESOURCES[kind]()
    fields, guide = resource.sheet_fields, []
    for key in resource.export_headings(set()):
        if nutrient := fields.by_key[key].nutrient:
            measure = measure_label(f"{nutrient.unit}/{fields.usual_basis(nutrient)}")
            guide.append((key, nutrient.label, _("In %(measure)s. Blank means unknown.") % {"measure": measure}))
        else:
            guide.append((key, resource.fields[key].label, resource.fields[key].hint))
    return guide


def template_sheet(kind: str, file_format: str) -> bytes:
    """The headings with an example under them. A workbook also explains each column on a second sheet."""
    guide = column_guide(kind)
    headings = [key for key, _label, _hint in guide]
    rows: Rows = [headings, *([example.get(key) for key in headings] for example in RESOURCES[kind]().examples())]
    if file_format == "csv":
        return write_csv(rows)
    help_rows = [(_("Column"), _("What it holds"), _("How to fill it in")), *guide]
    return write_xlsx({str(kind): rows, _("How to fill it in"): help_rows})
