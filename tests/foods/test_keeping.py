from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from foods.models import Allergen, Course, Dish, Family, Ingredient, Meal, Price, Recipe
from foods.upkeep.bulk_actions import delete_unused
from tests.support.cast import client_of
from tests.support.forms import act_on, page_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_an_onion_in_use_is_not_deleted_but_can_be_archived(chef):
    client, onion = client_of(chef), add_ingredient("onion")
    recipes = [add_recipe(code, (onion, 500)) for code in ("soup", "stew")]

    refusal = client.post(page_of(onion, "delete"), {"post": "yes"}).text
    assert all(text in refusal for text in ("Recipe: Soup", "Recipe: Stew", "Archive instead"))
    assert "Recipe: Soup" in act_on(client, [onion], "delete_selected", post="yes").text
    act_on(client, [onion], "archive")

    assert Ingredient.objects.get().archived
    assert [Catalogue().portion_figures(recipe).price for recipe in recipes] == [Decimal("0.5")] * 2
    assert client.get("/admin/foods/ingredient/").context["cl"].result_count == 0
    act_on(client, [onion], "restore")
    assert client.get("/admin/foods/ingredient/").context["cl"].result_count == 1


def test_what_is_unused_goes_with_its_parts(chef):
    act_on(client_of(chef), [add_ingredient("onion")], "delete_selected", post="yes")
    assert not Price.objects.exists()


def test_recipes_that_only_need_each_other_go_together(chef):
    stock = add_recipe("stock")
    delete_unused([stock, add_recipe("soup", (stock, 1))], by=chef)
    assert not Recipe.objects.exists()


def test_what_a_theme_names_is_in_use_since_without_it_the_theme_would_mean_every_dish(chef):
    dish, family = add_dish("cod"), Family.objects.create(code="fish", name="Fish")
    theme = add_tiny_targets().themes.create(name="Friday")
    theme.dishes.add(dish)
    theme.families.add(family)
    for row in (dish, family):
        with pytest.raises(ValidationError, match="Targets: Tiny"):
            delete_unused([row], by=chef)


def test_a_meal_is_needed_by_its_dishes_and_a_family_is_not(chef):
    meal, family = Meal.objects.create(code="tea", name="Tea"), Family.objects.create(code="cake", name="Cake")
    add_dish("scone", meals=["tea"]).families.add(family)
    delete_unused([family], by=chef)
    with pytest.raises(ValidationError, match="Dish: Scone"):
        delete_unused([meal], by=chef)


def test_dishes_change_together_and_blank_fields_change_nothing(chef):
    dishes = [add_dish(code, min_gap=3, liking=2) for code in ("a", "b")]
    add_dish("untouched")
    meals = {meal.code: meal.pk for meal in Meal.objects.all()}
    answers = {"meals_to_add": [meals["supper"], meals["lunch"]], "meals_to_drop": meals["dinner"], "months": [6, 7]}
    soup = Course.objects.get(code="soup")
    act_on(client_of(chef), dishes, "change_together", confirmed=1, liking=0, course=soup.pk, **answers)

    for dish in Dish.objects.filter(code__in="ab"):
        assert (dish.course, dish.months, dish.liking, dish.min_gap) == (soup, [6, 7], 0, 3)
        assert [meal.code for meal in dish.meals.all()] == ["lunch", "supper"]
    assert Dish.objects.get(code="untouched").months == []


def test_ingredients_get_an_allergen_together_and_keep_the_rest(chef):
    flours = [add_ingredient(code, allergens={"gluten": "contains"}) for code in ("rye", "spelt")]
    act_on(client_of(chef), flours, "change_together", confirmed=1, may_contain=Allergen.objects.get(code="lupin").pk)
    for flour in Ingredient.objects.all():
        assert (flour.allergens, flour.origin) == ({"gluten": "contains", "lupin": "may_contain"}, "plant")


def test_a_price_that_still_holds_is_dated_today_once(hotel, chef):
    ingredients = [add_ingredient("onion", "1.20"), add_ingredient("saffron", None)]
    for _ in range(2):
        act_on(client_of(chef), ingredients, "confirm_prices")
    assert [(price.date.year, price.price) for price in Price.objects.all()] == [
        (hotel.today().year, Decimal("1.2")),
        (2020, Decimal("1.2")),
    ]
