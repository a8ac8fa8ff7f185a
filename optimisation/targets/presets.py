"""The targets that a new hotel starts with."""

from decimal import Decimal
from typing import Any

from foods.models import Course, FoodGroup, Meal, Nutrient
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.targets.models import CourseRule, GroupLimit, MealRule, NutrientLimit, Targets, Theme

Limit = tuple[int | None, int | None]

GREEK_GUIDE = "Greek dietary guide"
PUBLISHED_MODEL = "Published model alone"
CLASSIC_HOTEL = "Classic hotel"

ENERGY_PERCENT = {"breakfast": (15, 30), "brunch": (5, 15), "lunch": (28, 40), "supper": (5, 15), "dinner": (22, 35)}
MAIN_MEALS = ("lunch", "dinner")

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


def add_presets_to_new_hotel(instance: Hotel, created: bool, raw: bool, **_: Any) -> None:
    if created and not raw:
        with hotel_scope(instance):
            _add_greek_guide()
            _add_published_model()
            _add_classic_hotel()


def _add_greek_guide() -> None:
    targets = Targets.objects.create(name=GREEK_GUIDE, daily_cost=Decimal(9), main_meals_cost=Decimal(5))
    _add_limits(targets, GUIDE_NUTRIENTS, GUIDE_DAILY, GUIDE_WEEKLY, GUIDE_COURSES)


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
    _add_limits(targets, PAPER_NUTRIENTS, daily, weekly, {})


def _add_classic_hotel() -> None:
    targets = Targets.objects.create(name=CLASSIC_HOTEL, daily_cost=Decimal(11), main_meals_percent=Decimal(65))
    _add_limits(
        targets,
        GUIDE_NUTRIENTS
        | {"energy": (2100, 2700), "sugars": (None, 125), "fat": (55, 110), "saturated_fat": (None, 34)},
        GUIDE_DAILY | {"vegetables": (3, 6), "fruits": (2, 4), "cereals": (4, 8)},
        {"potatoes": (None, 5), "red_meat": (2, 4), "white_meat": (2, 4), "fish": (2, 4), "legumes": (1, 3)},
        GUIDE_COURSES | {"dinner": MAIN_MEAL | {"dessert": ONE}},
    )
    theme = Theme.objects.create(targets=targets, name="Meat or fish every day")
    theme.groups.set(FoodGroup.objects.filter(code__in=["red_meat", "white_meat", "fish"]))
    theme.courses.set(Course.objects.filter(code="main"))


def _add_limits(
    targets: Targets,
    nutrients: dict[str, Limit],
    daily: dict[str, Limit],
    weekly: dict[str, Limit],
    courses: dict[str, dict[str, Limit]],
) -> None:
    nutrient, meal, course, group = (
        {row.code: row for row in model.objects.all()} for model in (Nutrient, Meal, Course, FoodGroup)
    )
    NutrientLimit.objects.bulk_create(
        NutrientLimit(targets=targets, nutrient=nutrient[code], minimum=least, maximum=most)
        for code, (least, most) in nutrients.items()
    )
    MealRule.objects.bulk_create(
        MealRule(targets=targets, meal=meal[code], main=code in MAIN_MEALS, minimum=least, maximum=most)
        for code, (least, most) in ENERGY_PERCENT.items()
    )
    CourseRule.objects.bulk_create(
        CourseRule(targets=targets, meal=meal[meal_code], course=course[code], minimum=least, maximum=most)
        for meal_code, limits in courses.items()
        for code, (least, most) in limits.items()
    )
    GroupLimit.objects.bulk_create(
        GroupLimit(targets=targets, group=group[code], per=per, minimum=least, maximum=most)
        for per, limits in (("day", daily), ("week", weekly))
        for code, (least, most) in limits.items()
    )
