"""The looks and the limits of an Excel 97 workbook, which has no XML to look into."""

import io
from collections.abc import Mapping

import xlrd
from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cell_formats import Format, Looks, format_of
from foods.importing.tables.workbooks import damaged_workbook

# Formats below this number are built in, and show the currency of whichever computer opens the file.
_FIRST_OWN_FORMAT = 164


def xls_looks(content: bytes) -> dict[str, Looks]:
    """By the name of the sheet. Refuses a workbook that is past the limits."""
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except Exception as error:  # xlrd meets damage with whatever its unpacking raises.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise TableError(_("The workbook is protected by a password. Save a copy without one.")) from None
        raise damaged_workbook() from None
    formats = {}
    for number, style in enumerate(book.xf_list):
        code = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
        formats[number] = format_of(code) if style.format_key >= _FIRST_OWN_FORMAT or "%" in code else ""
    values = (value for sheet in book.sheets() for row in range(sheet.nrows) for value in sheet.row_values(row))
    size_limits.check_text_size(sum(len(value) for value in values if isinstance(value, str)))
    return {sheet.name: _looks(sheet, formats) for sheet in book.sheets()}


def _looks(sheet: xlrd.sheet.Sheet, formats: Mapping[int, Format]) -> Looks:
    looks = Looks(
        hidden_rows={row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden},
        hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
    )
    last_row = widest = filled = 0
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            last_row, widest, filled = row + 1, max(widest, column + 1), filled + 1
            if kind == xlrd.XL_CELL_ERROR:
                looks.add_error(row + 1, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), ""))
            elif kind == xlrd.XL_CELL_NUMBER and (number_format := formats.get(sheet.cell_xf_index(row, column))):
                looks.formats[row + 1][column] = number_format
    size_limits.check_extent(last_row, widest, filled)
    return looks
