"""Looking into a zipped workbook before it is loaded, for what would make loading it slow or misleading."""

import re
import zipfile

from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.tables import sheet_xml, size_limits

_REFERENCE = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ERROR_CELL = re.compile(rb' r="(\w{2,10})"[^<>]{0,40} t="e"')


def inspect_archive(archive: zipfile.ZipFile) -> list[str]:
    """Refuse a zipped workbook that is past the limits before it is loaded. Returns notes for the user."""
    errors: list[str] = []
    filled = 0
    for name in archive.namelist():
        if name == sheet_xml.ODS_CONTENT:
            _inspect_ods(archive)
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            last_row = last_column = 0
            for row in sheet_xml.rows(archive, name):
                if b"</f>" in row:
                    _check_calculated(row)
                if b' t="e"' in row and len(errors) < 10:
                    errors += [place.decode() for place in _ERROR_CELL.findall(row)]
                last_value = max(row.rfind(b"v>"), row.rfind(b"is>"))
                if last_value < 0:
                    continue
                filled += 1
                size_limits.check_row_count(filled)
                if place := _REFERENCE.match(row, max(row.rfind(b' r="', 0, last_value), 0)):
                    last_column = max(last_column, sheet_xml.column_number(place[1]))
                    last_row = max(last_row, int(place[2]))
            size_limits.check_extent(last_row, last_column)
    note = _("Cells that hold an error such as #N/A or #DIV/0! were read as blank, among them %(cells)s.")
    return [note % {"cells": ", ".join(errors[:10])}] if errors else []


def _check_calculated(row: bytes) -> None:
    for formula in _UNCALCULATED.finditer(row):
        cell = row[row.rfind(b"<c ", 0, formula.start()) : formula.start()]
        if b't="str"' not in cell and (place := _REFERENCE.search(cell)):
            raise TableError(
                _("Cell %(cell)s holds a formula with no saved result. Open the workbook, save it and try again.")
                % {"cell": (place[1] + place[2]).decode()}
            )


def _inspect_ods(archive: zipfile.ZipFile) -> None:
    filled = 0
    widest: dict[bytes, int] = {}
    for row in sheet_xml.ods_rows(archive):
        if end := row.end_of_values:
            filled += row.times
            size_limits.check_row_count(filled)
            width = sum(map(sheet_xml.repeats, sheet_xml.ODS_CELL.findall(row.xml, 0, end)))
            widest[row.table] = max(widest.get(row.table, 0), width)
            size_limits.check_extent(row.last, widest[row.table])
