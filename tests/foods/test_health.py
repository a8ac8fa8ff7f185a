import datetime

import pytest

from foods.models import Price
from foods.upkeep.health import check_health, needs_attention
from optimisation.targets.models import Targets
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, nutrients

pytestmark = pytest.mark.usefixtures("in_hotel")


def dish_of(code, *ingredients):
    return add_dish(code, recipe=add_recipe(code, *((each, 100) for each in ingredients)))


def without(code):
    return {key: amount for key, amount in nutrients(100).items() if key != code}


def test_what_blocks_most_dishes_comes_first_and_each_link_leads_to_its_field(chef):
    saffron, oil = add_ingredient("saffron", None), add_ingredient("oil", pack=(1, "l"))
    dish_of("paella", saffron, oil), dish_of("salad", oil), dish_of("empty")
    add_dish("nowhere", meals=()), add_dish("typed", nutrients=without("fibre")), add_dish("fine")
    add_dish("old", price=None, archived=True)

    health = check_health()

    assert (health.ready, health.left_out) == (1, 5)
    assert [(each.row.code, len(each.dishes)) for each in health.blocking] == [
        ("oil", 2), ("empty", 1), ("nowhere", 1), ("saffron", 1), ("typed", 1),
    ]  # fmt: skip
    client = client_of(chef)
    for finding in health.blocking:
        assert finding.url in client.get("/h/aegean/data-health/").text
        assert f'id="{finding.anchor}"' in client.get(finding.url, follow=True).text


def test_a_missing_nutrient_matters_only_once_targets_limit_it():
    add_dish("typed", nutrients=without("carbon"))
    assert check_health().blocking == []
    Targets.objects.update(carbon_cap=4)
    assert check_health().blocking[0].messages == ["Carbon footprint is unknown for Typed."]


def test_only_old_prices_that_dishes_use_are_stale(hotel):
    dish_of("soup", add_ingredient("old"), add_ingredient("fresh"), add_ingredient("water", "0"))
    add_ingredient("unused")
    Price.objects.filter(ingredient__code="fresh").update(date=hotel.today() - datetime.timedelta(days=90))
    assert [each.row.code for each in check_health().stale_prices] == ["old"]
    assert [each.message for each in needs_attention()] == ["1 price is stale."]


def test_unknown_allergens_are_listed_but_block_nothing():
    dish_of("soup", add_ingredient("stock", allergens={}))
    health = check_health()
    assert (health.ready, [each.messages for each in health.undeclared]) == (1, [["No allergen is declared."]])


def test_a_starter_price_is_called_an_estimate_until_the_hotel_gives_its_own(chef):
    tomato = add_ingredient("tomato", "8.40", pack=(6, "kg"))
    tomato.prices.update(date=datetime.date(2026, 1, 1))
    add_dish("salad", recipe=add_recipe("salad", (tomato, 200)))
    [line] = needs_attention()
    assert "1 price is still the starter catalogue's estimate" in line.message
    assert "model-made estimates" in client_of(chef).get(line.url).text
    tomato.prices.update(price=9)
    assert check_health().estimated_prices == []
