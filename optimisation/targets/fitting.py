"""First targets for a catalogue that is too small, or says too little, for the presets."""

import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.models import Course, Dish, Meal, Nutrient
from foods.upkeep.bulk_actions import change_together
from foods.upkeep.history import record_changes
from optimisation.targets.models import CourseRule, MealRule, Targets
from optimisation.targets.presets import MAIN_MEALS

FITTED = "Simple week"
LONGEST_GAP = 7
NEEDED_FIGURES = ("all", "price", "weight", Nutrient.ENERGY)


@dataclass(frozen=True)
class _Place:
    """A course at a meal, and the dishes that can fill it."""

    meal: Meal
    course: Course
    dishes: set[Dish]

    def rivals(self, places: list["_Place"]) -> int:
        """How many of these places take a dish a day from this one's."""
        return sum(not self.dishes.isdisjoint(other.dishes) for other in places)


@transaction.atomic
def add_fitted_targets(*, by: User) -> Targets:
    """One week with a dish of each course at each meal, and no limit on nutrients or food groups.

    Dishes that may come every day get a gap between repeats, or the cheapest would be served all week.
    """
    if Targets.objects.filter(name=FITTED).exists():
        raise ValidationError(_("There are already targets called “%(name)s”.") % {"name": FITTED})
    catalogue = Catalogue()
    offered = _offered_places(catalogue)
    if not offered:
        raise ValidationError(_("No dish has a meal, a cost and its energy (kcal) yet. Planning needs all three."))
    filled: list[_Place] = []
    for place in offered:
        if place.rivals(filled) < len(place.dishes):
            filled.append(place)
    targets = Targets.objects.create(
        name=FITTED,
        weeks=1,
        sequence=Targets.Sequence.ALONE,
        penalty=Targets.Penalty.NONE,
        daily_cost=_dearest_day(filled, catalogue),
        main_meals_percent=Decimal(100),
    )
    for meal in dict.fromkeys(place.meal for place in filled):
        MealRule.objects.create(targets=targets, meal=meal, main=meal.code in MAIN_MEALS)
    targets.set_course_rules(
        [
            CourseRule(meal=place.meal, course=place.course, minimum=int(place in filled), maximum=int(place in filled))
            for place in offered
        ]
    )
    record_changes([targets], by=by)
    _space_repeats(filled, by)
    return targets


def _offered_places(catalogue: Catalogue) -> list[_Place]:
    dishes: dict[tuple[Meal, Course], set[Dish]] = defaultdict(set)
    for dish in catalogue.dishes.values():
        if not dish.archived and not any(gap.figure in NEEDED_FIGURES for gap in catalogue.figures(dish).gaps):
            for meal in dish.meals.all():
                dishes[meal, dish.course].add(dish)
    places = [_Place(meal, course, found) for (meal, course), found in dishes.items()]
    return sorted(places, key=lambda place: (place.meal.position, place.course.position))


def _dearest_day(places: list[_Place], catalogue: Catalogue) -> Decimal:
    cost = sum(max(catalogue.figures(dish).price or Decimal(0) for dish in place.dishes) for place in places)
    return Decimal(max(1, math.ceil(cost)))


def _space_repeats(places: list[_Place], by: User) -> None:
    gaps: dict[Dish, int] = {}
    for place in places:
        days_of_dishes = len(place.dishes) // place.rivals(places)
        for dish in place.dishes:
            gaps[dish] = min(gaps.get(dish, LONGEST_GAP), days_of_dishes)
    for days in range(2, LONGEST_GAP + 1):
        daily = [dish for dish, gap in gaps.items() if gap == days and dish.min_gap == 1]
        change_together(daily, values={"min_gap": days}, by=by)
