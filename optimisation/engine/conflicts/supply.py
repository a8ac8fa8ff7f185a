"""Counting: are there enough dishes for the minimums of courses, groups, themes and signature dishes?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..kinds import RuleKind
from ..model.share_limits import most_eaten
from ..problem import TOLERANCE, WEEK, Course, Floats, Problem
from ..result import Conflict, Rule, Suggestion
from ..servable import Mask
from ..wording import capitalised, counted, dishes, listed, number, times
from .loosening import catalogue_rules, current, lowest_value, members, subject
from .phrases import all_described, described, label, least_change, suggestion

UNLIMITED = 1e9


@dataclass(frozen=True)
class Demand:
    rules: tuple[Rule, ...]
    dish_set: Rule
    weights: Floats  # the most that each dish counts for when it is offered
    meals: list[int]
    # What each day needs; for a minimum on a week or the menu, that day's part of it.
    daily: Floats
    weekly: bool = False
    whole_menu: bool = False


def supply_conflicts(problem: Problem, servable: Mask) -> Iterator[Conflict]:
    reported = set()
    for demand in _demands(problem, servable):
        if demand.dish_set not in reported and (conflict := _Supply(problem, servable, demand).conflict()):
            reported.add(demand.dish_set)
            yield conflict


def signature_conflicts(problem: Problem, servable: Mask) -> Iterator[Conflict]:
    """The dishes that cannot be served as often as their `min_uses` ask."""
    for index, dish in enumerate(problem.dishes):
        if not dish.min_uses:
            continue
        rule, limits = Rule(RuleKind.DISH, dish.id, "min_uses"), catalogue_rules(problem, [dish])
        most = int(np.minimum(servable[:, :, index].sum(axis=1), dish.max_per_day).sum())
        gap, spacing = max(1, dish.min_gap), ""
        spaced = max(1, problem.days // gap) if problem.cyclic else math.ceil(problem.days / gap)
        if gap > 1 and spaced < most:
            most, limits, spacing = spaced, [], f", with {counted(gap, 'day')} between repeats,"
        if most < dish.min_uses:
            fits = f"can be served only {times(most)}" if most else "cannot be served"
            asked = f"{capitalised(dish.label)} is asked for {times(dish.min_uses)}"
            yield Conflict(
                message=f"{asked}, but{spacing} {fits} in {counted(problem.days, 'day')}.",
                rules=all_described(problem, [rule, *limits]),
                suggestions=(suggestion(problem, rule, most),),
            )


def _demands(problem: Problem, servable: Mask) -> Iterator[Demand]:
    every_day, every_meal = np.ones(problem.days), list(range(len(problem.meals)))
    asked: dict[str, list[tuple[int, Course]]] = {}
    for index, meal in enumerate(problem.meals):
        for course in meal.courses:
            if course.min and course.days != ():
                asked.setdefault(course.id, []).append((index, course))
    for course_id, entries in asked.items():
        weights = np.array([dish.course == course_id for dish in problem.dishes], dtype=float)
        for part in dict.fromkeys([tuple(entries), *((entry,) for entry in entries)]):
            rules = tuple(
                Rule(RuleKind.COURSE, course_id, "min", problem.meals[meal].id, course.first_day)
                for meal, course in part
            )
            daily = np.array(
                [sum(c.min or 0 for _, c in part if c.holds_on(day + 1)) for day in range(problem.days)], dtype=float
            )
            meals = list(dict.fromkeys(meal for meal, _ in part))
            yield Demand(rules, Rule(RuleKind.COURSE_DISHES, course_id, "add"), weights, meals, daily)
    eaten = most_eaten(problem, servable).max(axis=0) if problem.has_stations else 1.0
    for group in problem.groups:
        if group.min:
            weights = eaten * np.array([dish.groups.get(group.id, 0) for dish in problem.dishes], dtype=float)
            daily = every_day * group.min / {"day": 1, "week": WEEK, "menu": problem.days}[group.per]
            rules, dish_set = (Rule(RuleKind.GROUP, group.id, "min"),), Rule(RuleKind.GROUP_DISHES, group.id, "add")
            yield Demand(rules, dish_set, weights, every_meal, daily, group.per == "week", group.per == "menu")
    for theme in problem.themes:
        if theme.min:
            weights, daily = np.zeros(len(problem.dishes)), np.zeros(problem.days)
            weights[[problem.dish_index[dish] for dish in theme.dishes]] = 1
            daily[[day - 1 for day in theme.days]] = theme.min
            at = sorted({problem.meal_index[meal] for meal in theme.meals})
            yield Demand(
                (Rule(RuleKind.THEME, theme.id, "min"),),
                Rule(RuleKind.THEME_DISHES, theme.id, "add"),
                weights,
                at,
                daily,
            )


class _Supply:
    """The most that a demand's dishes can give in each of many runs of days."""

    def __init__(self, problem: Problem, servable: Mask, demand: Demand) -> None:
        self.problem, self.demand = problem, demand
        slots = servable[:, demand.meals].sum(axis=1) * (demand.daily > 0)[:, None]
        indexes = np.flatnonzero(demand.weights * slots.any(axis=0))
        self.dishes = [problem.dishes[index] for index in indexes]
        self.weights = demand.weights[indexes]
        self.gaps = np.array([max(1, dish.min_gap) for dish in self.dishes])
        self.max_uses = np.array([UNLIMITED if dish.max_uses is None else dish.max_uses for dish in self.dishes])
        self.max_per_day = np.array([dish.max_per_day for dish in self.dishes])
        self.slots = slots[:, indexes]
        # A dish is counted under its first family alone, which can only overstate the supply.
        by_family: dict[str, list[int]] = {}
        for position, dish in enumerate(self.dishes):
            if dish.families:
                by_family.setdefault(dish.families[0], []).append(position)
        self.families = [(family, by_family[family.id]) for family in problem.families if family.id in by_family]
        self.first, self.length = self._windows()
        self.need = self._window_sums(demand.daily)

    def _windows(self) -> tuple[np.ndarray, np.ndarray]:
        days = self.problem.days
        if self.demand.whole_menu:
            windows = [(0, days)]
        elif self.demand.weekly:
            weeks = days // WEEK
            windows = [(a * WEEK, (b - a) * WEEK) for a in range(weeks) for b in range(weeks, a, -1)]
        else:
            gaps = {*self.gaps.tolist(), *(family.min_gap or 1 for family, _ in self.families)}
            lengths = sorted({1, days, *(gap for gap in gaps if gap < days)})
            windows = [(first, length) for length in lengths for first in range(days - length + 1)]
        table = np.array(windows, dtype=int).reshape(-1, 2)
        return table[:, 0], table[:, 1]

    def _window_sums(self, daily: np.ndarray) -> Floats:
        running = np.concatenate([np.zeros((1, *daily.shape[1:])), daily.cumsum(axis=0)])
        return np.asarray(running[self.first + self.length] - running[self.first])

    def _spaced(self, gaps: np.ndarray) -> Floats:
        """The most uses that each gap leaves in each window."""
        most = np.ceil(self.length[:, None] / gaps)
        if self.problem.cyclic:
            most = np.minimum(most, np.maximum(1, self.problem.days // gaps))
        return np.where(gaps > 1, most, UNLIMITED)

    def per_dish(self, gap: float = UNLIMITED, max_uses: float = 0, max_per_day: float = 0) -> Floats:
        """[window, dish], with gaps cut to `gap` and the maximums raised to those given."""
        uses = self._window_sums(np.minimum(self.slots, np.maximum(self.max_per_day, max_per_day)))
        uses = np.minimum(uses, np.maximum(self.max_uses, max_uses))
        return np.asarray(np.minimum(uses, self._spaced(np.minimum(self.gaps, gap))) * self.weights)

    def most(self, per_dish: Floats) -> Floats:
        total = per_dish.sum(axis=1)
        for family, positions in self.families:
            a_day = min(
                UNLIMITED if family.max_per_day is None else family.max_per_day,
                UNLIMITED if family.max_per_meal is None else family.max_per_meal * len(self.demand.meals),
            )
            uses = np.minimum(a_day * self.length, self._spaced(np.array([max(1, family.min_gap or 1)]))[:, 0])
            total -= np.maximum(0, per_dish[:, positions].sum(axis=1) - uses * self.weights[positions].max())
        return np.asarray(total)

    def shortfall(self, most: Floats) -> Floats:
        return np.maximum(0, self.need - most - 2 * TOLERANCE * (self.need + self.length))

    def conflict(self) -> Conflict | None:
        per_dish = self.per_dish()
        most = self.most(per_dish)
        shortfall = self.shortfall(most)
        if not shortfall.any():
            return None
        typical = np.median(per_dish, axis=1) if self.dishes else np.zeros(len(most))
        extra = np.ceil(shortfall / np.where(typical > 0, typical, np.maximum(self.need, 1)))
        worst = int(extra.argmax())
        ways = list(self._loosenings())
        limits = [way.rule for way in ways]
        if most[worst] < per_dish[worst].sum():
            limits += self._family_rules()
            ways += [least_change(self.problem, rule) for rule in self._family_rules()[:1]]
        listed_dishes = members(self.problem, self.demand.dish_set)
        if len(self.dishes) < len(listed_dishes) or not typical[worst]:
            limits += catalogue_rules(self.problem, listed_dishes)
        add = suggestion(self.problem, self.demand.dish_set, int(extra[worst]))
        return Conflict(
            message=self._message(worst, int(extra[worst]), float(most[worst]), limits),
            rules=all_described(self.problem, [*self.demand.rules, *limits]),
            suggestions=(add, *self._lower_demand(most), *ways),
        )

    def _family_rules(self) -> list[Rule]:
        largest_first = sorted(self.families, key=lambda each: -len(each[1]))
        return [
            Rule(RuleKind.FAMILY, family.id, field)
            for family, _ in largest_first
            for field in [
                "min_gap"
                if (family.min_gap or 0) > 1
                else "max_per_meal"
                if family.max_per_day is None
                else "max_per_day"
            ]
            if getattr(family, field) is not None
        ]

    def _loosenings(self) -> Iterator[Suggestion]:
        days, meals = self.problem.days, len(self.demand.meals)
        for field, argument, values in (
            ("min_gap", "gap", range(min(days, int(self.gaps.max(initial=1))), 0, -1)),
            ("max_uses", "max_uses", range(1, days * meals + 1 if (self.max_uses < UNLIMITED).any() else 0)),
            ("max_per_day", "max_per_day", range(1, meals + 1)),
        ):
            enough = (v for v in values if not self.shortfall(self.most(self.per_dish(**{argument: v}))).any())
            if (value := next(enough, None)) is not None:
                yield suggestion(self.problem, self.demand.dish_set._replace(field=field), value)

    def _lower_demand(self, most: Floats) -> Iterator[Suggestion]:
        supplied = np.divide(most, self.need, out=np.full(len(most), np.inf), where=self.need > 0)
        first, length = self.first[supplied.argmin()], self.length[supplied.argmin()]
        day = int(first + self.demand.daily[first : first + length].argmax()) + 1
        rules = [rule for rule in self.demand.rules if rule.day is None or subject(self.problem, rule).holds_on(day)]
        asked, rule = sum(current(self.problem, rule) for rule in rules), rules[-1]
        possible = math.floor(asked * supplied.min() + 1e-9)
        if (value := current(self.problem, rule) - (asked - possible)) >= lowest_value(self.problem, rule):
            yield suggestion(self.problem, rule, value)

    def _message(self, worst: int, extra: int, most: float, limits: list[Rule]) -> str:
        problem, demand = self.problem, self.demand
        name, have = label(problem, demand.dish_set), len(self.dishes)
        if demand.weekly:
            asked = f"{name} {times(subject(problem, demand.rules[0]).min)} a week"
        else:
            asked = listed([described(problem, rule) for rule in demand.rules])
        asked = capitalised(asked)
        first, length = int(self.first[worst]) + 1, int(self.length[worst])
        when = f"on day {first}" if length == 1 else f"in days {first} to {first + length - 1}"
        if not most:
            reasons = f" ({listed(all_described(problem, limits))})" if limits else ""
            return f"{asked} cannot be met: no {name} dish can be served{f' {when}' if have else ''}{reasons}."
        alike = len(set(self.gaps.tolist())) == len(set(self.weights.tolist())) == 1
        if alike and limits == [demand.dish_set._replace(field="min_gap")]:
            spacing = f"with {self.gaps[0]} days between repeats"
            return f"{asked}, {spacing}, needs {dishes(have + extra, name)}; you have {have}."
        spacing = f", with {listed(all_described(problem, limits))}," if limits else ""
        return (
            f"{asked} needs {counted(self.need[worst], 'portion')} {when}; "
            f"your {dishes(have, name)}{spacing} can give only {number(most)}."
        )
