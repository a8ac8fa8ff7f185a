"""The walk: moves at one temperature, with penalty updates in between."""

from typing import NamedTuple

import numpy as np

from ... import ranking
from ...problem import WEEK
from .arrays import Integers, State, Tables
from .compiling import compiled, inner, merged, signed
from .evaluation import is_accepted, violation
from .lanes import WIDTH, larger, load, spread, store, where_positive
from .moves import propose
from .random_bits import random_bits
from .updating import judge, make_move
from .windows import clash_penalty

STEPS_PER_PENALTY_UPDATE = 32
# Acceptance thresholds in temperatures: evenly spaced quantiles of the exponential distribution. To accept a move that
# worsens by less than one drawn from these is the Metropolis rule.
THRESHOLDS = -np.log((np.arange(1024, dtype=np.float32) + 0.5) / 1024)
# A broken day's scenario totals are summed afresh when the random bits from here on are all zero: one move in 32.
REFRESH_BIT = 58
# What a unit of overshoot counts for, where one number has to stand for a menu.
OVERSHOOT_VALUE = 1e5

_outranks = inner(ranking.outranks)


class WalkParameters(NamedTuple):
    """What stays fixed during one walk."""

    temperature: float
    # At each penalty update a row's weight is multiplied by the first if it is broken, and by the second if not.
    penalty_increase: float
    penalty_decrease: float
    # The same for the limits on repeats.
    limit_increase: float
    limit_decrease: float
    least_limit_weight: float
    most_limit_weight: float
    # Leave each day alone as soon as it breaks nothing, and stop at the first valid menu.
    repairing: bool


def value_of(overshoot: float, cost: float) -> float:
    return cost + OVERSHOOT_VALUE * overshoot


_value_of = inner(value_of)


@inner
def _keep_if_best(s: State) -> None:
    overshoot = cost = 0.0
    for day in range(len(s.counts)):
        overshoot += s.day_overshoot[day]
        cost += s.day_cost[day]
    if _outranks(overshoot, cost, s.best[0], s.best[1]) and abs(_value_of(overshoot, cost) - s.stale_value[0]) > 1e-9:
        s.best[0], s.best[1] = overshoot, cost
        for day in range(len(s.counts)):
            s.best_count[day] = s.counts[day]
            for place in range(s.counts[day]):
                s.best_served[day, place] = s.served[day, place]


@inner
def _update_penalties(t: Tables, s: State, period: int, parameters: WalkParameters) -> None:
    """Raise the weights of a period's broken rows, and lower the others."""
    increase, decrease = spread(parameters.penalty_increase), spread(parameters.penalty_decrease)
    for column in range(0, s.totals.shape[1], WIDTH):
        outside = violation(t, period, column, load(s.totals, period, column))
        weight = load(s.weight, period, column) * where_positive(outside, increase, decrease)
        weight = larger(weight, load(s.least_weight, 0, column))
        most = load(s.most_weight, 0, column)
        store(s.weight, period, column, where_positive(weight - most, most, weight))
    judge(t, s, period)


@inner
def _update_limit_penalties(s: State, parameters: WalkParameters) -> None:
    increase, decrease = np.float32(parameters.limit_increase), np.float32(parameters.limit_decrease)
    least, most = np.float32(parameters.least_limit_weight), np.float32(parameters.most_limit_weight)
    for limit in range(len(s.clashes)):
        weight = s.limit_weight[limit] * (increase if s.clashes[limit] else decrease)
        s.limit_weight[limit] = min(max(weight, least), most)


@inner
def _needs_repair(t: Tables, s: State, day: int) -> bool:
    """Whether a day has a part in any broken rule."""
    is_broken = s.broken[day] | s.broken[len(s.counts) + day // WEEK] | s.broken[len(s.broken) - 1]
    for place in range(s.fixed[day], s.counts[day]):
        is_broken |= clash_penalty(t, s, day, signed(s.served[day, place])) > 0
    return is_broken


@merged
def _step(t: Tables, s: State, day: int, temperature: float) -> bool:
    """Try one move, and say whether it was made."""
    bits = random_bits(s)
    threshold = np.float32(temperature) * THRESHOLDS[bits & (len(THRESHOLDS) - 1)]
    first, second = propose(t, s, day, threshold)
    if first.old == first.new or not is_accepted(t, s, first, second, threshold):
        return False
    make_move(t, s, first, second, bits >> REFRESH_BIT == 0)
    return True


@compiled
def walk(t: Tables, s: State, focus: Integers, steps: int, parameters: WalkParameters) -> int:
    """Try about `steps` moves that start on the days in focus, keeping the best valid menu met. Returns how many."""
    days, tried = len(s.counts), 0
    for period in range(len(s.broken)):
        judge(t, s, period)  # the caller may have changed the weights
    while tried < steps and (s.faults[0] or not parameters.repairing):
        tried += 1
        for listed in focus:
            day = signed(listed)
            if parameters.repairing and not _needs_repair(t, s, day):
                continue
            for _ in range(STEPS_PER_PENALTY_UPDATE):
                tried += 1
                if _step(t, s, day, parameters.temperature):
                    if s.faults[0] == 0:
                        _keep_if_best(s)
                    if parameters.repairing and not _needs_repair(t, s, day):
                        break
            _update_penalties(t, s, day, parameters)
        for week in range(focus[0] // WEEK, focus[-1] // WEEK + 1):
            _update_penalties(t, s, days + week, parameters)
        if t.menu_end > t.week_end:
            _update_penalties(t, s, len(s.broken) - 1, parameters)
        if parameters.limit_increase > 1:
            _update_limit_penalties(s, parameters)
    return tried
