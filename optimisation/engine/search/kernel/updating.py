"""Making a move, and bringing the running totals and penalties in line with the menu."""

from ...problem import WEEK
from .arrays import Integers, Replacement, State, Tables
from .compiling import compiled, inner, merged, signed
from .evaluation import misses, violation
from .lanes import WIDTH, load, spread, store, total
from .sums import add_up_rows, add_up_scenarios, needs_fresh_sums, no_effect, note_new_day, note_replacement
from .windows import count_in_windows


@inner
def judge(t: Tables, s: State, period: int) -> None:
    """Work out a period's penalties, and whether it breaks a rule, from its totals and weights."""
    penalty = risk_penalty = broken = spread(0.0)
    for column in range(0, s.totals.shape[1], WIDTH):
        outside = violation(t, period, column, load(s.totals, period, column))
        broken = broken + outside * load(t.is_rule, 0, column)
        if column < t.menu_end:
            penalty = penalty + outside * load(s.weight, period, column)
        else:
            risk_penalty = risk_penalty + outside * load(s.weight, period, column)
    s.penalty[period], s.risk_penalty[period] = total(penalty), total(risk_penalty)
    s.faults[0] += int(total(broken) > 0) - int(s.broken[period])
    s.broken[period] = total(broken) > 0


@inner
def _add_up_periods(s: State, period: int, first: int, end: int, first_column: int, end_column: int) -> None:
    for column in range(first_column, end_column, WIDTH):
        totals = spread(0.0)
        for part in range(first, end):
            totals = totals + load(s.totals, part, column)
        store(s.totals, period, column, totals)


@inner
def _spread_overshoot(t: Tables, s: State, day: int) -> None:
    """Work out the overshoot of a day's span, and give each of its days an equal part."""
    first = day if t.goal_days == 1 else day - day % t.goal_days
    end, daily, main = min(len(s.counts), first + t.goal_days), 0.0, 0.0
    for other in range(first, end):
        daily += s.day_goal_shares[other, 0] - 1
        main += s.day_goal_shares[other, 1] - 1
    for other in range(first, end):
        s.day_overshoot[other] = (max(0.0, daily) + max(0.0, main)) / (end - first)


@inner
def _add_up(t: Tables, s: State, day: int) -> None:
    """Sum the rows of a day, its week and the menu afresh, and judge each."""
    days, week, menu = len(s.counts), day // WEEK, len(s.penalty) - 1
    add_up_rows(t, s, day)
    _spread_overshoot(t, s, day)
    none = no_effect(t, day)
    for column in range(t.menu_end, s.totals.shape[1], WIDTH):
        store(s.totals, day, column, misses(t, s, column - t.menu_end, none, none))
    _add_up_periods(s, days + week, week * WEEK, min(days, (week + 1) * WEEK), t.day_end, t.menu_end)
    _add_up_periods(s, menu, days, menu, t.week_end, t.menu_end)
    for level in range(2 + (t.menu_end > t.week_end)):
        judge(t, s, (day, days + week, menu)[level])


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
    note_replacement(t, s, change)


@merged
def make_move(t: Tables, s: State, first: Replacement, second: Replacement, refresh: bool) -> None:
    """Scenario totals drift by rounding. They are summed afresh on request, and where a verdict rests on them."""
    for change in (first, second):
        _replace(t, s, change)
    for part in range(1 + (second.day != first.day)):
        changed = second.day if part else first.day
        for is_fresh in range(2):
            _add_up(t, s, changed)
            if is_fresh or not (refresh or needs_fresh_sums(t, s, changed)):
                break
            add_up_scenarios(t, s, changed)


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
        note_new_day(t, s, day)
        add_up_scenarios(t, s, day)
        _add_up(t, s, day)
