"""Whether the starter catalogue is believable. Each test lists what is not, so that a failure names the rows."""

import datetime
from collections import Counter

import pytest
from django.db import transaction

from foods.figures import Catalogue
from foods.models import Course, FoodGroup, Meal
from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

# Grams, kcal and euros of one serving.
SERVINGS = {
    "bread": ((50, 80), (130, 230), (0.04, 0.4)),
    "cereal": ((50, 360), (180, 400), (0.08, 0.9)),
    "dairy": ((30, 320), (80, 250), (0.2, 1)),
    "egg": ((45, 180), (60, 300), (0.15, 1.2)),
    "fruit": ((80, 200), (40, 130), (0.1, 0.7)),
    "snack": ((25, 150), (110, 230), (0.05, 1)),
    "soup": ((220, 320), (70, 200), (0.15, 0.8)),
    "vegetable": ((110, 280), (60, 300), (0.15, 1.8)),
    "starch": ((120, 220), (150, 300), (0.1, 0.6)),
    "main": ((120, 460), (250, 650), (0.3, 3.5)),
    "dessert": ((60, 180), (80, 380), (0.1, 1)),
}
SEAFOOD = {"fish", "shellfish"}
ORIGINS_OF_GROUP = {"red_meat": {"meat", "pork"}, "white_meat": {"poultry"}, "fish": SEAFOOD}


@pytest.fixture(scope="module")
def catalogue(django_db_setup, django_db_blocker):
    """Read once, and taken out of the database again before any test runs."""
    with django_db_blocker.unblock(), transaction.atomic():
        hotel = Hotel.objects.create(name="Hotel Aegean", slug="aegean")
        load_starter_catalogue(hotel)
        with hotel_scope(hotel):
            catalogue = Catalogue(datetime.date(2026, 6, 1))
            catalogue.served = [(dish, catalogue.figures(dish)) for dish in catalogue.dishes.values()]
            catalogue.meals_of = {code: {m.code for m in dish.meals.all()} for code, dish in catalogue.dishes.items()}
            catalogue.groups_of = {
                code: {each.group.code for each in dish.group_portions.all()} for code, dish in catalogue.dishes.items()
            }
            catalogue.terms = {m: set(m.objects.values_list("code", flat=True)) for m in (Meal, Course, FoodGroup)}
        transaction.set_rollback(True)
    return catalogue


def test_it_covers_every_meal_course_and_group(catalogue):
    assert len(catalogue.dishes) >= 240
    assert set().union(*catalogue.meals_of.values()) == catalogue.terms[Meal]
    assert set().union(*catalogue.groups_of.values()) == catalogue.terms[FoodGroup]
    assert {dish.course.code for dish, _ in catalogue.served} == catalogue.terms[Course]


def test_no_two_dishes_share_a_name_or_a_recipe(catalogue):
    keys = Counter(
        key
        for dish, figures in catalogue.served
        for key in (dish.name, dish.names["el"], frozenset(figures.contents.trimmed_grams.items()))
    )
    assert [key for key, count in keys.items() if count > 1] == []


def test_nothing_about_a_dish_is_unknown(catalogue):
    assert [gap.message for _, figures in catalogue.served for gap in figures.gaps] == []
    assert [dish.code for dish, figures in catalogue.served if "unknown" in figures.allergens.values()] == []


def test_every_ingredient_is_used_and_names_its_sources(catalogue):
    used = {key for _, figures in catalogue.served for key in figures.contents.trimmed_grams}
    assert used == set(catalogue.ingredients)
    for food in catalogue.ingredients.values():
        assert (food.source, len(food.source_code)) == ("USDA SR28", 5), food
        assert "Agribalyse" in food.note
        assert "model-made" in food.note


def test_energy_agrees_with_the_macronutrients(catalogue):
    def disagrees(amounts):
        kcal = 4 * amounts["protein"] + 4 * amounts["carbohydrate"] + 2 * amounts["fibre"] + 9 * amounts["fat"]
        return abs(kcal - amounts["energy"]) > max(0.1 * amounts["energy"], 15)

    # The wine's alcohol is energy from none of the three.
    assert [dish.code for dish, figures in catalogue.served if disagrees(figures.nutrients)] == [
        "pears-poached-red-wine"
    ]


def test_portions_and_costs_fit_their_course(catalogue):
    misfits = [
        (dish.code, amount)
        for dish, figures in catalogue.served
        for amount, (least, most) in zip(
            (figures.grams, figures.nutrients["energy"], figures.price), SERVINGS[dish.course.code], strict=True
        )
        if not least <= amount <= most
    ]
    assert misfits == []


def test_every_main_is_seasoned_but_not_oversalted(catalogue):
    mains = {dish.code: figures for dish, figures in catalogue.served if dish.course.code == "main"}
    assert [code for code, figures in mains.items() if not 300 <= figures.nutrients["sodium"] <= 1300] == []


def test_allergens_agree_with_origins(catalogue):
    for food in catalogue.ingredients.values():
        contains = {code for code, status in food.allergens.items() if status == "contains"}
        assert ("eggs" in contains) == (food.origin == "egg"), food
        assert ("fish" in contains) == (food.origin == "fish"), food
        assert bool(contains & {"crustaceans", "molluscs"}) == (food.origin == "shellfish"), food
        assert ("milk" in contains) == (food.origin == "dairy") or food.origin == "egg", food
        assert "gluten" in contains or "wheat" not in contains, food


@pytest.mark.parametrize(
    ("dish", "allergen"),
    [
        ("rice-pilaf", "celery"),
        ("beef-stifado", "sulphites"),
        ("moussaka", "wheat"),
        ("moussaka", "eggs"),
        ("linguine-pesto", "nuts"),
        ("granola-milk", "sesame"),
        ("green-salad-mustard-dressing", "mustard"),
    ],
)
def test_hidden_allergens_reach_the_dish(catalogue, dish, allergen):
    assert catalogue.figures(catalogue.dishes[dish]).allergens[allergen] == "contains"


def test_meat_and_fish_always_count_in_their_group(catalogue):
    for dish, figures in catalogue.served:
        origins = {catalogue.ingredients[key].origin for key in figures.contents.trimmed_grams}
        made_of = {group for group, kinds in ORIGINS_OF_GROUP.items() if origins & kinds}
        assert catalogue.groups_of[dish.code] & set(ORIGINS_OF_GROUP) == made_of, dish


def test_cooked_courses_are_served_at_lunch_and_dinner_only(catalogue):
    for dish, _ in catalogue.served:
        if dish.course.code in ("soup", "main", "vegetable", "starch", "dessert"):
            assert catalogue.meals_of[dish.code] <= {"lunch", "dinner"}, dish


@pytest.mark.parametrize("month", range(1, 13))
def test_every_month_has_dishes_to_spare(catalogue, month):
    in_season = Counter(dish.course.code for dish, _ in catalogue.served if not dish.months or month in dish.months)
    enough = {"main": 70, "vegetable": 28, "fruit": 12, "dessert": 18, "soup": 6}
    assert {course: in_season[course] for course, least in enough.items() if in_season[course] < least} == {}
