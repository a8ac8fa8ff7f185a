"""What the calendar says of choices, locks, old prices and broken rules is what then happens."""

from decimal import Decimal

import pytest

from foods.models import Course, Dish, Ingredient, Price
from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.result import Fault
from optimisation.menus.advice.comparing import Comparison
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.drafts import duplicate_menu, enter_menu
from optimisation.menus.edits.choices import offer_choice
from optimisation.menus.edits.dishes import swap_dish
from optimisation.menus.edits.locks import lock_meals
from optimisation.menus.edits.replanning import apply_replan
from optimisation.menus.freshness import bring_up_to_date
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import store_plan
from optimisation.menus.totals import Totals
from optimisation.menus.views.fault_labels import labelled
from optimisation.targets.freezing import freeze
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu

DEAREST = PlacedDish(4, "dinner", "main-8")


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


def test_every_kind_of_fault_has_a_label(menu):
    for kind in FaultKind:
        fault = Fault(rule=kind, message="The sentence.", meal="lunch", subject="energy", value=1, limit=2)
        [label] = labelled(menu.frozen.problem, [fault])
        assert label not in ("", fault.message) and "%" not in label


def test_a_choice_outlives_a_swap_or_its_loss_is_told(menu, chef):
    offer_choice(menu, DEAREST, "main-6", take_up=0.3, revision=1, by=chef)
    swap_dish(menu, DEAREST, "main-4", revision=2, by=chef)
    assert menu.take_up == {"4|dinner|main-4|main-6": 0.3} and "Main-6 stays as a choice." in menu.last_change
    swap_dish(menu, DEAREST._replace(dish="main-4"), "main-6", revision=3, by=chef)
    assert menu.take_up == {} and "Main-6 is no longer a choice." in menu.last_change


def test_a_saving_counts_the_choices_that_stay_and_those_that_it_brings(menu, chef):
    add_dish("stew", price="0.90", origin="meat")
    Ingredient.objects.filter(code__in=["base-1", "base-2", "base-3", "base-4"]).update(origin="meat")
    main = Course.objects.get(code="main")
    menu.targets.choice_rules.create(name="Vegetarian", course=main, diet="vegetarian", take_up_percent=40)
    menu = enter_menu(name="Choices", targets=menu.targets, start_date=MONDAY, days=menu.plan.days, by=chef)
    found = best_swaps(menu)
    assert menu.plan.choices and "stew" in {swap.other.id for swap in found.swaps}
    for swap in found.swaps:
        before = menu.total_cost
        swap_dish(menu, swap.serving, swap.other.id, revision=menu.revision, by=chef)
        assert before - menu.total_cost == swap.amount


def test_a_comparison_names_old_prices_and_a_differing_choice(menu, chef):
    twin = duplicate_menu(menu, by=chef)
    Price.objects.filter(ingredient__code="tomato").update(price="2.00")
    bring_up_to_date(twin, revision=1, by=chef)
    offer_choice(twin, DEAREST, "main-6", revision=2, by=chef)
    comparison = Comparison(menu, twin)
    assert (comparison.repriced, len(comparison.differences)) == (["Salad"], 1)
    assert comparison.first_at_the_seconds_prices == menu.daily_cost + Decimal("0.30")
    assert ("or Main-6", True) in dict(comparison.days(1)[3].meals)["Dinner"][1]


def test_a_menu_that_is_entered_again_is_judged_on_the_same_scenarios(menu, chef):
    menu.frozen = FrozenProblem.store(freeze(menu.targets, MONDAY, seed=77))
    store_plan(menu, menu.plan)
    again = enter_menu(name="Again", targets=menu.targets, start_date=MONDAY, days=menu.plan.days, by=chef)
    assert (again.frozen.problem.scenario_amounts == menu.frozen.problem.scenario_amounts).all()


def test_unlocking_a_day_leaves_a_meal_that_was_locked_by_itself(menu, chef):
    lock_meals(menu, 1, "lunch", revision=1, by=chef)
    lock_meals(menu, 1, revision=2, by=chef)
    lock_meals(menu, 1, locked=False, revision=3, by=chef)
    assert menu.holds.meals == {(1, "lunch")}
    lock_meals(menu, 1, "dinner", revision=4, by=chef)
    lock_meals(menu, 1, locked=False, revision=5, by=chef)
    assert not menu.holds.meals


def test_days_with_no_dish_do_not_lower_the_daily_cost(menu, chef):
    Dish.objects.filter(code="main-1").update(min_gap=1)
    day = {"lunch": ("main-1",)}
    short = enter_menu(name="Three", targets=menu.targets, start_date=MONDAY, days=[day, day, {}, {}, day], by=chef)
    assert short.daily_cost == Totals(short, range(1, 6)).daily_cost.cost == 1


def test_a_choice_offered_during_a_replan_is_kept(menu, chef):
    start = menu.plan
    offer_choice(menu, DEAREST, "main-6", revision=1, by=chef)
    replanned = apply_replan(menu, Plan(start.days).with_meal(4, "dinner", ("main-4",)), start=start, by=chef)
    menu.refresh_from_db()
    assert replanned.pk != menu.pk and len(menu.plan.choices) == 1
