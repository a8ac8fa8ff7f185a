import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from foods.importing.tables import read_table
from foods.importing.tables.writing import download, write_csv, write_table, write_xlsx

RISKY = ["=1+1", "==1+1", "+1", "-1", "@SUM(A1)", "'=1", '="x"']


def test_text_is_guarded_in_csv_and_numbers_are_not():
    assert write_csv([["=a", "-b", Decimal(-1), None, 1e-7]]).decode("utf-8-sig") == "'=a,'-b,-1,,0.0000001\r\n"


def test_no_cell_of_a_workbook_is_a_formula():
    sheet = load_workbook(io.BytesIO(write_xlsx({"a/b": [RISKY, RISKY]}))).active
    assert {cell.data_type for row in sheet for cell in row} == {"s"}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_text_reads_back_as_it_was(file_format):
    table = read_table(write_table([["name", "n"], *([text, 1] for text in RISKY)], file_format))
    assert [row.cells[0] for row in table.rows] == RISKY


def test_a_file_name_stays_inside_its_header():
    assert download(b"", 'a"\r\nb.csv')["Content-Disposition"] == 'attachment; filename="a\\" b.csv"'
