"""Eases a problem to what its dishes can fill: fewer on offer, shorter gaps, wider families. Limits on cost,
nutrients, food groups and allergens are never touched.

It goes by counting and leaves some slack. That makes a menu likely, and does not prove that there is one.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimisation.engine.problem import Course, Dish, Family, Meal, Problem, Theme
from optimisation.engine.servable import offered
from optimisation.targets.service import is_standing

# Servings that the gaps must allow for each one needed, so that the search has a choice.
SLACK = 1.2
# So few take strict turns: any slack would let the best of them come every day.
FEW_DISHES = 3
# How much of a widened family's limit the average day takes.
USUAL_LOAD = 0.7
# Dishes for each that is offered in a day. With fewer, every day would be the same.
DISHES_PER_PLACE, DISHES_PER_THEME_PLACE = 2, 3
UNWEIGHED_SERVING_GRAMS = 200


@dataclass
class _Need:
    """`count` of these dishes at these meals, on each of these days."""

    meals: tuple[str, ...]
    days: tuple[int, ...]
    dishes: set[str]
    count: int

    def overlap(self, other: "_Need") -> float:
        """The part of the other's servings that come from this one's dishes."""
        return len(self.dishes & other.dishes) / len(other.dishes)


def ease(problem: Problem) -> tuple[Problem, list[str]]:
    """The eased problem, and a sentence for each change."""
    easer = _Easer(problem)
    meals = tuple(map(easer.meal, problem.meals))
    themes = tuple(filter(None, map(easer.theme, problem.themes)))
    eased = replace(problem, meals=meals, themes=themes, dishes=easer.dishes(), families=easer.families())
    return eased, list(dict.fromkeys(easer.notes))


def _widened(limit: int | None, load: float) -> int | None:
    return math.ceil(load / USUAL_LOAD) if limit and round(load, 6) > limit else limit


class _Easer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.offered = problem, offered(problem)
        self.notes: list[str] = []
        self.places: dict[tuple[str, Course], _Need] = {}
        self.theme_needs: list[_Need] = []
        self.taken_by_themes: Counter[tuple[tuple[str, ...], str, int]] = Counter()
        for meal in problem.meals:
            for course in meal.courses:
                if course.min and not is_standing(course.id):
                    of_course = [dish.id for dish in problem.dishes if dish.course == course.id]
                    self.places[meal.id, course] = self._need((meal.id,), course.days, of_course, course.min)
        self.filled = [need for need in self.places.values() if need.dishes]
        for need in self.filled:
            while (largest := max(self._rivals(need), key=lambda each: each.count)).count > 1 and (
                self._a_day(need) * DISHES_PER_PLACE > len(need.dishes)
            ):
                largest.count -= 1

    def _need(self, meals: tuple[str, ...], days: tuple[int, ...] | None, dishes: list[str], count: int) -> _Need:
        """On the days that have any of the dishes, and of as many as the leanest of those days has."""
        at = np.asarray(self.offered[:, [self.problem.meal_index[meal] for meal in meals]].any(axis=1))
        there = at[:, [self.problem.dish_index[dish] for dish in dishes]]
        days = tuple(day for day in days or range(1, self.problem.days + 1) if there[day - 1].any())
        leanest = min((there[day - 1] for day in days), key=np.sum, default=np.zeros(0))
        found = {dishes[index] for index in np.flatnonzero(leanest)}
        return _Need(meals, days, found, min(count, len(found)))

    def _rivals(self, need: _Need) -> list[_Need]:
        """The places that take from its dishes on its first day."""
        return [other for other in self.filled if need.days[0] in other.days and need.overlap(other)]

    def _a_day(self, need: _Need) -> float:
        return sum(other.count * need.overlap(other) for other in self._rivals(need))

    def meal(self, meal: Meal) -> Meal:
        courses = [self._by_servings(meal, self._course(meal, course)) for course in meal.courses]
        # A course that has no entry on a day is closed then, so one that is shut needs none beside its others.
        is_open = {course.id for course in courses if course.max != 0}
        kept = (course for course in courses if course.max != 0 or course.id not in is_open)
        return replace(meal, courses=tuple(dict.fromkeys(kept)))

    def _course(self, meal: Meal, course: Course) -> Course:
        if (need := self.places.get((meal.id, course))) is None:
            return course
        words = {"place": f"{meal.label}, {course.label}", "count": need.count, "asked": course.min}
        if not need.dishes:
            self.notes.append(_("%(place)s: left out, since there is no dish for it.") % words)
            return Course(id=course.id, name=course.name, max=0)
        if len(need.days) < len(course.days or range(self.problem.days)):
            self.notes.append(_("%(place)s: left out on the days that have no dish for it.") % words)
            course = replace(course, days=need.days)
        if need.count == course.min:
            return course
        self.notes.append(_("%(place)s: %(count)d on offer in place of %(asked)d.") % words)
        return replace(course, min=need.count, max=need.count)

    def _by_servings(self, meal: Meal, course: Course) -> Course:
        weights = [dish.grams for dish in self.problem.dishes if dish.course == course.id and meal.id in dish.meals]
        if not course.take_grams or all(weights):
            return course
        take = max(0.01, round(course.take_grams / median([*filter(None, weights)] or [UNWEIGHED_SERVING_GRAMS]), 2))
        message = _("%(place)s: some dishes have no weight, so a guest is taken to have %(take)g servings.")
        self.notes.append(message % {"place": f"{meal.label}, {course.label}", "take": take})
        return replace(course, take=take, take_grams=None)

    def theme(self, theme: Theme) -> Theme | None:
        if not theme.min:
            return theme
        need = self._need(theme.meals, theme.days, list(theme.dishes), theme.min)
        courses = Counter(self.problem.dish(dish).course for dish in need.dishes)
        if need.days != theme.days:
            need.count = 0
        need.count = min(need.count, len(need.dishes) // min(DISHES_PER_THEME_PLACE, len(theme.days)))
        # Themes within one course, such as meat, fish and neither, are taken to need places of their own.
        only = next(iter(courses)) if len(courses) == 1 else ""
        for day in need.days:
            room = sum(min(dishes, self._room(theme.meals, course, day)) for course, dishes in courses.items())
            need.count = min(need.count, room)
        if need.count:
            self.theme_needs.append(need)
            self.taken_by_themes.update({(theme.meals, only, day): need.count for day in need.days})
        if need.count == theme.min:
            return theme
        words = {"theme": theme.label, "count": need.count, "asked": theme.min}
        if need.count:
            self.notes.append(_("“%(theme)s”: %(count)d in place of %(asked)d.") % words)
        else:
            self.notes.append(_("“%(theme)s”: left out, since too few dishes suit it.") % words)
        return replace(theme, min=need.count) if need.count or theme.max is not None else None

    def _room(self, meals: tuple[str, ...], course_id: str, day: int) -> int:
        room = 0
        for meal in meals:
            course = self.problem.meal(meal).courses_on(day).get(course_id)
            place = self.places.get((meal, course)) if course else None
            if course and place and place.count != course.min:
                room += place.count
            else:
                room += len(self.problem.dishes) if course is None or course.max is None else course.max
        return max(0, room - self.taken_by_themes[meals, course_id, day])

    def dishes(self) -> tuple[Dish, ...]:
        dishes = {dish.id: dish for dish in self.problem.dishes}
        for need in (*self.filled, *self.theme_needs):
            if self._a_day(need) > len(need.dishes) and need in self.filled:
                for code in need.dishes:
                    dishes[code] = replace(dishes[code], max_per_day=len(dishes[code].meals))
            longest = self._longest_gap(need, [dishes[code] for code in need.dishes])
            for code in need.dishes:
                if dishes[code].min_gap > longest and not dishes[code].min_uses:
                    dishes[code] = replace(dishes[code], min_gap=longest)
        self.notes += self._shortened(dishes)
        return tuple(dishes.values())

    def _longest_gap(self, need: _Need, dishes: list[Dish]) -> int:
        days = self.problem.days
        if any(need is place for place in self.filled):
            wanted = sum(other.count * len(other.days) * need.overlap(other) for other in self.filled)
        else:
            alike = (other for other in self.theme_needs if other is need or other.dishes == need.dishes)
            wanted = sum(other.count * len(other.days) for other in alike)

        def allowed(longest: int) -> int:
            return sum(max(1, days // min(max(1, dish.min_gap), longest)) for dish in dishes)

        slack = SLACK if len(dishes) > FEW_DISHES else 1
        gaps = range(max(dish.min_gap for dish in dishes), 0, -1)
        return next((gap for gap in gaps if allowed(gap) >= slack * wanted), 1)

    def _shortened(self, dishes: dict[str, Dish]) -> Iterator[str]:
        names = {course.id: course.label for meal in self.problem.meals for course in meal.courses}
        gaps: dict[str, int] = {}
        for dish in self.problem.dishes:
            if (gap := dishes[dish.id].min_gap) < dish.min_gap:
                gaps[dish.course] = min(gap, gaps.get(dish.course, gap))
        for course, gap in gaps.items():
            message = ngettext(
                "%(course)s: a dish may return after %(gap)d day.",
                "%(course)s: a dish may return after %(gap)d days.",
                gap,
            )
            yield message % {"course": names.get(course, course), "gap": gap}

    def families(self) -> tuple[Family, ...]:
        # How often each dish is served at each meal, if all that can fill a place take equal turns.
        turns = np.zeros(self.offered.shape)
        for need in (*self.filled, *(each for each in self.theme_needs if len(each.days) == self.problem.days)):
            meals = [self.problem.meal_index[meal] for meal in need.meals]
            cells = np.ix_([day - 1 for day in need.days], meals, [self.problem.dish_index[d] for d in need.dishes])
            turns[cells] = np.maximum(turns[cells], need.count / len(need.dishes) / len(meals))
        families = []
        for family in self.problem.families:
            load = turns[:, :, [family.id in dish.families for dish in self.problem.dishes]].sum(axis=2)
            a_day = load.sum(axis=1)
            longest_gap = max(1, int(USUAL_LOAD / a_day.mean())) if a_day.any() else family.min_gap or 1
            families.append(
                replace(
                    family,
                    max_per_meal=_widened(family.max_per_meal, load.max()),
                    max_per_day=_widened(family.max_per_day, a_day.max()),
                    min_gap=family.min_gap and min(family.min_gap, longest_gap),
                )
            )
        if widened := [new.label for old, new in zip(self.problem.families, families, strict=True) if old != new]:
            message = _("These families have too many of the dishes to keep their limits: %(families)s.")
            self.notes.append(message % {"families": ", ".join(widened)})
        return tuple(families)
