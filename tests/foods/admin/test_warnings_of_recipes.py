"""Edits that would take a warning from a dish by way of its recipe."""

import re

import pytest

from foods.figures import Catalogue
from foods.models import Dish, Ingredient, Recipe
from foods.upkeep.merging import merge_ingredients
from foods.upkeep.warning_losses import watching_warnings
from tests.foods.importing.sheets import load
from tests.support.cast import client_of
from tests.support.forms import page_of, submit


@pytest.fixture(autouse=True)
def kitchen(in_hotel):
    load(
        "ingredients", "name,contains,may_contain,origin\nNuts,walnuts,,\nBasil,,,plant\nCream,,sesame,dairy\nX,,lupin,"
    )
    lines = ["Pesto,1,Nuts,1,kg", "Pesto,1,Basil,1,kg", "Pasta,1,Pesto,1,kg", "Plain,1,Basil,1,kg", "Y,1,Cream,1,kg"]
    load("recipes", "\n".join(["name,portions,ingredient,quantity,unit", *lines]))
    load("dishes", "name,course,meals,recipe\nGreen pasta,main,lunch,Pasta\nWhite,main,lunch,Y")


def nuts():
    return Catalogue().figures(Dish.objects.get(name="Green pasta")).allergens["nuts"]


@pytest.mark.parametrize(
    "edit", [{"lines-0-DELETE": "on"}, {"lines-0-uses": "Cream"}, {"recipe": "Plain"}, {"recipe": ""}]
)
def test_the_dish_and_the_warning_are_named_and_need_a_tick(chef, edit):
    client, row = client_of(chef), Recipe.objects.get(name="Pesto")
    if "recipe" in edit:
        row = Dish.objects.get(name="Green pasta")
        edit = {"recipe": edit["recipe"] and Recipe.objects.get(name=edit["recipe"]).pk}
    page = submit(client, page_of(row), edit | {"remove_warnings": "another"})
    assert "Green pasta: Tree nuts, from “contains” to “unknown”" in page.text and nuts() == "contains"
    token = re.search(r'name="remove_warnings" value="(\w+)"', page.text)[1]
    assert submit(client, page_of(row), edit | {"remove_warnings": token}).status_code == 302
    assert nuts() == "unknown"


@pytest.mark.parametrize("edit", [{"lines-1-DELETE": "on"}, {"lines-0-quantity": "2"}, {"lines-1-uses": "Cream"}])
def test_an_edit_that_loses_no_warning_asks_nothing(chef, edit):
    assert submit(client_of(chef), page_of(Recipe.objects.get(name="Pesto")), edit).status_code == 302


@pytest.mark.parametrize(
    "names", [("Basil", "Nuts"), ("X", "Cream"), ("Nuts", "Cream"), ("Cream", "Nuts"), ("X", "Nuts")]
)
def test_a_merge_has_no_warning_to_confirm(chef, names):
    with watching_warnings() as losses:
        merge_ingredients(*(Ingredient.objects.get(name=name) for name in names), by=chef)
    assert losses == {}
