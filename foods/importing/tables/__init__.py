"""From the bytes of an uploaded file to a table with true row numbers, and from its cells to numbers and dates.

    table = read_table(upload.read(), known_headings=["date", "covers"])
    day, covers = table.column("date", "day"), table.column("covers", "guests")
    dates, numbers = table.date_reader(day), table.number_reader(covers)
    for row in table.rows:
        dates.read(row.cells[day]), numbers.read_whole(row.cells[covers])

`read_table` raises `TableError` and the readers raise `ValueError`, each with a message fit to show.
"""

from foods.importing.faults import Doubt, SheetFault, TableError
from foods.importing.tables.cells import Cell, NoStatement, Row, cell_text, check_stated, fold, is_error
from foods.importing.tables.dates import DateReader
from foods.importing.tables.file_types import read_table
from foods.importing.tables.layout import Table
from foods.importing.tables.numbers import NumberReader

__all__ = [
    "Cell",
    "DateReader",
    "Doubt",
    "NoStatement",
    "NumberReader",
    "Row",
    "SheetFault",
    "Table",
    "TableError",
    "cell_text",
    "check_stated",
    "fold",
    "is_error",
    "read_table",
]
