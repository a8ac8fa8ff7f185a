"""xlsx, xls and ods workbooks."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from foods.importing.faults import TableError
from foods.importing.tables import limits
from foods.importing.tables.cells import Cell, Row, Sheet, clean_text

_ROW_END = re.compile(rb"</(?:\w+:)?(?:table-)?row>")
_REFERENCE = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ERROR_CELL = re.compile(rb' r="(\w{2,10})"[^<>]{0,40} t="e"')
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>")
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,12})"')


def inspect_archive(archive: zipfile.ZipFile) -> list[str]:
    """Refuse a zipped workbook that is past the limits before it is loaded. Returns notes for the user."""
    errors: list[str] = []
    filled = 0
    for name in archive.namelist():
        if name == "content.xml":
            _inspect_ods(archive)
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            last_row = last_column = 0
            for row in _xml_rows(archive, name):
                if b"</f>" in row:
                    _check_calculated(row)
                if b' t="e"' in row and len(errors) < 10:
                    errors += [place.decode() for place in _ERROR_CELL.findall(row)]
                last_value = max(row.rfind(b"v>"), row.rfind(b"is>"))
                if last_value < 0:
                    continue
                filled += 1
                limits.check_row_count(filled)
                if place := _REFERENCE.match(row, max(row.rfind(b' r="', 0, last_value), 0)):
                    last_column = max(last_column, _column_number(place[1]))
                    last_row = max(last_row, int(place[2]))
            limits.check_extent(last_row, last_column)
    note = _("Cells that hold an error such as #N/A or #DIV/0! were read as blank, among them %(cells)s.")
    return [note % {"cells": ", ".join(errors[:10])}] if errors else []


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _xml_rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as member:
        while chunk := member.read(max(4 * limits.MEGABYTE, len(rest))):
            *rows, rest = _ROW_END.split(rest + chunk)
            yield from rows


def _check_calculated(row: bytes) -> None:
    for formula in _UNCALCULATED.finditer(row):
        cell = row[row.rfind(b"<c ", 0, formula.start()) : formula.start()]
        if b't="str"' not in cell and (place := _REFERENCE.search(cell)):
            raise TableError(
                _("Cell %(cell)s holds a formula with no saved result. Open the workbook, save it and try again.")
                % {"cell": (place[1] + place[2]).decode()}
            )


def _inspect_ods(archive: zipfile.ZipFile) -> None:
    def repeats(attributes: bytes) -> int:
        return int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1

    filled = position = widest = 0
    for row in _xml_rows(archive, "content.xml"):
        if b"<table:table " in row:
            position = widest = 0
        counts = [repeats(attributes) for attributes in _ODS_ROW.findall(row)] or [1]
        position += sum(counts)
        last_value = row.rfind(b"office:value-type")
        if last_value >= 0:
            filled += counts[-1]
            limits.check_row_count(filled)
            widest = max(widest, sum(map(repeats, _ODS_CELL.findall(row, 0, row.find(b">", last_value) + 1))))
            limits.check_extent(position, widest)


def read_workbook(content: bytes) -> list[Sheet]:
    """The visible sheets that hold anything."""
    sheets, filled = [], 0
    for name, grid in _load(content):
        rows = []
        for number, values in enumerate(grid, 1):
            if values.count("") < len(values):
                cells = [value if type(value) is float or value == "" else _cell(value) for value in values]
                if cells.count("") < len(cells):
                    rows.append(Row(number, cells))
        filled += len(rows)
        limits.check_row_count(filled)
        if rows:
            sheets.append(Sheet(name, rows))
    return sheets


def _load(content: bytes) -> Iterator[tuple[str, list[list[Cell]]]]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                yield sheet.name, workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)  # type: ignore[misc]
    except PasswordError:
        raise TableError(_("The workbook is protected by a password. Save a copy without one.")) from None
    except BaseException as error:
        # A damaged file can make the Rust reader panic, and a panic is no `Exception`.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise damaged_workbook() from None
        raise


def damaged_workbook() -> TableError:
    return TableError(_("The file is damaged or is no spreadsheet. Open it and save it again as xlsx or CSV."))


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else str(value)
