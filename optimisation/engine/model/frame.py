"""The model's variables, and the sums that its rules are written in."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.core.expr import LinearExpression

from ..problem import TOLERANCE, Floats, Problem
from ..result import Rule
from ..servable import Mask

Indexes = NDArray[np.intp]
Expression = Any  # a Pyomo expression, or a float where every serving in it is fixed


def leeway(limit: float) -> float:
    """Half the checker's tolerance: rounding in the data makes nothing impossible, and the solver keeps the rest."""
    return TOLERANCE / 2 * max(1.0, limit)


class Frame:
    """`serve[p, m, f]` counts the servings of dish f at meal m in period p; `uses[p, f]` is its sum over the meals.

    In the whole model each period is one day, and `serve` is the paper's binary x. A period of several days, or
    periods that leave days out, give a relaxation: the day's rules are summed over a period, and a rule that links
    days is stated only as far as the periods can express it.

    An elastic frame gives each rule a slack, held at 0 until `conflicts` lets it go.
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
        self.periods = [list(period) for period in periods or ([day] for day in range(problem.days))]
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
