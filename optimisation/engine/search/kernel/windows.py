"""Limits of the form "at most n of these servings in any k days in a row": gaps, uses and families.

`s.in_window[limit, day]` counts the limit's servings that stand less than k days from that day. Each serving that
comes in beyond n makes as many *clashes* as it is over.
"""

import numpy as np

from .arrays import Replacement, State, Tables
from .compiling import inner


@inner
def clash_penalty(t: Tables, s: State, day: int, serving: int) -> float:
    """The penalty of the clashes that a serving is part of: the most that dropping it can save."""
    penalty = np.float32(0.0)
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = np.uint32(t.limits[np.uint32(entry)])
        penalty += s.limit_weight[limit] * np.float32(max(0, s.in_window[limit, day] - t.most[limit]))
    return penalty  # type: ignore[return-value]


@inner
def own_clash_penalty(t: Tables, s: State, day: int, old: int, new: int) -> float:
    """The least penalty that `new` pays for clashes in place of `old`, by its first limit alone."""
    limit = t.own_limit[new]
    in_window = s.in_window[limit, day] - (limit == t.own_limit[old])
    return s.limit_weight[limit] * np.float32(in_window >= t.most[limit])


@inner
def clash_penalty_change(t: Tables, s: State, first: Replacement, second: Replacement) -> float:
    """What both replacements would add to the penalty of clashes."""
    change = _count_on_trial(t, s, first, second, 1)
    _count_on_trial(t, s, first, second, -1)
    return change


@inner
def _count_on_trial(t: Tables, s: State, first: Replacement, second: Replacement, sign: int) -> float:
    """Count both replacements in (sign 1) or take them back (sign -1)."""
    change = _count_on_two_days(t, s, first.old, -sign, first.day, second.day)
    change += _count_on_two_days(t, s, first.new, sign, first.day, second.day)
    if second.old != second.new:
        change += _count_on_two_days(t, s, second.old, -sign, second.day, first.day)
        change += _count_on_two_days(t, s, second.new, sign, second.day, first.day)
    return change


@inner
def _count_on_two_days(t: Tables, s: State, serving: int, sign: int, day: int, other_day: int) -> float:
    """Count a serving in or out of the windows around two days only. Returns the change in the penalty."""
    change = np.float32(0.0)
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = np.uint32(t.limits[np.uint32(entry)])
        in_window = s.in_window[limit, day]
        change += s.limit_weight[limit] * np.float32(sign * max(0, in_window + (sign > 0) - t.most[limit]))
        s.in_window[limit, day] = in_window + sign
        if other_day != day and t.distance[day, other_day] < t.span[limit]:
            s.in_window[limit, other_day] += sign
    return change  # type: ignore[return-value]


@inner
def count_in_windows(t: Tables, s: State, day: int, serving: int, sign: int) -> None:
    """Count a serving in (sign 1) or out (sign -1) of all its windows."""
    s.addable[day, serving] = sign < 0
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = t.limits[entry]
        clashes = sign * max(0, s.in_window[limit, day] + (sign > 0) - t.most[limit])
        s.clashes[limit] += clashes
        s.faults[0] += clashes
        span = t.span[limit]
        for other in range(len(s.counts)):
            s.in_window[limit, other] += sign * (t.distance[day, other] < span)
