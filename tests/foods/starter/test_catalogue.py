"""Whether the starter catalogue is believable. Each test lists what is not, so that a failure names the rows."""

import datetime
import re
from collections import Counter

import pytest
from django.db import transaction

from foods.allergens import KINDS, allergens_of
from foods.figures import Catalogue
from foods.models import Course, FoodGroup, Meal
from foods.starter.estimates import is_estimate
from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

pytestmark = pytest.mark.django_db

# Grams, kcal and euros of one serving.
SERVINGS = {
    "bread": ((50, 80), (130, 230), (0.04, 0.4)),
    "cereal": ((50, 360), (180, 400), (0.08, 0.9)),
    "dairy": ((30, 320), (80, 250), (0.2, 1)),
    "egg": ((45, 180), (60, 300), (0.15, 1.2)),
    "fruit": ((80, 200), (40, 130), (0.1, 0.7)),
    "snack": ((25, 150), (110, 230), (0.05, 1)),
    "soup": ((220, 320), (70, 240), (0.15, 0.8)),
    "vegetable": ((110, 280), (60, 300), (0.15, 1.8)),
    "starch": ((70, 220), (150, 320), (0.1, 0.6)),
    "main": ((120, 460), (240, 650), (0.3, 3.5)),
    "dessert": ((60, 180), (80, 380), (0.1, 1)),
    "starter": ((90, 180), (100, 350), (0.25, 1.7)),
    "salad": ((50, 140), (50, 270), (0.1, 0.5)),
    "side": ((100, 150), (50, 150), (0.15, 0.7)),
    "plate": ((280, 540), (350, 850), (0.5, 4)),
    "grill": ((110, 200), (150, 450), (0.8, 2.7)),
    "kids": ((90, 180), (200, 300), (0.2, 0.8)),
    "hot_breakfast": ((40, 110), (30, 260), (0.1, 0.7)),
    "pastry": ((40, 90), (170, 250), (0.1, 0.4)),
    "staple": ((8, 410), (0, 170), (0, 0.6)),
    "drink": ((140, 340), (100, 130), (0.15, 0.7)),
}
SOURCES = {
    "USDA SR28": r"\d{5}",
    "USDA FNDDS 2017-2018": r"\d{8}",
    "UK CoFID": r"\d\d-\d+",
    "ANSES Ciqual 2020": r"\d+",
}
# What an ingredient with such a word in its name must contain.
NAMED_ALLERGENS = {
    "wheat": "wheat|bread|breadcrumbs|buns|pasta|noodles|pastry|filo|couscous|bulgur|semolina|biscuits|soy sauce",
    "barley": "barley|lager|worcestershire",
    "rye": "rye",
    "oats": "oats",
    "milk": "cheese|yogurt|butter|cream|feta|mozzarella|cheddar|gouda|parmesan|halloumi|mascarpone",
    "eggs": "eggs?|mayonnaise",
    "fish": "salmon|hake|cod|tuna|sardines|anchov\\w+|taramasalata|worcestershire",
    "crustaceans": "prawns",
    "molluscs": "squid|octopus|mussels?",
    "soybeans": "soy|tofu",
    "sesame": "sesame|tahini",
    "peanuts": "peanuts",
    "almonds": "almonds",
    "hazelnuts": "hazelnuts",
    "walnuts": "walnuts?",
    "pistachios": "pistachios?",
    "celery": "celery|celeriac",
    "mustard": "mustard",
    "sulphites": "wine|vinegar",
}
SEAFOOD = {"fish", "shellfish"}
ORIGINS_OF_GROUP = {"red_meat": {"meat", "pork"}, "white_meat": {"poultry"}, "fish": SEAFOOD}


@pytest.fixture(scope="module")
def catalogue(django_db_setup, django_db_blocker):
    """Read once, and taken out of the database again before any test runs."""
    with django_db_blocker.unblock(), transaction.atomic():
        hotel = Hotel.objects.create(name="Hotel Aegean", slug="aegean")
        load_starter_catalogue(hotel, whole=True)
        with hotel_scope(hotel):
            catalogue = Catalogue(datetime.date(2026, 6, 1))
            catalogue.served = [(dish, catalogue.figures(dish)) for dish in catalogue.dishes.values()]
            catalogue.meals_of = {code: {m.code for m in dish.meals.all()} for code, dish in catalogue.dishes.items()}
            catalogue.groups_of = {
                code: {each.group.code for each in dish.group_portions.all()} for code, dish in catalogue.dishes.items()
            }
            catalogue.tags_of = {code: {t.code for t in dish.tags.all()} for code, dish in catalogue.dishes.items()}
            catalogue.cooked = [(dish, figures) for dish, figures in catalogue.served if dish.recipe_id]
            catalogue.plates = {
                dish: [catalogue.dishes[part.code] for part, _ in catalogue.parts_of(dish)]
                for dish, _ in catalogue.served
                if not dish.recipe_id
            }
            catalogue.terms = {m: set(m.objects.values_list("code", flat=True)) for m in (Meal, Course, FoodGroup)}
        transaction.set_rollback(True)
    return catalogue


def test_it_covers_every_meal_course_and_group(catalogue):
    assert len(catalogue.dishes) >= 590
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
        assert re.fullmatch(SOURCES[food.source], food.source_code), food
        assert is_estimate(food, catalogue.prices[food.pk]) or food.code == "water", food
        assert "Agribalyse" in food.note
        assert "model-made" in food.note


def test_energy_agrees_with_the_macronutrients(catalogue):
    def disagrees(amounts):
        kcal = 4 * amounts["protein"] + 4 * amounts["carbohydrate"] + 2 * amounts["fibre"] + 9 * amounts["fat"]
        return abs(kcal - amounts["energy"]) > max(0.1 * amounts["energy"], 15)

    # Alcohol is energy from none of the three.
    with_alcohol = {"pears-poached-red-wine", "beef-bourguignon", "draught-beer", "house-wine"}
    assert {dish.code for dish, figures in catalogue.served if disagrees(figures.nutrients)} == with_alcohol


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
    assert [code for code, figures in mains.items() if not 300 <= figures.nutrients["sodium"] <= 1500] == []


def test_allergens_agree_with_origins(catalogue):
    for food in catalogue.ingredients.values():
        contains = {code for code, status in food.allergens.items() if status == "contains"}
        assert ("eggs" in contains) == (food.origin == "egg"), food
        assert ("fish" in contains) == (food.origin == "fish"), food
        assert bool(contains & {"crustaceans", "molluscs"}) == (food.origin == "shellfish"), food
        assert ("milk" in contains) == (food.origin == "dairy") or food.origin == "egg", food
        assert "gluten" in contains or "wheat" not in contains, food


@pytest.mark.parametrize(("allergen", "words"), NAMED_ALLERGENS.items())
def test_allergens_agree_with_names(catalogue, allergen, words):
    named = [food for food in catalogue.ingredients.values() if re.search(rf"\b({words})\b", food.name.lower())]
    assert named
    assert [food.code for food in named if allergens_of([food], [allergen])[allergen] != "contains"] == []


def test_a_cereal_or_a_nut_is_always_named(catalogue):
    assert [food.code for food in catalogue.ingredients.values() if _only_the_parent(food.allergens)] == []


def _only_the_parent(stated):
    return any(
        stated.get(parent) == "contains" and "contains" not in map(stated.get, kinds) for parent, kinds in KINDS.items()
    )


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
        ("teriyaki-chicken", "wheat"),
        ("barbecue-ribs-plate", "fish"),
        ("shepherds-pie", "barley"),
        ("caesar-salad", "fish"),
        ("roast-chicken-gravy", "sulphites"),
        ("noodle-salad", "peanuts"),
    ],
)
def test_hidden_allergens_reach_the_dish(catalogue, dish, allergen):
    assert catalogue.figures(catalogue.dishes[dish]).allergens[allergen] == "contains"


@pytest.mark.parametrize("dish", ["panna-cotta", "caesar-salad", "french-onion-soup", "taramasalata-bowl"])
def test_hidden_meat_and_fish_reach_the_dish(catalogue, dish):
    assert catalogue.figures(catalogue.dishes[dish]).diets["vegetarian"] is False


def test_parmesan_is_in_no_vegetarian_dish(catalogue):
    parmesan = catalogue.ingredients_by_code["parmesan"].pk
    with_it = [(dish, figures) for dish, figures in catalogue.served if parmesan in figures.contents.trimmed_grams]
    assert with_it
    assert [dish.code for dish, figures in with_it if figures.diets["vegetarian"]] == []


def test_meat_and_fish_count_in_their_group_from_nine_grams(catalogue):
    for dish, figures in catalogue.cooked:
        grams = Counter()
        for key, amount in figures.contents.trimmed_grams.items():
            grams[catalogue.ingredients[key].origin] += amount
        made_of = {group for group, kinds in ORIGINS_OF_GROUP.items() if sum(grams[kind] for kind in kinds) >= 9}
        assert catalogue.groups_of[dish.code] & set(ORIGINS_OF_GROUP) == made_of, dish


def test_every_recipe_has_a_short_method(catalogue):
    assert [recipe.code for recipe in catalogue.recipes.values() if not 15 <= len(recipe.method) <= 160] == []


def test_a_plate_is_a_main_with_its_sides(catalogue):
    assert {dish.course.code for dish in catalogue.plates} == {"plate"}
    for plate, (main, *sides) in catalogue.plates.items():
        assert main.course.code in ("main", "grill"), plate
        assert sides, plate


def test_cooked_courses_are_served_at_lunch_and_dinner_only(catalogue):
    for dish, _ in catalogue.served:
        if dish.course.code in ("starter", "soup", "main", "plate", "grill", "vegetable", "side", "starch", "dessert"):
            assert catalogue.meals_of[dish.code] <= {"lunch", "dinner"}, dish


def in_season(catalogue, month):
    return [
        (dish, figures)
        for dish, figures in catalogue.served
        if all(not each.months or month in each.months for each in (dish, *catalogue.plates.get(dish, ())))
    ]


@pytest.mark.parametrize("month", range(1, 13))
def test_every_month_has_dishes_to_spare(catalogue, month):
    found = Counter()
    for dish, figures in in_season(catalogue, month):
        found[dish.course.code] += 1
        found[f"meat-free {dish.course.code}"] += figures.diets["vegetarian"]
        found[f"fish {dish.course.code}"] += figures.allergens["fish"] == "contains"
        found.update(catalogue.tags_of[dish.code])
    enough = {"main": 120, "vegetable": 28, "fruit": 12, "dessert": 38, "soup": 16, "salad": 28, "side": 16}
    enough |= {"starter": 20, "plate": 84, "meat-free main": 45, "meat-free plate": 30, "fish plate": 14}
    enough |= dict.fromkeys(["greek", "italian", "barbecue", "asian"], 24)
    assert {kind: found[kind] for kind, least in enough.items() if found[kind] < least} == {}
