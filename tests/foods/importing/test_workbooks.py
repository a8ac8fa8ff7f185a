"""One price list in each kind of workbook, with typed numbers and dates. prices.xls holds ROWS, saved by xlwt."""

import datetime
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest

from foods.importing.tables.writing import write_xlsx
from foods.models import Price
from tests.foods.importing.sheets import load, refusal
from tests.support.kitchen import add_ingredient

HEADINGS = ("ingredient", "date", "pack_size", "pack_unit", "price", "supplier")
ROWS = [
    ("lentils", datetime.date(2027, 2, 1), 5, "kg", Decimal("12.4"), "Λαϊκή αγορά"),
    ("oil", datetime.date(2027, 2, 2), Decimal("0.75"), "l", 8, "Épicerie"),
]


@pytest.fixture(autouse=True)
def pantry(in_hotel):
    for code in ("lentils", "oil"):
        add_ingredient(code, price=None)


def xls():
    return Path(__file__).with_name("prices.xls").read_bytes()


def xlsx():
    return write_xlsx({"Prices": [HEADINGS, *ROWS]})


def ods_cell(value):
    """What a cell shows differs from what it holds, as under a Greek number format."""
    if isinstance(value, str):
        kind, shown = '"string"', value
    elif isinstance(value, datetime.date):
        kind, shown = f'"date" office:date-value="{value}"', f"{value:%d/%m}"
    else:
        kind, shown = f'"float" office:value="{value}"', f"{value:.0f},-"
    return f"<table:table-cell office:value-type={kind}><text:p>{shown}</text:p></table:table-cell>"


def ods():
    # Office programs fill a sheet to its edges with repeated empty cells and rows.
    padding = '<table:table-cell table:number-columns-repeated="1018"/>'
    rows = [f"<table:table-row>{''.join(map(ods_cell, row))}{padding}</table:table-row>" for row in (HEADINGS, *ROWS)]
    rows.append(f'<table:table-row table:number-rows-repeated="1048573">{padding}</table:table-row>')
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="Prices">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


@pytest.mark.parametrize("workbook", [xls, xlsx, ods])
def test_each_kind_of_workbook_gives_the_same_prices(workbook):
    load("prices", workbook())
    assert list(Price.objects.order_by("date").values_list("ingredient__code", *HEADINGS[1:])) == ROWS


def test_half_an_xls_is_refused_as_damaged():
    assert "damaged" in refusal("prices", xls()[:1500])


@pytest.mark.parametrize("date", [datetime.date(1900, 3, 5), datetime.date.max])
def test_a_date_cell_has_the_same_limits_as_a_typed_date(date):
    message = refusal("prices", write_xlsx({"Prices": [HEADINGS, ("oil", date, 1, "l", 8, "")]}))
    assert "row 2, column “date”" in message
    assert "is not a date" in message
