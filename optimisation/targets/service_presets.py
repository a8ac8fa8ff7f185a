"""Targets for the way in which a hotel serves its meals. They aim at appeal within a weekly budget.

The takes are model-made estimates around a trade figure of 480 g of protein dishes, starch and vegetables for an
adult's buffet meal. They are starting values for a hotel's own records to replace.
"""

import calendar
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from foods.defaults import COURSES, SERVICE_COURSES, USUAL_GAPS
from foods.models import Course, Dish, FoodGroup, Meal, Tag
from optimisation.targets import presets
from optimisation.targets.models import CourseRule, StandingItem, Targets, Theme
from optimisation.targets.service import Style


@dataclass(frozen=True)
class CourseOffer:
    """So many dishes of a course. With neither take, every guest has each of them."""

    course: str
    dishes: int = 1
    servings: str | None = None
    grams: int | None = None
    meat_free_percent: int | None = None
    weekday: int | None = None


BREAKFAST_BUFFET = [
    CourseOffer("egg", 2, "0.6"),
    CourseOffer("hot_breakfast", 2, "0.7"),
    CourseOffer("cereal", 2, "0.4"),
    CourseOffer("pastry", 2, "0.7"),
    CourseOffer("dairy", 2, "0.5"),
    CourseOffer("fruit", 2, "0.6"),
]
LUNCH_BUFFET = [
    CourseOffer("salad", 3, grams=110),
    CourseOffer("main", 3, grams=210, meat_free_percent=25),
    CourseOffer("starch", 1, grams=90),
    CourseOffer("side", 1, grams=50),
    CourseOffer("kids", 1, "0.15"),
    CourseOffer("dessert", 2, "0.6"),
    CourseOffer("fruit", 1, "0.5"),
]
DINNER_BUFFET = [
    CourseOffer("soup", 1, "0.3"),
    CourseOffer("salad", 4, grams=100),
    CourseOffer("main", 4, grams=240, meat_free_percent=25),
    CourseOffer("starch", 2, grams=100),
    CourseOffer("side", 2, grams=60),
    CourseOffer("kids", 1, "0.15"),
    CourseOffer("dessert", 3, "0.9"),
    CourseOffer("fruit", 2, "0.4"),
]
GRILL = [
    CourseOffer("main", 3, grams=130, meat_free_percent=25, weekday=calendar.SATURDAY),
    CourseOffer("grill", 2, grams=130, weekday=calendar.SATURDAY),
]
AFTERNOON = [
    CourseOffer("snack", 3, "0.5"),
    CourseOffer("pastry", 2, "0.3"),
    CourseOffer("dairy", 1, "0.1"),
    CourseOffer("fruit", 1, "0.2"),
]
CHOICE = [
    CourseOffer("starter", 1, "0.6"),
    CourseOffer("soup", 1, "0.4"),
    CourseOffer("plate", 3, "1", None, 25),
    CourseOffer("dessert", 2, "1"),
]
SET_BREAKFAST = [CourseOffer("cereal"), CourseOffer("egg"), CourseOffer("dairy"), CourseOffer("fruit")]
SET_MEAL = [CourseOffer("soup"), CourseOffer("plate"), CourseOffer("dessert")]

OFFERS = {
    ("breakfast", Style.BUFFET): BREAKFAST_BUFFET,
    ("breakfast", Style.SET): SET_BREAKFAST,
    ("lunch", Style.BUFFET): LUNCH_BUFFET,
    ("lunch", Style.CHOICE): [CourseOffer("salad"), CourseOffer("plate", 2, "1", None, 25), CourseOffer("fruit")],
    ("lunch", Style.SET): [CourseOffer("salad"), CourseOffer("plate"), CourseOffer("fruit")],
    ("supper", Style.BUFFET): AFTERNOON,
    ("dinner", Style.BUFFET): DINNER_BUFFET,
    ("dinner", Style.CHOICE): CHOICE,
    ("dinner", Style.SET): SET_MEAL,
}
# By tag. The Greek names are model-translated.
NIGHTS = {
    "greek": (calendar.TUESDAY, "Greek night", "Ελληνική βραδιά"),
    "italian": (calendar.THURSDAY, "Italian night", "Ιταλική βραδιά"),
    "barbecue": (calendar.SATURDAY, "Barbecue night", "Βραδιά μπάρμπεκιου"),
}
CUISINES = {"greek", "italian", "asian", "mexican", "international"}
# With fewer dishes at dinner, a night cannot do without those of other cuisines.
DISHES_FOR_PURE_NIGHTS = 200
DISHES_OF_A_NIGHT = {Style.BUFFET: 7, Style.CHOICE: 3, Style.SET: 2}
SPARE_PERCENT = {Style.BUFFET: 12, Style.CHOICE: 8, Style.SET: 0}
MAINS = ("main", "plate", "grill")
ONLY_AT_BUFFETS = "salad-bar"


def apply_service(
    targets: Targets, styles: Mapping[str, Style], *, guests: int, budget: Decimal, drinks: bool = False
) -> None:
    """Save these targets, new or stored, with the rules for these meals and no others. Meals go by their codes."""
    at_table = any(styles.get(meal, Style.BUFFET) != Style.BUFFET for meal in presets.MAIN_MEALS)
    targets.weeks, targets.sequence = 4 if at_table else 2, Targets.Sequence.CYCLIC
    targets.daily_cost, targets.main_meals_cost, targets.main_meals_percent = budget, None, Decimal(100)
    targets.aim, targets.goals_per, targets.usual_guests = Targets.Aim.APPEAL, Targets.Span.WEEK, guests
    targets.nutrition, targets.fit_to_catalogue, targets.archived = False, True, False
    targets.save()
    presets.clear_rules(targets)
    presets.add_limits(targets, presets.CLASSIC_NUTRIENTS, {}, {}, {})
    targets.meal_rules.exclude(meal__code__in=styles).update(served=False)
    for course in Course.objects.filter(code__in=USUAL_GAPS, usual_gap=1):
        course.usual_gap = USUAL_GAPS[course.code]
        course.save()
    for meal in Meal.objects.filter(code__in=styles):
        _MealBuilder(targets, meal, styles[meal.code]).build(drinks)


class _MealBuilder:
    def __init__(self, targets: Targets, meal: Meal, style: Style) -> None:
        self.targets, self.meal, self.style = targets, meal, style
        self.courses = {course.code: course for course in Course.objects.all()}
        current = Dish.objects.filter(archived=False)
        self.dishes = current.filter(meals=meal) | current.filter(meals=None)
        self.stocked = set(self.dishes.values_list("course__code", flat=True))

    def build(self, drinks: bool) -> None:
        offers = [offer for offer in self._offers() if offer.course in self.courses]
        CourseRule.objects.bulk_create(map(self._rule, offers))
        self._add_standing_items(["staple", "drink"] if drinks else ["staple"])
        if self.meal.code in presets.MAIN_MEALS:
            self._add_themes(max((offer.dishes for offer in offers if offer.course in MAINS), default=0))

    def _offers(self) -> Iterator[CourseOffer]:
        """The usual ones, in the courses that the hotel sorts its dishes by."""
        usual = {offer.course: offer for offer in OFFERS[self.meal.code, self.style]}
        for offer in usual.values():
            if offer.course == "plate" and "plate" not in self.stocked:
                yield from (replace(offer, course="main"), CourseOffer("starch"))
                yield from [] if "salad" in usual else [CourseOffer("vegetable")]
            elif offer.course == "salad" and "salad" not in self.stocked:
                sides = usual["side"].grams if "side" in usual and "side" not in self.stocked else 0
                yield replace(offer, course="vegetable", grams=offer.grams and offer.grams + (sides or 0))
            elif offer.course in self.stocked or offer.course in {code for code, *_names in COURSES}:
                yield offer
        if self.meal.code == "dinner" and self.style == Style.BUFFET and "grill" in self.stocked:
            yield from GRILL
        if "bread" in self.stocked and "staple" not in self.stocked:
            yield CourseOffer("bread", 1, "0.7")
        known = {code for code, *_rest in (*COURSES, *SERVICE_COURSES)}
        own = self.dishes if self.meal.code == "dinner" else self.dishes.filter(meals=self.meal)
        for code in sorted(set(own.values_list("course__code", flat=True)) - known - usual.keys()):
            yield CourseOffer(code, 2, "0.7") if self.style == Style.BUFFET else CourseOffer(code)

    def _rule(self, offer: CourseOffer) -> CourseRule:
        is_station, guests = bool(offer.servings or offer.grams), self.targets.usual_guests or 0
        on_display = 1 if guests < 50 else 2 if guests < 150 else 4
        return CourseRule(
            targets=self.targets,
            meal=self.meal,
            course=self.courses[offer.course],
            minimum=offer.dishes,
            maximum=offer.dishes,
            take=Decimal(offer.servings) if offer.servings else None,
            take_grams=offer.grams,
            spare_percent=SPARE_PERCENT[self.style] if is_station else 0,
            display_portions=on_display if is_station and self.style == Style.BUFFET else 0,
            meat_free_percent=offer.meat_free_percent,
            weekdays=[] if offer.weekday is None else [offer.weekday],
        )

    def _add_standing_items(self, courses: Sequence[str]) -> None:
        dishes = self.dishes.filter(course__code__in=courses)
        if self.style != Style.BUFFET:
            dishes = dishes.exclude(tags__code=ONLY_AT_BUFFETS)
        StandingItem.objects.bulk_create(
            StandingItem(targets=self.targets, meal=self.meal, dish=dish, servings=dish.draw or 1)
            for dish in dishes.order_by("course__position", "pk")
        )

    def _add_themes(self, mains: int) -> None:
        at = self.meal.name.lower()
        fish = int(mains >= 3 and self.meal.code == "dinner")
        wanted = [("Meat", ["red_meat", "white_meat"], mains // 2), ("Fish", ["fish"], fish)]
        for name, groups, count in wanted:
            if count and self.dishes.filter(group_portions__group__code__in=groups).exists():
                theme = self._add_theme(f"{name} at {at}", MAINS, minimum=count)
                theme.groups.set(FoodGroup.objects.filter(code__in=groups))
        if self.meal.code == "dinner":
            self._add_floor()
            self._add_nights()

    def _add_floor(self) -> None:
        """Under a tight budget, some evenings would otherwise have no liked main, to pay for the others."""
        served = self.targets.course_rules.filter(meal=self.meal, course__code__in=MAINS).values("course")
        liked = self.dishes.filter(course__in=served, liking__gte=Dish.Liking.LIKE)
        if liked.count() >= self.targets.days:
            self._add_theme("A well-liked main at dinner", MAINS, least_liking=Dish.Liking.LIKE)

    def _add_nights(self) -> None:
        for tag in Tag.objects.filter(code__in=NIGHTS):
            weekday, name, greek = NIGHTS[tag.code]
            if tag.code != "barbecue" or self.style == Style.BUFFET:
                count = DISHES_OF_A_NIGHT[self.style]
                night = self._add_theme(name, (), names={"el": greek}, printed=True, weekdays=[weekday], minimum=count)
                night.tags.add(tag)
                self._keep_other_cuisines_out(
                    night, CUISINES - ({"greek", "mexican"} if tag.code == "barbecue" else {tag.code})
                )

    def _keep_other_cuisines_out(self, night: Theme, cuisines: set[str]) -> None:
        tags = Tag.objects.filter(code__in=cuisines)
        if tags and self.dishes.exclude(tags__in=tags).count() >= DISHES_FOR_PURE_NIGHTS:
            name = f"No other cuisine on {night.name}"
            self._add_theme(name, (), weekdays=night.weekdays, minimum=None, maximum=0).tags.set(tags)

    def _add_theme(self, name: str, courses: Sequence[str], **values: Any) -> Theme:
        theme = Theme.objects.create(targets=self.targets, name=name, **values)
        theme.meals.add(self.meal)
        theme.courses.set(self.courses[code] for code in courses if code in self.courses)
        return theme
