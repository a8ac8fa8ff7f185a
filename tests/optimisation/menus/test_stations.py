"""Stations, budgets by the week and appeal on the calendar and in the API."""

import re
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils.html import strip_tags
from playwright.sync_api import expect

from foods.models import Dish, Nutrient
from menuplanning.hotels.tenancy import hotel_reverse, hotel_scope
from optimisation.menus.advice.alternatives import alternatives
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.drafts import duplicate_menu, enter_menu
from optimisation.menus.edits.choices import offer_choice
from optimisation.menus.edits.dishes import swap_dish
from optimisation.menus.edits.replanning import prepare_replan
from optimisation.menus.freshness import drift_of
from optimisation.menus.holds import PlacedDish
from optimisation.menus.views.week_view import WeekView
from tests.optimisation.menus.buffet import add_buffet_menu, add_buffet_targets
from tests.support.api import Api
from tests.support.browser import PHONE, assert_accessible, log_in
from tests.support.cast import client_of
from tests.support.kitchen import nutrients

RISOTTO, STEAK = PlacedDish(1, "dinner", "risotto"), PlacedDish(1, "dinner", "steak")


@pytest.fixture
def menu(in_hotel, chef):
    return add_buffet_menu(chef)


def words(user, name, menu, **query):
    response = client_of(user).get(hotel_reverse(f"menus:{name}", menu.pk), query)
    assert response.status_code == 200
    return " ".join(strip_tags(response.text).split())


def test_the_calendar_has_a_row_for_each_station_and_one_for_the_standing_items(menu, chef):
    [(_label, cells, (mains, standing))] = WeekView(menu, 1).sections
    assert menu.valid and [cell.night for cell in cells] == ["", "", "", "Steak night", "", "", ""]
    assert [(dish.code, share) for dish, share in mains.cells[0].dishes] == [
        ("steak", "50%"),
        ("fish", "25%"),
        ("risotto", "25%"),
    ]
    assert (mains.cells[0].cost, standing.cells[0].cost, cells[0].cost) == tuple(map(Decimal, ["3.3", "0.3", "3.6"]))
    page = words(chef, "calendar", menu)
    assert "2 items · €0.30" in page and "€25.20 of €28.00" in page and "every week within budget" in page
    assert not re.search("Nutrient|Risk of|kcal|unknown", page + words(chef, "dish", menu, **STEAK._asdict()))


@pytest.mark.parametrize(
    ("per", "goal", "verdict"),
    [
        ("day", "3.65", "1 day over a goal"),
        ("week", "3.70", "every week within budget"),
        ("week", "3.60", "1 week over budget"),
        ("menu", "3.60", "over budget"),
    ],
)
def test_a_dear_day_counts_only_against_the_span_that_the_goals_hold_for(in_hotel, chef, per, goal, verdict):
    menu = add_buffet_menu(chef, goals_per=per, daily_cost=Decimal(goal))
    swap_dish(menu, RISOTTO, "nuggets", revision=1, by=chef)
    week = WeekView(menu, 1)
    assert week.days[0].totals.cost.cost == Decimal("3.82")
    assert (week.budget_verdict, bool(week.days[0].totals.cost.over)) == (verdict, per == "day")


def test_alternatives_come_by_appeal_with_their_share_and_what_they_do_to_the_budget(in_hotel, chef):
    menu = add_buffet_menu(chef, daily_cost=Decimal("3.60"))
    found = alternatives(menu, *RISOTTO, course="main").judged
    assert [(each.dish.id, each.extra_appeal) for each in found] == [("nuggets", 1), ("lasagne", 0.5), ("beans", 0)]
    assert (found[0].share, found[0].extra_cost, found[0].over_budget) == (0.4, Decimal("0.22"), Decimal("0.22"))
    assert found[2].over_budget is None


def test_a_dearer_dish_that_draws_guests_from_the_steak_is_a_saving(in_hotel, chef):
    add_buffet_targets(aim="cheapest")
    Dish.objects.filter(code="lasagne").update(draw=9, price="1.20")
    menu = add_buffet_menu(chef)
    first = alternatives(menu, *RISOTTO, course="main").judged[0]
    assert (first.dish.id, round(first.extra_cost, 4)) == ("lasagne", Decimal("-1.3017"))
    assert "lasagne" in {swap.other.id for swap in best_swaps(menu).swaps}


def test_savings_give_up_least_appeal_first_and_each_is_true_in_any_order(menu, chef):
    found = best_swaps(menu, 12)
    lost = [swap.extra_appeal < 0 for swap in found.swaps]
    assert found.swaps and lost == sorted(lost) and not lost[0]
    for swap in reversed(found.swaps):
        before = menu.total_cost
        swap_dish(menu, swap.serving, swap.other.id, revision=menu.revision, by=chef)
        assert menu.valid and before - menu.total_cost == pytest.approx(swap.amount, abs=Decimal("0.0001"))


def test_dishes_are_found_by_diet_and_one_that_is_not_known_to_suit_is_not(menu):
    def found(**asked):
        return {each.dish.id for each in alternatives(menu, *STEAK, **asked).judged}

    assert found(diet="vegan") == found(search="Vegetarian") == found(search="gluten free BEA") == {"beans"}
    assert found(search="no pork") == {"beans", "lasagne", "nuggets"} and found(search="pork") == set()
    Dish.objects.filter(code="beans").update(origin="")
    assert found(diet="vegan") == set()


def test_no_choice_is_attached_at_a_station(menu, chef):
    assert "Equivalents and choices" not in words(chef, "dish", menu, **STEAK._asdict(), tab="choices")
    with pytest.raises(ValidationError, match="already choose at this station"):
        offer_choice(menu, STEAK, "beans", revision=1, by=chef)


def test_a_wish_for_other_dishes_leaves_the_standing_items(menu):
    pins = prepare_replan(menu, "day", 1, other_dishes=True).problem.pins
    assert {pin.dish for pin in pins if not pin.served} == {"steak", "fish", "risotto"}


def test_a_menu_entered_by_hand_gets_its_standing_items(menu, chef):
    def entered(*days):
        draft = enter_menu(name="Mine", targets=menu.targets, start_date=menu.start_date, days=days, by=chef)
        return [set(day["dinner"]) for day in draft.plan.days]

    assert entered({}, {}) == [{"bread", "oil"}] * 2
    assert entered({"dinner": ("fish", "oil")}, {}) == [{"fish", "bread", "oil"}, set()]


def test_a_new_rating_is_drift(menu):
    Dish.objects.filter(code="fish").update(liking=2)
    assert drift_of(menu) == ["Other details changed: Fish."]


def test_nutrients_are_said_to_be_the_average_guests(in_hotel, chef):
    targets = add_buffet_targets(nutrition=True, scenario_count=5)
    Dish.objects.update(nutrients=nutrients(400))
    targets.nutrient_limits.create(nutrient=Nutrient.objects.get(code="energy"), minimum=800, maximum=1600)
    menu = add_buffet_menu(chef)
    assert "Nutrients of the average guest" in words(chef, "calendar", menu)
    assert "the average guest's" in words(chef, "risk", menu)


def test_a_comparison_shows_shares_and_appeal_and_leaves_out_what_stands_in_both(menu, chef):
    other = duplicate_menu(menu, by=chef)
    swap_dish(other, RISOTTO, "nuggets", revision=1, by=chef)
    page = client_of(chef).get(hotel_reverse("menus:compare"), {"menu": [menu.pk, other.pk]}).text
    assert "<mark>Nuggets 40%</mark>" in page and "Steak 40%" in page and "Appeal" in page and "Bread" not in page


def test_the_api_gives_stations_budgets_and_appeal(menu, chef):
    api, address = Api(chef, menu.hotel), f"menus/{menu.pk}/"
    read = api.get(address)
    [dinner], [budget] = read["days"][3]["meals"], read["budgets"]
    assert (read["aim"], read["budget_per"], read["days"][3]["appeal"]) == ("appeal", "week", 6)
    assert (budget["cost"], budget["goal"], budget["over"]) == ("25.2000", "28.0000", False)
    assert (dinner["night"], [each["cost"] for each in dinner["stations"]]) == ("Steak night", ["3.3000"])
    dishes = {dish["code"]: dish for dish in dinner["dishes"]}
    assert [dishes["steak"][key] for key in ("share", "cooked", "cost_per_guest")] == [0.5, 0.55, "2.2000"]
    assert (dishes["bread"]["standing"], dishes["bread"]["eaten"]) == (True, 2)
    [beans] = api.get(address + "alternatives/?day=1&meal=dinner&dish=steak&diet=vegan")["dishes"]
    assert (beans["extra_cost"], beans["extra_appeal"]) == ("-1.6500", -1)
    swap = api.get(address + "savings/")["swaps"][0]
    place = {key: swap[key] for key in ("day", "meal", "dish", "other")}
    after = api.post(address + "edit/", {"revision": 1, "action": "swap", **place})
    assert Decimal(read["total_cost"]) - Decimal(after["total_cost"]) == Decimal(swap["amount"])
    assert api.get(address + "risk/")["nutrients"] == []


def test_a_chef_edits_a_buffet_on_a_phone(page, hotel, chef):
    with hotel_scope(hotel):
        address = add_buffet_menu(chef).get_absolute_url()
    page.set_viewport_size(PHONE)
    log_in(page, chef)
    page.goto(address)
    page.get_by_role("button", name="Thu 4 Mar", exact=True).click()
    expect(page.locator(".night")).to_be_visible()
    expect(page.locator("#dish-1-dinner-fish")).to_be_hidden()
    expect(page.locator("#dish-4-dinner-bread")).to_be_hidden()
    page.locator("#standing-4-dinner").click()
    assert_accessible(page)
    page.locator("#add-4-dinner-main").click()
    page.get_by_label("Diet").select_option("vegan")
    expect(page.locator(".option")).to_have_count(1)
    page.locator(".option").click()
    expect(page.locator("#dish-4-dinner-steak")).to_contain_text("40%")
    expect(page.locator("#dish-4-dinner-beans")).to_be_focused()
    expect(page.locator("#dish-4-dinner-bread")).to_be_visible()
    expect(page.locator("#toast")).to_contain_text("The week costs €24.65 of €28.00.")
    assert page.locator("#toast p").bounding_box()["width"] > 300
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
