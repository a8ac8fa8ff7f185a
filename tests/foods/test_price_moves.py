import datetime
from decimal import Decimal

import pytest

from foods.models import Price
from foods.upkeep.price_moves import moves_from
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe


@pytest.fixture
def fish(in_hotel):
    fish = add_ingredient("fish", "10.00")
    add_dish("fillet", recipe=add_recipe("fillet", (fish, 200)))
    add_dish("soup", recipe=add_recipe("soup", (add_recipe("stock", (fish, 500)), 50)))
    add_dish("salad", recipe=add_recipe("salad", (add_ingredient("tomato"), 200)))
    return fish


def price_of(ingredient, date, price):
    return Price(ingredient=ingredient, date=datetime.date.fromisoformat(date), pack_size=Decimal(1), price=price)


@pytest.mark.parametrize("date", ["2020-01-01", "2021-01-01", "2999-01-01"], ids=["corrected", "new", "announced"])
def test_a_price_list_shows_the_dishes_it_moves_before_it_is_saved(fish, date):
    moves = moves_from([price_of(fish, date, Decimal(14))])
    assert [(move.dish.code, move.before, move.after, move.share) for move in moves] == [
        ("fillet", 2, Decimal("2.8"), Decimal("0.4")),
        ("soup", Decimal("0.5"), Decimal("0.7"), Decimal("0.4")),
    ]
    assert fish.prices.get().price == 10


def test_a_price_older_than_the_one_in_force_moves_nothing(fish):
    assert moves_from([price_of(fish, "2019-01-01", Decimal(14))]) == []


def test_the_page_opens_on_the_newest_list(fish, chef):
    price_of(fish, "2021-01-01", 14).save()
    page = client_of(chef).get("/h/aegean/price-changes/").text
    assert "+€0.80" in page
    assert "Salad" not in page


def test_a_first_price_list_is_not_shown_as_moving_every_dish(fish, chef):
    page = client_of(chef).get("/h/aegean/price-changes/").text
    assert "nothing to compare" in page and "Fillet" not in page
