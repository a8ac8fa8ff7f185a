import io

import pytest
from django.core.management import call_command

from foods.library import search_library
from foods.models import Ingredient, LibraryFood
from tests.support.cast import client_of
from tests.support.forms import submit

NAMES = ["Sauce, tomato, with basil", "Tomato, raw", "Crème fraîche, épaisse", "Œuf, cru", "Φακές βραστές", "Cherries"]


@pytest.fixture
def foods(db):
    return [LibraryFood.objects.create(source="Table", code=f"0{n}7", name=name) for n, name in enumerate(NAMES)]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("EPAISSE creme", [2]),
        ("oeuf", [3]),
        ("βραστες ΦΑΚΕΣ", [4]),
        ("tomatoes", [1, 0]),
        ("raw, tomato", [1]),
        ("027", [2]),
        ("tomato cru", []),
        ("%", []),
        ("\0", []),
    ],
)
def test_search_ignores_accents_case_and_word_order_and_puts_the_plainest_first(foods, query, found):
    assert list(search_library(query)) == [foods[index] for index in found]


def test_an_ingredient_is_made_from_a_library_food(in_hotel, chef):
    food = LibraryFood.objects.create(
        source="CIQUAL",
        code="20047",
        name="Tomate, crue",
        nutrients={"energy": 19.3, "fat": 0.25, "carbon": 0.075, "calcium": 8},
        nutrient_ranges={"fat": [0, 0.5]},
    )
    client = client_of(chef)
    assert f"library={food.pk}" in client.get("/h/aegean/library/?q=crue+tomate").text

    assert submit(client, f"/admin/foods/ingredient/add/?library={food.pk}").status_code == 302

    made = Ingredient.objects.get()
    assert (made.code, made.source, made.source_code, made.allergens) == ("tomate-crue", "CIQUAL", "20047", {})
    assert (made.nutrients, made.nutrient_ranges) == ({"energy": 19.3, "fat": 0.25, "carbon": 0.075}, {"fat": [0, 0.5]})
    assert "Yours: Tomate, crue" in client.get("/h/aegean/library/?q=tomate").text


def test_editing_a_library_food_keeps_the_nutrients_that_the_form_does_not_show(platform_admin):
    food = LibraryFood.objects.create(source="T", code="1", name="Milk", nutrients={"energy": 60, "calcium": 120})
    submit(client_of(platform_admin), f"/admin/foods/libraryfood/{food.pk}/change/", {"nutrients-energy": "64"})
    food.refresh_from_db()
    assert food.nutrients == {"energy": 64, "calcium": 120}


def test_the_benchmark_leaves_nothing_behind(db):
    report = io.StringIO()
    call_command("benchmark_library_search", foods=200, stdout=report)
    assert "200 foods" in report.getvalue()
    assert not LibraryFood.objects.exists()


def test_a_whole_table_is_deleted_without_a_field_for_each_row(foods, platform_admin):
    LibraryFood.objects.create(source="Other", code="1", name="Milk")
    client, table = client_of(platform_admin), "/admin/foods/libraryfood/?source=Table"
    everything = {"action": "delete_selected", "select_across": 1, "_selected_action": foods[0].pk}
    assert client.post(table, everything | {"index": 0}).text.count('name="_selected_action"') == 1
    client.post(table, everything | {"post": "yes"})
    assert LibraryFood.objects.get().source == "Other"
