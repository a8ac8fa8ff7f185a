from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.models import Allergen, Course, Dish
from optimisation.menus.advice.equivalents import exchange_ratio, set_equivalent, stand_ins
from optimisation.menus.edits.choices import offer_choice, withdraw_choice
from optimisation.menus.edits.dishes import move_dish, remove_dish, swap_dish
from optimisation.menus.edits.locks import ban_dish
from optimisation.menus.edits.steps import undo
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.totals import Totals
from tests.support.kitchen import add_dish, add_tiny_menu, add_tiny_targets, nutrients

LUNCH = PlacedDish(1, "lunch", "main-1")


@pytest.fixture
def menu(in_hotel):
    add_dish("broth", price="0.10", nutrients=nutrients(50), exchange_group="meat")
    add_dish("bream", price="4.00", nutrients=nutrients(500), exchange_group="fish")
    menu = add_tiny_menu()
    Dish.objects.filter(code__in=["main-1", "main-3"]).update(exchange_group="meat")
    return menu


@pytest.mark.parametrize(
    ("served", "other", "servings"),
    [
        ("cereals", "vegetables", 3),
        ("starchy", "fat", 3),
        ("cereals", "meat", 4),
        ("starchy", "fish", 5),
        ("meat", "fish", Decimal("1.25")),
        ("fish", "cereals", Decimal("0.2")),
        ("dairy", "dairy", 1),
        ("dairy", "meat", None),
        ("", "", None),
    ],
)
def test_exchange_ratios_are_the_papers(served, other, servings):
    assert exchange_ratio(served, other) == servings


def test_stand_ins_say_whether_the_day_holds_and_at_what_cost(menu):
    set_equivalent("main-5", "main-1")
    found = stand_ins(menu, LUNCH)
    assert [(each.code, each.day_cost) for each in found.defined] == [("main-5", Decimal("3.30"))]
    # Main-3 is served the next day, which does not concern the guest who takes it today.
    assert [(each.code, each.day_holds) for each in found.same_group] == [("main-3", True), ("broth", False)]
    (bream,) = found.other_groups
    assert (bream.servings, bream.matching_cost, bream.day_cost) == (Decimal("1.25"), 5, Decimal("5.50"))
    assert bream.over_goal


def test_equivalents_can_be_parted_and_need_two_dishes(menu):
    set_equivalent("main-1", "main-5")
    set_equivalent("main-5", "main-1", equivalent=False)
    assert stand_ins(menu, LUNCH).defined == []
    with pytest.raises(ValidationError):
        set_equivalent("main-1", "main-1")


def test_take_up_counts_in_cost_but_not_in_the_days_totals(menu, chef):
    offer_choice(menu, LUNCH, "bream", take_up=0.25, revision=1, by=chef)
    stored = Menu.objects.get()
    assert (stored.choices_cost, stored.total_cost, stored.valid) == (Decimal("0.75"), Decimal("25.45"), True)
    day = Totals(stored, [1])
    assert (day.cost.cost, day.with_choices) == (Decimal("2.50"), Decimal("3.25"))
    withdraw_choice(menu, LUNCH, "bream", revision=2, by=chef)
    assert menu.total_cost == Decimal("24.70")
    undo(menu, revision=3, by=chef)
    assert menu.total_cost == Decimal("25.45")


def test_no_more_than_all_guests_take_choices(menu, chef):
    offer_choice(menu, LUNCH, "bream", take_up=0.95, revision=1, by=chef)
    with pytest.raises(ValidationError, match="from 0 to 5%"):
        offer_choice(menu, LUNCH, "broth", take_up=0.1, revision=2, by=chef)
    offer_choice(menu, LUNCH, "broth", revision=2, by=chef)
    assert sorted(menu.take_up.values()) == [0.05, 0.95]


def test_a_choice_moves_with_its_dish_and_goes_with_it(menu, chef):
    offer_choice(menu, LUNCH, "bream", take_up=0.3, revision=1, by=chef)
    move_dish(menu, LUNCH, 3, "dinner", revision=2, by=chef)
    assert menu.take_up == {"3|dinner|main-1|bream": 0.3}
    remove_dish(menu, PlacedDish(3, "dinner", "main-1"), revision=3, by=chef)
    assert (menu.plan.choices, menu.take_up) == ((), {})


def test_a_new_dish_gets_the_choice_that_the_targets_ask_for_and_a_ban_replaces_it(in_hotel, chef):
    targets = add_tiny_targets()
    rule = targets.choice_rules.create(name="No sesame", course=Course.objects.get(code="main"), take_up_percent=20)
    rule.free_from.set(Allergen.objects.filter(code="sesame"))
    menu = add_tiny_menu(targets=targets)
    swap_dish(menu, LUNCH, "main-7", revision=1, by=chef)
    assert menu.take_up == {"1|lunch|main-7|main-8": 0.2}
    ban_dish(menu, PlacedDish(4, "dinner", "main-8"), everywhere=True, revision=2, by=chef)
    assert menu.take_up == {"1|lunch|main-7|main-4": 0.2}
