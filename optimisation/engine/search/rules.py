"""A problem as a few kinds of generic rule over *servings* (a dish at a meal), for the search and the bounds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem import OVERSHOOT_WEIGHT, TOLERANCE, WEEK, Floats, Problem, Span
from ..servable import Mask, pinned, servable

Flags = NDArray[np.bool_]
Indexes = NDArray[np.intp]
Basis = Literal["offered", "eaten", "cooked"]
Assignment = Flags  # [day, serving]: what a menu serves


class LinearRule(NamedTuple):
    """In each period (a day, a week or the menu), the served coefficients add up to between `low` and `high`."""

    coefficients: Floats  # [serving]
    low: Floats  # [period]
    high: Floats
    # A count of dishes in a course. It starts at a higher weight, since the search gains nothing by breaking it.
    structural: bool = False
    # What each coefficient is multiplied by at a station: 1, the servings eaten, or the servings cooked.
    basis: Basis = "offered"


class Limit(NamedTuple):
    """At most `most` of these servings in any `span` days in a row. A gap is a limit with `most` 1."""

    servings: Indexes
    most: int
    span: int


class RiskSides(NamedTuple):
    """Each limit of an uncertain nutrient, signed and scaled so that `amount - bound` is the penalty of a miss."""

    amounts: Floats  # [dish, side, scenario]
    bound: Floats  # [side]
    allowed: Floats  # [side]
    probabilities: Floats  # [scenario]
    expected: bool
    tolerance: Floats  # [side]: what the checker forgives on top


class Stations(NamedTuple):
    """The *terms* on which servings are offered: first each serving off any station, then "nothing", and then each
    serving under each entry that makes a station of its course."""

    term: Indexes  # [day, serving and nothing]
    serving: Indexes  # [term]
    draw: Floats  # 0 off stations
    take: Floats  # the servings that a guest who chooses it eats
    cooked_shared: Floats  # draw × take × (1 + spare)
    cooked_whole: Floats  # the display; 1 off stations
    usual: Floats  # [serving]: about how many are eaten, among as many rivals as usual


@dataclass(frozen=True, eq=False)
class Rules:
    """All of a problem that the search and the bounds need."""

    dish: Indexes  # [serving]
    meal: Indexes
    course: Indexes
    score: Floats  # [serving], with liking. Like the goal shares, it is for each serving cooked
    goal_shares: Floats  # [goal, serving]: the true price over the daily goal, and over the main meals' goal
    allowed: Assignment
    required: Assignment
    day_rows: list[LinearRule]
    week_rows: list[LinearRule]
    limits: list[Limit]
    risk: RiskSides
    cyclic: bool
    menu_rows: list[LinearRule] = field(default_factory=list)
    goals_per: Span = "day"
    appeal: Floats | None = None  # [serving], under the aim appeal
    stations: Stations | None = None

    @property
    def is_linear_by_day(self) -> bool:
        """Whether a menu's objective is a sum over its days, of one serving a dish, as the average day assumes."""
        return self.stations is None and self.appeal is None and self.goals_per == "day" and not self.menu_rows

    @property
    def goal_days(self) -> int:
        return {"day": 1, "week": WEEK, "menu": self.days}[self.goals_per]

    @property
    def usual_servings(self) -> Floats:
        return np.ones(self.size) if self.stations is None else self.stations.usual

    @property
    def days(self) -> int:
        return len(self.allowed)

    @property
    def size(self) -> int:
        return len(self.dish)

    def assignment_of(self, mask: Mask) -> Assignment:
        return mask[:, self.meal, self.dish]

    def mask_of(self, assignment: Assignment, problem: Problem) -> Mask:
        mask = np.zeros((self.days, len(problem.meals), len(problem.dishes)), dtype=bool)
        mask[:, self.meal, self.dish] = assignment
        return mask

    def overshoots(self, days: Assignment) -> Floats:
        return np.maximum(0.0, np.einsum("ds,gs->dg", days, self.goal_shares) - 1).sum(axis=1)

    def scores(self, days: Assignment) -> Floats:
        return np.einsum("ds,s->d", days, self.score)

    def objectives(self, days: Assignment) -> Floats:
        return OVERSHOOT_WEIGHT * self.overshoots(days) + self.scores(days)


def rules_of(problem: Problem, also: Mask | None = None) -> Rules:
    """`also` holds servings that need a number even if the problem does not allow them."""
    required = pinned(problem)
    allowed = servable(problem)
    meal, dish = np.nonzero((allowed | required | (False if also is None else also)).any(axis=0))
    builder = _Builder(problem, dish, meal)
    is_main = np.array([each.main for each in problem.meals])[meal]
    per_money = np.stack([np.ones(len(dish)) / problem.goals.daily_cost, is_main / problem.goals.main_meals_cost])
    price = builder.of_dishes(each.price for each in problem.dishes)
    liking = builder.of_dishes(each.liking for each in problem.dishes)
    return Rules(
        dish=dish,
        meal=meal,
        course=np.unique(builder.course, return_inverse=True)[1],
        score=(price - liking) * per_money.sum(axis=0),
        goal_shares=price * per_money,
        allowed=allowed[:, meal, dish],
        required=required[:, meal, dish],
        day_rows=builder.binding([*builder.meal_rows(), *builder.nutrient_rows(), *builder.daily_count_rows()], 1),
        week_rows=builder.binding(builder.span_rows("week"), WEEK),
        limits=list(builder.limits()),
        risk=_risk_sides(problem),
        cyclic=problem.cyclic,
        menu_rows=builder.binding([*builder.span_rows("menu"), *builder.least_use_rows()], problem.days),
        goals_per=problem.goals.per,
        appeal=builder.of_dishes(each.appeal for each in problem.dishes) if problem.goals.aim == "appeal" else None,
        stations=builder.stations,
    )


def freeing_only(problem: Problem, rules: Rules, start: Assignment, free: frozenset[tuple[int, str]]) -> Rules:
    """The rules with every meal fixed as in `start`, except the free (day from 1, meal) pairs."""
    kept = np.ones((problem.days, len(problem.meals)), dtype=bool)
    for day, meal in free:
        kept[day - 1, problem.meal_index[meal]] = False
    stays = kept[:, rules.meal]
    return replace(
        rules, allowed=np.where(stays, start, rules.allowed), required=np.where(stays, start, rules.required)
    )


def _ends(low: float | None, high: float | None, periods: int) -> tuple[Floats, Floats]:
    return np.full(periods, -np.inf if low is None else float(low)), np.full(
        periods, np.inf if high is None else float(high)
    )


class _Builder:
    def __init__(self, problem: Problem, dish: Indexes, meal: Indexes) -> None:
        self.problem, self.dish, self.meal = problem, dish, meal
        self.course = np.array([each.course for each in problem.dishes])[dish]
        self.amounts = problem.amounts[dish]
        self.energy = problem.energies[dish]
        self.stations = self._stations() if problem.has_stations else None

    def _stations(self) -> Stations:
        problem, size = self.problem, len(self.dish)
        term, usual = np.tile(np.arange(size + 1), (problem.days, 1)), np.ones(size)
        draw = self.of_dishes(dish.drawing_power for dish in problem.dishes)
        # Only a start menu's dish that may not stand at its meal can lack a weight.
        grams = self.of_dishes(dish.grams or np.inf for dish in problem.dishes)
        parts = [(np.arange(size + 1), *np.zeros((3, size + 1)), np.ones(size + 1))]
        for index, meal in enumerate(problem.meals):
            for course in (course for course in meal.courses if course.is_station):
                own = np.flatnonzero((self.meal == index) & (self.course == course.id))
                days = np.flatnonzero([course.holds_on(day + 1) for day in range(problem.days)])
                term[np.ix_(days, own)] = sum(len(part[0]) for part in parts) + np.arange(len(own))
                take = np.full(len(own), course.take) if course.take else (course.take_grams or 0) / grams[own]
                cooked = draw[own] * take * (1 + course.spare)
                parts.append((own, draw[own], take, cooked, np.full(len(own), float(course.display))))
                usual[own] = take / (course.min or 1)
        return Stations(term, *map(np.concatenate, zip(*parts, strict=True)), usual)  # type: ignore[call-arg]

    def binding(self, rows: Iterable[LinearRule], days: int) -> list[LinearRule]:
        """Without the rows that any `days` days keep, whatever is served."""
        most = days * (1.0 if self.stations is None else self.stations.take.max(initial=1))
        return [
            row
            for row in rows
            if row.low.max() > most * row.coefficients.clip(max=0).sum()
            or row.high.min() < most * row.coefficients.clip(min=0).sum()
        ]

    def of_dishes(self, values: Iterable[float]) -> Floats:
        return np.fromiter(values, dtype=float)[self.dish]

    def daily(self, coefficients: Floats, low: float | None, high: float | None) -> LinearRule:
        return LinearRule(coefficients, *_ends(low, high, self.problem.days), basis="eaten")

    def share_rows(self, part: Floats, share: tuple[float | None, float | None]) -> Iterator[LinearRule]:
        low, high = share
        if low is not None:
            yield self.daily(part - low * self.energy, 0, None)
        if high is not None:
            yield self.daily(part - high * self.energy, None, 0)

    def meal_rows(self) -> Iterator[LinearRule]:
        for index, meal in enumerate(self.problem.meals):
            here = self.meal == index
            yield from self.share_rows(self.energy * here, meal.energy_share)
            by_day = [meal.courses_on(day) for day in range(1, self.problem.days + 1)]
            for course in by_day[0]:
                low, high = np.hstack([_ends(day[course].min, day[course].max, 1) for day in by_day])
                yield LinearRule(1.0 * (here & (self.course == course)), low, high, structural=True)

    def nutrient_rows(self) -> Iterator[LinearRule]:
        for index, nutrient in enumerate(self.problem.nutrients):
            if nutrient.per == "day" and (nutrient.certain or self.problem.risk.penalty == "none"):
                yield self.daily(self.amounts[:, index], nutrient.min, nutrient.max)
            if nutrient.energy_share and nutrient.kcal_per_unit:
                yield from self.share_rows(self.amounts[:, index] * nutrient.kcal_per_unit, nutrient.energy_share)

    def portions(self, group: str) -> Floats:
        return self.of_dishes(dish.groups.get(group, 0.0) for dish in self.problem.dishes)

    def daily_count_rows(self) -> Iterator[LinearRule]:
        problem = self.problem
        for group in problem.groups:
            if group.per == "day":
                yield self.daily(self.portions(group.id), group.min, group.max)
        for theme in problem.themes:
            counted = np.isin(self.dish, [problem.dish_index[dish] for dish in theme.dishes])
            counted &= np.isin(self.meal, [problem.meal_index[meal] for meal in theme.meals])
            row = LinearRule(counted.astype(float), *_ends(theme.min, theme.max, problem.days))
            other_days = ~np.isin(np.arange(1, problem.days + 1), theme.days)
            row.low[other_days], row.high[other_days] = -np.inf, np.inf
            yield row

    def span_rows(self, per: Span) -> Iterator[LinearRule]:
        lengths = np.array([len(span) for span in self.problem.spans(per)])
        for group in self.problem.groups:
            if group.per == per:
                low, high = _ends(group.min, group.max, len(lengths))
                is_part_of_week = (lengths < WEEK) & (per == "week")
                yield LinearRule(self.portions(group.id), np.where(is_part_of_week, -np.inf, low), high, basis="eaten")
        for index, nutrient in enumerate(self.problem.nutrients):
            if nutrient.per == per:
                low, high = _ends(nutrient.min, nutrient.max, len(lengths))
                yield LinearRule(self.amounts[:, index], low * lengths, high * lengths, basis="eaten")

    def least_use_rows(self) -> Iterator[LinearRule]:
        for index, dish in enumerate(self.problem.dishes):
            if dish.min_uses:
                yield LinearRule(1.0 * (self.dish == index), *_ends(dish.min_uses, None, 1))

    def limits(self) -> Iterator[Limit]:
        of_dish: dict[int, list[int]] = defaultdict(list)
        of_family: dict[str, list[int]] = defaultdict(list)
        for serving, index in enumerate(self.dish.tolist()):
            of_dish[index].append(serving)
            for name in set(self.problem.dishes[index].families):
                of_family[name].append(serving)
        for index, listed in of_dish.items():
            dish, servings = self.problem.dishes[index], np.array(listed)
            yield from self.spacing(servings, dish.min_gap, dish.max_per_day)
            if dish.max_uses is not None:
                yield Limit(servings, dish.max_uses, self.problem.days)
        for family in self.problem.families:
            servings = np.array(of_family[family.id], dtype=np.intp)
            daily = list(self.spacing(servings, family.min_gap or 1, family.max_per_day))
            yield from daily
            if family.max_per_meal is not None and all(limit.most > family.max_per_meal for limit in daily):
                for meal in np.unique(self.meal[servings]):
                    yield from self.spacing(servings[self.meal[servings] == meal], 1, family.max_per_meal)

    def spacing(self, servings: Indexes, gap: int, per_day: int | None) -> Iterator[Limit]:
        if gap > 1 and per_day != 0 and len(servings):
            yield Limit(servings, 1, min(gap, self.problem.days))
        elif per_day is not None and per_day < len(servings):
            yield Limit(servings, per_day, 1)


def _risk_sides(problem: Problem) -> RiskSides:
    sides = [
        (index, sign * unit_penalty, end)
        for index, nutrient in enumerate(problem.nutrients)
        if nutrient.uncertain and problem.risk.penalty != "none"
        for sign, unit_penalty, end in (
            (1, nutrient.excess_penalty, nutrient.max),
            (-1, nutrient.shortfall_penalty, nutrient.min),
        )
        if end is not None and unit_penalty > 0
    ]
    factor = np.array([side[1] for side in sides], dtype=float)
    ends = np.array([side[2] for side in sides], dtype=float)
    return RiskSides(
        amounts=problem.scenario_amounts[:, [side[0] for side in sides]] * factor[:, None],
        bound=ends * factor,
        allowed=ends * problem.risk.limit,
        probabilities=problem.probabilities,
        expected=problem.risk.penalty == "expected",
        tolerance=TOLERANCE * np.maximum(1.0, ends),
    )
