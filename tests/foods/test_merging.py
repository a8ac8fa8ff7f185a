from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from foods.models import Change, Ingredient
from foods.upkeep.merging import merge_ingredients
from tests.foods.importing.sheets import load, refusal
from tests.support.cast import client_of
from tests.support.forms import act_on
from tests.support.kitchen import add_ingredient, add_recipe, free_of_all_but

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_merged_ingredients_share_lines_prices_and_one_pack(chef):
    kept, other = (add_ingredient(code, 9, (5, "kg")) for code in ("courgette", "zucchini"))
    other.prices.create(date="2019-01-01", pack_size=5, price=8)
    recipe, client = add_recipe("gratin", (kept, 1, "kg"), (other, 1, "kg")), client_of(chef)
    assert "cannot be undone" in act_on(client, [kept, other], "merge").text
    assert Ingredient.objects.count() == 2
    assert (
        "Zucchini was merged into Courgette" in act_on(client, [kept, other], "merge", confirmed=1, kept=kept.pk).text
    )

    catalogue = Catalogue()
    assert (list(catalogue.ingredients), catalogue.ingredients_by_code["zucchini"]) == ([kept.pk], kept)
    assert catalogue.todays_book.quote(kept.pk, catalogue.date, catalogue.batch(recipe.pk).needs[kept.pk]).cost == 9
    assert list(kept.prices.values_list("price", flat=True)) == [9, 8]
    assert {change.name for change in Change.objects.filter(reason__contains="merged")} == {"Courgette", "Gratin"}
    assert "exactly two" in act_on(client, [kept, other], "merge", confirmed=1, kept=kept.pk).text


def test_a_merge_makes_nothing_read_safer(chef):
    kept = add_ingredient("stock", allergens=free_of_all_but("celery"))
    other = add_ingredient("bouillon", origin="poultry", density_g_per_ml=1)
    Ingredient.objects.filter(pk=other.pk).update(allergens={"sesame": "may_contain", "milk": "free"})
    merged = merge_ingredients(kept, other, by=chef)
    assert merged.allergens == {"celery": "contains", "sesame": "may_contain", "milk": "free"}
    assert (merged.origin, merged.density_g_per_ml) == ("poultry", Decimal(1))
    with pytest.raises(ValidationError, match="two different"):
        merge_ingredients(kept, kept, by=chef)


def test_sheets_with_the_old_code_reach_the_ingredient_that_was_kept(chef):
    kept = add_ingredient("courgette", allergens=free_of_all_but("celery"))
    merge_ingredients(kept, add_ingredient("V7", name="Zucchini"), by=chef)
    load("prices", "code,name,pack,price\nV7,Zucchini,1 kg,4")
    load("recipes", "name,portions,ingredient,quantity,unit\nGratin,4,V7,1,kg")
    load("ingredients", "code,name,yield_percent\nV7,Zucchini,80")
    kept = Ingredient.objects.get()
    assert (kept.name, kept.yield_percent, kept.lines.count(), Catalogue().cost_per_kg(kept)) == ("Courgette", 80, 1, 5)
    assert "read as safer" in refusal("ingredients", "code,name,contains,free_from\nV7,Zucchini,,others")
    assert "since a merge" in refusal("ingredients", "code,name\nV7,Zucchini\ncourgette,Courgette")


def test_pork_outlasts_a_merge_with_an_unknown_origin(chef):
    merged = merge_ingredients(add_ingredient("fat", origin=""), add_ingredient("lard", origin="pork"), by=chef)
    assert merged.origin == "pork"
