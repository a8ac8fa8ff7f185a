"""Builders for a tiny hotel's data. Call them in the hotel's scope."""

import datetime
from decimal import Decimal

from foods.models import Allergen, Course, Dish, FoodGroup, Ingredient, Meal, Nutrient, Recipe
from optimisation.engine.problem import Menu as Plan
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import create_menu
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets

MONDAY = datetime.date(2027, 3, 1)


def nutrients(energy, **others):
    plain = {"protein": 5, "carbohydrate": 20, "sugars": 2, "fat": 3, "saturated_fat": 1, "fibre": 2, "sodium": 100}
    return {"energy": energy, "carbon": 0.1, **plain, **others}


def free_of_all_but(*contained):
    codes = Allergen.objects.values_list("code", flat=True)
    return {code: "contains" if code in contained else "free" for code in codes}


def add_ingredient(code, price="1.00", pack=(1, "kg"), supplier="", **fields):
    defaults = {"name": code.title(), "nutrients": nutrients(100), "allergens": free_of_all_but(), "origin": "plant"}
    ingredient = Ingredient.objects.create(code=code, **defaults | fields)
    if price is not None:
        ingredient.prices.create(
            date="2020-01-01", pack_size=Decimal(str(pack[0])), pack_unit=pack[1], price=price, supplier=supplier
        )
    return ingredient


def add_recipe(code, *lines, portions=1, **fields):
    """A line is (ingredient or recipe, quantity) in grams, or (ingredient or recipe, quantity, unit)."""
    recipe = Recipe.objects.create(code=code, portions=portions, **{"name": code.title()} | fields)
    for used, quantity, *unit in lines:
        part = {"sub_recipe" if isinstance(used, Recipe) else "ingredient": used}
        recipe.lines.create(quantity=Decimal(str(quantity)), unit=unit[0] if unit else "g", **part)
    return recipe


def add_dish(code, course="main", meals=("lunch", "dinner"), groups=None, **fields):
    typed = {} if "recipe" in fields else {"price": "1.00", "nutrients": nutrients(400), "grams": 250}
    dish = Dish.objects.create(
        code=code, course=Course.objects.get(code=course), **{"name": code.title()} | typed | fields
    )
    dish.meals.set(Meal.objects.filter(code__in=meals))
    for group, portions in (groups or {}).items():
        dish.group_portions.create(group=FoodGroup.objects.get(code=group), portions=portions)
    dish.refresh_from_db()
    return dish


def add_tiny_targets(name="Tiny", **fields):
    """One week of lunch and dinner, each a main and at most one vegetable."""
    targets = Targets.objects.create(
        name=name, **{"weeks": 1, "daily_cost": 5, "main_meals_percent": 100, "scenario_count": 5} | fields
    )
    targets.nutrient_limits.create(nutrient=Nutrient.objects.get(code="energy"), minimum=800, maximum=1600)
    for meal in Meal.objects.filter(code__in=["lunch", "dinner"]):
        targets.meal_rules.create(meal=meal, main=True, minimum=30, maximum=70)
        targets.course_rules.create(meal=meal, course=Course.objects.get(code="main"), minimum=1, maximum=1)
        targets.course_rules.create(meal=meal, course=Course.objects.get(code="vegetable"), minimum=0, maximum=1)
    targets.refresh_from_db()
    return targets


def add_tiny_catalogue():
    """Eight mains (main-1 at 1.00, then 0.20 dearer each; the odd ones with sesame) and a salad, all from recipes."""
    tahini = add_ingredient("tahini", "10.00", allergens=free_of_all_but("sesame"), supplier="Grocer")
    tomato = add_ingredient("tomato", "1.00", (500, "g"), supplier="Greengrocer", nutrients=nutrients(20))
    for number in range(1, 9):
        base = add_ingredient(f"base-{number}", 4 + number - number % 2, nutrients=nutrients(250), supplier="Grocer")
        lines = [(base, 2000), (tahini, 200)] if number % 2 else [(base, 2000)]
        add_dish(f"main-{number}", recipe=add_recipe(f"main-{number}", *lines, portions=10), min_gap=2)
    add_dish("salad", "vegetable", groups={"vegetables": 1}, recipe=add_recipe("salad", (tomato, 150)), max_per_day=2)


def add_tiny_menu(start_date=MONDAY, targets=None, name="Spring week"):
    """A valid draft, made without the solver. It adds the tiny catalogue and targets if they are missing."""
    if not Dish.objects.filter(code="main-1").exists():
        add_tiny_catalogue()
    targets = targets or Targets.objects.filter(name="Tiny").first() or add_tiny_targets()
    days = tuple(
        {"lunch": (f"main-{2 * day % 8 + 1}", "salad"), "dinner": (f"main-{2 * day % 8 + 2}",)}
        for day in range(targets.days)
    )
    frozen = FrozenProblem.store(freeze(targets, start_date))
    return create_menu(name=name, targets=targets, frozen=frozen, start_date=start_date, plan=Plan(days))
