"""Rows to CSV or xlsx. Text stays text: no cell that a user typed can become a formula."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from foods.importing.tables.numbers import reads_two_ways

# The first row holds the headings. None is a blank; numbers and dates keep their type; anything else is text.
Rows = Iterable[Sequence[object]]

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# Apostrophes that are already there get one more, so that reading takes off exactly what writing put on.
_LOOKS_LIKE_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def write_csv(rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet for each title, its headings bold and frozen."""
    workbook = Workbook(write_only=True)
    bold = Font(bold=True)
    for title, content in sheets.items():
        rows = list(content)
        sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", str(title)).strip("' ")[:31] or None)
        sheet.freeze_panes = "A2"
        for column in range(max(map(len, rows), default=0)):
            longest = max((len(str(row[column] or "")) for row in rows[:200] if column < len(row)), default=0)
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(longest + 2, 8), 50)
        for index, row in enumerate(rows):
            cells: list[object] = []
            for value in row:
                if value is None or value == "" or _is_typed(value):
                    cells.append(None if value == "" else value)
                    continue
                cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", str(value)))
                cell.data_type = "s"
                if index == 0:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    content_file = io.BytesIO()
    workbook.save(content_file)
    return content_file.getvalue()


def write_table(rows: Rows, file_format: str, title: str = "Sheet") -> bytes:
    return write_xlsx({title: rows}) if file_format == "xlsx" else write_csv(rows)


def download(content: bytes, filename: str) -> HttpResponse:
    """A response that saves `content` under a name ending in .csv or .xlsx."""
    disposition = content_disposition_header(True, " ".join(filename.split())) or "attachment"
    content_type = CONTENT_TYPES[filename.rpartition(".")[2]]
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def _is_typed(value: object) -> bool:
    if isinstance(value, datetime.datetime):
        return value.tzinfo is None  # A workbook has no time zones.
    return isinstance(value, int | float | Decimal | datetime.date)


def _csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal | float):
        digits = f"{value if isinstance(value, Decimal) else Decimal(repr(value)).normalize():f}"
        # Where thousands are marked with a point, 1.125 would be over a thousand. 1.1250 cannot be.
        return digits + "0" if reads_two_ways(digits) else digits
    text = str(value)
    return "'" + text if not _is_typed(value) and _LOOKS_LIKE_FORMULA.match(text) else text
