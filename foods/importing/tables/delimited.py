"""CSV and TSV text, with whichever separator it uses."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cells import Cell, Row, Sheet, clean_text

# Commas and bars also occur inside cells (decimal commas, lists), so they count for less.
_SEPARATOR_WEIGHTS = {"\t": 1.4, ";": 1.3, ",": 1.0, "|": 0.7}
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_GUARDED_FORMULA = re.compile(r"'+[=+\-@\t\r]")
_QUOTED_CONSTANT = re.compile(r'="([^"]*)"')


def read_delimited(text: str) -> Sheet:
    first_row = 1
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text, first_row = declared[1], text[declared.end() :], 2
    else:
        separator = max(_SEPARATOR_WEIGHTS, key=lambda candidate: _fit(text[:200_000], candidate))
        if not _fit(text[:200_000], separator):
            separator = ","
    _count_rows_quickly(text, separator)
    try:
        rows = _split(text, separator, first_row, strict=True)
    except TableError:
        # A space after a closing quote is harmless; a quote that swallows the following rows is not.
        rows = _split(text, separator, first_row, strict=False)
    return Sheet("", rows, separator)


def _records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> float:
    """High when the separator cuts most rows into the same, large number of cells."""
    try:
        widths = [len(cells) for cells in islice(_records(text, separator), 200) if any(cells)]
    except csv.Error:
        return 0.0
    split = Counter(width for width in widths if width > 1)
    if not split:
        return 0.0
    width, alike = max(split.items(), key=lambda item: (item[1], item[0]))
    return (split.total() + alike) / len(widths) * (1 + math.log(width)) * _SEPARATOR_WEIGHTS[separator]


def _count_rows_quickly(text: str, separator: str) -> None:
    if max(text.count("\n"), text.count("\r")) <= size_limits.MAX_FILLED_ROWS:
        return
    try:
        filled = filter(any, _records(text, separator))
        size_limits.check_row_count(sum(1 for _cells in islice(filled, size_limits.MAX_FILLED_ROWS + 1)))
    except csv.Error:
        return  # Reading the rows in earnest names the place.


def _split(text: str, separator: str, first_row: int, *, strict: bool) -> list[Row]:
    rows: list[Row] = []
    number, widest = first_row - 1, 0
    try:
        for number, record in enumerate(_records(text, separator, strict=strict), first_row):
            if not any(record):
                continue
            if not strict and any(separator in cell and ("\n" in cell or "\r" in cell) for cell in record):
                raise _unclosed_quote(number)
            widest = max(widest, len(record))
            size_limits.check_extent(len(rows) + 1, widest)
            cells: list[Cell] = [_clean(cell) if cell else "" for cell in record]
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error:
        raise _unclosed_quote(number + 1) from None
    return rows


def _unclosed_quote(row: int) -> TableError:
    return TableError(_("Row %(row)d has a quotation mark that is never closed, or an endless cell.") % {"row": row})


def _clean(cell: str) -> str:
    if cell[0] == "'" and _GUARDED_FORMULA.match(cell):
        cell = cell[1:]  # The guard that exports put before text that looks like a formula.
    elif cell[0] == "=" and (constant := _QUOTED_CONSTANT.fullmatch(cell)):
        cell = constant[1]  # ="007" is how some systems keep a code's zeros.
    return clean_text(cell)
