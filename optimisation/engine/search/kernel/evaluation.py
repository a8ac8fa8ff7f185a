"""What a move would do to the cost and the penalties, worked out from running totals without making it."""

from typing import Any

from ...problem import WEEK
from .arrays import Replacement, State, Tables
from .compiling import inner
from .lanes import WIDTH, larger, load, spread, total
from .sums import effects_of, may_try, no_effect, rows_after, rows_after_one, scenario_after, share_cost_change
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
def _row_penalty(t: Tables, s: State, period: int, start: int, end: int, first: Any, second: Any) -> float:
    """The penalty of a period's rows in columns start..end, after both effects."""
    penalty = spread(0.0)
    for column in range(start, end, WIDTH):
        totals = rows_after(t, s, load(s.totals, period, column), column, first, second)
        penalty = penalty + load(s.weight, period, column) * violation(t, period, column, totals)
    return total(penalty)


@inner
def misses(t: Tables, s: State, side: int, first: Any, second: Any) -> Any:
    """The largest or the expected miss of a vector of risk sides, after both effects on the first's day."""
    bound, so_far = load(t.risk_bound, 0, side), spread(0.0)
    for scenario in range(len(t.probabilities)):
        at = side * len(t.probabilities) + scenario * WIDTH
        miss = scenario_after(t, s, load(s.scenario_totals, first.day, at) - bound, at, first, second)
        if t.expected:
            so_far = so_far + spread(t.probabilities[scenario]) * larger(miss, spread(0.0))
        else:
            so_far = larger(miss, so_far)
    return so_far


@inner
def _risk_penalty(t: Tables, s: State, first: Any, second: Any) -> float:
    penalty = spread(0.0)
    for column in range(t.menu_end, s.totals.shape[1], WIDTH):
        missed = misses(t, s, column - t.menu_end, first, second)
        penalty = penalty + load(s.weight, first.day, column) * violation(t, first.day, column, missed)
    return total(penalty)


@inner
def most_saved(t: Tables, s: State, day: int, old: int) -> float:
    """The most that taking out a serving can save, shares aside: its cost, its clashes and its periods' penalties."""
    saved = s.cost[day, old] + clash_penalty(t, s, day, old) + s.penalty[day] + s.risk_penalty[day]
    return saved + s.penalty[len(s.counts) + day // WEEK] + s.penalty[len(s.penalty) - 1]


@inner
def is_promising(t: Tables, s: State, day: int, old: int, new: int, allowance: float) -> bool:
    """Whether a candidate's cost, first limit and day rows stay within the allowance. Nearly all moves end here."""
    change, none = Replacement(day, old, new), unchanged(t, day)
    if not may_try(t, s, change, none):
        return False
    first, second = effects_of(t, s, change, none)
    left = allowance - (s.cost[day, new] + share_cost_change(t, s, first, second))
    left -= own_clash_penalty(t, s, day, old, new)
    if (left < 0) | (not s.addable[day, new]):
        return False
    penalty = spread(0.0)
    for column in range(0, t.day_end, WIDTH):
        totals = rows_after_one(t, s, load(s.totals, day, column), column, first, second)
        penalty = penalty + load(s.weight, day, column) * violation(t, day, column, totals)
    return total(penalty) <= left


@inner
def is_accepted(t: Tables, s: State, first: Replacement, second: Replacement, threshold: float) -> bool:
    """Whether a move raises cost plus penalties by at most the threshold. Cheap parts come first, to leave early."""
    if not may_try(t, s, first, second):
        return False
    days, day, other_day = len(s.counts), first.day, second.day
    week, other_week, menu = days + day // WEEK, days + other_day // WEEK, len(s.penalty) - 1
    own, other = effects_of(t, s, first, second)
    none = no_effect(t, day)
    left = threshold - (s.cost[day, first.new] - s.cost[day, first.old])
    left -= s.cost[other_day, second.new] - s.cost[other_day, second.old] + share_cost_change(t, s, own, other)
    left += s.penalty[day] + s.risk_penalty[day] + s.penalty[week]
    same_day, same_week = other if other_day == day else none, other if other_week == week else none
    left -= _row_penalty(t, s, day, 0, t.day_end, own, same_day)
    left -= _row_penalty(t, s, week, t.day_end, t.week_end, own, same_week)
    if t.menu_end > t.week_end:
        left += s.penalty[menu] - _row_penalty(t, s, menu, t.week_end, t.menu_end, own, other)
    if other_day != day:
        left += s.penalty[other_day] + s.risk_penalty[other_day]
        left -= _row_penalty(t, s, other_day, 0, t.day_end, other, none)
        if other_week != week:
            left += s.penalty[other_week] - _row_penalty(t, s, other_week, t.day_end, t.week_end, other, none)
    if left + clash_penalty(t, s, day, first.old) + clash_penalty(t, s, other_day, second.old) < 0:
        return False
    left -= clash_penalty_change(t, s, first, second)
    if left < 0:
        return False
    left -= _risk_penalty(t, s, own, same_day)
    if other_day != day and left >= 0:
        left -= _risk_penalty(t, s, other, none)
    return left >= 0
