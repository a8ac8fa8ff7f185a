import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.diets import diets_of
from foods.figures import Catalogue
from foods.models import RecipeLine
from optimisation.engine.checker import check_menu, menu_figures
from optimisation.engine.problem import TOLERANCE, Menu
from optimisation.targets.freezing import freeze
from tests.support.kitchen import (
    MONDAY,
    add_dish,
    add_ingredient,
    add_recipe,
    add_tiny_targets,
    free_of_all_but,
    nutrients,
)

pytestmark = pytest.mark.usefixtures("in_hotel")


def figures_of(*lines, grams=None, **recipe):
    dish = add_dish("dish", recipe=add_recipe("recipe", *lines, **recipe), grams=grams)
    return Catalogue().figures(dish)


def test_a_batch_is_shared_among_its_portions():
    figures = figures_of((add_ingredient("stew", "6.00", nutrients=nutrients(160)), 2, "kg"), portions=8)
    assert (figures.price, figures.nutrients["energy"]) == (Decimal("1.50"), 400)
    assert [120 * batches for batches in figures.contents.batches.values()] == [15]
    assert 120 * figures.price == 180


def test_a_sub_recipe_is_used_by_weight():
    cheese, milk = add_ingredient("cheese", "8.00"), add_ingredient("milk", "3.00")
    sauce = add_recipe("sauce", (cheese, 600), (milk, 1400))
    figures = figures_of((sauce, 500), portions=10)
    assert 30 * figures.contents.batches[sauce.pk] * 2000 == 1500
    assert 30 * figures.contents.trimmed_grams[cheese.pk] == 450
    assert 30 * figures.price == Decimal("6.75")


def test_trimmings_are_paid_for_but_not_eaten():
    potato = add_ingredient("potato", "1.20", yield_percent=80, nutrients=nutrients(77))
    figures, catalogue = figures_of((potato, 200)), Catalogue()
    assert (figures.price, figures.nutrients["energy"]) == (Decimal("0.30"), 154)
    assert 200 * catalogue.packs_per_gram(catalogue.prices[potato.pk]) == Decimal("0.25")


def test_water_taken_up_in_cooking_adds_no_energy():
    rice = add_ingredient("rice", nutrients=nutrients(360))
    assert figures_of((rice, 100), cooked_grams=300, grams=150).nutrients["energy"] == 180


def test_a_litre_price_reaches_grams_through_the_density():
    oil = add_ingredient("oil", "8.00", (1, "l"), density_g_per_ml="0.92")
    assert figures_of((oil, 46)).price == Decimal("0.40")


def test_without_a_density_the_cost_is_unknown_and_the_ingredient_is_named():
    figures = figures_of((add_ingredient("oil", "8.00", (1, "l")), 46))
    assert figures.price is None
    assert [gap.message for gap in figures.gaps] == ["Oil needs a density."]


@pytest.mark.parametrize(
    ("quantity", "unit", "grams"), [(2, "tbsp", 24), (3, "tsp", 12), ("0.5", "l", 400), (2, "piece", 108)]
)
def test_kitchen_units(quantity, unit, grams):
    food = add_ingredient("food", density_g_per_ml="0.8", piece_grams=60, yield_percent=90)
    assert figures_of((food, quantity, unit)).grams == grams


def test_small_costs_are_not_rounded_away():
    figures = figures_of((add_ingredient("flour", "19.50", (25, "kg")), 80))
    assert (figures.price, 500 * figures.price) == (Decimal("0.0624"), Decimal("31.20"))


@pytest.mark.parametrize(("goal", "met"), [("0.30", True), ("0.29", False)])
def test_three_tenths_meet_a_goal_of_thirty_cents_exactly(goal, met):
    dishes = [
        add_dish(code, course, price="0.10") for code, course in (("a", "main"), ("b", "main"), ("c", "vegetable"))
    ]
    assert sum(Catalogue().figures(dish).price for dish in dishes) == Decimal("0.30")
    problem = freeze(add_tiny_targets(daily_cost=Decimal(goal), penalty="none"), MONDAY).problem
    menu = Menu(({"lunch": ("a", "c"), "dinner": ("b",)},) * 7)
    assert check_menu(problem, menu) == []
    assert (menu_figures(problem, menu).overshoot < TOLERANCE) is met


def test_a_missing_price_is_unknown_and_a_price_of_zero_is_not():
    water = add_ingredient("water", None)
    lines = [(add_ingredient("a", "0.80"), 1000), (add_ingredient("b", "0.45"), 1000), (water, 1000)]
    dish = add_dish("soup", recipe=add_recipe("soup", *lines))
    add_dish("other")
    assert Catalogue().figures(dish).price is None
    frozen = freeze(add_tiny_targets(), MONDAY)
    assert [each.id for each in frozen.problem.dishes] == ["other"]
    assert frozen.left_out[0].reasons == ("Water has no price.",)

    water.prices.create(date="2020-01-01", pack_size=1, price=0)
    assert Catalogue().figures(dish).price == Decimal("1.25")


def test_one_unknown_amount_makes_the_sum_unknown():
    lines = [(add_ingredient("a", nutrients=nutrients(50, sodium=200)), 100)]
    figures = figures_of(*lines, (add_ingredient("b", nutrients={"energy": 50}), 100))
    assert (figures.nutrients["sodium"], figures.nutrients["energy"]) == (None, 100)


def test_allergens_come_through_sub_recipes_and_unknown_is_not_absent():
    dressing = add_recipe("dressing", (add_ingredient("tahini", allergens=free_of_all_but("sesame")), 50))
    figures = figures_of((dressing, 20), (add_ingredient("stock", allergens={}), 200))
    assert figures.allergens.pop("sesame") == "contains"
    assert set(figures.allergens.values()) == {"unknown"}
    assert figures.diets["gluten_free"] is None


def test_a_dish_adds_a_warning_to_its_recipe_but_cannot_clear_one():
    recipe = add_recipe("chips", (add_ingredient("tahini", allergens=free_of_all_but("sesame")), 50))
    dish = add_dish("chips", recipe=recipe, allergens={"fish": "may_contain", "sesame": "free"})
    allergens = Catalogue().figures(dish).allergens
    assert (allergens["fish"], allergens["sesame"], allergens["milk"]) == ("may_contain", "contains", "free")


@pytest.mark.parametrize(
    ("origins", "vegan", "vegetarian", "no_pork"),
    [
        (["plant"], True, True, True),
        (["plant", "honey"], False, True, True),
        (["dairy", "fish"], False, False, True),
        (["plant", ""], None, None, None),
        (["pork", ""], False, False, False),
    ],
)
def test_diet_tags_follow_the_ingredients(origins, vegan, vegetarian, no_pork):
    diets = figures_of(*((add_ingredient(f"of-{origin}", origin=origin), 10) for origin in origins)).diets
    assert (diets["vegan"], diets["vegetarian"], diets["no_pork"]) == (vegan, vegetarian, no_pork)


def test_an_allergen_overrules_a_harmless_origin():
    def unmet(**allergens):
        return {diet for diet, met in diets_of(["plant"], {"gluten": "free"} | allergens).items() if not met}

    assert unmet(milk="contains") == {"vegan"}
    assert unmet(fish="contains") == {"vegan", "vegetarian"}
    assert unmet(wheat="may_contain") == {"gluten_free"}
    assert unmet(milk="may_contain") == set()


def test_a_loop_is_refused_by_name():
    c = add_recipe("c")
    a = add_recipe("a", (add_recipe("b", (c, 1, "batch")), 1, "batch"))
    with pytest.raises(ValidationError, match="A → A"):
        RecipeLine(recipe=a, sub_recipe=a, quantity=1).full_clean()
    with pytest.raises(ValidationError, match="C → A → B → C"):
        RecipeLine(recipe=c, sub_recipe=a, quantity=1).full_clean()


def test_a_loop_that_was_saved_all_the_same_gives_unknown_figures():
    a = add_recipe("a", (add_ingredient("salt"), 1))
    a.lines.create(sub_recipe=add_recipe("b", (a, 1, "batch")), quantity=1, unit="batch")
    figures = Catalogue().portion_figures(a)
    assert figures.price is None
    assert figures.allergens["nuts"] == "unknown"


def test_two_ways_to_one_stock_are_no_loop():
    water = add_ingredient("water")
    stock = add_recipe("stock", (water, 1000))
    b, c = (add_recipe(code, (stock, 100)) for code in "bc")
    figures = figures_of((b, 1, "batch"), (c, 1, "batch"))
    for line in RecipeLine.objects.all():
        line.full_clean()
    assert figures.contents.trimmed_grams == {water.pk: 200}


def test_the_newest_price_in_force_counts_and_of_one_day_the_cheapest():
    fish = add_ingredient("fish", "10.00")
    fish.prices.create(date="2027-01-01", pack_size=1, price=14, supplier="Harbour")
    fish.prices.create(date="2027-01-01", pack_size=500, pack_unit="g", price=8, supplier="Market")
    fish.prices.create(date="2027-01-01", pack_size=1, pack_unit="piece", price=1, supplier="Unweighed")
    dish = add_dish("fish", recipe=add_recipe("fish", (fish, 200)))
    costs = [Catalogue(datetime.date(year, 6, 1)).figures(dish).price for year in (2019, 2026, 2027)]
    assert costs == [None, 2, Decimal("2.80")]


def test_a_cost_too_large_to_store_is_unknown_and_keeps_only_its_dish_out_of_planning():
    gold = add_ingredient("gold", "9999999999", pack=("0.0001", "g"), yield_percent=1)
    add_dish("gilded", recipe=add_recipe("gilded", (gold, 500)))
    add_dish("barcode", price="5201234567")
    add_dish("plain")
    catalogue = Catalogue()
    assert catalogue.cost_per_kg(gold) is None
    assert [catalogue.figures(catalogue.dishes[code]).price for code in ("gilded", "barcode")] == [None, None]
    frozen = freeze(add_tiny_targets(), MONDAY)
    assert [dish.id for dish in frozen.problem.dishes] == ["plain"]
    assert ["more than any food can" in dish.reasons[0] for dish in frozen.left_out] == [True, True]
