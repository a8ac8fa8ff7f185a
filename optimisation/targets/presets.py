"""The targets that a new hotel starts with."""

import calendar
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

from foods.models import Course, FoodGroup, Meal, Nutrient
from foods.parts import part_relations
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.targets.models import CourseRule, GroupLimit, MealRule, NutrientLimit, Targets, Theme

Limit = tuple[int | None, int | None]

GREEK_GUIDE = "Greek dietary guide"
PUBLISHED_MODEL = "Published model alone"
CLASSIC_HOTEL = "Classic hotel"
SET_MENUS = (GREEK_GUIDE, PUBLISHED_MODEL, CLASSIC_HOTEL)

ENERGY_PERCENT = {"breakfast": (15, 30), "brunch": (5, 15), "lunch": (28, 40), "supper": (5, 15), "dinner": (22, 35)}
MAIN_MEALS = ("lunch", "dinner")
LIGHT_MEALS = ("brunch", "supper")
WEEKEND = (calendar.SATURDAY, calendar.SUNDAY)

PAPER_NUTRIENTS: dict[str, Limit] = {
    "energy": (2000, 2500),
    "protein": (70, 125),
    "carbohydrate": (240, 340),
    "sugars": (None, 100),
    "fat": (55, 90),
    "saturated_fat": (None, 24),
}
GUIDE_NUTRIENTS = PAPER_NUTRIENTS | {"fibre": (28, None), "sodium": (None, 2900)}

# Prolepsis Institute, National Dietary Guidelines for Greek adults (2014), widened into ranges.
GUIDE_DAILY: dict[str, Limit] = {
    "vegetables": (4, 6),
    "fruits": (3, 4),
    "cereals": (5, 8),
    "dairy": (2, 3),
    "snacks": (None, 2),
}
GUIDE_WEEKLY: dict[str, Limit] = {
    "potatoes": (None, 3),
    "red_meat": (None, 1),
    "white_meat": (1, 2),
    "eggs": (None, 4),
    "fish": (2, 3),
    "legumes": (3, 6),
    "sweets": (None, 1),
}

ONE, OPTIONAL = (1, 1), (0, 1)
LIGHT_MEAL: dict[str, Limit] = dict.fromkeys(["dairy", "bread", "fruit", "snack"], OPTIONAL)
MAIN_MEAL: dict[str, Limit] = {"main": ONE, "vegetable": (1, 2)} | dict.fromkeys(
    ["soup", "starch", "bread", "fruit", "dessert"], OPTIONAL
)
GUIDE_COURSES: dict[str, dict[str, Limit]] = {
    "breakfast": {"cereal": ONE, "dairy": ONE, "egg": OPTIONAL, "bread": OPTIONAL, "fruit": OPTIONAL},
    "brunch": LIGHT_MEAL | {"egg": OPTIONAL},
    "lunch": MAIN_MEAL,
    "supper": LIGHT_MEAL,
    "dinner": MAIN_MEAL | {"dairy": OPTIONAL},
}

# A model-made estimate of what a hotel's guests expect, not a dietary guide.
CLASSIC_NUTRIENTS = GUIDE_NUTRIENTS | {
    "energy": (2200, 2800),
    "protein": (70, 140),
    "carbohydrate": (240, 370),
    "sugars": (None, 125),
    "fat": (55, 115),
    "saturated_fat": (None, 34),
    "fibre": (25, None),
    "sodium": (None, 3300),
}
CLASSIC_DAILY = GUIDE_DAILY | {"vegetables": (3, 6), "fruits": (2, 4), "cereals": (5, 9)}
CLASSIC_WEEKLY: dict[str, Limit] = {
    "potatoes": (2, 5),
    "red_meat": (3, 5),
    "white_meat": (2, 4),
    "fish": (3, 4),
    "legumes": (1, 3),
}
CLASSIC_COURSES = GUIDE_COURSES | {"dinner": MAIN_MEAL | {"dessert": ONE}}


def add_presets_to_new_hotel(instance: Hotel, created: bool, raw: bool, **_: Any) -> None:
    if created and not raw:
        with hotel_scope(instance):
            _add_greek_guide()
            _add_published_model()
            _add_classic_hotel()


def _add_greek_guide() -> None:
    targets = Targets.objects.create(name=GREEK_GUIDE, daily_cost=Decimal(9), main_meals_cost=Decimal(5))
    add_limits(targets, GUIDE_NUTRIENTS, GUIDE_DAILY, GUIDE_WEEKLY, GUIDE_COURSES)
    for meal in MAIN_MEALS:
        _add_staple(targets, meal)
    _add_real_snacks(targets)


def _add_published_model() -> None:
    targets = Targets.objects.create(
        name=PUBLISHED_MODEL,
        daily_cost=Decimal("4.5"),
        main_meals_percent=Decimal(40),
        allowed_miss_percent=Decimal(5),
        sequence=Targets.Sequence.ALONE,
        variety=False,
    )
    daily, weekly = ({group: (None, most) for group, (_, most) in each.items()} for each in (GUIDE_DAILY, GUIDE_WEEKLY))
    add_limits(targets, PAPER_NUTRIENTS, daily, weekly, {})


def _add_classic_hotel() -> None:
    targets = Targets.objects.create(name=CLASSIC_HOTEL, daily_cost=Decimal(8), main_meals_percent=Decimal(70))
    _add_classic_rules(targets)


def apply_set_menus(targets: Targets, meals: Collection[str], budget: Decimal) -> None:
    """Save these targets, new or stored, as a classic hotel's for the meals with these codes."""
    targets.daily_cost, targets.main_meals_cost, targets.main_meals_percent = budget, None, Decimal(100)
    targets.weeks, targets.aim, targets.goals_per = 4, Targets.Aim.APPEAL, Targets.Span.WEEK
    targets.nutrition, targets.fit_to_catalogue, targets.archived = True, False, False
    targets.save()
    clear_rules(targets)
    _add_classic_rules(targets)
    targets.meal_rules.exclude(meal__code__in=meals).update(served=False)


def clear_rules(targets: Targets) -> None:
    for relation in part_relations(Targets):
        getattr(targets, relation.name).all().delete()


def _add_classic_rules(targets: Targets) -> None:
    add_limits(targets, CLASSIC_NUTRIENTS, CLASSIC_DAILY, CLASSIC_WEEKLY, CLASSIC_COURSES)
    _add_theme(targets, "Meat or fish every day", ["dinner"], ["main"], groups=["red_meat", "white_meat", "fish"])
    # Eggs are allowed every morning, but a plan that seeks the least cost would never serve them unasked.
    _add_theme(targets, "Eggs at the weekend", ["breakfast"], ["egg"], weekdays=WEEKEND)
    _add_staple(targets, "lunch")
    _add_theme(targets, "Rice, pasta or potatoes at dinner", ["dinner"], ["main", "starch"], groups=["cereals"])
    _add_real_snacks(targets)


def _add_staple(targets: Targets, meal: str) -> None:
    _add_theme(targets, f"Bread, grain or potatoes at {meal}", [meal], ["main", "starch", "bread"], groups=["cereals"])


def _add_real_snacks(targets: Targets) -> None:
    for meal, when in zip(LIGHT_MEALS, ("at brunch", "in the afternoon"), strict=True):
        _add_theme(targets, f"More than bread {when}", [meal], ["snack", "fruit", "dairy", "egg"])


def _add_theme(
    targets: Targets,
    name: str,
    meals: Sequence[str],
    courses: Sequence[str],
    *,
    groups: Sequence[str] = (),
    weekdays: Sequence[int] = (),
) -> None:
    """At least one such dish a day. Courses and groups alone name it, so it suits a catalogue without families."""
    theme = Theme.objects.create(targets=targets, name=name, weekdays=list(weekdays), minimum=1)
    theme.meals.add(*Meal.objects.filter(code__in=meals))
    theme.courses.add(*Course.objects.filter(code__in=courses))
    theme.groups.add(*FoodGroup.objects.filter(code__in=groups))


def add_limits(
    targets: Targets,
    nutrients: dict[str, Limit],
    daily: Mapping[str, Limit],
    weekly: Mapping[str, Limit],
    courses: dict[str, dict[str, Limit]],
) -> None:
    nutrient = {row.code: row for row in Nutrient.objects.all()}
    meal = {row.code: row for row in Meal.objects.all()}
    course = {row.code: row for row in Course.objects.all()}
    group = {row.code: row for row in FoodGroup.objects.all()}
    NutrientLimit.objects.bulk_create(
        NutrientLimit(targets=targets, nutrient=nutrient[code], minimum=least, maximum=most)
        for code, (least, most) in nutrients.items()
        if code in nutrient
    )
    MealRule.objects.bulk_create(
        MealRule(targets=targets, meal=meal[code], main=code in MAIN_MEALS, minimum=least, maximum=most)
        for code, (least, most) in ENERGY_PERCENT.items()
        if code in meal
    )
    CourseRule.objects.bulk_create(
        CourseRule(targets=targets, meal=meal[meal_code], course=course[code], minimum=least, maximum=most)
        for meal_code, limits in courses.items()
        for code, (least, most) in limits.items()
        if meal_code in meal and code in course
    )
    GroupLimit.objects.bulk_create(
        GroupLimit(targets=targets, group=group[code], per=per, minimum=least, maximum=most)
        for per, limits in (("day", daily), ("week", weekly))
        for code, (least, most) in limits.items()
        if code in group
    )
