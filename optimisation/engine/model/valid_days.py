"""For a set menu with few possible days: list them all, and let the model choose how often to serve each.

Days that differ only in their order are then one solution, so that proofs take moments.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.common.collections import ComponentMap
from pyomo.repn import generate_standard_repn

from ..problem import TOLERANCE, Problem
from ..servable import Mask, alike_days, servable
from .frame import Frame, Indexes
from .whole import build_rules

MOST_CANDIDATES = 50_000
MOST_CELLS = 10_000_000
# Wider than the checker's tolerance, so that no valid day is left out.
MARGIN = 20 * TOLERANCE


class ListedDays(NamedTuple):
    """A period's days, the valid days that may stand on them, and the variables for how often each does."""

    days: list[int]
    valid: NDArray[np.bool_]  # [valid day, meal, dish]
    times: list[Any]

    def chosen(self) -> NDArray[np.bool_]:
        """In the solver's solution, [day, meal, dish]."""
        return np.repeat(self.valid, [round(each.value) for each in self.times], axis=0)


def can_list_days(problem: Problem) -> bool:
    if problem.has_stations:
        return False
    mask = servable(replace(problem, pins=()))
    count = sum(
        math.prod(
            max(1, sum(math.comb(len(dishes), size) for size in sizes))
            for _, dishes, sizes in _courses(problem, mask, days[0])
        )
        for days in alike_days(problem)
    )
    return count <= MOST_CANDIDATES and count * mask[0].size <= MOST_CELLS


def tie_to_valid_days(frame: Frame, *, integer: bool = True) -> list[ListedDays]:
    """serve = the sum over valid days of (times it is served) * (its dishes).

    Each period must hold days that are alike. Pins are left to the frame.
    """
    problem = replace(frame.problem, pins=())
    mask = servable(problem)
    frame.pyomo.times_served = pyo.VarList(domain=pyo.NonNegativeIntegers if integer else pyo.NonNegativeReals)
    frame.begin("valid_days")
    listed = []
    for period, days in enumerate(frame.periods):
        valid = _valid_days(problem, mask, days[0])
        # The last one, which is held at 0, keeps each sum from being empty.
        *times, never = (frame.pyomo.times_served.add() for _ in range(len(valid) + 1))
        never.setub(0)
        listed.append(ListedDays(days, valid, times))
        frame.rows.add(sum(times) + never == len(days))
        for meal, dish in np.argwhere(mask[days[0]]).tolist():
            served = frame.total_of([period], np.array([dish]), np.ones(1), [meal])
            frame.rows.add(sum(times[day] for day in np.flatnonzero(valid[:, meal, dish])) + never == served)
    return listed


def _courses(problem: Problem, mask: Mask, day: int) -> list[tuple[int, Indexes, range]]:
    """(meal, the dishes of a course that may stand there, how many of them may)"""
    found, courses = [], np.array([dish.course for dish in problem.dishes])
    for index, meal in enumerate(problem.meals):
        entries = meal.courses_on(day + 1)
        for course in dict.fromkeys(courses[mask[day, index]].tolist()):
            dishes, entry = np.flatnonzero(mask[day, index] & (courses == course)), entries.get(course)
            most = len(dishes) if entry is None or entry.max is None else min(entry.max, len(dishes))
            found.append((index, dishes, range(entry.min or 0 if entry else 0, most + 1)))
    return found


def _valid_days(problem: Problem, mask: Mask, day: int) -> NDArray[np.bool_]:
    """[candidate, meal, dish]: those that keep the rows of this day's own model. Some may break a scenario's row."""
    candidates = np.zeros((1, *mask.shape[1:]), dtype=bool)
    for meal, dishes, sizes in _courses(problem, mask, day):
        sets = [list(chosen) for size in sizes for chosen in combinations(dishes, size)]
        options = np.zeros((len(sets), *mask.shape[1:]), dtype=bool)
        for option, chosen in zip(options, sets, strict=True):
            option[meal, chosen] = True
        candidates = (candidates[:, None] | options).reshape(-1, *mask.shape[1:])
    frame = Frame(problem, np.zeros_like(mask), mask, [[day]])
    scenario_rows = build_rules(frame)
    if problem.risk.penalty == "max":
        scenario_rows.state_in_full(scenario_rows.sides)
    values = ComponentMap((variable, candidates[:, m, f]) for (_, m, f), variable in frame.pyomo.serve.items())
    values.update((variable, candidates[:, :, f].sum(axis=1)) for (_, f), variable in frame.pyomo.uses.items())
    kept = np.arange(len(candidates))
    for row in frame.pyomo.component_data_objects(pyo.Constraint):
        _, body, high = row.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body, quadratic=False)
        total = np.full(len(kept), float(terms.constant))
        for coefficient, variable in zip(terms.linear_coefs, terms.linear_vars, strict=True):
            total += coefficient * values[variable][kept]
        kept = kept[total <= high + MARGIN * max(1.0, abs(high), *map(abs, terms.linear_coefs))]
    return np.asarray(candidates[kept])
