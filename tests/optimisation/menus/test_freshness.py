import datetime
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from foods.models import Dish, Ingredient, Nutrient, Price
from optimisation.menus.drafts import delete_menu, duplicate_menu, rename_menu
from optimisation.menus.edits.locks import lock_meals
from optimisation.menus.edits.steps import ChangedMeanwhile, undo
from optimisation.menus.freshness import bring_up_to_date, drift_of, with_earlier_draws
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.menus.totals import Totals
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu, nutrients


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


def test_a_new_price_is_noticed_taken_in_and_undone(menu, chef):
    assert drift_of(menu) == []
    Price.objects.filter(ingredient__code="tomato").update(price="2.00")
    assert drift_of(menu) == ["New prices: Salad."]
    bring_up_to_date(menu, revision=1, by=chef)
    assert (drift_of(menu), menu.total_cost) == ([], Decimal("26.80"))
    undo(menu, revision=2, by=chef)
    assert Menu.objects.get().total_cost == Decimal("24.70")


def test_each_kind_of_drift_is_named(menu):
    add_dish("pie")
    Dish.objects.filter(code="main-8").update(archived=True)
    Dish.objects.filter(code="main-2").update(min_gap=5)
    Ingredient.objects.filter(code="tomato").update(nutrients=nutrients(30), allergens={})
    Targets.objects.filter(name="Tiny").update(daily_cost=6)
    assert drift_of(Menu.objects.get()) == [
        "New nutrient contents: Salad.",
        "New allergen facts: Salad.",
        "Other details changed: Main-2.",
        "Can now be planned with: Pie.",
        "Can no longer be planned with: Main-8.",
        "The targets now differ in: cost goals.",
    ]


def test_unchanged_dishes_keep_their_scenarios(menu, chef):
    menu.frozen = FrozenProblem.store(freeze(menu.targets, MONDAY, seed=99))
    menu.save()
    then = menu.frozen.problem
    add_dish("a-pie")
    bring_up_to_date(menu, revision=1, by=chef)
    now = menu.frozen.problem
    assert np.array_equal(
        now.scenario_amounts[now.dish_index["salad"]], then.scenario_amounts[then.dish_index["salad"]]
    )


def test_a_dish_that_lost_its_price_makes_its_days_unknown_not_cheaper(menu, chef):
    Price.objects.filter(ingredient__code="base-8").delete()
    bring_up_to_date(menu, revision=1, by=chef)
    assert (menu.valid, menu.total_cost) == (False, None)
    assert (Totals(menu, [4]).cost.cost, Totals(menu, [4]).daily_amount("energy")) == (None, None)
    assert Totals(menu, [1]).cost.cost == Decimal("2.50")


def test_moving_a_menu_judges_its_seasons_again(menu, chef):
    Dish.objects.filter(code="salad").update(months=[3])
    bring_up_to_date(menu, start_date=datetime.date(2027, 3, 26), revision=1, by=chef)
    assert [(fault["rule"], fault["day"]) for fault in menu.faults] == [("season", 7)]


def test_a_copy_keeps_the_locks_and_outlives_its_original(menu, chef):
    lock_meals(menu, 1, revision=1, by=chef)
    copy = duplicate_menu(menu, by=chef)
    rename_menu(copy, "  Plan   B ", revision=1, by=chef)
    with pytest.raises(ChangedMeanwhile):
        delete_menu(menu, revision=1, by=chef)
    delete_menu(menu, revision=2, by=chef)
    kept = Menu.objects.get()
    assert (kept.name, len(kept.holds.meals), kept.frozen.problem.days) == ("Plan B", 2, 7)
    delete_menu(kept, revision=2, by=chef)
    assert not FrozenProblem.objects.exists()


def test_a_draft_that_drew_only_zeros_from_a_range_draws_again(menu):
    add_dish("broth", nutrients=nutrients(400, sodium=0), nutrient_ranges={"sodium": [0, 900]})
    menu.targets.nutrient_limits.create(nutrient=Nutrient.objects.get(code="sodium"), maximum=2000)
    now = freeze(Targets.objects.get(name="Tiny"), MONDAY).problem
    then = replace(now, scenarios=tuple(replace(each, amounts=None) for each in now.scenarios))
    drawn = [each.amounts["broth"]["sodium"] for each in with_earlier_draws(now, then).scenarios]
    assert drawn == [each.amounts["broth"]["sodium"] for each in now.scenarios] and max(drawn) > 0
