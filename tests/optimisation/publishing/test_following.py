import pytest

from foods.importing.importer import import_sheet
from foods.models import Dish, Ingredient
from foods.upkeep.merging import merge_ingredients
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.served_days import read_version
from tests.optimisation.publishing.dining import march, publish_dishes, served
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, free_of_all_but, nutrients


@pytest.fixture
def cake(in_hotel):
    """400 kcal, every day for two weeks."""
    recipe = add_recipe("cake", (add_ingredient("flour", nutrients=nutrients(400)), 100))
    add_dish("cake", recipe=recipe)
    recipe.version = publish_dishes([{"lunch": ["cake"]}] * 14)
    return recipe


def nuts_on(*days):
    return [served(march(day), "cake").declared.status("nuts") for day in days]


def add_walnuts(recipe):
    walnuts = add_ingredient("walnuts", nutrients=nutrients(600), allergens=free_of_all_but("nuts"))
    return recipe.lines.create(ingredient=walnuts, quantity=10)


def test_walnuts_reach_the_days_to_come_and_last_week_keeps_its_record(cake, clock):
    clock(march(8))
    add_walnuts(cake)
    assert nuts_on(1, 7, 8, 14) == ["free", "free", "contains", "contains"]
    assert served(march(1), "cake").energy == served(march(9), "cake").energy == 400
    assert [allergen.code for allergen in served(march(9), "cake").newly_found] == ["nuts"]
    assert read_version(cake.version)[9].dishes[0].contains == []


def test_a_day_keeps_what_was_known_even_if_nobody_read_it(cake, clock, django_capture_on_commit_callbacks):
    clock(march(3))
    with django_capture_on_commit_callbacks(execute=True):
        line = add_walnuts(cake)
    assert not ServiceDay.objects.filter(stale=True).exists()
    clock(march(5))
    line.delete()
    assert nuts_on(2, 3, 4, 5) == ["free", "contains", "contains", "free"]


def test_bulk_writes_and_imports_are_followed_too(cake):
    Dish.objects.update(allergens={"nuts": "may_contain"})
    assert nuts_on(1) == ["may_contain"]
    import_sheet("ingredients", b"code,name,contains\nflour,Flour,nuts\n")
    assert nuts_on(1) == ["contains"]


def test_an_allergen_that_is_no_longer_known_is_not_shown_as_absent(cake):
    Ingredient.objects.update(allergens={})
    assert served(march(1), "cake").statements == [("unknown", "Allergens not known")]


def test_a_warning_stays_while_the_published_recipe_still_has_the_ingredient(cake, clock):
    line = add_walnuts(cake)
    publish_dishes([{"lunch": ["cake"]}], start=march(20))
    line.delete()
    assert nuts_on(1, 20) == ["free", "contains"]
    line.ingredient.delete()
    assert nuts_on(20) == ["contains"]


def test_a_diet_tag_goes_when_the_dish_no_longer_suits(cake):
    assert "Vegan" in served(march(1), "cake").diets
    cake.lines.create(ingredient=add_ingredient("lard", origin="pork"), quantity=10)
    assert served(march(1), "cake").diets == ["Gluten-free"]


def test_a_published_ingredient_is_followed_through_a_merge(cake, chef):
    meal = add_ingredient("meal")
    merge_ingredients(meal, Ingredient.objects.get(code="flour"), by=chef)
    cake.lines.update(ingredient=add_ingredient("rice"))
    Ingredient.objects.filter(code="meal").update(allergens=free_of_all_but("nuts"))
    assert nuts_on(1) == ["contains"]
