"""The model's variables, and the sums that its rules are written in."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.core.expr import LinearExpression

from ..problem import TOLERANCE, Course, Floats, Problem
from ..result import Rule
from ..servable import Mask
from .share_limits import full_takes, station_dishes

Indexes = NDArray[np.intp]
Expression = Any  # a Pyomo expression, or a float where every serving in it is fixed


def leeway(limit: float) -> float:
    """A limit is widened by half the checker's tolerance, for rounding in the data. The other half is the solver's."""
    return TOLERANCE / 2 * max(1.0, limit)


class OpenStation(NamedTuple):
    """A station in a period, with the dishes that it may offer, where at least one of them is still to be decided."""

    period: int
    meal: int
    course: Course
    dishes: Indexes


class Measure(NamedTuple):
    """Servings eaten or cooked, as `per_offer * serve + per_share * share`. Both are [period, meal, dish]."""

    per_offer: Floats
    per_share: Floats

    def of(self, counts: Floats, shares: Floats) -> Floats:
        return self.per_offer * counts + self.per_share * shares


class Frame:
    """`serve[p, m, f]` counts the servings of dish f at meal m in period p; `uses[p, f]` is its sum over the meals.

    In the whole model each period is one day, and `serve` is the paper's binary x. A period of several days, or
    periods that leave days out, give a relaxation: the day's rules are summed over a period, and a rule that links
    days is stated only as far as the periods can express it. A period is split where its days differ in their courses.

    At a station, `share[p, m, f]` is the dish's share of the guests' take, summed over the period's days.

    An elastic frame gives each rule a slack, which stays at 0 until `conflicts` raises its upper bound.
    """

    def __init__(
        self,
        problem: Problem,
        least: Mask,
        most: Mask,
        periods: Sequence[Sequence[int]] | None = None,
        *,
        judge_fixed: bool = True,
        elastic: bool = False,
    ) -> None:
        self.problem, self.judge_fixed, self.elastic = problem, judge_fixed, elastic
        self.periods = [
            alike for period in periods or problem.spans("day") for alike in problem.alike_in_courses(period)
        ]
        self.least = np.array([least[period].sum(axis=0) for period in self.periods])
        self.most = np.array([most[period].sum(axis=0) for period in self.periods])
        self.free = self.most > self.least
        self.free_uses = np.asarray(self.free.any(axis=1))
        self.least_uses, self.most_uses = self.least.sum(axis=1), self.most.sum(axis=1)
        self.fixed = np.where(self.free, 0, self.least)
        self.fixed_uses = np.where(self.free_uses, 0, self.least_uses)
        self.slacks: dict[Rule, Any] = {}
        # Rules that the fixed servings break whatever the variables do.
        self.broken: list[Rule] = []
        self.pyomo = pyo.ConcreteModel("menu")
        self.pyomo.rule_slack = pyo.VarList(bounds=(0, 0), initialize=0)
        self._define_variables()
        self._define_shares(most)

    def _define_variables(self) -> None:
        model = self.pyomo
        slots = [tuple(slot) for slot in np.argwhere(self.free).tolist()]
        model.serve = pyo.Var(
            slots, domain=pyo.Integers, bounds=lambda _, *at: (int(self.least[at]), int(self.most[at]))
        )
        self.serve = np.empty(self.free.shape, dtype=object)
        for slot in slots:
            self.serve[slot] = model.serve[slot]
        dishes = [tuple(dish) for dish in np.argwhere(self.free_uses).tolist()]
        self.uses = np.empty(self.free_uses.shape, dtype=object)
        model.uses = pyo.Var(dishes, domain=pyo.Integers, dense=False)
        self.begin("uses_sum")
        for period, dish in dishes:
            at_meals = self.serve[period, self.free[period, :, dish], dish].tolist()
            fixed = int(self.fixed[period, :, dish].sum())
            if len(at_meals) == 1 and not fixed:
                self.uses[period, dish] = at_meals[0]
            else:
                uses = self.uses[period, dish] = model.uses[period, dish]
                uses.bounds = (int(self.least_uses[period, dish]), int(self.most_uses[period, dish]))
                self.rows.add(uses == LinearExpression([fixed, *at_meals]))

    def _define_shares(self, most: Mask) -> None:
        problem, shape = self.problem, self.free.shape
        self.stations: list[OpenStation] = []
        self.pyomo.inverse_draw = pyo.VarList()
        self.pyomo.share = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeReals)
        self.eaten, self.cooked = (Measure(np.ones(shape), np.zeros(shape)) for _ in range(2))
        self.share, self.free_share = np.empty(shape, dtype=object), np.zeros(shape, dtype=bool)
        self.fixed_share = np.zeros(shape)
        for period, days in enumerate(self.periods):
            for meal, entries in enumerate(each.courses_on(days[0] + 1).values() for each in problem.meals):
                for course in (course for course in entries if course.is_station):
                    dishes = station_dishes(problem, course, self.most[period, meal] > 0)
                    at, takes = (period, meal, dishes), full_takes(problem, course, dishes)
                    self.eaten.per_offer[at], self.eaten.per_share[at] = 0, takes
                    self.cooked.per_offer[at], self.cooked.per_share[at] = course.display, takes * (1 + course.spare)
                    if self.free[at].any():
                        self.stations.append(OpenStation(period, meal, course, dishes))
                        self.free_share[at] = True
                        for dish in dishes.tolist():
                            self.share[period, meal, dish] = self.pyomo.share[period, meal, dish]
                    else:
                        draws = most[days, meal][:, dishes] * problem.draws[dishes]
                        self.fixed_share[at] = _shares_of(draws).sum(axis=0)

    def begin(self, name: str) -> None:
        """The rows that follow go under this name."""
        if self.pyomo.component(name) is None:
            self.pyomo.add_component(name, pyo.ConstraintList())
        self.rows = self.pyomo.component(name)

    def each_period(self) -> list[tuple[int, int]]:
        """(period, its number of days), without wholly fixed periods unless those are to be judged too."""
        return [(p, len(days)) for p, days in enumerate(self.periods) if self.judge_fixed or self.free_uses[p].any()]

    def within(self, days: Iterable[int]) -> list[int]:
        window = set(days)
        return [p for p, period in enumerate(self.periods) if window.issuperset(period)]

    def length(self, periods: Iterable[int]) -> int:
        return sum(len(self.periods[period]) for period in periods)

    def total(self, periods: Iterable[int], weights: Floats, meals: Iterable[int] | None = None) -> Expression:
        """The sum of each serving's weight, [dish], over these periods and meals."""
        dishes = np.flatnonzero(weights)
        return self.total_of(periods, dishes, weights[dishes], meals)

    def measured(
        self, measure: Measure, periods: Iterable[int], weights: Floats, meals: Iterable[int] | None = None
    ) -> Expression:
        """As `total`, with each weight counted for the servings that are `self.eaten` or `self.cooked`."""
        if not self.problem.has_stations:
            return self.total(periods, weights, meals)
        meals = range(len(self.problem.meals)) if meals is None else meals
        at = np.ix_(np.array(periods, dtype=np.intp), np.array(meals, dtype=np.intp))
        constant, coefficients, variables = 0.0, [], []
        for factors, variable, free, fixed in (
            (measure.per_offer, self.serve, self.free, self.fixed),
            (measure.per_share, self.share, self.free_share, self.fixed_share),
        ):
            weighted = factors[at] * weights
            constant += float((weighted * fixed[at]).sum())
            counted = free[at] & (weighted != 0)
            coefficients += weighted[counted].tolist()
            variables += variable[at][counted].tolist()
        if not variables:
            return constant
        return LinearExpression(constant=constant, linear_coefs=coefficients, linear_vars=variables)

    def total_of(
        self, periods: Iterable[int], dishes: Indexes, weights: Floats, meals: Iterable[int] | None = None
    ) -> Expression:
        at: tuple[Any, ...]
        if meals is None:
            at = (np.array(periods, dtype=np.intp)[:, None], dishes)
            variables, free, fixed = self.uses[at], self.free_uses[at], self.fixed_uses[at]
        else:
            at = np.ix_(np.array(periods, dtype=np.intp), np.array(meals, dtype=np.intp), dishes)
            variables, free, fixed = self.serve[at], self.free[at], self.fixed[at]
        constant = float((fixed @ weights).sum())
        if not free.any():
            return constant
        coefficients = weights[free.nonzero()[-1]].tolist()
        return LinearExpression(constant=constant, linear_coefs=coefficients, linear_vars=variables[free].tolist())

    def slack(self, rule: Rule) -> Expression:
        if not self.elastic:
            return 0.0
        if rule not in self.slacks:
            self.slacks[rule] = self.pyomo.rule_slack.add()
        return self.slacks[rule]

    def at_most(self, rule: Rule, total: Expression, limit: float | None, repeats: float = 1) -> None:
        """total <= repeats * limit"""
        if limit is not None:
            self.require(rule, total - repeats * self.slack(rule), repeats * limit)

    def at_least(self, rule: Rule, total: Expression, limit: float | None, repeats: float = 1) -> None:
        """total >= repeats * limit"""
        if limit is not None and limit * repeats > 0:
            self.require(rule, -total - repeats * self.slack(rule), -repeats * limit)

    def require(self, rule: Rule, left: Expression, right: float) -> None:
        if not isinstance(left, int | float):
            self.rows.add((None, left, float(right)))
        elif self.judge_fixed and left > right + leeway(abs(right)):
            self.broken.append(rule)

    def counts(self) -> Floats:
        """The solver's values of `serve`. One that stands in no row has none, and takes its least."""
        counts = self.least.astype(float)
        for slot, variable in self.pyomo.serve.items():
            if variable.value is not None:
                counts[slot] = variable.value
        return counts

    def solved(self, measure: Measure) -> Floats:
        """The servings eaten or cooked in the solver's solution, [period, meal, dish]."""
        shares = self.fixed_share.copy()
        for slot, variable in self.pyomo.share.items():
            shares[slot] = variable.value or 0.0
        return measure.of(self.counts(), shares)

    def exactly(self, measure: Measure, counts: Floats) -> Floats:
        """The same for a whole menu, free of the solver's tolerances. Each period must be one day."""
        shares = self.fixed_share.copy()
        for period, meal, _, dishes in self.stations:
            shares[period, meal, dishes] = _shares_of(counts[period, meal, dishes] * self.problem.draws[dishes])
        return measure.of(counts, shares)

    def set_counts(self, counts: Floats | None) -> None:
        for variables, values in (
            (self.pyomo.serve, counts),
            (self.pyomo.uses, None if counts is None else counts.sum(axis=1)),
        ):
            for at, variable in variables.items():
                variable.set_value(None if values is None else float(values[at]), skip_validation=True)

    def set_integer(self, integer: bool) -> None:
        for variables in (self.pyomo.serve, self.pyomo.uses):
            for variable in variables.values():
                variable.domain = pyo.Integers if integer else pyo.Reals


def _shares_of(draws: Floats) -> Floats:
    totals = draws.sum(axis=-1, keepdims=True)
    return np.asarray(draws / np.where(totals > 0, totals, 1))
