"""Rules for a run that may change only some meals of a given menu."""

from dataclasses import replace

import numpy as np

from ..problem import WEEK, Problem
from ..servable import Mask
from .rules import Flags, Row, Rules


def kept_meals(problem: Problem, free: frozenset[tuple[int, str]]) -> Flags:
    """[day, meal]: true where the start menu stays."""
    kept = np.ones((problem.days, len(problem.meals)), dtype=bool)
    for day, meal in free:
        kept[day - 1, problem.meal_index[meal]] = False
    return kept


def keeping(rules: Rules, start: Mask, kept: Flags) -> Rules:
    """The rules with the kept meals fixed. Days and weeks that are kept whole are not judged, as nothing can mend
    them, so that the free part is planned well even in a draft that breaks rules elsewhere."""
    stays, served = kept[:, rules.meal], rules.plan_of(start)
    whole_days = np.asarray(kept.all(axis=1))
    whole_weeks = np.array([whole_days[first : first + WEEK].all() for first in range(0, rules.days, WEEK)])

    def excused(rows: list[Row], periods: Flags) -> list[Row]:
        return [
            row._replace(low=np.where(periods, -np.inf, row.low), high=np.where(periods, np.inf, row.high))
            for row in rows
        ]

    return replace(
        rules,
        allowed=np.where(stays, served, rules.allowed),
        required=np.where(stays, served, rules.required),
        day_rows=excused(rules.day_rows, whole_days),
        week_rows=excused(rules.week_rows, whole_weeks),
        risk=rules.risk._replace(judged=~whole_days),
    )
