"""What menus are ranked by: overshoot (7-9), appeal, and score (10-12). Costs are of what is cooked."""

from functools import cached_property

import numpy as np
import pyomo.environ as pyo

from ..problem import Floats
from ..servable import Mask
from .frame import Expression, Frame


class GoalRows:
    def __init__(self, frame: Frame) -> None:
        problem = frame.problem
        self.frame = frame
        self.prices = np.array([dish.price for dish in problem.dishes], dtype=float)
        self.liked_prices = self.prices - [dish.liking for dish in problem.dishes]
        main_meals = [index for index, meal in enumerate(problem.meals) if meal.main]
        self.goals = ((problem.goals.daily_cost, None), (problem.goals.main_meals_cost, main_meals))
        self.appeals = np.array([dish.appeal for dish in problem.dishes], dtype=float)
        self.spans = self._spans()
        self.overshoot = self._overshoot()
        periods = range(len(frame.periods))
        self.score = sum(
            frame.measured(frame.cooked, periods, self.liked_prices / goal, meals) for goal, meals in self.goals
        )

    @cached_property
    def appeal(self) -> Expression:
        return self.frame.total(range(len(self.frame.periods)), self.appeals)

    def _spans(self) -> list[list[int]]:
        """The periods of each span. Where periods lie across spans, adding spans up can only lower the overshoot."""
        frame, periods = self.frame, range(len(self.frame.periods))
        if frame.problem.goals.per == "day":
            return [[period] for period in periods]
        spans = [inside for span in frame.problem.spans(frame.problem.goals.per) if (inside := frame.within(span))]
        return spans if sum(map(len, spans)) == len(periods) else [list(periods)]

    def _overshoot(self) -> Expression:
        """over >= the sum of (cost / goal - 1) over a span's days, and over >= 0, for both goals in each span."""
        frame = self.frame
        frame.pyomo.over = pyo.VarList(domain=pyo.NonNegativeReals)
        frame.begin("overshoot_rows")
        for span in self.spans:
            for goal, meals in self.goals:
                cost = frame.measured(frame.cooked, span, self.prices / goal, meals)
                frame.rows.add(cost - frame.pyomo.over.add() <= frame.length(span))
        return pyo.quicksum(frame.pyomo.over.values())

    def changes(self, start: Mask) -> Expression:
        """The servings dropped from or added to a menu."""
        frame = self.frame
        signs = np.where(start, -1.0, 1.0)
        slots = np.ndindex(start.shape[:2])
        return float(start.sum()) + pyo.quicksum(frame.total([day], signs[day, meal], [meal]) for day, meal in slots)

    def overshoot_of(self, counts: Floats) -> float:
        excess = self._ratios(counts, self.prices) - 1
        return float(np.maximum(0, np.add.reduceat(excess, [span[0] for span in self.spans], axis=1)).sum())

    def appeal_of(self, counts: Floats) -> float:
        return float((counts @ self.appeals).sum())

    def score_of(self, counts: Floats) -> float:
        return float(self._ratios(counts, self.liked_prices).sum())

    def _ratios(self, counts: Floats, prices: Floats) -> Floats:
        costs = self.frame.exactly(self.frame.cooked, counts) @ prices
        return np.array(
            [(costs if meals is None else costs[:, meals]).sum(axis=1) / goal for goal, meals in self.goals]
        )
