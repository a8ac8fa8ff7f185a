"""A day's sums where every guest has one serving of every dish. A replacement is then its own effect."""

from typing import Any

import numpy as np

from .arrays import Replacement, State, Tables
from .compiling import inner, signed
from .lanes import WIDTH, load, spread, store
from .random_bits import CANDIDATE_BIT, TARGET_BIT, free_serving


@inner
def may_try(t: Tables, s: State, first: Replacement, second: Replacement) -> bool:
    return True


@inner
def effects_of(t: Tables, s: State, first: Replacement, second: Replacement) -> tuple[Replacement, Replacement]:
    return first, second


@inner
def no_effect(t: Tables, day: int) -> Replacement:
    return Replacement(day, len(t.dish) - 1, len(t.dish) - 1)


@inner
def share_cost_change(t: Tables, s: State, first: Replacement, second: Replacement) -> float:
    return np.float32(-0.0)  # type: ignore[return-value]


@inner
def rows_after_one(t: Tables, s: State, totals: Any, column: int, first: Replacement, second: Replacement) -> Any:
    return totals + load(t.coefficients, first.new, column) - load(t.coefficients, first.old, column)


@inner
def rows_after(t: Tables, s: State, totals: Any, column: int, first: Replacement, second: Replacement) -> Any:
    added = load(t.coefficients, first.new, column) + load(t.coefficients, second.new, column)
    dropped = load(t.coefficients, first.old, column) + load(t.coefficients, second.old, column)
    return totals + added - dropped


@inner
def scenario_after(t: Tables, s: State, totals: Any, at: int, first: Replacement, second: Replacement) -> Any:
    amounts, other_new, other_old = t.scenario_amounts, t.dish[second.new], t.dish[second.old]
    totals = totals + load(amounts, t.dish[first.new], at) - load(amounts, t.dish[first.old], at)
    if other_new != other_old:
        totals = totals + load(amounts, other_new, at) - load(amounts, other_old, at)
    return totals


@inner
def note_replacement(t: Tables, s: State, change: Replacement) -> None:
    new, old = t.dish[change.new], t.dish[change.old]
    for at in range(0, s.scenario_totals.shape[1] * (new != old), WIDTH):
        step = load(t.scenario_amounts, new, at) - load(t.scenario_amounts, old, at)
        store(s.scenario_totals, change.day, at, load(s.scenario_totals, change.day, at) + step)


@inner
def note_new_day(t: Tables, s: State, day: int) -> None:
    pass


@inner
def add_up_rows(t: Tables, s: State, day: int) -> None:
    for column in range(0, t.menu_end, WIDTH):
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
    s.day_cost[day], s.day_goal_shares[day, 0], s.day_goal_shares[day, 1] = cost, daily, main


@inner
def add_up_scenarios(t: Tables, s: State, day: int) -> None:
    for at in range(0, s.scenario_totals.shape[1], WIDTH):
        totals = spread(0.0)
        for place in range(s.counts[day]):
            totals = totals + load(t.scenario_amounts, t.dish[s.served[day, place]], at)
        store(s.scenario_totals, day, at, totals)


@inner
def needs_fresh_sums(t: Tables, s: State, day: int) -> bool:
    return not s.broken[day]


@inner
def partner_in_course(t: Tables, s: State, day: int, old: int, bits: int) -> int:
    """The places take turns in a scrambled order."""
    partner, earliest, course = len(t.dish) - 1, 64, t.course[old]
    for place in range(s.fixed[day], s.counts[day]):
        turn = (place * 23 + (bits >> CANDIDATE_BIT)) & 63 if t.course[s.served[day, place]] == course else 64
        partner, earliest = (signed(s.served[day, place]), turn) if turn < earliest else (partner, earliest)
    return partner


@inner
def partner_in_day(t: Tables, s: State, day: int, old: int, bits: int) -> int:
    return free_serving(s, day, bits, TARGET_BIT)
