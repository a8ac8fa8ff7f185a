"""xlsx, xls and ods workbooks."""

import datetime
import io
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cell_formats import Looks
from foods.importing.tables.cells import Cell, Merge, Row, Sheet, clean_text


def read_workbook(content: bytes, looks: Mapping[str, Looks]) -> list[Sheet]:
    """The visible sheets that hold anything."""
    sheets, filled = [], 0
    for name, grid, merges in _load(content):
        rows, own_looks = [], looks.get(name) or Looks()
        for number, values in enumerate(grid, 1):
            if not _holds_anything(values):
                continue
            cells = [value if type(value) is float or value == "" else _cell(value) for value in values]
            if _holds_anything(cells):
                own_looks.show(number, cells)
                rows.append(Row(number, cells))
        filled += len(rows)
        size_limits.check_row_count(filled)
        if rows:
            sheets.append(Sheet(name, rows, merges=merges or own_looks.merges))
    return sheets


def _holds_anything(cells: list[Cell]) -> bool:
    return any(cells) or 0.0 in cells


def _load(content: bytes) -> Iterator[tuple[str, list[list[Cell]], list[Merge]]]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(about.name)
                spans = sheet.merged_cell_ranges or ()
                merges = [Merge(left, top + 1, bottom + 1) for (top, left), (bottom, _right) in spans]
                yield about.name, sheet.to_python(skip_empty_area=False), merges  # type: ignore[misc]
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
