"""What a supplier's price is for. Each case gives the headings and the cells between the ingredient and its price."""

import pytest

from foods.importing.importer import check_import
from foods.importing.options import Options
from foods.models import Price
from tests.foods.importing.sheets import load, refusal
from tests.support.kitchen import add_ingredient


@pytest.fixture(autouse=True)
def oil(in_hotel):
    add_ingredient("oil", price=None, density_g_per_ml=1, piece_grams=50)


def sheet(headings, cells, price="40"):
    return f"ingredient;{headings}\noil;{cells};{price}"


def pack(content, **options):
    load("prices", content, **options)
    price = Price.objects.get()
    size = f"{price.pack_size.normalize():f} {price.pack_unit}"
    return size if price.price == 40 else f"{size} at {price.price.normalize():f}"


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Sack à 25 kg", "25 kg"),
        ("1 Sack 25 kg", "25 kg"),
        ("kg 25", "25 kg"),
        ("kg", "1 kg"),
        ("ca. 2,5 kg", "2.5 kg"),
        ("1/2 kg", "0.5 kg"),
        ("6x1LT", "6 l"),
        ("1,5 l x 6", "9 l"),
        ("4 × 6 × 33 cl", "7920 ml"),
        ("Κιβώτιο 12 φιάλες 0,75 λτ", "9 l"),
        ("10 Stk à 500 g", "5000 g"),
        ("10 x ca. 2 kg", "20 kg"),
        ("2 dozen", "24 piece"),
    ],
)
def test_the_size_of_a_pack(written, read):
    assert pack(sheet("pack;price", written)) == read


@pytest.mark.parametrize(
    "written",
    [
        *("", "case", "case of 12", "6/2 kg", "12/1 l", "2-3 kg", "0 kg", "-2 x -5 kg", "2 tbsp", "2 kg x 3 kg"),
        *("10 pcs 500 g", "20 pcs ca. 5 kg", "20 pcs box of 5 kg", "5 kg box of 20", "4 pack 500 g"),
    ],
)
def test_an_unclear_size_is_refused(written):
    assert refusal("prices", sheet("pack;price", written)).startswith("Row 2, column “pack”")


@pytest.mark.parametrize(
    ("headings", "cells", "read"),
    [
        ("pack;unit;price", "25;kg", "25 kg"),
        ("pack;unit;price", "500 g;g", "500 g"),
        ("pack;unit;Unit price", "75;cl", "750 ml"),
        ("pack;unit;price", "1 l;bottle", "1 l"),
        ("pack;unit;Unit price", "6 x 1 l;case", "6 l"),
        ("pack;Unit price", "25 kg", "25 kg"),
        ("Pack (kg);unit;price", "25;sack", "25 kg"),
        ("unit;price", "5 kg", "5 kg"),
        ("pack;Price (kg)", "25 kg", "25 kg at 1000"),
        ("pack;€/kg", "25 kg", "25 kg at 1000"),
        ("pack;Prezzo (IVA escl.)", "25 kg", "25 kg"),
        ("pack;pack count;price", "6 x 1 l;6", "6 l"),
        ("pack;pack count;unit;price", "1 l;6;case", "6 l"),
        ("pack;Preiseinheit;price", "25 kg;100 g", "25 kg at 10000"),
        ("pack;Preiseinheit;price", "25 kg;Sack", "25 kg"),
        ("pack;Preiseinheit;price", "6 x 1 l;Flasche", "1 l"),
        ("pack;Preiseinheit;price", "500 Stk;100 Stk", "100 piece"),
        ("pack;Preiseinheit;price", "360 Stk;Dutzend", "12 piece"),
        ("unit;Preiseinheit;price", "kg;100", "100 kg"),
    ],
)
def test_other_columns_say_what_the_price_is_for(headings, cells, read):
    assert pack(sheet(headings, cells)) == read


@pytest.mark.parametrize(
    ("price", "read"), [("40 €/kg", "25 kg at 1000"), ("40/100 g", "25 kg at 10000"), ("40 €/Sack", "25 kg")]
)
def test_the_price_itself_says_what_it_is_for(price, read):
    assert pack(sheet("pack;price", "25 kg", price)) == read


@pytest.mark.parametrize(
    ("content", "whole", "one"),
    [
        (sheet("pack;unit;price", "25 kg;kg"), "25 kg", "1 kg"),
        (sheet("pack;unit;Unit price", "25;kg"), "25 kg", "1 kg"),
        (sheet("Menge;Einheit;Preis", "25;kg"), "25 kg", "1 kg"),
        (sheet("pack;Unit price", "6 x 75 cl"), "4500 ml", "750 ml"),
        (sheet("pack;unit;price", "6 x 1 l;bottle"), "6 l", "1 l"),
        (sheet("pack;unit;price", "6;1 l"), "6 l", "1 l"),
        (sheet("pack;unit;price", "360 pcs;dozen"), "360 piece", "12 piece"),
        (sheet("pack;pack count;price", "1 l;6"), "6 l", "1 l"),
        (sheet("pack;Preiseinheit;price", "6 x 1 l;Packung"), "6 l", "1 l"),
        (sheet("pack;Preiseinheit;price", "30 Stk;Beutel"), "30 piece", "1 piece"),
        (sheet("pack;unit;Preiseinheit;price", "25;kg;1"), "25 kg", "1 kg"),
        (sheet("pack;price", "10 kg", "40 €/Stk"), "10 kg", "1 piece"),
        ("Prices per kg\n" + sheet("pack;unit;price", "25 kg;sack"), "25 kg", "1 kg"),
        (sheet("pack;price", "25 kg") + "\nAll prices are per kg", "25 kg", "1 kg"),
    ],
)
def test_a_price_that_may_be_for_part_of_the_pack_is_asked_about(content, whole, one):
    assert f"whole pack ({whole}) or for {one}" in refusal("prices", content, skip_refused=True)
    [question] = check_import("prices", content.encode()).preview.questions
    if "per kg" in content:  # The title prices it by the kilo, and it is still bought by the sack.
        one = "25 kg at 1000"
    for (answer, _label), read in zip(question.choices, (whole, one), strict=True):
        options = Options()
        options.answer(question.setting, answer)
        assert pack(content, mapping=options.mapping) == read


def test_a_list_priced_by_the_unit_is_never_priced_by_the_centilitre():
    assert pack(sheet("pack;unit;price", "75;cl"), mapping={"price": "price:/unit"}) == "750 ml"


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("pack;price", "5 kg (4 kg drained)", "“5 kg (4 kg drained)” is no size of a pack"),
        ("pack;unit;price", ";kg", "how much the pack holds"),
        ("pack;pack count;price", "1 l;0", "at least one item"),
        ("pack;unit;Preiseinheit;price", "25;kg;100", "what “100” counts"),
        ("pack;price per portion", "25 kg", "not for a serving"),
        ("pack;price incl VAT", "25 kg", "No column was recognised as “price”"),
    ],
)
def test_columns_that_leave_the_price_unclear_are_refused(headings, cells, message):
    assert message in refusal("prices", sheet(headings, cells))
