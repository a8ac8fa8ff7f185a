"""The relaxation behind every bound: all days alike, and the rules that link days only summed over the horizon.

For prices p >= 0 on the links, no menu's objective is below

    days * (the least objective + p . link use of any one day) - p . link capacity
"""

from dataclasses import dataclass, replace

import numpy as np

from ..problem import TOLERANCE, WEEK, Floats
from ..search.rules import Indexes, Limit, LinearRule, Rules


@dataclass(frozen=True, eq=False)
class Relaxation:
    days: int
    day: Rules  # of one day, which admits whatever any real day does
    # The links, as a sparse matrix: over all days, the served coefficients of each add up to at most its capacity.
    link: Indexes
    serving: Indexes
    coefficient: Floats
    capacity: Floats  # [link]

    def costs(self, prices: Floats) -> Floats:
        """Each serving's score plus the price of the links it uses."""
        return self.day.score + np.bincount(self.serving, prices[self.link] * self.coefficient, self.day.size)

    def use(self, served: np.ndarray) -> Floats:
        return np.bincount(self.link, self.coefficient * served[self.serving], len(self.capacity)).astype(float)

    def bound(self, prices: Floats, least_day: float) -> float:
        return self.days * least_day - float(prices @ self.capacity)


def relax(rules: Rules) -> Relaxation:
    days = rules.days
    allowed, required = rules.allowed.any(axis=0), rules.required.all(axis=0)
    links: list[tuple[Indexes, Floats, float]] = []

    def sum_up(row: LinearRule, days_in_period: int) -> None:
        for sign, ends in ((1, row.high), (-1, -row.low)):
            signed = sign * row.coefficients * allowed
            if np.isfinite(ends).any():
                capacity = np.minimum(ends, days_in_period * signed.clip(min=0).sum()).sum()
                # Counts are exact. Other amounts get the checker's tolerance, in every period.
                if (signed != signed.round()).any():
                    capacity += TOLERANCE * (abs(capacity) + len(ends))
                links.append((np.flatnonzero(signed), signed[signed != 0], float(capacity)))

    for row in rules.week_rows:
        sum_up(row, WEEK)
    for row in rules.day_rows:
        if (row.low != row.low[0]).any() or (row.high != row.high[0]).any():
            sum_up(row, 1)
    for limit in rules.limits:
        if limit.span > 1:
            runs = max(1, days // limit.span) if rules.cyclic else -(-days // limit.span)
            links.append((limit.servings, np.ones(len(limit.servings)), limit.most * runs))
    for sign, counts in ((1, rules.allowed.sum(axis=0)), (-1, rules.required.sum(axis=0))):
        for serving in np.flatnonzero((counts > 0) & (counts < days)):
            links.append((np.array([serving]), np.array([float(sign)]), sign * counts[serving]))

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
    return Relaxation(
        days=days,
        day=day,
        link=np.repeat(np.arange(len(links)), [len(link[0]) for link in links]),
        serving=np.concatenate([np.empty(0, dtype=np.intp), *(link[0] for link in links)]),
        coefficient=np.concatenate([np.empty(0), *(link[1] for link in links)]),
        capacity=np.array([link[2] for link in links], dtype=float),
    )
