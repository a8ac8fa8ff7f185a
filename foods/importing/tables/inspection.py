"""Looking into a zipped workbook before it is loaded, for what would make loading it slow or misleading."""

import re
import zipfile

from django.utils.translation import gettext as _

from foods.importing.tables import sheet_xml, size_limits

_REFERENCE = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_ERROR_CELL = re.compile(rb' r="(\w{2,10})"[^<>]{0,40} t="e"')
_SHARED_TEXT = re.compile(rb' t="s"[^<>]{0,80}>\s*<(?:\w+:)?v>(\d+)<')
_TEXT_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>")
_LONG_TEXT_BYTES = 200


def inspect_archive(archive: zipfile.ZipFile) -> list[str]:
    """Refuse a zipped workbook that is past the limits before it is loaded. Returns notes for the user."""
    errors: list[str] = []
    long_texts = _long_texts(archive)
    filled_rows = text_size = 0
    for name in archive.namelist():
        if name == sheet_xml.ODS_CONTENT:
            _inspect_ods(archive)
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            last_row = last_column = filled_cells = 0
            for row in sheet_xml.rows(archive, name):
                if b' t="e"' in row and len(errors) < 10:
                    errors += [place.decode() for place in _ERROR_CELL.findall(row)]
                last_value = max(row.rfind(b"v>"), row.rfind(b"is>"), row.rfind(b"f>"))
                if last_value < 0:
                    continue
                filled_rows += 1
                filled_cells += (row.count(b"v>") + row.count(b"is>")) // 2
                size_limits.check_row_count(filled_rows)
                if long_texts:
                    text_size += sum(long_texts.get(number, 0) for number in _SHARED_TEXT.findall(row))
                    size_limits.check_text_size(text_size)
                if place := _REFERENCE.match(row, max(row.rfind(b' r="', 0, last_value), 0)):
                    last_column = max(last_column, sheet_xml.column_number(place[1]))
                    last_row = max(last_row, int(place[2]))
            size_limits.check_extent(last_row, last_column, filled_cells)
    note = _("Nothing is taken from cells that hold an error such as #N/A or #DIV/0!, among them %(cells)s.")
    return [note % {"cells": ", ".join(errors[:10])}] if errors else []


def _long_texts(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The size of each long text that cells can share, by its number."""
    names = [name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"]
    texts = sheet_xml.pieces(archive, names[0], _TEXT_END) if names else ()
    return {b"%d" % number: len(text) for number, text in enumerate(texts) if len(text) > _LONG_TEXT_BYTES}


def _inspect_ods(archive: zipfile.ZipFile) -> None:
    filled_rows = text_size = 0
    extents: dict[bytes, tuple[int, int, int]] = {}
    for row in sheet_xml.ods_rows(archive):
        if not row.end_of_values:
            continue
        filled_rows += row.times
        size_limits.check_row_count(filled_rows)
        _last, widest, filled_cells = extents.get(row.table, (0, 0, 0))
        for cell in row.cells():
            if b"office:value-type" in cell.tag:
                widest = max(widest, cell.column + cell.times)
                filled_cells += cell.times * row.times
                text_size += len(cell.content) * cell.times * row.times if len(cell.content) > _LONG_TEXT_BYTES else 0
        size_limits.check_text_size(text_size)
        extents[row.table] = row.last, widest, filled_cells
    for extent in extents.values():
        size_limits.check_extent(*extent)
