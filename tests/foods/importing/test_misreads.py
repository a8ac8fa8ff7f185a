"""Sheets that could pass for something else."""

import pytest

from foods.importing.sources import holdings_of, read_for_any_kind
from foods.models import Ingredient
from optimisation.kitchen.models import Covers
from tests.foods.importing.kitchen_files import workbook
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_a_german_lists_units_in_a_case_are_not_passed_over():
    sheet = "Artikel;Inhalt;Einheit;VE;Preis\nButter;250;g;40;72"
    assert "for the whole pack (10000 g) or for 250 g" in refusal("prices", sheet, answers={"create": "yes"})


def test_a_labels_list_of_ingredients_is_not_the_name():
    load("ingredients", 'name,contains,Ingredients\nSpread,nuts,"sugar, hazelnuts, cocoa"')
    assert Ingredient.objects.get().name == "Spread"


@pytest.mark.parametrize("step", [1, -1])
def test_a_board_may_head_its_columns_from_either_end(step):
    rows = [
        ["", "BB", "", "HB", ""],
        ["Date", "Adults", "Children", "Adults", "Children"],
        ["2031-03-01", 30, 4, 20, 1],
    ]
    load("covers", workbook({"Forecast": [row[::step] for row in rows]}))
    assert dict(Covers.objects.values_list("board__code", "guests")) == {"BB": 34, "HB": 21}


def test_a_recipe_that_loses_a_line_names_the_warning_that_goes_with_it():
    load("ingredients", "name,contains,origin\nWalnuts,nuts,plant\nApple,,plant")
    older = "name,portions,ingredient,quantity,unit\nCake,4,Apple,1,kg"
    load("recipes", f"{older}\nCake,4,Walnuts,50,g")
    assert load("recipes", older).removals == ["Cake: Tree nuts, from “contains” to “unknown”"]


@pytest.mark.parametrize(("size", "is_clear"), [("Pack size", True), ("Quantity", False)])
def test_goods_with_sizes_and_prices_are_not_taken_for_a_recipe(size, is_clear):
    rows = [["Antipasti"], ["Item", size, "Price"], ["Ham", "1 kg", 9], ["Olives", "2 kg", 12]]
    [holding] = holdings_of(*read_for_any_kind(workbook({"Deli": rows})))
    assert (holding.kinds[0], holding.is_clear) == ("prices", is_clear)
