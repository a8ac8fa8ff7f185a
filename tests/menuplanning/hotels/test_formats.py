import datetime
from decimal import Decimal

import pytest

from menuplanning.hotels import formats
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope


@pytest.mark.parametrize(
    ("locale", "currency", "written"),
    [
        ("en_GB", "EUR", ["€1,234.51", "1,234.5", "12.5%", "01/03/2027"]),
        ("el_GR", "EUR", ["1.234,51\xa0€", "1.234,5", "12,5%", "1/3/27"]),
        ("en_US", "JPY", ["¥1,235", "1,234.5", "12.5%", "3/1/27"]),
    ],
)
def test_figures_follow_the_hotels_locale_and_halves_round_up(locale, currency, written):
    amount, date = Decimal("1234.505"), datetime.date(2027, 3, 1)
    with hotel_scope(Hotel(locale=locale, currency=currency)):
        assert [
            formats.money(amount),
            formats.number(amount, 1),
            formats.percent(0.125, 1),
            formats.day(date, "short"),
        ] == written


def test_an_unknown_figure_is_not_written_as_zero():
    with hotel_scope(Hotel()):
        assert {formats.money(None), formats.number(None), formats.percent(None)} == {"unknown"}
        assert (formats.money(Decimal("0.0624"), 4), formats.money(-0.001)) == ("€0.0624", "€0.00")


def test_a_currency_and_a_locale_are_taken_as_people_write_them(hotel):
    hotel.currency, hotel.locale = "usd", "en-US"
    hotel.full_clean()
    assert (hotel.currency, hotel.locale) == ("USD", "en_US")
