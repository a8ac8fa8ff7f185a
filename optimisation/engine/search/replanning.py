"""Rules for a run that may change only some meals of a given menu."""

from dataclasses import replace

import numpy as np

from ..problem import Problem
from .rules import Plan, Rules


def freeing_only(problem: Problem, rules: Rules, start: Plan, free: frozenset[tuple[int, str]]) -> Rules:
    """The rules with every meal fixed as in `start`, except the free (day from 1, meal) pairs."""
    kept = np.ones((problem.days, len(problem.meals)), dtype=bool)
    for day, meal in free:
        kept[day - 1, problem.meal_index[meal]] = False
    stays = kept[:, rules.meal]
    return replace(
        rules, allowed=np.where(stays, start, rules.allowed), required=np.where(stays, start, rules.required)
    )
