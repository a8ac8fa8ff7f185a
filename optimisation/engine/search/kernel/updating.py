"""Making a move, and bringing the running totals and penalties in line with the menu."""

from ...problem import WEEK
from .arrays import Integers, Replacement, State, Tables
from .compiling import compiled, inner, merged, signed
from .evaluation import misses, unchanged, violation
from .lanes import WIDTH, load, spread, store, total
from .windows import count_in_windows


@inner
def judge(t: Tables, s: State, period: int) -> None:
    """Work out a period's penalties, and whether it breaks a rule, from its totals and weights."""
    penalty = risk_penalty = broken = spread(0.0)
    for column in range(0, s.totals.shape[1], WIDTH):
        outside = violation(t, period, column, load(s.totals, period, column))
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
    days = len(s.counts)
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
    for column in range(t.week_end, s.totals.shape[1], WIDTH):
        store(s.totals, day, column, misses(t, s, column - t.week_end, unchanged(t, day), unchanged(t, day)))
    week = day // WEEK
    for column in range(t.day_end, t.week_end, WIDTH):
        totals = spread(0.0)
        for other in range(week * WEEK, min(days, (week + 1) * WEEK)):
            totals = totals + load(s.totals, other, column)
        store(s.totals, days + week, column, totals)
    for period in (day, days + week):
        judge(t, s, period)


@inner
def _add_up_scenarios(t: Tables, s: State, day: int) -> None:
    for at in range(0, s.scenario_totals.shape[1], WIDTH):
        totals = spread(0.0)
        for place in range(s.counts[day]):
            totals = totals + load(t.scenario_amounts, t.dish[s.served[day, place]], at)
        store(s.scenario_totals, day, at, totals)


@inner
def _replace(t: Tables, s: State, change: Replacement) -> None:
    day, nothing = change.day, len(t.dish) - 1
    if change.old != nothing:
        count_in_windows(t, s, day, change.old, -1)
        place = s.fixed[day]
        while s.served[day, place] != change.old:
            place += 1
        s.counts[day] -= 1
        s.served[day, place] = s.served[day, s.counts[day]]
    if change.new != nothing:
        count_in_windows(t, s, day, change.new, 1)
        s.served[day, s.counts[day]] = change.new
        s.counts[day] += 1
        s.taken[change.new] += 1
    new, old = t.dish[change.new], t.dish[change.old]
    for at in range(0, s.scenario_totals.shape[1] * (new != old), WIDTH):
        step = load(t.scenario_amounts, new, at) - load(t.scenario_amounts, old, at)
        store(s.scenario_totals, day, at, load(s.scenario_totals, day, at) + step)


@merged
def make_move(t: Tables, s: State, first: Replacement, second: Replacement, refresh: bool) -> None:
    """Scenario totals drift by rounding. They are summed afresh on request, and before a day counts as valid."""
    for change in (first, second):
        _replace(t, s, change)
    for part in range(1 + (second.day != first.day)):
        changed = second.day if part else first.day
        for is_fresh in range(2):
            _add_up(t, s, changed)
            if is_fresh or (s.broken[changed] and not refresh):
                break
            _add_up_scenarios(t, s, changed)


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
            count_in_windows(t, s, day, signed(s.served[day, place]), -1)
        s.counts[day] = count[day]
        for place in range(count[day]):
            s.served[day, place] = served[day, place]
            count_in_windows(t, s, day, signed(served[day, place]), 1)
        _add_up_scenarios(t, s, day)
        _add_up(t, s, day)
