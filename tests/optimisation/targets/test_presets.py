import datetime

import pytest
from django.db import transaction

from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.engine.checker import check_menu
from optimisation.engine.result import Settings
from optimisation.engine.solve import solve
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.presets import CLASSIC_HOTEL, GREEK_GUIDE, PUBLISHED_MODEL

# Without it, the module's fixture finds no database when these tests run alone.
pytestmark = pytest.mark.django_db

# These four weeks cross from one season's dishes to the next.
MONDAY = datetime.date(2027, 4, 19)


@pytest.fixture(scope="module")
def planned(django_db_setup, django_db_blocker):
    """Each preset's problem on the starter catalogue, and its result."""
    with django_db_blocker.unblock(), transaction.atomic():
        hotel = Hotel.objects.create(name="Hotel Aegean", slug="aegean")
        load_starter_catalogue(hotel)
        with hotel_scope(hotel):
            problems = {targets.name: freeze(targets, MONDAY).problem for targets in Targets.objects.all()}
        transaction.set_rollback(True)
    settings = Settings(work=5, threads=1)
    return {name: (problem, solve(problem, settings, lambda progress: None)) for name, problem in problems.items()}


def meals_of(planned, preset, meal):
    problem, result = planned[preset]
    return [[problem.dish(code) for code in day[meal]] for day in result.menu.days]


@pytest.mark.parametrize("preset", [GREEK_GUIDE, PUBLISHED_MODEL, CLASSIC_HOTEL])
def test_a_preset_gives_four_valid_weeks_within_its_cost_goals(planned, preset):
    problem, result = planned[preset]
    assert len(result.menu.days) == 28
    assert check_menu(problem, result.menu) == []
    assert result.overshoot == pytest.approx(0)


def test_a_classic_dinner_has_meat_or_fish_and_a_dessert(planned):
    mains = set()
    for dinner in meals_of(planned, CLASSIC_HOTEL, "dinner"):
        by_course = {dish.course: dish for dish in dinner}
        assert "dessert" in by_course
        assert by_course["main"].groups.keys() & {"red_meat", "white_meat", "fish"}
        mains.add(by_course["main"].id)
    assert len(mains) >= 21


def test_the_classic_hotel_serves_eggs_at_the_weekend(planned):
    breakfasts = meals_of(planned, CLASSIC_HOTEL, "breakfast")
    for breakfast in breakfasts[5::7] + breakfasts[6::7]:
        assert "egg" in {dish.course for dish in breakfast}


@pytest.mark.parametrize("preset", [GREEK_GUIDE, CLASSIC_HOTEL])
def test_nothing_starchy_is_served_beside_pasta_or_rice(planned, preset):
    meals = meals_of(planned, preset, "lunch") + meals_of(planned, preset, "dinner")
    words = ("spaghetti", "penne", "risotto", "rice", "orzo", "pilaf")
    with_grain = [
        meal for meal in meals if any(d.course == "main" and any(word in d.id for word in words) for d in meal)
    ]
    assert with_grain
    for meal in with_grain:
        courses = {dish.course for dish in meal}
        assert courses.isdisjoint({"starch", "bread"})
