import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from menuplanning.hotels.amounts import AmountField, CountField

LOCALES = ["en_GB", "en_US", "el_GR", "de_DE", "de_CH", "fr_FR", "en_IN", "ar_EG"]


@pytest.mark.parametrize("locale", LOCALES)
def test_what_can_be_read_in_one_way_is_read_so_in_every_hotel(in_hotel, hotel, locale):
    hotel.locale = locale
    amounts = {"6,50": "6.5", "6.50": "6.5", " ,5": "0.5", "0.125": "0.125", "0,125": "0.125", "1800,125": "1800.125"}
    amounts |= dict.fromkeys(["1.234,5", "1,234.5", "1 234,5", "1\u202f234,5", "1’234.5"], "1234.5")
    amounts |= dict.fromkeys(["1.234.567", "1,234,567", "12,34,567"], "1234567") | {"−2,5": "-2.5"}
    assert {typed: str(AmountField().clean(typed).normalize()) for typed in amounts} == amounts
    assert {CountField().clean(typed) for typed in ("1.000", "1,000", "1 000", "1000", "1000,0")} == {1000}


@pytest.mark.parametrize(
    ("locale", "typed", "amount"),
    [("el_GR", "1.800", 1800), ("de_DE", "1.800", 1800), ("de_DE", "1,800", 1.8), ("en_GB", "1.800", 1.8)],
)
def test_three_digits_after_a_mark_follow_the_hotel(in_hotel, hotel, locale, typed, amount):
    hotel.locale = locale
    assert float(AmountField().clean(typed)) == amount


@pytest.mark.parametrize(("locale", "typed", "small"), [("en_GB", "1,800", "1.800"), ("fr_FR", "1.800", "1,800")])
def test_both_answers_to_the_question_are_taken(in_hotel, hotel, locale, typed, small):
    hotel.locale = locale
    with pytest.raises(ValidationError, match=f"Write {small} or 1800"):
        AmountField().clean(typed)
    assert [AmountField().clean(answer) for answer in (small, "1800")] == [Decimal("1.8"), 1800]


@pytest.mark.parametrize(
    "typed", ["1,2,3", "1.234.5", "6 50", "1,23.4", "NaN", "1e", "1_0", "-", ".", "9" * 500, "2 kg"]
)
def test_what_is_no_number_is_refused(typed):
    for field in (AmountField(), CountField()):
        with pytest.raises(ValidationError, match="number"):
            field.clean(typed)


def test_a_refusal_says_how_thousands_were_read(in_hotel, hotel):
    hotel.locale = "el_GR"
    with pytest.raises(ValidationError, match=r"1\.030 was read as 1030"):
        AmountField(max_value=99).clean("1.030")


def test_a_count_is_whole():
    with pytest.raises(ValidationError, match="whole number"):
        CountField().clean("6,50")


@pytest.mark.parametrize("locale", LOCALES)
def test_a_stored_amount_comes_back_as_it_was_shown(in_hotel, hotel, locale):
    hotel.locale, field, draw = locale, AmountField(), random.Random(1)
    for _ in range(300):
        stored = Decimal(draw.randrange(10 ** draw.randint(1, 8))).scaleb(-draw.randint(0, 5))
        assert field.clean(field.prepare_value(stored)) == stored
        assert not field.has_changed(float(stored), field.prepare_value(float(stored)))
