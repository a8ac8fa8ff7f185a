"""Nutrient limits under uncertainty: Almost Robust Optimisation (13-18, 22, 23).

With T[s] a day's total in scenario s, and the signs turned for a minimum, every row here has the form

    sum over s of w[s] * (T[s] - limit) <= allowed miss = risk limit * limit / unit penalty

The max penalty needs the row of each single scenario. The expected penalty needs Baron's cut, w = p on a set of
scenarios and 0 elsewhere, for every set. Few of these ever bind, so they are added as solutions break them.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from ..kinds import RuleKind
from ..problem import Floats
from ..result import RISK_LIMIT, Rule
from .frame import Expression, Frame, leeway


@dataclass(frozen=True, eq=False)
class Side:
    """The maximum (sign 1) or the minimum (sign -1) of one nutrient."""

    rule: Rule
    sign: int
    limit: float
    unit_penalty: float
    amounts: Floats  # [dish, scenario]


class ScenarioRows:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.risk, self.probabilities = frame, frame.problem.risk, frame.problem.probabilities
        self.sides = self._sides()
        self.complete: set[Side] = set()
        self._stated: set[tuple[Side, int, bytes]] = set()
        frame.pyomo.miss = pyo.VarList(domain=pyo.NonNegativeReals)
        for side in self.sides:
            for period, _ in frame.each_period():
                self._add_row(side, period, self.probabilities)

    def _sides(self) -> list[Side]:
        problem = self.frame.problem
        sides = []
        for index, nutrient in enumerate(problem.nutrients):
            if self.risk.penalty == "none" or not nutrient.uncertain:
                continue
            amounts = problem.scenario_amounts[:, index]
            if nutrient.max is not None and nutrient.excess_penalty:
                sides.append(
                    Side(Rule(RuleKind.NUTRIENT, nutrient.id, "max"), 1, nutrient.max, nutrient.excess_penalty, amounts)
                )
            # A shortfall cannot pass the minimum itself, so an allowance that large holds by itself.
            if nutrient.min and nutrient.shortfall_penalty > self.risk.limit:
                rule = Rule(RuleKind.NUTRIENT, nutrient.id, "min")
                sides.append(Side(rule, -1, nutrient.min, nutrient.shortfall_penalty, amounts))
        return sides

    def add_broken(self, counts: Floats, ignored: Collection[Rule] = ()) -> set[Side]:
        """Add the worst broken row of each side in each period, and return the sides that got one.

        `counts` are the servings eaten, [period, meal, dish].
        """
        uses, broken = counts.sum(axis=1), set()
        for side in self.sides:
            if side.rule in ignored or side in self.complete:
                continue
            limit, allowed = (pyo.value(each, exception=False) for each in self._limit_and_allowance(side))
            for period, days in self.frame.each_period():
                misses = side.sign * (uses[period] @ side.amounts / days - limit)
                if self.risk.penalty == "max":
                    weights = (np.arange(len(misses)) == misses.argmax()).astype(float)
                else:
                    weights = self.probabilities * (misses > 0)
                if weights @ misses > allowed and self._add_row(side, period, weights):
                    broken.add(side)
        return broken

    def state_in_full(self, sides: Iterable[Side]) -> None:
        """Every scenario's row; the expected penalty takes a variable per miss (13, 14) and their mean (17, 18)."""
        frame = self.frame
        for side in sides:
            if side in self.complete:
                continue
            self.complete.add(side)
            limit, allowed = self._limit_and_allowance(side)
            for period, days in frame.each_period():
                if self.risk.penalty == "max":
                    for weights in np.eye(len(self.probabilities)):
                        self._add_row(side, period, weights)
                    continue
                frame.begin("scenario_rows")
                misses = [frame.pyomo.miss.add() for _ in self.probabilities]
                for amounts, miss in zip(side.amounts.T, misses, strict=True):
                    frame.rows.add(
                        frame.measured(frame.eaten, [period], side.sign * amounts) - side.sign * days * limit <= miss
                    )
                mean = pyo.quicksum(p * miss for p, miss in zip(self.probabilities.tolist(), misses, strict=True))
                frame.rows.add(mean <= days * allowed)

    def size_in_full(self, sides: Iterable[Side]) -> int:
        """The coefficients that `state_in_full` would add."""
        return len(set(sides) - self.complete) * len(self.probabilities) * int(self.frame.free_uses.sum())

    def _limit_and_allowance(self, side: Side) -> tuple[Expression, Expression]:
        limit = side.limit + side.sign * self.frame.slack(side.rule)
        penalty = self.risk.limit * limit + self.frame.slack(RISK_LIMIT) * side.limit + leeway(side.limit)
        return limit, penalty / side.unit_penalty

    def _add_row(self, side: Side, period: int, weights: Floats) -> bool:
        key = (side, period, weights.tobytes())
        if key in self._stated:
            return False
        self._stated.add(key)
        days = len(self.frame.periods[period])
        limit, allowed = self._limit_and_allowance(side)
        total = self.frame.measured(self.frame.eaten, [period], side.sign * (side.amounts @ weights))
        self.frame.begin("scenario_rows")
        self.frame.require(side.rule, total - days * (side.sign * float(weights.sum()) * limit + allowed), 0)
        return True
