from decimal import Decimal

import pytest

from foods.models import FoodGroup, Meal, Nutrient
from foods.starter.loading import load_starter_catalogue
from optimisation.engine.checker import check_menu
from optimisation.engine.result import Settings
from optimisation.engine.solve import solve
from optimisation.targets.freezing import freeze
from optimisation.targets.limits import Limits
from optimisation.targets.models import Targets
from optimisation.targets.presets import CLASSIC_HOTEL
from tests.support.kitchen import MONDAY


@pytest.fixture
def half_board(in_hotel):
    targets = Targets.objects.create(name="Half board", daily_cost=6, main_meals_percent=70, carbon_cap=3)
    for code, least, most in (("breakfast", 15, 25), ("lunch", 35, 45), ("dinner", 35, 45)):
        meal = Meal.objects.get(code=code)
        targets.meal_rules.create(meal=meal, minimum=least, maximum=most, served=code != "lunch")
    nutrient = Nutrient.objects.in_bulk(field_name="code")
    targets.nutrient_limits.create(nutrient=nutrient["energy"], minimum=2000, maximum=2500)
    targets.nutrient_limits.create(nutrient=nutrient["fat"], basis="energy_share", maximum=35)
    targets.group_limits.create(group=FoodGroup.objects.get(code="fish"), per="week", minimum=3, maximum=4)
    return targets


def test_amounts_shrink_to_the_meals_served_but_shares_and_the_carbon_cap_do_not(half_board):
    # Breakfast and dinner usually give 60 % of the day, and at most the 65 % that lunch leaves.
    limits = Limits(half_board)
    energy, fat, carbon = limits.nutrients(list(Nutrient.objects.all()))
    assert (energy.min, energy.max, fat.energy_share, carbon.max) == (1200, 1625, (None, 0.35), 3)
    assert [(group.min, group.max) for group in limits.groups()] == [(1, 3)]
    breakfast, dinner = limits.meals()
    assert (*breakfast.energy_share, *dinner.energy_share) == pytest.approx((15 / 65, 25 / 60, 35 / 65, 45 / 60), 1e-5)


def test_the_share_can_be_typed(half_board):
    half_board.day_percent = Decimal(70)
    energy, *_ = Limits(half_board).nutrients(list(Nutrient.objects.all()))
    assert (energy.min, energy.max) == (1400, 1750)


def test_a_half_board_hotel_gets_a_menu_from_the_starter_catalogue(in_hotel):
    load_starter_catalogue(in_hotel)
    targets = Targets.objects.get(name=CLASSIC_HOTEL)
    targets.weeks = 2
    targets.meal_rules.exclude(meal__code__in=["breakfast", "dinner"]).update(served=False)
    problem = freeze(targets, MONDAY).problem

    menu = solve(problem, Settings(work=2, threads=1), lambda progress: None).menu

    assert check_menu(problem, menu) == []
    for day in menu.days:
        assert set(day) == {"breakfast", "dinner"}
        assert [problem.dish(code).course for code in day["dinner"]].count("main") == 1
        assert 950 < sum(problem.dish(code).nutrients["energy"] for dishes in day.values() for code in dishes) < 1750
