"""The two goals: overshoot (7-9) and score (10-12)."""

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
        self.overshoot = self._overshoot()
        periods = range(len(frame.periods))
        self.score = sum(frame.total(periods, self.liked_prices / goal, meals) for goal, meals in self.goals)

    def _overshoot(self) -> Expression:
        """over >= cost / goal - 1 and over >= 0, for both goals on each day."""
        frame = self.frame
        frame.pyomo.over = pyo.VarList(domain=pyo.NonNegativeReals)
        frame.begin("overshoot_rows")
        for period, days in enumerate(frame.periods):
            for goal, meals in self.goals:
                frame.rows.add(frame.total([period], self.prices / goal, meals) - frame.pyomo.over.add() <= len(days))
        return pyo.quicksum(frame.pyomo.over.values())

    def changes(self, start: Mask) -> Expression:
        """The servings dropped from or added to a menu."""
        frame = self.frame
        signs = np.where(start, -1.0, 1.0)
        slots = np.ndindex(start.shape[:2])
        return float(start.sum()) + pyo.quicksum(frame.total([day], signs[day, meal], [meal]) for day, meal in slots)

    def overshoot_of(self, counts: Floats) -> float:
        return float(np.maximum(0, self._ratios(counts, self.prices) - 1).sum())

    def score_of(self, counts: Floats) -> float:
        return float(self._ratios(counts, self.liked_prices).sum())

    def _ratios(self, counts: Floats, prices: Floats) -> Floats:
        costs = counts @ prices
        return np.array(
            [(costs if meals is None else costs[:, meals]).sum(axis=1) / goal for goal, meals in self.goals]
        )
