"""What a move would do to the cost and the penalties, worked out from running totals without making it."""

from typing import Any

from ...problem import WEEK
from .arrays import Replacement, State, Tables
from .compiling import inner
from .lanes import WIDTH, larger, load, spread, total
from .windows import clash_penalty, clash_penalty_change, own_clash_penalty


@inner
def unchanged(t: Tables, day: int) -> Replacement:
    nothing = len(t.dish) - 1
    return Replacement(day, nothing, nothing)


@inner
def violation(t: Tables, period: int, column: int, totals: Any) -> Any:
    """How far a vector of totals lies outside its ranges."""
    return larger(larger(totals - load(t.high, period, column), load(t.low, period, column) - totals), spread(0.0))


@inner
def _row_penalty(
    t: Tables, s: State, period: int, start: int, end: int, first: Replacement, second: Replacement
) -> float:
    """The penalty of a period's rows in columns start..end, were both replacements made in it."""
    penalty, rows = spread(0.0), t.coefficients
    for column in range(start, end, WIDTH):
        added = load(rows, first.new, column) + load(rows, second.new, column)
        dropped = load(rows, first.old, column) + load(rows, second.old, column)
        totals = load(s.totals, period, column) + added - dropped
        penalty = penalty + load(s.weight, period, column) * violation(t, period, column, totals)
    return total(penalty)


@inner
def misses(t: Tables, s: State, side: int, first: Replacement, second: Replacement) -> Any:
    """The largest or the expected miss of a vector of risk sides, were both replacements made on the first's day."""
    amounts, bound = t.scenario_amounts, load(t.risk_bound, 0, side)
    new, old, other_new, other_old = t.dish[first.new], t.dish[first.old], t.dish[second.new], t.dish[second.old]
    so_far = spread(0.0)
    for scenario in range(len(t.probabilities)):
        at = side * len(t.probabilities) + scenario * WIDTH
        miss = load(s.scenario_totals, first.day, at) - bound + load(amounts, new, at) - load(amounts, old, at)
        if other_new != other_old:
            miss = miss + load(amounts, other_new, at) - load(amounts, other_old, at)
        if t.expected:
            so_far = so_far + spread(t.probabilities[scenario]) * larger(miss, spread(0.0))
        else:
            so_far = larger(miss, so_far)
    return so_far


@inner
def _risk_penalty(t: Tables, s: State, first: Replacement, second: Replacement) -> float:
    penalty = spread(0.0)
    for column in range(t.week_end, s.totals.shape[1], WIDTH):
        missed = misses(t, s, column - t.week_end, first, second)
        penalty = penalty + load(s.weight, first.day, column) * violation(t, first.day, column, missed)
    return total(penalty)


@inner
def most_saved(t: Tables, s: State, day: int, old: int) -> float:
    """The most that taking out a serving can save on its day: its cost, its clashes and all the day's penalties."""
    return s.cost[day, old] + clash_penalty(t, s, day, old) + s.penalty[day] + s.risk_penalty[day]


@inner
def is_promising(t: Tables, s: State, day: int, old: int, new: int, allowance: float) -> bool:
    """Whether a candidate's cost, first limit and day rows stay within the allowance. Nearly all moves end here."""
    left = allowance - s.cost[day, new] - own_clash_penalty(t, s, day, old, new)
    if (left < 0) | (not s.addable[day, new]):
        return False
    penalty = spread(0.0)
    for column in range(0, t.day_end, WIDTH):
        totals = load(s.totals, day, column) + load(t.coefficients, new, column) - load(t.coefficients, old, column)
        penalty = penalty + load(s.weight, day, column) * violation(t, day, column, totals)
    return total(penalty) <= left


@inner
def is_accepted(t: Tables, s: State, first: Replacement, second: Replacement, threshold: float) -> bool:
    """Whether a move raises cost plus penalties by at most the threshold. Cheap parts come first, to leave early."""
    days, day, other_day = len(s.counts), first.day, second.day
    week, other_week = days + day // WEEK, days + other_day // WEEK
    none = unchanged(t, day)
    left = threshold - (s.cost[day, first.new] - s.cost[day, first.old])
    left -= s.cost[other_day, second.new] - s.cost[other_day, second.old]
    left += s.penalty[day] + s.risk_penalty[day] + s.penalty[week]
    same_day, same_week = second if other_day == day else none, second if other_week == week else none
    left -= _row_penalty(t, s, day, 0, t.day_end, first, same_day)
    left -= _row_penalty(t, s, week, t.day_end, t.week_end, first, same_week)
    if other_day != day:
        left += s.penalty[other_day] + s.risk_penalty[other_day]
        left -= _row_penalty(t, s, other_day, 0, t.day_end, second, none)
        if other_week != week:
            left += s.penalty[other_week] - _row_penalty(t, s, other_week, t.day_end, t.week_end, second, none)
    if left + clash_penalty(t, s, day, first.old) + clash_penalty(t, s, other_day, second.old) < 0:
        return False
    left -= clash_penalty_change(t, s, first, second)
    if left < 0:
        return False
    left -= _risk_penalty(t, s, first, same_day)
    if other_day != day and left >= 0:
        left -= _risk_penalty(t, s, second, none)
    return left >= 0
