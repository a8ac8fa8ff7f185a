"""The weights that broken rules pay, between the kernel's own updates of them."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..problem import Floats
from .flattening import goal_periods
from .kernel.annealing import WalkParameters
from .kernel.arrays import State, Tables
from .rules import Indexes
from .tuning import Tuning


class PenaltyManager:
    """Keeps one thread's weights within their range, and the unit in which weights and temperatures are given.

    That unit is `scale × cost_factor`. `scale` is what a served dish typically adds to the score. `cost_factor` is how
    many times that it really weighs, where overshoot or changes count on top. `count_factor` multiplies the least
    weight of the rules that count dishes: courses, weekly rows and limits.
    """

    def __init__(self, sizes: Floats, tables: Tables, state: State, tuning: Tuning, least_cost_factor: float) -> None:
        self.tables, self.state, self.tuning, self._sizes = tables, state, tuning, sizes
        self._is_rule = tables.is_rule[0] > 0
        self._goals = np.flatnonzero(~self._is_rule)  # none, once the goals have been made rules
        priced = self._sizes[self._sizes > 0]
        self._least_scale = float(np.quantile(priced, 0.02)) if len(priced) else 1.0
        self.scale = float(np.quantile(priced, 0.3)) if len(priced) else 1.0
        self.cost_factor = self.least_cost_factor = least_cost_factor
        self.count_factor = 1.0
        self.reset()

    def parameters(
        self, temperature: float, increase: float, odds: float, limit_increase: float, clash_odds: float
    ) -> WalkParameters:
        """Settings in the terms of `Tuning`, as the kernel takes them."""
        unit = self.scale * self.cost_factor
        return WalkParameters(
            temperature * unit,
            1.0 + increase,
            1.0 - increase * odds,
            1.0 + limit_increase,
            1.0 - limit_increase * clash_odds,
            self.tuning.least_limit_weight * unit * self.count_factor,
            self.tuning.most_weight * unit,
            repairing=False,
        )

    def reset(self) -> None:
        self._set_range()
        self.state.weight[:] = self.state.least_weight
        self.state.limit_weight[:] = self.tuning.least_limit_weight * self.scale * self.cost_factor * self.count_factor

    def escalate(self) -> None:
        """After an anneal that could not be repaired. Where a kind of dish is scarce, counts must weigh more."""
        if self.tuning.fallback is not None:
            self.tuning = self.tuning.fallback
            self.reset()
        elif self.count_factor < self.tuning.most_count_factor:
            self.count_factor *= self.tuning.count_factor_step
            self.reset()

    def copy_from(self, other: "PenaltyManager") -> None:
        self.scale, self.cost_factor, self.count_factor = other.scale, other.cost_factor, other.count_factor
        self.tuning = other.tuning
        self.state.weight[:], self.state.limit_weight[:] = other.state.weight, other.state.limit_weight
        self._set_range()

    def adapt(self, days: Indexes) -> None:
        """After a walk: draw the days' weights together, as days are much alike, and let the unit follow the menu."""
        state = self.state
        logs = np.log(state.weight[days])
        state.weight[days] = np.exp(logs + self.tuning.sharing * (logs.mean(axis=0) - logs))
        sizes = self._sizes[np.concatenate([state.served[day, state.fixed[day] : state.counts[day]] for day in days])]
        if len(sizes):
            self.scale += 0.2 * (max(float(sizes.mean()), self._least_scale) - self.scale)
        if len(self._goals):
            cells = np.ix_(goal_periods(self.tables, days), self._goals)
            broken = float((state.weight[cells] * (state.totals[cells] > self.tables.high[cells])).mean())
            self.cost_factor += 0.1 * (
                self.least_cost_factor + self.tuning.goal_cost_factor * broken - self.cost_factor
            )
        self._set_range()

    def grow(self, factor: float) -> None:
        """Raise all weights alike. Where dishes are scarce, a fault otherwise only moves to the lightest rule."""
        state = self.state
        state.weight[:, self._is_rule] = np.minimum(state.weight * factor, state.most_weight)[:, self._is_rule]
        state.limit_weight[:] *= factor

    def cap_goal_weight(self, most: float) -> None:
        self.state.most_weight[0, self._goals] = self.least_cost_factor * most

    @contextmanager
    def restored(self) -> Iterator[None]:
        """Forget what happens to the weights meanwhile."""
        weights, limit_weights = self.state.weight.copy(), self.state.limit_weight.copy()
        yield
        self.state.weight[:], self.state.limit_weight[:] = weights, limit_weights
        self._set_range()

    @contextmanager
    def guarding(self, days: Indexes) -> Iterator[None]:
        """Meanwhile, make it all but impossible to break these days' rules, and dearer to clash or overshoot."""
        state = self.state
        weights, limit_weights = state.weight[days], state.limit_weight.copy()
        state.weight[np.ix_(days, self._is_rule)] *= self.tuning.most_weight
        state.limit_weight[:] *= self.tuning.excursion_limit_factor
        self.cap_goal_weight(self.tuning.goal_weight * self.tuning.excursion_goal_factor)
        yield
        state.weight[days], state.limit_weight[:] = weights, limit_weights

    def _set_range(self) -> None:
        state, tables = self.state, self.tables
        per_unit = self.scale * self.cost_factor / tables.unit
        least = np.where(
            tables.structural, self.tuning.least_course_weight * self.count_factor, self.tuning.least_weight
        )
        least[tables.day_end : tables.menu_end] *= self.count_factor
        state.least_weight[0] = per_unit * least
        state.most_weight[0] = per_unit * self.tuning.most_weight
        state.least_weight[0, self._goals] = self.least_cost_factor
        self.cap_goal_weight(self.tuning.goal_weight)
