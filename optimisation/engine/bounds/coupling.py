"""The Lagrangian relaxation of a set menu: all days alike, and the rules that couple days summed over the horizon.

For Lagrange multipliers p >= 0 on these coupling constraints, no menu's objective is below

    days * (the least, over all valid days, of objective + p . use) - p . capacity
"""

from dataclasses import dataclass, replace

import numpy as np

from ..problem import TOLERANCE, WEEK, Floats
from ..search.rules import Indexes, Limit, LinearRule, Rules


@dataclass(frozen=True, eq=False)
class LagrangianRelaxation:
    days: int
    day: Rules  # of one day, which admits whatever any real day does
    # The coupling constraints, as a sparse matrix: over all days, the coefficients served add up to at most `capacity`.
    constraint: Indexes
    serving: Indexes
    coefficient: Floats
    capacity: Floats  # [constraint]

    def costs(self, multipliers: Floats) -> Floats:
        """Each serving's Lagrangian cost: its score, plus the multipliers times what it uses of the constraints."""
        return self.day.score + np.bincount(
            self.serving, multipliers[self.constraint] * self.coefficient, self.day.size
        )

    def use(self, served: np.ndarray) -> Floats:
        return np.bincount(self.constraint, self.coefficient * served[self.serving], len(self.capacity)).astype(float)

    def bound(self, multipliers: Floats, least_day: float) -> float:
        return self.days * least_day - float(multipliers @ self.capacity)


def relax(rules: Rules) -> LagrangianRelaxation:
    days = rules.days
    allowed, required = rules.allowed.any(axis=0), rules.required.all(axis=0)
    coupling: list[tuple[Indexes, Floats, float]] = []

    def sum_up(row: LinearRule, days_in_period: int) -> None:
        for sign, ends in ((1, row.high), (-1, -row.low)):
            signed = sign * row.coefficients * allowed
            if np.isfinite(ends).any():
                capacity = np.minimum(ends, days_in_period * signed.clip(min=0).sum()).sum()
                # Counts are exact. Other amounts get the checker's tolerance, in every period.
                if (signed != signed.round()).any():
                    capacity += TOLERANCE * (abs(capacity) + len(ends))
                coupling.append((np.flatnonzero(signed), signed[signed != 0], float(capacity)))

    for row in rules.week_rows:
        sum_up(row, WEEK)
    for row in rules.day_rows:
        if (row.low != row.low[0]).any() or (row.high != row.high[0]).any():
            sum_up(row, 1)
    for limit in rules.limits:
        if limit.span > 1:
            runs = max(1, days // limit.span) if rules.cyclic else -(-days // limit.span)
            coupling.append((limit.servings, np.ones(len(limit.servings)), limit.most * runs))
    for sign, counts in ((1, rules.allowed.sum(axis=0)), (-1, rules.required.sum(axis=0))):
        for serving in np.flatnonzero((counts > 0) & (counts < days)):
            coupling.append((np.array([serving]), np.array([float(sign)]), sign * counts[serving]))

    day = replace(
        rules,
        allowed=np.atleast_2d(allowed),
        required=np.atleast_2d(required),
        day_rows=[
            row._replace(low=row.low.min(keepdims=True), high=row.high.max(keepdims=True)) for row in rules.day_rows
        ],
        week_rows=[],
        limits=[Limit(limit.servings, limit.most, 1) for limit in rules.limits if limit.most < len(limit.servings)],
        cyclic=False,
    )
    return LagrangianRelaxation(
        days=days,
        day=day,
        constraint=np.repeat(np.arange(len(coupling)), [len(row[0]) for row in coupling]),
        serving=np.concatenate([np.empty(0, dtype=np.intp), *(row[0] for row in coupling)]),
        coefficient=np.concatenate([np.empty(0), *(row[1] for row in coupling)]),
        capacity=np.array([row[2] for row in coupling], dtype=float),
    )
