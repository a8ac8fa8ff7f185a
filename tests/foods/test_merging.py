from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from foods.models import Change, Ingredient
from foods.upkeep.merging import merge_ingredients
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
