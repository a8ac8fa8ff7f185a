"""A day's sums where guests choose among a station's dishes.

Every slot (a course at a meal) keeps its own sums, and a day's are the sums of its slots'. With `D` the sum of the
draws on offer, a slot adds to each row

    Σ whole[f] + mean,   where   mean = Σ shared[f] / D

so replacing `old` by `new`, which makes `D'` of `D`, changes it by

    whole[new] − whole[old] + (shared[new] − shared[old]) / D' + mean × (D − D') / D'

Off stations the draws and `shared` are zero. `StationTables` says what `whole` and `shared` hold.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import COST, DAILY, DRAWS, MAIN, MEAN_COST, Replacement, State, Tables
from .compiling import inner, signed
from .lanes import WIDTH, larger, load, spread, store, total
from .random_bits import CANDIDATE_BIT, PARTNER_BIT, below

# As a share of a total: some hundred times what rounding adds up to between two fresh sums.
MOST_DRIFT = 1e-4


class Effect(NamedTuple):
    """A replacement within one slot, with what it does to the shares there."""

    day: int
    old: int
    new: int
    old_term: int
    new_term: int
    place: int  # the slot's row in the state's sums
    inverse: float  # 1 / D'
    rescale: float  # (D − D') / D'


@inner
def _place(t: Tables, day: int, slot: int) -> int:
    return day * t.stations.least.shape[1] + signed(slot)


@inner
def _changes_slot(t: Tables, change: Replacement) -> bool:
    nothing = len(t.dish) - 1
    return (t.slot[change.old] != t.slot[change.new]) | ((change.old == nothing) != (change.new == nothing))


@inner
def may_try(t: Tables, s: State, first: Replacement, second: Replacement) -> bool:
    """Shares make one dish fewer cost next to nothing, so counts are kept within their limits, not priced."""
    if not (_changes_slot(t, first) | _changes_slot(t, second)):
        return True
    day, nothing, sizes = first.day, len(t.dish) - 1, s.stations.sizes
    old_slot, new_slot = t.slot[first.old], t.slot[first.new]
    may_drop = first.old == nothing or sizes[_place(t, day, old_slot)] > t.stations.least[day, old_slot]
    may_add = first.new == nothing or sizes[_place(t, day, new_slot)] < t.stations.most[day, new_slot]
    return may_drop and may_add and second.old == second.new


@inner
def no_effect(t: Tables, day: int) -> Effect:
    nothing = len(t.dish) - 1
    return Effect(day, nothing, nothing, nothing, nothing, 0, np.float32(0.0), np.float32(0.0))  # type: ignore[arg-type]


@inner
def _effect(t: Tables, s: State, day: int, old: int, new: int, other_draws: float) -> Effect:
    """`other_draws` is what another replacement adds to the same slot."""
    old_term, new_term = signed(t.stations.term[day, old]), signed(t.stations.term[day, new])
    place = _place(t, day, t.slot[min(old, new)])
    before = s.stations.figures[place, DRAWS]
    after = before - t.stations.draw[old_term] + t.stations.draw[new_term] + other_draws
    inverse = np.float32(1.0) / np.float32(after) if after > 0 else np.float32(0.0)
    rescale = np.float32(before - after) * inverse if after > 0 else -np.float32(before > 0)
    return Effect(day, old, new, old_term, new_term, place, inverse, rescale)  # type: ignore[arg-type]


@inner
def effects_of(t: Tables, s: State, first: Replacement, second: Replacement) -> tuple[Effect, Effect]:
    day, nothing = first.day, len(t.dish) - 1
    if second.old == second.new:
        if max(first.old, first.new) == nothing or t.slot[first.old] == t.slot[first.new]:
            return _effect(t, s, day, first.old, first.new, 0.0), no_effect(t, day)
        first, second = Replacement(day, first.old, nothing), Replacement(day, nothing, first.new)
    other = _effect(t, s, second.day, second.old, second.new, 0.0)
    is_same_slot = other.place == _place(t, day, t.slot[first.old])
    other_draws = t.stations.draw[other.new_term] - t.stations.draw[other.old_term] if is_same_slot else 0.0
    own = _effect(t, s, day, first.old, first.new, other_draws)
    if is_same_slot:  # both divide by the same new sum, and the mean is rescaled once
        other = Effect(day, other.old, other.new, other.old_term, other.new_term, 0, own.inverse, np.float32(0.0))  # type: ignore[arg-type]
    return own, other


@inner
def _share_cost_change(s: State, effect: Effect) -> float:
    step = (s.stations.shared_cost[effect.new_term] - s.stations.shared_cost[effect.old_term]) * effect.inverse
    return step + np.float32(s.stations.figures[effect.place, MEAN_COST]) * effect.rescale


@inner
def share_cost_change(t: Tables, s: State, first: Effect, second: Effect) -> float:
    change = _share_cost_change(s, first)
    return change if second.old == second.new else change + _share_cost_change(s, second)


@inner
def _row_step(t: Tables, s: State, column: int, effect: Effect) -> Any:
    whole = load(t.coefficients, effect.new_term, column) - load(t.coefficients, effect.old_term, column)
    shared = load(t.stations.shared, effect.new_term, column) - load(t.stations.shared, effect.old_term, column)
    return (
        whole + shared * spread(effect.inverse) + load(s.stations.means, effect.place, column) * spread(effect.rescale)
    )


@inner
def rows_after(t: Tables, s: State, totals: Any, column: int, first: Effect, second: Effect) -> Any:
    totals = totals + _row_step(t, s, column, first)
    return totals if second.old == second.new else totals + _row_step(t, s, column, second)


rows_after_one = rows_after


@inner
def _eaten(t: Tables, term: int, inverse: float) -> float:
    """The servings that a guest eats: one, if the term is of no station."""
    return t.stations.pull[term] * inverse + np.float32(term < len(t.dish))


@inner
def _scenario_step(t: Tables, s: State, at: int, effect: Effect) -> Any:
    new = load(t.scenario_amounts, t.dish[effect.new], at) * spread(_eaten(t, effect.new_term, effect.inverse))
    old = load(t.scenario_amounts, t.dish[effect.old], at) * spread(_eaten(t, effect.old_term, effect.inverse))
    return new - old + load(s.stations.scenario_totals, effect.place, at) * spread(effect.rescale)


@inner
def scenario_after(t: Tables, s: State, totals: Any, at: int, first: Effect, second: Effect) -> Any:
    totals = totals + _scenario_step(t, s, at, first)
    return totals if second.old == second.new else totals + _scenario_step(t, s, at, second)


@inner
def _add_up_slot(t: Tables, s: State, day: int, slot: int) -> None:
    """Sum a slot afresh from its members, and pass the change in its scenario totals on to the day's."""
    own, place = s.stations, _place(t, day, slot)
    size = own.sizes[place]
    draws = shared_cost = shared_daily = shared_main = cost = daily = main = 0.0
    for member in range(size):
        serving = own.members[place, member]
        term = t.stations.term[day, serving]
        draws += t.stations.draw[term]
        shared_cost += own.shared_cost[term]
        shared_daily += t.stations.shared_goal_shares[term, 0]
        shared_main += t.stations.shared_goal_shares[term, 1]
        cost += s.cost[day, serving]
        daily += t.goal_shares[term, 0]
        main += t.goal_shares[term, 1]
    inverse = 1 / draws if draws > 0 else 0.0
    own.figures[place, DRAWS], own.figures[place, MEAN_COST] = draws, shared_cost * inverse
    own.figures[place, COST] = cost + shared_cost * inverse
    own.figures[place, DAILY], own.figures[place, MAIN] = daily + shared_daily * inverse, main + shared_main * inverse
    for column in range(0, t.menu_end, WIDTH):
        whole = shared = spread(0.0)
        for member in range(size):
            term = t.stations.term[day, own.members[place, member]]
            whole = whole + load(t.coefficients, term, column)
            shared = shared + load(t.stations.shared, term, column)
        store(own.means, place, column, shared * spread(inverse))
        store(own.totals, place, column, whole + shared * spread(inverse))
    for member in range(size):
        own.eaten[member] = _eaten(t, signed(t.stations.term[day, own.members[place, member]]), np.float32(inverse))
    for at in range(0, s.scenario_totals.shape[1], WIDTH):
        totals = spread(0.0)
        for member in range(size):
            totals = totals + load(t.scenario_amounts, t.dish[own.members[place, member]], at) * spread(
                own.eaten[member]
            )
        step = totals - load(own.scenario_totals, place, at)
        store(s.scenario_totals, day, at, load(s.scenario_totals, day, at) + step)
        store(own.scenario_totals, place, at, totals)


@inner
def _enter(t: Tables, s: State, day: int, serving: int) -> None:
    place = _place(t, day, t.slot[serving])
    s.stations.members[place, s.stations.sizes[place]] = serving
    s.stations.sizes[place] += 1


@inner
def note_replacement(t: Tables, s: State, change: Replacement) -> None:
    own, day, nothing = s.stations, change.day, len(t.dish) - 1
    if change.old != nothing:
        place, member = _place(t, day, t.slot[change.old]), 0
        while own.members[place, member] != change.old:
            member += 1
        own.sizes[place] -= 1
        own.members[place, member] = own.members[place, own.sizes[place]]
    if change.new != nothing:
        _enter(t, s, day, change.new)
    first, last = min(change.old, change.new), max(change.old, change.new)
    for part in range((first != nothing) + (last != nothing and t.slot[first] != t.slot[last])):
        _add_up_slot(t, s, day, signed(t.slot[last if part else first]))


@inner
def note_new_day(t: Tables, s: State, day: int) -> None:
    slots = t.stations.least.shape[1]
    for slot in range(slots):
        s.stations.sizes[_place(t, day, slot)] = 0
    for position in range(s.counts[day]):
        _enter(t, s, day, signed(s.served[day, position]))
    for slot in range(slots):
        _add_up_slot(t, s, day, slot)


@inner
def add_up_rows(t: Tables, s: State, day: int) -> None:
    own, first, end = s.stations, _place(t, day, 0), _place(t, day + 1, 0)
    for column in range(0, t.menu_end, WIDTH):
        totals = spread(0.0)
        for place in range(first, end):
            totals = totals + load(own.totals, place, column)
        store(s.totals, day, column, totals)
    cost = daily = main = 0.0
    for place in range(first, end):
        cost += own.figures[place, COST]
        daily += own.figures[place, DAILY]
        main += own.figures[place, MAIN]
    s.day_cost[day], s.day_goal_shares[day, 0], s.day_goal_shares[day, 1] = cost, daily, main


@inner
def add_up_scenarios(t: Tables, s: State, day: int) -> None:
    for at in range(0, s.scenario_totals.shape[1], WIDTH):
        totals = spread(0.0)
        for place in range(_place(t, day, 0), _place(t, day + 1, 0)):
            totals = totals + load(s.stations.scenario_totals, place, at)
        store(s.scenario_totals, day, at, totals)


@inner
def needs_fresh_sums(t: Tables, s: State, day: int) -> bool:
    """Most days are valid most of the time, so only those are summed afresh whose verdict the drift could turn."""
    doubt = spread(0.0)
    for column in range(t.menu_end, s.totals.shape[1], WIDTH):
        bound, over = (
            load(t.risk_bound, 0, column - t.menu_end),
            load(s.totals, day, column) - load(t.high, day, column),
        )
        doubt = larger(bound * bound * spread(MOST_DRIFT**2) - over * over, doubt)
    return total(doubt) > 0


@inner
def partner_in_course(t: Tables, s: State, day: int, old: int, bits: int) -> int:
    """From the course's slot at a random one of the meals that suit `old`."""
    meals, nothing = t.at_meal.shape[1], len(t.dish) - 1
    meal = ((bits >> CANDIDATE_BIT & 0xFF) * meals) >> 8
    while t.at_meal[old, meal] == nothing:
        meal = meal + 1 if meal + 1 < meals else 0
    slot = t.slot[t.at_meal[old, meal]]
    place, fixed = _place(t, day, slot), t.stations.fixed[day, slot]
    free = s.stations.sizes[place] - fixed
    return signed(s.stations.members[place, fixed + below(free, bits, PARTNER_BIT)]) if free > 0 else nothing


partner_in_day = partner_in_course
