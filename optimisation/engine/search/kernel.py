"""The compiled inner loop: annealing over a menu whose rules carry weights that rise while they are broken.

Functions that call each other must share this file, since numba's cache watches one file: touch it after a change to
`lanes.py` or `tables.py`. None allocates, so reference counting is off and the interpreter's lock is released.
`t` is always the `Tables` and `s` the `State`.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from ..problem import WEEK
from .lanes import WIDTH, larger, load, spread, store, total, where_positive
from .tables import OFFERS, Integers, State, Tables

compiled: Any = njit(cache=True, nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)  # type: ignore[call-overload]
inner: Any = njit(_nrt=False, error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)  # type: ignore[call-overload]

signed: Any = np.int64

# Overshoot outranks cost. The search compares this sum; `incumbent.py` has the last word.
OVERSHOOT_RANK = 1e5
STEPS_PER_REWEIGHING = 32
# How much worse than now a move may be, in temperatures: evenly spaced quantiles of the exponential distribution.
TOLERATED = -np.log((np.arange(1024, dtype=np.float32) + 0.5) / 1024)
# The kinds of move. Those up to ADD bring in one of the offers.
REPLACE, REPLACE_COURSE, REPLACE_MEAL, ADD, DROP, MOVE, SWAP_MEALS, TRADE, REPLACE_TWO = range(9)
SHORTLIST = 8  # offers tried in one such move


class Pace(NamedTuple):
    temperature: float
    # What each reweighing multiplies the weight of a broken rule by, and that of a kept one.
    rise: float
    fall: float
    limit_rise: float
    limit_fall: float
    least_limit_weight: float
    most_limit_weight: float
    # Leave days alone as soon as they break nothing, and stop at the first valid menu.
    mending: bool


class Change(NamedTuple):
    """On `day`, the serving `new` takes the place of `old`. Either may be nothing."""

    day: int
    old: int
    new: int


@inner
def _random(s: State) -> int:
    """63 random bits (SplitMix64)."""
    s.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = s.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return signed((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))


@inner
def _below(bits: int, count: int) -> int:
    """A number in 0..count-1 from the lowest 15 bits."""
    return ((bits & 0x7FFF) * count) >> 15


@inner
def _outside(t: Tables, period: int, column: int, totals: Any) -> Any:
    return larger(larger(totals - load(t.high, period, column), load(t.low, period, column) - totals), spread(0.0))


@inner
def _row_penalty(t: Tables, s: State, period: int, start: int, end: int, first: Change, second: Change) -> float:
    """The penalty of a period's rows in columns start..end, were both changes made in it."""
    penalty, rows = spread(0.0), t.coefficients
    for column in range(start, end, WIDTH):
        added = load(rows, first.new, column) + load(rows, second.new, column)
        dropped = load(rows, first.old, column) + load(rows, second.old, column)
        totals = load(s.totals, period, column) + added - dropped
        penalty = penalty + load(s.weight, period, column) * _outside(t, period, column, totals)
    return total(penalty)


@inner
def _misses(t: Tables, s: State, side: int, first: Change, second: Change) -> Any:
    """The max or expected penalty of a vector of risk sides, were both changes made on the first's day."""
    amounts, bound = t.scenario_amounts, load(t.risk_bound, 0, side)
    new, old, other_new, other_old = t.dish[first.new], t.dish[first.old], t.dish[second.new], t.dish[second.old]
    misses = spread(0.0)
    for scenario in range(len(t.probabilities)):
        at = side * len(t.probabilities) + scenario * WIDTH
        miss = load(s.scenario_totals, first.day, at) - bound + load(amounts, new, at) - load(amounts, old, at)
        if other_new != other_old:
            miss = miss + load(amounts, other_new, at) - load(amounts, other_old, at)
        if t.expected:
            misses = misses + spread(t.probabilities[scenario]) * larger(miss, spread(0.0))
        else:
            misses = larger(miss, misses)
    return misses


@inner
def _risk_penalty(t: Tables, s: State, first: Change, second: Change) -> float:
    penalty = spread(0.0)
    for column in range(t.week_end, s.totals.shape[1], WIDTH):
        misses = _misses(t, s, column - t.week_end, first, second)
        penalty = penalty + load(s.weight, first.day, column) * _outside(t, first.day, column, misses)
    return total(penalty)


@inner
def _nudge(t: Tables, s: State, serving: int, sign: int, day: int, other_day: int) -> float:
    """Count a serving in or out as seen from two days only, and return what that does to the penalty of clashes."""
    change = np.float32(0.0)
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = np.uint32(t.limits[np.uint32(entry)])
        crowd = s.crowd[limit, day]
        change += s.limit_weight[limit] * np.float32(sign * max(0, crowd + (sign > 0) - t.most[limit]))
        s.crowd[limit, day] = crowd + sign
        if other_day != day and t.distance[day, other_day] < t.span[limit]:
            s.crowd[limit, other_day] += sign
    return change  # type: ignore[return-value]


@inner
def _clash_change(t: Tables, s: State, first: Change, second: Change, sign: int) -> float:
    """Nudge the crowds by both changes (sign 1) or back (sign -1)."""
    change = _nudge(t, s, first.old, -sign, first.day, second.day) + _nudge(
        t, s, first.new, sign, first.day, second.day
    )
    if second.old != second.new:
        change += _nudge(t, s, second.old, -sign, second.day, first.day)
        change += _nudge(t, s, second.new, sign, second.day, first.day)
    return change


@inner
def _count(t: Tables, s: State, day: int, serving: int, sign: int) -> None:
    """Count a serving in or out of its limits, on every day."""
    s.addable[day, serving] = sign < 0
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = t.limits[entry]
        clashes = sign * max(0, s.crowd[limit, day] + (sign > 0) - t.most[limit])
        s.clashes[limit] += clashes
        s.faults[0] += clashes
        span = t.span[limit]
        for other in range(len(s.counts)):
            s.crowd[limit, other] += sign * (t.distance[day, other] < span)


@inner
def _judge(t: Tables, s: State, period: int) -> None:
    """Bring a period's penalties and its verdict in line with its totals and weights."""
    penalty = risk_penalty = broken = spread(0.0)
    for column in range(0, s.totals.shape[1], WIDTH):
        outside = _outside(t, period, column, load(s.totals, period, column))
        broken = broken + outside * load(t.is_rule, 0, column)
        if column < t.week_end:
            penalty = penalty + outside * load(s.weight, period, column)
        else:
            risk_penalty = risk_penalty + outside * load(s.weight, period, column)
    s.penalty[period], s.risk_penalty[period] = total(penalty), total(risk_penalty)
    s.faults[0] += int(total(broken) > 0) - int(s.broken[period])
    s.broken[period] = total(broken) > 0


@inner
def _add_up(t: Tables, s: State, day: int) -> None:
    """Sum a day's rows and its week's afresh, and judge both."""
    days, nothing = len(s.counts), len(t.dish) - 1
    for column in range(0, t.week_end, WIDTH):
        totals = spread(0.0)
        for place in range(s.counts[day]):
            totals = totals + load(t.coefficients, s.served[day, place], column)
        store(s.totals, day, column, totals)
    cost = daily = main = 0.0
    for place in range(s.counts[day]):
        serving = s.served[day, place]
        cost += s.cost[day, serving]
        daily += t.goal_shares[serving, 0]
        main += t.goal_shares[serving, 1]
    s.day_cost[day], s.day_overshoot[day] = cost, max(0.0, daily - 1) + max(0.0, main - 1)
    unchanged = Change(day, nothing, nothing)
    for column in range(t.week_end, s.totals.shape[1], WIDTH):
        store(s.totals, day, column, _misses(t, s, column - t.week_end, unchanged, unchanged))
    week = day // WEEK
    for column in range(t.day_end, t.week_end, WIDTH):
        totals = spread(0.0)
        for other in range(week * WEEK, min(days, (week + 1) * WEEK)):
            totals = totals + load(s.totals, other, column)
        store(s.totals, days + week, column, totals)
    for period in (day, days + week):
        _judge(t, s, period)


@inner
def _add_up_scenarios(t: Tables, s: State, day: int) -> None:
    for at in range(0, s.scenario_totals.shape[1], WIDTH):
        totals = spread(0.0)
        for place in range(s.counts[day]):
            totals = totals + load(t.scenario_amounts, t.dish[s.served[day, place]], at)
        store(s.scenario_totals, day, at, totals)


@inner
def _make(t: Tables, s: State, change: Change) -> None:
    day, nothing = change.day, len(t.dish) - 1
    if change.old != nothing:
        _count(t, s, day, change.old, -1)
        place = s.fixed[day]
        while s.served[day, place] != change.old:
            place += 1
        s.counts[day] -= 1
        s.served[day, place] = s.served[day, s.counts[day]]
    if change.new != nothing:
        _count(t, s, day, change.new, 1)
        s.served[day, s.counts[day]] = change.new
        s.counts[day] += 1
        s.taken[change.new] += 1
    new, old = t.dish[change.new], t.dish[change.old]
    for at in range(0, s.scenario_totals.shape[1] * (new != old), WIDTH):
        step = load(t.scenario_amounts, new, at) - load(t.scenario_amounts, old, at)
        store(s.scenario_totals, day, at, load(s.scenario_totals, day, at) + step)


@inner
def _keep_if_best(s: State) -> None:
    value = 0.0
    for day in range(len(s.counts)):
        value += s.day_cost[day] + OVERSHOOT_RANK * s.day_overshoot[day]
    if value < s.best_value[0] and abs(value - s.stale_value[0]) > 1e-9:
        s.best_value[0] = value
        for day in range(len(s.counts)):
            s.best_count[day] = s.counts[day]
            for place in range(s.counts[day]):
                s.best_served[day, place] = s.served[day, place]


@inner
def _reweigh(t: Tables, s: State, period: int, pace: Pace) -> None:
    """Raise the weights of a period's broken rows, and ease the others."""
    for column in range(0, s.totals.shape[1], WIDTH):
        outside = _outside(t, period, column, load(s.totals, period, column))
        weight = load(s.weight, period, column) * where_positive(outside, spread(pace.rise), spread(pace.fall))
        weight = larger(weight, load(s.least_weight, 0, column))
        most = load(s.most_weight, 0, column)
        store(s.weight, period, column, where_positive(weight - most, most, weight))
    _judge(t, s, period)


@inner
def _reweigh_limits(s: State, pace: Pace) -> None:
    rise, fall = np.float32(pace.limit_rise), np.float32(pace.limit_fall)
    least, most = np.float32(pace.least_limit_weight), np.float32(pace.most_limit_weight)
    for limit in range(len(s.clashes)):
        s.limit_weight[limit] = min(max(s.limit_weight[limit] * (rise if s.clashes[limit] else fall), least), most)


@inner
def _is_troubled(t: Tables, s: State, day: int) -> bool:
    """Whether a day has a part in any broken rule."""
    troubled = s.broken[day] | s.broken[len(s.counts) + day // WEEK]
    for place in range(s.fixed[day], s.counts[day]):
        troubled |= _relief(t, s, day, signed(s.served[day, place])) > 0
    return troubled


@inner
def _first_promising(t: Tables, s: State, day: int, old: int, slot: int, bits: int, room: float) -> int:
    """The first of a few offers whose cost, clashes and day rows leave room for it to replace `old`, or nothing.

    Nearly all the moves tried end here, which is why this loop is apart from the full test.
    """
    nothing = len(t.dish) - 1
    room += s.cost[day, old] + _relief(t, s, day, old) + s.penalty[day] + s.risk_penalty[day]
    room += s.penalty[len(s.counts) + day // WEEK]
    for turn in range(SHORTLIST):
        new = signed(s.offers[slot, (bits + turn) & (OFFERS - 1)])
        limit = t.own_limit[new]
        crowd = s.crowd[limit, day] - (limit == t.own_limit[old])
        left = room - s.cost[day, new] - s.limit_weight[limit] * np.float32(crowd >= t.most[limit])
        if (left < 0) | (not s.addable[day, new]):
            continue
        penalty = spread(0.0)
        for column in range(0, t.day_end, WIDTH):
            totals = load(s.totals, day, column) + load(t.coefficients, new, column) - load(t.coefficients, old, column)
            penalty = penalty + load(s.weight, day, column) * _outside(t, day, column, totals)
        if total(penalty) <= left:
            return new
    return nothing


@inner
def _trading_partner(t: Tables, s: State, day: int, course: int, bits: int) -> int:
    """One of a day's free servings of a course, or nothing. The places take turns in a scrambled order."""
    partner, earliest = len(t.dish) - 1, 64
    for place in range(s.fixed[day], s.counts[day]):
        turn = (place * 23 + bits) & 63 if t.course[s.served[day, place]] == course else 64
        partner, earliest = (signed(s.served[day, place]), turn) if turn < earliest else (partner, earliest)
    return partner


@inner
def _propose(t: Tables, s: State, day: int, room: float) -> tuple[Change, Change]:
    """A random move on a day, as two changes. The first changes nothing if the move drawn cannot be made."""
    days, nothing, meals = len(s.counts), len(t.dish) - 1, t.at_meal.shape[1]
    bits, free = _random(s), s.counts[day] - s.fixed[day]
    kind, pick, other_pick, offer = s.moves[bits & 0xFF] if free else ADD, bits >> 8, bits >> 23, bits >> 38
    none = Change(day, nothing, nothing)
    old = nothing if kind == ADD else signed(s.served[day, s.fixed[day] + _below(pick, free)])
    if kind <= ADD:
        any_course = len(s.offers) - meals
        meal = signed(t.meal[old]) if kind == REPLACE_COURSE else _below(other_pick, meals)
        slot = signed(t.slot[old]) if kind == REPLACE else any_course + meal
        if kind == REPLACE_MEAL:
            slot = signed(t.slot[t.at_meal[old, meal]]) if t.at_meal[old, meal] != nothing else slot
        new = _first_promising(t, s, day, old, slot, offer, room)
        return none if new == nothing else Change(day, old, new), none
    if kind == DROP:
        return Change(day, old, nothing), none
    if kind == MOVE:
        new = signed(t.at_meal[old, _below(other_pick, meals)])
        return Change(day, old, new) if s.addable[day, new] else none, none

    other_day = day
    if kind == TRADE:
        # Most dishes that are worth trading recur as soon as their gap allows, so they can only shift a little.
        other_day += _below(other_pick, days) if offer & 0x100 else (days - 1 if offer & 0x200 else 1)
        other_day -= days * (other_day >= days)
        other = _trading_partner(t, s, other_day, t.course[old], offer)
    else:
        other = signed(s.served[day, s.fixed[day] + _below(other_pick, free)])
    if kind == REPLACE_TWO:
        new, other_new = (
            s.offers[t.slot[old], offer & (OFFERS - 1)],
            s.offers[t.slot[other], (offer >> 12) & (OFFERS - 1)],
        )
    else:
        new, other_new = t.at_meal[other, t.meal[old]], t.at_meal[old, t.meal[other]]
    if t.dish[other] == t.dish[old] or new == other_new or not (s.addable[day, new] & s.addable[other_day, other_new]):
        return none, none
    return Change(day, old, signed(new)), Change(other_day, other, signed(other_new))


@inner
def _is_accepted(t: Tables, s: State, first: Change, second: Change, room: float) -> bool:
    """Whether a move worsens cost and penalties by less than `room`. The cheap parts come first, to leave early."""
    days, nothing = len(s.counts), len(t.dish) - 1
    day, other_day = first.day, second.day
    week, other_week = days + day // WEEK, days + other_day // WEEK
    none = Change(day, nothing, nothing)
    room -= s.cost[day, first.new] - s.cost[day, first.old]
    room -= s.cost[other_day, second.new] - s.cost[other_day, second.old]
    room += s.penalty[day] + s.risk_penalty[day] + s.penalty[week]
    same_day, same_week = second if other_day == day else none, second if other_week == week else none
    room -= _row_penalty(t, s, day, 0, t.day_end, first, same_day)
    room -= _row_penalty(t, s, week, t.day_end, t.week_end, first, same_week)
    if other_day != day:
        room += s.penalty[other_day] + s.risk_penalty[other_day]
        room -= _row_penalty(t, s, other_day, 0, t.day_end, second, none)
        if other_week != week:
            room += s.penalty[other_week] - _row_penalty(t, s, other_week, t.day_end, t.week_end, second, none)
    if room + _relief(t, s, day, first.old) + _relief(t, s, other_day, second.old) < 0:
        return False
    room -= _clash_change(t, s, first, second, 1)
    _clash_change(t, s, first, second, -1)
    if room < 0:
        return False
    room -= _risk_penalty(t, s, first, same_day)
    if other_day != day and room >= 0:
        room -= _risk_penalty(t, s, second, none)
    return room >= 0


@inner
def _relief(t: Tables, s: State, day: int, serving: int) -> float:
    """The penalty of the clashes that a serving is part of."""
    relief = np.float32(0.0)
    for entry in range(t.first_limit[serving], t.first_limit[serving + 1]):
        limit = np.uint32(t.limits[np.uint32(entry)])
        relief += s.limit_weight[limit] * np.float32(max(0, s.crowd[limit, day] - t.most[limit]))
    return relief  # type: ignore[return-value]


@njit(inline="always")  # merged into `walk` before compiling, which spares optimising all of it twice
def _step(t: Tables, s: State, day: int, temperature: float) -> bool:
    """Try one move, and say whether it was made."""
    bits = _random(s)
    room = np.float32(temperature) * TOLERATED[bits & 1023]
    first, second = _propose(t, s, day, room)
    if first.old == first.new or not _is_accepted(t, s, first, second, room):
        return False
    for change in (first, second):
        _make(t, s, change)
    for part in range(1 + (second.day != first.day)):
        changed = second.day if part else first.day
        # The scenario totals drift by rounding. A day counts as valid only on fresh sums, the same that `put` makes.
        for is_fresh in range(2):
            _add_up(t, s, changed)
            if is_fresh or (s.broken[changed] and bits >> 58):
                break
            _add_up_scenarios(t, s, changed)
    return True


@compiled
def walk(t: Tables, s: State, focus: Integers, steps: int, pace: Pace) -> int:
    """Try about `steps` moves that start on the days in focus, keeping the best valid menu met. Returns how many."""
    days, tried = len(s.counts), 0
    for period in range(len(s.broken)):
        _judge(t, s, period)  # the caller may have changed the weights
    while tried < steps and (s.faults[0] or not pace.mending):
        tried += 1
        for listed in focus:
            day = signed(listed)
            if pace.mending and not _is_troubled(t, s, day):
                continue
            for _ in range(STEPS_PER_REWEIGHING):
                tried += 1
                if _step(t, s, day, pace.temperature):
                    if s.faults[0] == 0:
                        _keep_if_best(s)
                    if pace.mending and not _is_troubled(t, s, day):
                        break
            _reweigh(t, s, day, pace)
        for week in range(focus[0] // WEEK, focus[-1] // WEEK + 1):
            _reweigh(t, s, days + week, pace)
        if pace.limit_rise > 1:
            _reweigh_limits(s, pace)
    return tried


@compiled
def put(t: Tables, s: State, served: Integers, count: Integers) -> None:
    """Make the state hold this menu, whose days list their required servings first."""
    for day in range(len(s.counts)):
        same = count[day] == s.counts[day] > 0
        for place in range(count[day]):
            same &= served[day, place] == s.served[day, place]
        if same:
            continue
        for place in range(s.counts[day]):
            _count(t, s, day, signed(s.served[day, place]), -1)
        s.counts[day] = count[day]
        for place in range(count[day]):
            s.served[day, place] = served[day, place]
            _count(t, s, day, signed(served[day, place]), 1)
        _add_up_scenarios(t, s, day)
        _add_up(t, s, day)
