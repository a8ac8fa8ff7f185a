"""A draft's figures count a station's shares as the checker does."""

from dataclasses import replace
from decimal import Decimal

import pytest

from optimisation.menus.advice.alternatives import alternatives
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.storing import store_plan
from optimisation.menus.totals import Totals
from tests.support.kitchen import add_tiny_menu


@pytest.fixture
def buffet(in_hotel):
    """At the first dinner, guests take 1.5 servings of main-2 (1.20) and main-4 (1.60, draw 3); a tenth is spare."""
    menu = add_tiny_menu()
    problem = menu.frozen.problem
    station = {"max": 2, "take": 1.5, "spare": 0.1}
    meals = tuple(
        replace(meal, courses=tuple(replace(each, **station) if each.id == "main" else each for each in meal.courses))
        for meal in problem.meals
    )
    dishes = tuple(replace(dish, draw=3.0) if dish.id == "main-4" else dish for dish in problem.dishes)
    menu.frozen = menu.frozen.store_variant(replace(problem, meals=meals, dishes=dishes))
    store_plan(menu, menu.plan.with_meal(1, "dinner", ("main-2", "main-4")))
    return menu


def test_costs_follow_what_is_cooked_and_nutrients_what_is_eaten(buffet):
    day = Totals(buffet, [1])
    assert day.cost.cost == Decimal("1.65") * (1 + Decimal("1.5")) + Decimal("0.30")  # lunch, dinner and the salad
    assert day.daily_amount("energy") == pytest.approx(1.5 * (520 + 500) + 30)


def test_a_swap_counts_the_change_in_its_rivals_share(buffet):
    [swap] = [each for each in alternatives(buffet, 1, "dinner", "main-4").judged if each.dish.id == "main-6"]
    assert swap.extra_cost == pytest.approx(Decimal("1.65") * (Decimal("1.6") - Decimal("1.5")))
    savings, before, plan = best_swaps(buffet), buffet.total_cost, buffet.plan
    for (day, meal, dish), other in ((each.serving, each.other.id) for each in savings.swaps):
        plan = plan.with_meal(day, meal, tuple(other if each == dish else each for each in plan.days[day - 1][meal]))
    store_plan(buffet, plan)
    assert savings.swaps and before - buffet.total_cost == pytest.approx(savings.total)
