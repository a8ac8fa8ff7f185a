import datetime
from decimal import Decimal

import pytest

from foods.importing.tables import DateReader, Doubt, NumberReader

MARCH_FIRST = datetime.date(2027, 3, 1)


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        *((cell, "1234.5") for cell in ("1.234,50", "1,234.50", "1 234,5", "1'234.50", "€ 1234,5", "1234.5 EUR")),
        *((cell, "0.125") for cell in ("0,125", ".125", "1.25e-1", 0.125)),
        ("12,-", "12"),
        ("−3", "-3"),
        ("1½", "1.5"),
        (59.599999999999994, "59.6"),
    ],
)
def test_numbers(cell, number):
    assert NumberReader().read(cell) == Decimal(number)


@pytest.mark.parametrize("cell", ["", "-", "N", "n.d.", "N/A"])
def test_unknown_is_not_zero(cell):
    assert NumberReader().read(cell) is None


@pytest.mark.parametrize("cell", ["abc", "1.2.3", "1,23,4", "inf", "1e99", "12 eggs", "1 2", "(3)", MARCH_FIRST])
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(ValueError, match="number"):
        NumberReader().read(cell)


def test_a_number_that_reads_two_ways_follows_the_rest_of_its_file():
    assert NumberReader.for_cells(["1,250", "0,75"]).read("1,250") == Decimal("1.25")
    assert NumberReader.for_cells(["1,250", "0.75"]).read("1,250") == 1250
    for others in ([], ["0,75", "0.75"]):
        with pytest.raises(Doubt, match=r"1\.25 or 1250"):
            NumberReader.for_cells(["1,250", *others], comma_separated=True).read("1,250")


def test_a_fraction_is_no_whole_number():
    with pytest.raises(ValueError, match="whole"):
        NumberReader().read_whole("2.9")


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-01", "2027/3/1", "20270301", "2027-03-01T23:30:00Z", "1.3.27", "01-Mar-27", "March 1st, 2027"),
        *("Monday, 1 March 2027", "1 Μαρτίου 2027", "1er mars 2027", "1. März 2027", 46447.0, MARCH_FIRST),
    ],
)
def test_dates(cell):
    assert DateReader().read(cell) == MARCH_FIRST


def test_a_date_that_reads_two_ways_follows_the_rest_of_its_column():
    assert DateReader.for_cells(["01/03/2027", "13/03/2027"]).read("01/03/2027") == MARCH_FIRST
    assert DateReader.for_cells(["03/01/2027", "03/13/2027"]).read("03/01/2027") == MARCH_FIRST
    with pytest.raises(Doubt):
        DateReader.for_cells(["01/03/2027"]).read("01/03/2027")


@pytest.mark.parametrize("cell", ["2027-02-30", "13/13/2027", "soon", "March 2027", "12"])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(ValueError, match="not a date"):
        DateReader().read(cell)
