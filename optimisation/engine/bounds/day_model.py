"""One day in Pyomo. With the coupling constraints and fractional servings it is the *average day*, a small LP. With
multipliers in their place and whole servings it is the *priced day*: the pricing problem of column generation."""

import numpy as np
import pyomo.environ as pyo

from ..problem import OVERSHOOT_WEIGHT, TOLERANCE, Floats
from ..search.clock import Clock
from ..search.rules import Rules
from .coupling import LagrangianRelaxation
from .highs import HighsSession, weighted_sum

MOST_CUT_ROUNDS = 60
# A scenario row is added when it is broken by more than this share of the nutrient's limit.
CUT_DEPTH = 1e-5


class DayModel:
    """`serve[i]` is serving i of the rules, and `uses[f]` is the sum of dish f's servings."""

    def __init__(self, day: Rules) -> None:
        self.day = day
        self.pyomo = model = pyo.ConcreteModel("day")
        lowest, highest = day.required[0].tolist(), (day.allowed[0] | day.required[0]).tolist()
        model.serve = pyo.Var(range(day.size), bounds=lambda _, i: (int(lowest[i]), int(highest[i])))
        self.serve = list(model.serve.values())
        self.dishes, self._first, self._dish_of = np.unique(day.dish, return_index=True, return_inverse=True)
        model.uses = pyo.Var(range(len(self.dishes)), domain=pyo.NonNegativeReals)
        model.over = pyo.Var(range(2), domain=pyo.NonNegativeReals)
        model.rows = pyo.ConstraintList()
        model.objective = pyo.Objective(expr=0)
        self.uses = list(model.uses.values())
        self._define_uses()
        for row in day.day_rows:
            self.add_row(row.coefficients, row.low[0], row.high[0])
        for shares, over in zip(day.goal_shares, model.over.values(), strict=True):
            model.rows.add(weighted_sum(shares, self.serve) - over <= 1)
        self._cuts: set[tuple[int, bytes]] = set()
        for side in range(len(day.risk.bound)):
            self.add_cut(side, day.risk.probabilities)
        self.session = HighsSession(model)

    def _define_uses(self) -> None:
        servings: list[list[int]] = [[] for _ in self.dishes]
        for serving, dish in enumerate(self._dish_of.tolist()):
            servings[dish].append(serving)
        for uses, own in zip(self.uses, servings, strict=True):
            self.pyomo.rows.add(sum(self.serve[serving] for serving in own) == uses)
            uses.setub(len(own))
        for limit in self.day.limits:
            dish = self._dish_of[limit.servings[0]]
            if limit.servings.tolist() == servings[dish]:
                self.uses[dish].setub(min(limit.most, self.uses[dish].ub))
            else:
                self.pyomo.rows.add(sum(self.serve[serving] for serving in limit.servings) <= limit.most)

    def add_row(self, coefficients: Floats, low: float, high: float) -> None:
        """Widened by what the checker forgives, so that no valid day is cut off. Counts need no widening."""
        if np.isinf(low) and np.isinf(high):
            return
        ends = np.array([low, high])
        exact = (coefficients == coefficients.round()).all() and (ends == ends.round()).all()
        size = max(1.0, np.abs(ends[np.isfinite(ends)]).max(), 10 * np.abs(coefficients).max(initial=0))
        slack = 0.0 if exact else TOLERANCE * size
        by_dish = coefficients[self._first]
        alike = (by_dish[self._dish_of] == coefficients).all()
        body = weighted_sum(by_dish, self.uses) if alike else weighted_sum(coefficients, self.serve)
        self.pyomo.rows.add((None if np.isinf(low) else low - slack, body, None if np.isinf(high) else high + slack))

    def add_cut(self, side: int, weights: Floats) -> bool:
        """sum over s of weights[s] * (T[s] - bound) <= allowed: one scenario's row, or one of Baron's cuts."""
        risk, key = self.day.risk, (side, weights.tobytes())
        if key in self._cuts:
            return False
        self._cuts.add(key)
        amounts = np.einsum("ds,s->d", risk.amounts[self.dishes, side], weights)
        most = risk.allowed[side] + weights.sum() * risk.bound[side] + risk.tolerance[side]
        self.pyomo.rows.add(weighted_sum(amounts / weights.sum(), self.uses) <= most / weights.sum())
        return True

    def add_broken_cuts(self, served: Floats, depth: float = CUT_DEPTH) -> int:
        """Add each side's most broken cut, and say how many there were."""
        risk, used = self.day.risk, np.flatnonzero(served > 1e-9)
        misses = np.einsum("i,ins->ns", served[used], risk.amounts[self.day.dish[used]]) - risk.bound[:, None]
        added = 0
        for side, miss in enumerate(misses):
            weights = (
                risk.probabilities * (miss > 0) if risk.expected else 1.0 * (np.arange(len(miss)) == miss.argmax())
            )
            if weights.any() and weights @ miss > risk.allowed[side] + depth * abs(risk.bound[side]):
                added += self.add_cut(side, weights)
        return added

    def minimise(self, costs: Floats) -> None:
        overshoot = self.pyomo.over[0] + self.pyomo.over[1]
        self.pyomo.objective.expr = weighted_sum(costs, self.serve) + OVERSHOOT_WEIGHT * overshoot


class AverageDay:
    """Every menu's mean day is a solution of this LP, and overshoot is convex, so `bound` is true."""

    def __init__(self, relaxation: LagrangianRelaxation) -> None:
        self.relaxation, self.model = relaxation, DayModel(relaxation.day)
        self.bound: float | None = None
        self.infeasible = False
        self.multipliers = np.zeros(len(relaxation.capacity))
        self.servings = np.zeros(relaxation.day.size)
        model, serve = self.model.pyomo, self.model.serve
        model.coupling = pyo.ConstraintList()
        ends = np.searchsorted(relaxation.constraint, np.arange(len(relaxation.capacity) + 1))
        for row, capacity in enumerate(relaxation.capacity):
            entries = slice(ends[row], ends[row + 1])
            use = weighted_sum(relaxation.coefficient[entries], (serve[i] for i in relaxation.serving[entries]))
            model.coupling.add(use <= capacity / relaxation.days)
        self.model.minimise(relaxation.day.score)

    def solve(self, clock: Clock) -> None:
        """Solve it, adding scenario rows as they are broken. Every round's bound is true already."""
        session, coupling = self.model.session, list(self.model.pyomo.coupling.values())
        for _ in range(MOST_CUT_ROUNDS):
            if clock.stopped or not session.solve(clock):
                self.infeasible = not clock.stopped and session.infeasible
                return
            self.bound = self.relaxation.days * (session.objective or 0.0)
            self.multipliers = np.maximum(0.0, -session.duals(coupling))
            self.servings = session.values(self.model.serve)
            if not self.model.add_broken_cuts(self.servings) or not clock.left:
                return
