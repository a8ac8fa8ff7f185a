"""A workbook is read as it looks: with its percentages, leading zeros and merged cells."""

import pytest
from openpyxl import Workbook

from foods.models import Ingredient, Price
from tests.foods.importing.sheets import load, refusal
from tests.foods.importing.tables.test_reading import ods as ods_of_rows
from tests.foods.importing.tables.test_reading import saved

# A cell is text, a number with its format, or ABOVE: merged with the cell above it.
ABOVE = None


def xlsx(rows):
    book = Workbook()
    book.active.title = "Blank"
    sheet = book.create_sheet("Fruit & veg")
    for row, cells in enumerate(rows, 3):
        for column, cell in enumerate(cells, 2):
            if cell is ABOVE:
                sheet.merge_cells(start_row=row - 1, end_row=row, start_column=column, end_column=column)
            elif isinstance(cell, str):
                sheet.cell(row, column, cell)
            else:
                sheet.cell(row, column, cell[0]).number_format = cell[1]
    return saved(book)


def ods_cell(cell, below):
    if cell is ABOVE:
        return "<table:covered-table-cell/>"
    kind, shown = '"string"', cell
    if not isinstance(cell, str):
        number, code = cell
        kind = f'"{"percentage" if code.endswith("%") else "float"}" office:value="{number}"'
        shown = str(number).zfill(len(code) if code.isdecimal() else 0)
    span = ' table:number-rows-spanned="2"' if below is ABOVE else ""
    return f"<table:table-cell office:value-type={kind}{span}><text:p>{shown}</text:p></table:table-cell>"


def ods(rows):
    margin = '<table:table-cell table:number-columns-repeated="2"/>'
    lines = ["".join(map(ods_cell, row, below)) for row, below in zip(rows, [*rows[1:], rows[0]], strict=True)]
    blank = f'<table:table-row table:number-rows-repeated="2">{margin}</table:table-row>'
    return ods_of_rows(blank + "".join(f"<table:table-row>{margin}{line}</table:table-row>" for line in lines))


pytestmark = [pytest.mark.usefixtures("in_hotel"), pytest.mark.parametrize("workbook", [xlsx, ods])]


def test_percentages_and_leading_zeros(workbook):
    rows = [
        ["code", "name", "fat", "yield"],
        [(42, "0000"), "Milk", (0.035, "0.0%"), (1, "0%")],
        [(43, "General"), "Saffron", (5.9, '0.0"%"'), (0.01, "0%")],
    ]
    load("ingredients", workbook(rows))
    read = [(each.code, each.nutrients["fat"], each.yield_percent) for each in Ingredient.objects.order_by("code")]
    assert read == [("0042", 3.5, 100), ("43", 5.9, 1)]


@pytest.mark.parametrize("heading", ["price", "fat"])
def test_a_percentage_is_no_price_and_no_amount_in_a_serving(workbook, heading):
    assert "“30%” is not a number" in refusal("dishes", workbook([["name", heading], ["Stew", (0.3, "0%")]]))


def test_a_merged_cell_holds_for_its_own_rows_only(workbook):
    load("ingredients", "name\nRye\nOat\nOil")
    rows = [["supplier", "ingredient", "price/kg"], ["Mill", "Rye", "1"], [ABOVE, "Oat", "2"], ["", "Oil", "3"]]
    load("prices", workbook(rows))
    assert dict(Price.objects.values_list("price", "supplier")) == {1: "Mill", 2: "Mill", 3: ""}
