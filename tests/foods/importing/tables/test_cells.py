"""What a cell says beyond its value: errors, formulas, formats, merges and hiding, in each kind of workbook."""

import io
import re
import tracemalloc
import zipfile
from decimal import Decimal

import pytest
import xlwt
from openpyxl import Workbook

from foods.importing.tables import NoStatement, NumberReader, TableError, check_stated, is_error, read_table
from foods.importing.tables.cell_formats import format_of
from foods.importing.tables.cells import FormatLabel, Uncalculated
from foods.importing.tables.file_types import read_sheets
from foods.importing.tables.writing import write_csv
from tests.foods.importing.tables.test_reading import KNOWN, ods, ods_row, saved, zipped


def book(*rows):
    workbook = Workbook()
    for row in rows:
        workbook.active.append(row)
    return workbook


def edited(content, part, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert re.search(old, files[part])
    return zipped(files | {part: re.sub(old, new, files[part])})


@pytest.mark.parametrize(
    "text",
    ["#N/A", "#REF!", "#DIV/0!", "#NV", "#BEZUG!", "#¡VALOR!", "#¿NOMBRE?", "#Δ/Υ", "#ΤΙΜΗ!", "#####", "Err:502"],
)
def test_an_error_is_neither_blank_nor_zero(text):
    with pytest.raises(NoStatement):
        NumberReader().read(text)


@pytest.mark.parametrize("text", ["", "#10 can", "#1", "#", "N/A", "Eggs", "#vegan"])
def test_other_text_is_no_error(text):
    assert not is_error(text)


def rich_xlsx():
    workbook = book(["name", "price", "fat"], ["a", "#N/A", 1], ["b", 8, 2])
    sheet = workbook.active
    sheet["B3"].number_format = '[$£-809]#,##0.00"/kg"'
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
    return saved(workbook)


def rich_xls():
    workbook, file = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Prices")
    for row, cells in enumerate([["name", "price", "fat"], ["a", None, 1], ["b", None, 2]]):
        for column, cell in enumerate(cells):
            if cell is not None:
                sheet.write(row, column, cell)
    sheet.row(1).set_cell_error(1, 0x2A)
    sheet.write(2, 1, 8, xlwt.easyxf(num_format_str='[$£-809]#,##0.00"/kg"'))
    sheet.row(2).hidden = sheet.col(2).hidden = True
    workbook.save(file)
    return file.getvalue()


def rich_ods():
    def cell(about, shown):
        return f"<table:table-cell office:value-type={about}><text:p>{shown}</text:p></table:table-cell>"

    error, price = cell('"float" office:value="0" table:formula="of:=NA()"', "#N/A"), '"float" office:value="8"'
    text, number = '"string"', '"float" office:value="1"'
    return ods(
        '<table:table-column table:number-columns-repeated="2"/><table:table-column table:visibility="collapse"/>'
        + ods_row("name", "price", "fat")
        + f"<table:table-row>{cell(text, 'a')}{error}{cell(number, 1)}</table:table-row>"
        + f'<table:table-row table:visibility="filter">{cell(text, "b")}{cell(price, "£8.00/kg")}</table:table-row>'
    )


@pytest.mark.parametrize("make", [rich_xlsx, rich_xls, rich_ods])
def test_errors_labels_and_hiding_are_known(make):
    table = read_table(make(), KNOWN)
    error, price = table.cells(1)
    assert (error, float(price), price.label) == ("#N/A", 8, FormatLabel(currency="£", per="kg"))
    assert (table.hidden_rows, table.hidden_columns) == ({3}, {2})


@pytest.mark.parametrize(
    ("code", "label"),
    [
        ("£#,##0.00", FormatLabel("£")),
        (r'#,##0.00\ "€";[Red]\-#,##0.00\ "€"', FormatLabel("€")),
        ('_("$"* #,##0.00_)', FormatLabel("$")),
        ("[$CHF-807] #,##0.00", FormatLabel("CHF")),
        (r"0.00\ [$€-408]\/\k\g", FormatLabel("€", per="kg")),
        ('0.00 "EUR je 100 g"', FormatLabel("EUR", per="100 g")),
        ('General" kg"', FormatLabel(unit="kg")),
        *((code, "") for code in ('0 "days"', "[$-409]0.00", "0.00E+00", "dd/mm/yyyy", "# ?/?", "General", "@")),
    ],
)
def test_number_formats(code, label):
    assert format_of(code) == label


def test_a_zero_that_awaits_calculation_is_no_zero():
    content = saved(book(["name", "price"], ["a", "=2*4"], ["b", 0]))
    content = edited(content, "xl/worksheets/sheet1.xml", rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>")
    [sheet] = read_sheets(content)
    assert isinstance(sheet.rows[1].cells[1], Uncalculated) and sheet.rows[2].cells[1] == 0
    with pytest.raises(ValueError, match="B2 holds a formula"):
        check_stated(sheet.rows[1].cells[1])
    [sheet] = read_sheets(edited(content, "xl/workbook.xml", b'fullCalcOnLoad="1"', b""))
    assert sheet.rows[1].cells[1] == 0


def test_merges_run_across_but_captions_stand_alone():
    workbook = book(["name", "fat", "protein", "price"], ["Soups"], ["a", "yes", None, 1], ["b", None, None, 2])
    for cells in ("A2:D2", "B3:C4"):
        workbook.active.merge_cells(cells)
    rows = [row.cells for row in read_table(saved(workbook), KNOWN).rows]
    assert rows == [["Soups", "", "", ""], ["a", "yes", "yes", 1], ["b", "yes", "yes", 2]]


def test_a_heading_merged_across_names_a_group():
    workbook = book([None, "May contain"], ["name", "fat", "protein", "price"], ["a", 1, 2, 3])
    workbook.active.merge_cells("B1:C1")
    assert read_table(saved(workbook), KNOWN).groups == {1: "May contain", 2: "May contain"}


def test_a_hidden_sheet_is_named_and_read_when_asked():
    workbook = book(["name", "price"], ["a", 1])
    old = workbook.create_sheet("Old")
    old.append(["name"])
    old.sheet_state = "hidden"
    [sheet] = read_sheets(saved(workbook))
    assert sheet.notes == ["These sheets are hidden and were not read: “Old”."]
    assert [sheet.hidden for sheet in read_sheets(saved(workbook), hidden=True)] == [False, True]


@pytest.mark.parametrize(
    "text",
    [
        "Dish,Gluten,Milk,Nuts\nBowl,,✓,✓\nTart,✓,✓,✓",
        "Dish,Gluten,Milk,Nuts\nMilk,,x,\nTart,X,X,X",
        "Dish,Contains,May,Other\nSatay,nuts,milk,gluten\nTart,milk,,",
    ],
)
def test_rows_of_ticks_or_allergens_are_no_headings(text):
    table = read_table(text.encode(), ["dish", "gluten", "milk", "nuts", "contains"])
    assert [row.number for row in table.rows] == [2, 3]


def test_an_address_block_is_kept_as_titles():
    table = read_table(b"Hill Farm Ltd\nCode,HF\nname,price,fat\na,1,2", KNOWN)
    assert (table.headings, table.titles) == (["name", "price", "fat"], ["Hill Farm Ltd", "Code HF"])


def test_a_point_before_three_digits_is_asked_about_where_it_marks_thousands(in_hotel, hotel):
    def quantity(content):
        table = read_table(content, KNOWN)
        return table.number_reader(1).read(table.rows[0].cells[1])

    assert quantity(b"name,fat\na,1.800") == Decimal("1.8")
    hotel.locale = "el_GR"
    with pytest.raises(ValueError, match=r"1\.8 or 1800"):
        quantity(b"name,fat\na,1.800")
    assert quantity(write_csv([["name", "fat"], ["a", Decimal("1.125")]])) == Decimal("1.125")


@pytest.mark.parametrize("cell", ["1.000", "1,000"])
def test_a_count_has_no_three_decimals(cell):
    assert NumberReader.for_cells([cell], comma_separated=True).read_whole(cell) == 1000


def stray_cell():
    workbook = book(["name", "price"])
    workbook.active["W990000"] = 1
    return saved(workbook)


def one_text_in_every_row():
    rows = "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 20_001))
    texts = f"<sst><si><t>{'a' * 32_700}</t></si></sst>"
    return zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": texts, "xl/worksheets/1.xml": rows})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (stray_cell, "row 990000 and column 23"),
        (one_text_in_every_row, "MB of text"),
        (lambda: ods(ods_row("a" * 32_700, repeated=20_000)), "MB of text"),
    ],
)
def test_a_small_workbook_that_would_fill_the_memory_is_refused_before_it_is_loaded(make, message):
    content = make()
    tracemalloc.start()
    try:
        with pytest.raises(TableError, match=message):
            read_sheets(content)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
