"""Making dishes of recipes. A kitchen keeps recipes, but a menu is made of dishes."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import models, transaction

from foods.codes import free_code
from foods.models import Course, Dish, Meal, Recipe
from foods.searching import spelling
from foods.upkeep.history import catch_up, record_changes
from menuplanning.hotels.tenancy import lock_hotel


def unserved_recipes() -> models.QuerySet[Recipe]:
    """A stock or a sauce that other recipes use is not meant to be served."""
    return Recipe.objects.filter(archived=False, dishes=None, uses=None)


@transaction.atomic
def serve_as_dishes(recipes: Collection[Recipe], course: Course, meals: Collection[Meal], *, by: User) -> list[Dish]:
    """A dish of the same name with no figures, as an allergen sheet leaves, takes the recipe and keeps its warnings."""
    lock_hotel()
    every = list(Dish.objects.all())
    codes = {dish.code for dish in every}
    bare = {
        spelling(dish.name): dish
        for dish in every
        if not (dish.recipe_id or dish.nutrients or dish.origin or dish.archived) and dish.price is None
    }
    dishes = []
    for recipe in unserved_recipes().filter(pk__in=[recipe.pk for recipe in recipes]):
        if dish := bare.pop(spelling(recipe.name), None):
            catch_up([dish])
        else:
            dish = Dish(code=free_code(recipe.name, codes), name=recipe.name, names=recipe.names)
            codes.add(dish.code)
        dish.recipe, dish.course = recipe, course
        dish.save()
        dish.meals.add(*meals)
        dishes.append(dish)
    record_changes(dishes, by=by)
    return dishes
