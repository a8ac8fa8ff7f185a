import datetime
import random
from decimal import Decimal

import pytest
from django.db.models.signals import post_init

from foods.figures import Catalogue, IngredientAmount
from foods.figures.suppliers import choose, offers_on
from foods.models import Nutrient, Price
from foods.upkeep.bulk_actions import confirm_prices
from foods.upkeep.health import check_health
from foods.upkeep.price_doubts import doubts
from foods.upkeep.price_updates import update_prices
from optimisation.menus.freshness import with_earlier_draws
from optimisation.targets.freezing import freeze
from tests.support.cast import client_of
from tests.support.forms import page_of, submit
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")
TWO_KG = IngredientAmount(grams=Decimal(2000))


@pytest.fixture
def day(hotel):
    return lambda offset: hotel.today() + datetime.timedelta(offset)


@pytest.fixture
def butter():
    return add_ingredient("butter", None)


@pytest.fixture
def offer(butter, day):
    def add(supplier, price, since=-1, until=None, **terms):
        ends = None if until is None else day(until)
        fields = {"pack_size": 1, "date": day(since), "until": ends} | terms
        return butter.prices.create(supplier=supplier, price=Decimal(str(price)), **fields)

    return add


def a_kg(ingredient, on=None):
    return Catalogue(on).cost_per_kg(ingredient)


def order(ingredient, need):
    catalogue = Catalogue()
    return catalogue.todays_book.quote(ingredient.pk, catalogue.date, need)


@pytest.mark.parametrize(
    ("offers", "cost"),
    [
        pytest.param([("Hill", 2, -1), ("Vale", 3, 0)], 2, id="cheapest, not last"),
        pytest.param([("Hill", 2, -200), ("Vale", 3, 0)], 3, id="a stale list"),
        pytest.param([("Hill", 2, -200, 100), ("Vale", 3, 0)], 2, id="an old contract that still runs"),
        pytest.param([("Dry", 2, -9), ("dry ", 3, -1)], 3, id="one supplier in two spellings"),
        pytest.param([("Hill", 14), ("Vale", 0)], 14, id="zero"),
        pytest.param([("Tap", 0)], 0, id="water"),
        pytest.param([("Hill", 18, -300), ("Hill", 11, -40, -30)], 18, id="an offer that ended"),
        pytest.param([("Hill", 18, -300), ("Hill", 11, -5, 0)], 11, id="an offer's last day"),
        pytest.param([("Hill", 11, -9, -1), ("Vale", 18, -300)], 18, id="ended, and another supplier"),
        pytest.param([("", 2, -9), ("Vale", 3, -1)], 3, id="no supplier, older"),
        pytest.param([("Vale", 2, -9), ("", 3, -1)], 3, id="no supplier, newer"),
        pytest.param([("Hill", 10, -5), ("Hill", 16, 10)], 10, id="announced"),
    ],
)
def test_the_price_that_counts(butter, offer, offers, cost):
    for each in offers:
        offer(*each)
    assert a_kg(butter) == cost


def test_the_chosen_supplier_counts_while_it_can_deliver(butter, offer):
    butter.supplier = "vale"
    butter.save()
    offer("Hill", 2)
    offer("Vale", 3, -5)
    assert a_kg(butter) == 3
    offer("Vale", 3, 0, available=False)
    assert a_kg(butter) == 2
    assert "vale has no current price" in next(doubts(Catalogue())).message


def test_a_starter_estimate_loses_to_a_real_price():
    tomato = add_ingredient("tomato", None)
    tomato.prices.create(date="2026-01-01", pack_size=6, price="8.40", supplier="Greengrocer")
    tomato.prices.create(date="2026-01-02", pack_size=1, price=3, supplier="Market")
    assert a_kg(tomato) == 3


def test_a_zero_beside_a_real_price_and_an_ended_price_are_warned_of(butter, offer):
    add_ingredient("water", 0)
    offer("Hill", 14, -9, -1)
    offer("Vale", 0)
    zero, ended = doubts(Catalogue())
    assert "passed over" in zero.message and "ended on" in ended.message
    assert any(finding.row == butter and zero.message in finding.messages for finding in check_health().doubtful)


@pytest.mark.parametrize("south", [{"price": 5, "available": False}, {"price": 6, "minimum_order": 200}])
def test_an_offer_that_cannot_be_had_is_neither_ordered_nor_costed(butter, offer, south):
    offer("North", 8)
    offer("South", **south)
    assert (order(butter, TWO_KG).cost, a_kg(butter)) == (16, 8)


def test_a_minimum_order_counts_once_reached_and_is_bought_if_there_is_no_other(butter, offer):
    offer("South", 6, -1, 5, minimum_order=10)
    assert order(butter, TWO_KG).packs == 10
    offer("South", 8, -30)
    assert (order(butter, TWO_KG).cost, order(butter, TWO_KG * 5).cost) == (16, 60)


def test_a_drained_weight_takes_the_place_of_the_yield(butter, offer):
    butter.yield_percent = 60
    butter.save()
    offer("Dry", "4.50", pack_size="2.5", drained_grams=1500)
    assert (a_kg(butter), order(butter, TWO_KG).packs) == (3, 2)


def test_planning_takes_the_mean_over_the_menus_days(butter, offer, day):
    offer("Quay", 10, -5)
    offer("Quay", 17, 10)
    add_dish("cod", recipe=add_recipe("cod", (butter, 200)))
    targets = add_tiny_targets()
    assert [freeze(targets, day(start)).problem.dish("cod").price for start in (0, 5, 30)] == [2, 2.4, 3.4]


def test_a_dish_is_planned_only_on_days_when_it_can_be_bought(butter, offer, day):
    offer("Quay", 10, -5)
    offer("Quay", 10, 1, 3, available=False)
    add_dish("cod", recipe=add_recipe("cod", (butter, 200)))
    add_dish("other")
    targets = add_tiny_targets()
    dish = freeze(targets, day(0)).problem.dish("cod")
    assert (dish.price, dish.days) == (2, (1, 5, 6, 7))
    assert freeze(targets, day(1), days=2).left_out[0].reasons == ("No supplier has Butter available.",)


def test_a_menu_that_began_before_the_first_price_can_be_costed(butter, offer, day):
    offer("Quay", 10, 0)
    add_dish("cod", recipe=add_recipe("cod", (butter, 200)))
    dish = freeze(add_tiny_targets(), day(-3)).problem.dish("cod")
    assert (dish.price, dish.days) == (2, None)


def test_a_book_gives_what_the_whole_history_gives_day_by_day(butter, offer, day):
    draw = random.Random(7)
    for supplier in ("North", "north", "South", ""):
        for since in draw.sample(range(-400 + len(supplier), 200, 2), 12):
            until = draw.choice([None, since + draw.randrange(90)])
            since += supplier == "north"
            offer(supplier, draw.randrange(9), since, until and max(until, since), available=draw.random() > 0.2)
    butter.refresh_from_db()
    history, book = list(Price.objects.all()), Catalogue(day(-50)).price_book(day(-50), day(150))
    days = [day(offset) for offset in range(-50, 151)]
    expected = [choose(butter, offers_on(history, each), each, None) for each in days]
    assert len(set(expected)) > 5
    assert [book.price(butter.pk, each) for each in days] == expected
    assert [Catalogue(each).prices.get(butter.pk) for each in days[::20]] == expected[::20]


def test_two_years_of_costs_read_only_the_prices_that_matter(butter, offer, day, django_assert_num_queries):
    Price.objects.bulk_create(
        Price(ingredient=butter, date=day(-age), pack_size=1, price=age, supplier="Hill") for age in range(1, 500)
    )
    offer("Hill", 5, 100, 106)
    catalogue, read = Catalogue(), []

    def count(instance, **_signal):
        read.append(instance)

    post_init.connect(count, Price)
    with django_assert_num_queries(1):
        steps = catalogue.price_book(day(0), day(730)).costs({butter.pk: TWO_KG})
    post_init.disconnect(count, Price)
    assert [(since, cost.expected) for since, cost in steps] == [(day(0), 2), (day(100), 10), (day(107), 2)]
    assert len(read) == 2


def test_a_list_replaces_the_same_supplier_in_another_spelling(butter, offer, day, chef):
    offer("Dry", 2)
    update = update_prices([Price(ingredient=butter, date=day(-1), pack_size=1, price=3, supplier="dry")], by=chef)
    assert (update.changed, list(butter.prices.values_list("supplier", "price"))) == (1, [("Dry", 3)])


def test_confirming_does_not_prolong_an_offer(butter, offer, chef):
    offer("Hill", 11, -3, 3)
    assert confirm_prices([butter], by=chef) == []


@pytest.mark.parametrize(("typed", "fault"), [("11", "highest price is below"), ("7", "lowest price is above")])
def test_a_price_moved_out_of_its_range_leads_to_its_page(butter, offer, chef, typed, fault):
    price = offer("Hill", 9, price_low=8, price_high=10)
    page = submit(client_of(chef), page_of(butter), {"prices-0-price": typed}).text
    assert fault in page and f'<a href="{page_of(price)}' in page.partition(fault)[2][:200]
    assert butter.prices.get().price == 9


def test_an_ingredient_with_years_of_prices_can_be_saved(butter, offer, day, chef):
    offer("Old", 1, -900)
    Price.objects.bulk_create(
        Price(ingredient=butter, date=day(-age), pack_size=1, price=2, supplier="Hill") for age in range(300)
    )
    assert submit(client_of(chef), page_of(butter), {"supplier": "Old"}).status_code == 302
    assert (butter.prices.count(), a_kg(butter)) == (301, 1)


def test_sodium_of_zero_is_drawn_from_its_range(day):
    stock = add_ingredient("stock", nutrient_ranges={"sodium": [0, 900]})
    stock.nutrients["sodium"] = 0
    stock.save()
    add_dish("soup", recipe=add_recipe("soup", (stock, 100)))
    targets = add_tiny_targets(scenario_count=40)
    targets.nutrient_limits.create(nutrient=Nutrient.objects.get(code="sodium"), maximum=2000)
    problem = freeze(targets, day(0)).problem
    at = problem.dish_index["soup"], problem.nutrient_index["sodium"]
    drawn = list(problem.scenario_amounts[at])
    assert 0 <= min(drawn) < 200 and 700 < max(drawn) <= 900
    again = freeze(targets, day(0), seed=1).problem
    assert list(again.scenario_amounts[at]) != drawn == list(with_earlier_draws(again, problem).scenario_amounts[at])
