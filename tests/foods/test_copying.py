from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from foods.models import Allergen, Dish, Family, Ingredient, Meal, Price, Recipe
from foods.upkeep.copying import copy_to_hotel, duplicate
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from tests.support.cast import client_of
from tests.support.forms import act_on
from tests.support.kitchen import (
    MONDAY,
    add_dish,
    add_ingredient,
    add_recipe,
    add_tiny_catalogue,
    add_tiny_targets,
    free_of_all_but,
)

pytestmark = pytest.mark.usefixtures("in_hotel")


@pytest.fixture
def owner(manager, other_hotel):
    other_hotel.memberships.create(user=manager, role="manager")
    return manager


@pytest.fixture
def salad():
    dressing = add_recipe("dressing", (add_ingredient("tahini", "10.00", allergens=free_of_all_but("sesame")), 100))
    recipe = add_recipe("salad", (add_ingredient("tomato", "2.00"), 200), (dressing, 20))
    dish = add_dish(
        "salad", "vegetable", groups={"vegetables": 2}, recipe=recipe, months=[6, 7], names={"el": "Σαλάτα"}
    )
    dish.families.add(Family.objects.create(code="raw", name="Raw"))
    return dish


def test_a_duplicate_recipe_has_lines_of_its_own(salad, chef):
    first, second = (duplicate([salad.recipe], by=chef)[0] for _ in range(2))
    assert [(each.code, each.name) for each in (first, second)] == [
        ("salad-2", "Salad (copy)"),
        ("salad-3", "Salad (copy 2)"),
    ]
    assert Catalogue().portion_figures(first).price == Decimal("0.60")
    assert (salad.recipe.lines.count(), Ingredient.objects.count()) == (2, 2)


def test_a_duplicate_dish_keeps_its_links(salad, chef):
    [copy] = duplicate([salad], by=chef)
    assert (copy.recipe, copy.months, copy.meals.count(), copy.families.count()) == (salad.recipe, [6, 7], 2, 1)
    assert copy.group_portions.get().portions == 2


def test_a_dish_is_copied_with_all_that_it_needs_and_only_once(salad, owner, other_hotel):
    salad.equivalents.add(add_dish("stays-behind"))
    act_on(client_of(owner), [salad], "copy_rows", confirmed=1, to=other_hotel.pk)
    assert copy_to_hotel([salad], other_hotel, by=owner).added == []

    with hotel_scope(other_hotel):
        copy = Dish.objects.get()
        figures = Catalogue().figures(copy)
        assert (figures.price, figures.allergens["sesame"], copy.names) == (Decimal("0.6"), "contains", salad.names)
        assert (Recipe.objects.count(), Price.objects.count(), Meal.objects.count()) == (2, 2, 5)
        assert (copy.meals.count(), copy.families.get().code, copy.group_portions.get().portions) == (2, "raw", 2)


def test_the_other_hotel_keeps_its_own_and_a_shared_code_is_not_taken_for_the_same_food(salad, owner, other_hotel):
    with hotel_scope(other_hotel):
        add_ingredient("T1", "5.00", name="tomato")
        add_ingredient("tahini", name="Sunflower paste")
    copied = copy_to_hotel([salad], other_hotel, by=owner)
    assert [row.code for row in copied.kept] == ["T1"]
    with hotel_scope(other_hotel):
        figures = Catalogue().figures(Dish.objects.get())
        assert (figures.price, figures.allergens["sesame"]) == (Decimal("1.20"), "contains")
        assert Ingredient.objects.get(name="Tahini").code == "tahini-2"


def test_prices_stay_behind_when_the_currency_differs(salad, owner, other_hotel):
    other_hotel.currency = "GBP"
    other_hotel.save()
    assert copy_to_hotel([salad, add_dish("typed")], other_hotel, by=owner).without_prices
    with hotel_scope(other_hotel):
        assert [Catalogue().figures(dish).price for dish in Dish.objects.all()] == [None, None]


def test_copied_targets_give_the_same_problem(owner, other_hotel):
    add_tiny_catalogue()
    targets, dishes = add_tiny_targets(penalty="none"), list(Dish.objects.all())
    targets.pins.create(day=2, meal=Meal.objects.get(code="lunch"), dish=dishes[1])
    targets.themes.create(name="Friday", weekdays=[4]).dishes.add(dishes[2])
    targets.excluded_allergens.add(Allergen.objects.get(code="lupin"))
    copy_to_hotel([targets], other_hotel, by=owner)
    copy_to_hotel(dishes, other_hotel, by=owner)

    def problem():
        frozen = freeze(Targets.objects.get(name="Tiny"), MONDAY).problem.to_json()
        return frozen | {"themes": [theme | {"id": ""} for theme in frozen["themes"]]}

    original = problem()
    with hotel_scope(other_hotel):
        assert problem() == original


def test_targets_of_the_same_name_are_copied_beside_the_other_hotels(owner, other_hotel):
    targets = Targets.objects.first()
    assert [each.name for each in copy_to_hotel([targets], other_hotel, by=owner).added] == [f"{targets} (copy)"]


@pytest.mark.parametrize(("here", "there"), [("manager", "chef"), ("chef", "manager"), ("manager", None)])
def test_only_a_manager_of_both_hotels_copies(salad, hotel, other_hotel, chef, here, there):
    hotel.memberships.update(role=here)
    if there:
        other_hotel.memberships.create(user=chef, role=there)
    with pytest.raises(ValidationError):
        copy_to_hotel([salad], other_hotel, by=chef)
    act_on(client_of(chef), [salad], "copy_rows", confirmed=1, to=other_hotel.pk)
    with hotel_scope(other_hotel):
        assert not Dish.objects.exists()


def test_a_namesake_that_warns_of_less_is_named(salad, owner, other_hotel):
    with hotel_scope(other_hotel):
        add_ingredient("tahini")
        add_ingredient("tomato")
    assert copy_to_hotel([salad], other_hotel, by=owner).lost_warnings == ["Tahini: Sesame, from “contains” to “free”"]
    page = act_on(client_of(owner), [salad], "copy_rows", confirmed=1, to=other_hotel.pk)
    assert "Salad: Sesame, from “contains” to “free”" in page.text
