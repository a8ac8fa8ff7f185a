"""Each of a hotel's rules reaches the engine, whose checker then holds a menu to it."""

import datetime
from decimal import Decimal

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from foods.models import Allergen, Course, Dish, Family, FoodGroup, Ingredient, Meal, Nutrient
from optimisation.engine.checker import check_menu
from optimisation.engine.problem import Menu
from optimisation.targets.freezing import freeze
from tests.support.kitchen import MONDAY, add_dish, add_tiny_catalogue, add_tiny_targets

ODD_MAINS, EVEN_MAINS = ({f"main-{number}" for number in range(first, 9, 2)} for first in (1, 2))
# Lunches are the odd mains, which hold sesame. Day 1 has main-1 and main-2, and day 5 has them again.
WEEK = Menu(
    tuple({"lunch": (f"main-{2 * d % 8 + 1}", "salad"), "dinner": (f"main-{2 * d % 8 + 2}",)} for d in range(7))
)


@pytest.fixture
def targets(in_hotel):
    add_tiny_catalogue()
    return add_tiny_targets()


def problem_of(targets, start=MONDAY, **options):
    return freeze(targets, start, **options).problem


def broken_days(targets, start=MONDAY, **options):
    return {fault.day for fault in check_menu(problem_of(targets, start, **options), WEEK)}


def dish(code):
    return Dish.objects.get(code=code)


def limit(targets, code, **fields):
    return targets.nutrient_limits.create(nutrient=Nutrient.objects.get(code=code), **fields)


def test_the_week_is_valid_before_any_rule_is_added(targets):
    assert broken_days(targets) == set()


def test_goals_risk_and_scenarios(targets):
    targets.main_meals_percent, targets.penalty, targets.confidence_percent = Decimal(40), "expected", Decimal(95)
    targets.scenario_weights = [1, 1, 1, 1, 4]
    problem = problem_of(targets)
    assert (problem.goals.daily_cost, problem.goals.main_meals_cost) == (5, 2)
    assert (problem.risk.penalty, problem.risk.limit, problem.risk.confidence) == ("expected", 0.02, 0.95)
    assert list(problem.probabilities) == [0.125] * 4 + [0.5]
    assert np.array_equal(problem.scenario_amounts, problem_of(targets).scenario_amounts)
    assert not np.array_equal(problem.scenario_amounts, problem_of(targets, seed=1).scenario_amounts)


def test_dishes_that_share_an_ingredient_share_its_draw_within_its_range(targets):
    Ingredient.objects.filter(code="tomato").update(nutrient_ranges={"energy": [20, 40]})
    add_dish("half-salad", "vegetable", recipe=dish("salad").recipe, grams=75)
    problem = problem_of(targets)
    whole, half = (problem.scenario_amounts[problem.dish_index[code], 0] for code in ("salad", "half-salad"))
    assert whole == pytest.approx(2 * half)
    assert 30 <= whole.min() < whole.max() <= 60


def test_a_family_is_kept_apart_unless_variety_is_off(targets):
    Family.objects.create(code="stews", name="Stews").dishes.add(dish("main-1"), dish("main-2"))
    assert broken_days(targets) == {1, 5}
    targets.variety = False
    assert broken_days(targets) == set()


def test_a_season_ends_within_the_menu(targets):
    Dish.objects.filter(code="salad").update(months=[2])
    assert broken_days(targets, datetime.date(2027, 2, 24)) == {6, 7}
    assert problem_of(targets, MONDAY).dish("salad").days == ()


def test_fish_on_friday_falls_on_friday_whatever_the_first_day(targets):
    add_dish("cod", groups={"fish": 1})
    add_dish("fish-soup", "soup", groups={"fish": 1})
    theme = targets.themes.create(name="Fish on Friday", weekdays=[4])
    theme.groups.add(FoodGroup.objects.get(code="fish"))
    theme.courses.add(Course.objects.get(code="main"))
    theme.meals.add(Meal.objects.get(code="dinner"))
    [frozen] = problem_of(targets).themes
    assert (frozen.dishes, frozen.meals) == (("cod",), ("dinner",))
    assert broken_days(targets) == {5}
    assert broken_days(targets, datetime.date(2027, 3, 3)) == {3}


def test_a_vegetarian_choice_is_only_what_is_known_to_be_vegetarian(targets):
    Ingredient.objects.filter(code="base-1").update(origin="meat")
    Ingredient.objects.filter(code="base-3").update(origin="")
    targets.choice_rules.create(name="Vegetarian", course=Course.objects.get(code="main"), diet="vegetarian")
    assert broken_days(targets) == {1, 2, 5, 6}


def test_an_allergen_free_choice_is_asked_at_main_meals_only(targets):
    rule = targets.choice_rules.create(name="No sesame", course=Course.objects.get(code="main"))
    rule.free_from.add(Allergen.objects.get(code="sesame"))
    assert broken_days(targets) == set(range(1, 8))
    targets.meal_rules.filter(meal__code="lunch").update(main=False)
    assert broken_days(targets) == set()


def test_an_excluded_allergen_rules_out_what_has_it_and_what_is_unknown(targets):
    Ingredient.objects.filter(code="base-2").update(allergens={})
    targets.excluded_allergens.add(Allergen.objects.get(code="sesame"))
    assert {fault.dish for fault in check_menu(problem_of(targets), WEEK)} == ODD_MAINS | {"main-2"}


def test_liking_is_a_share_of_the_price_and_leaves_the_price_alone(targets):
    Dish.objects.filter(code="main-1").update(liking=2)
    Dish.objects.filter(code="main-2").update(liking=-1)
    liked, disliked = (problem_of(targets).dish(code) for code in ("main-1", "main-2"))
    assert (liked.price, liked.liking, disliked.price, disliked.liking) == pytest.approx((1.0, 0.2, 1.2, -0.12))


@pytest.mark.parametrize(("cap", "holds"), [("0.57", True), ("0.56", False)])
def test_the_carbon_cap_holds_for_nominal_amounts_with_no_allowed_miss(targets, cap, holds):
    # Each day serves 570 g of food at 1 kg CO2e a kg.
    targets.carbon_cap = Decimal(cap)
    assert (broken_days(targets) == set()) is holds


@pytest.mark.parametrize(("most", "holds"), [(15, True), (14, False)])
def test_a_nutrient_as_a_share_of_energy(targets, most, holds):
    # 17.1 g of fat are 154 of each day's 1,050 kcal.
    limit(targets, "fat", basis="energy_share", maximum=most)
    assert (broken_days(targets) == set()) is holds


def test_a_weekly_mean_lets_a_salty_day_pass(targets):
    salty = Ingredient.objects.get(code="base-8")
    Ingredient.objects.filter(code="base-8").update(nutrients=salty.nutrients | {"sodium": 400})
    sodium = limit(targets, "sodium", maximum=700)
    assert broken_days(targets) == {4}
    sodium.basis = "week"
    sodium.save()
    assert broken_days(targets) == set()


@pytest.mark.parametrize("weeks", [1, 12])
def test_one_to_twelve_weeks(targets, weeks):
    targets.weeks = weeks
    assert problem_of(targets).days == 7 * weeks


def test_a_cyclic_menu_keeps_gaps_round_its_end(targets):
    Dish.objects.filter(code="main-1").update(min_gap=4)
    assert broken_days(targets) != set()
    targets.sequence = "alone"
    assert broken_days(targets) == set()


def test_a_menu_that_follows_on_keeps_gaps_from_the_one_before(targets):
    previous = [{"lunch": ["main-1", "since-deleted"], "breakfast": ["toast"]}]
    assert broken_days(targets, previous=previous) == set()
    targets.sequence = "follows"
    assert broken_days(targets, previous=previous) == {1}


def test_pins(targets):
    lunch = Meal.objects.get(code="lunch")
    targets.pins.create(day=2, meal=lunch, dish=dish("main-8"))
    targets.pins.create(day=3, meal=lunch, dish=dish("salad"), served=False)
    assert broken_days(targets) == {2, 3}
    Dish.objects.filter(code="main-8").update(archived=True)
    with pytest.raises(ValidationError, match="Lunch: Main-8"):
        freeze(targets, MONDAY)


def test_a_dish_with_an_unknown_limited_nutrient_is_left_out_with_the_reason(targets):
    add_dish("stock", nutrients={"energy": 30})
    assert freeze(targets, MONDAY).left_out == []
    limit(targets, "sodium", maximum=500)
    assert [(each.code, each.reasons) for each in freeze(targets, MONDAY).left_out] == [
        ("stock", ("Sodium is unknown for Stock.",))
    ]
