"""xlsx, xls and ods workbooks."""

import datetime
import io
from collections.abc import Iterator, Mapping
from itertools import chain

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cell_formats import Looks
from foods.importing.tables.cells import Cell, Merge, Row, Sheet, clean_text


def read_workbook(content: bytes, looks: Mapping[str, Looks], *, hidden: bool = False) -> list[Sheet]:
    """The sheets that hold anything: the visible ones, or with `hidden` all of them."""
    sheets, filled = [], 0
    for name, visible, grid, merges in _load(content):
        rows, own = [], looks.get(name) or Looks()
        # Formulas with no result lie outside the rectangle of values.
        beyond: list[list[Cell]] = [[]] * (max(own.errors, default=0) - len(grid))
        for number, values in enumerate(chain(grid, beyond), 1):
            if not (_holds_anything(values) or own.awaits_calculation(number)):
                continue
            cells = [value if type(value) is float or value == "" else _cell(value) for value in values]
            if _holds_anything(cells) or own.awaits_calculation(number):
                own.show(number, cells)
                rows.append(Row(number, cells))
        if visible or hidden:
            filled += len(rows)
            size_limits.check_row_count(filled)
        if rows:
            sheet = Sheet(name, rows, merges=merges or own.merges, hidden=not visible)
            sheet.hidden_rows, sheet.hidden_columns = own.hidden_rows, own.hidden_columns
            sheets.append(sheet)
    if hidden or not (names := ", ".join(f"“{sheet.name}”" for sheet in sheets if sheet.hidden)):
        return sheets
    note = _("These sheets are hidden and were not read: %(sheets)s.") % {"sheets": names}
    if not (sheets := [sheet for sheet in sheets if not sheet.hidden]):
        raise TableError(note + " " + _("The others are empty."))
    for sheet in sheets:
        sheet.notes.append(note)
    return sheets


def _holds_anything(cells: list[Cell]) -> bool:
    return any(cells) or 0.0 in cells


def _load(content: bytes) -> Iterator[tuple[str, bool, list[list[Cell]], list[Merge]]]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                spans = sheet.merged_cell_ranges or ()
                merges = [Merge(left, top + 1, bottom + 1, right - left + 1) for (top, left), (bottom, right) in spans]
                visible = about.visible == SheetVisibleEnum.Visible
                yield about.name, visible, sheet.to_python(skip_empty_area=False), merges  # type: ignore[misc]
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
