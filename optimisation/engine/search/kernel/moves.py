"""The neighbourhood: each kind of move, and how often it is drawn.

A move starts from `old`, a random serving of a day that is not required. It returns two replacements, of which the
second may change nothing. If the first changes nothing, the move that was drawn cannot be made.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import CANDIDATES, MOVE_DRAWS, Integers, Replacement, State, Tables
from .compiling import inner, merged, signed, switch
from .evaluation import is_promising, most_saved, unchanged
from .random_bits import (
    ANY_DAY_BIT,
    CANDIDATE_BIT,
    DAY_BEFORE_BIT,
    OTHER_CANDIDATE_BIT,
    PLACE_BIT,
    TARGET_BIT,
    below,
    free_serving,
    random_bits,
)
from .sums import partner_in_course, partner_in_day

Proposal = tuple[Replacement, Replacement]

CANDIDATES_PER_MOVE = 8


class Move(NamedTuple):
    """A row of the table of moves."""

    propose: Any
    frequency: int
    at_stations: int  # its frequency in a problem with stations


MOVES: list[Move] = []


def move(frequency: int, at_stations: int) -> Callable[[Callable[..., Proposal]], Any]:
    """Enter a function in the table of moves. Frequencies are relative to one another."""

    def enter(function: Callable[..., Proposal]) -> Any:
        MOVES.append(Move(inner(function), frequency, at_stations))
        return MOVES[-1].propose

    return enter


@inner
def _random_meal(t: Tables, bits: int) -> int:
    return below(t.at_meal.shape[1], bits, TARGET_BIT)


@inner
def _list_of_meal(t: Tables, s: State, meal: int) -> int:
    """The candidate list with a meal's dishes of all courses."""
    return len(s.candidates) - t.at_meal.shape[1] + meal


@inner
def _from_candidates(t: Tables, s: State, day: int, old: int, listed: int, bits: int, threshold: float) -> Proposal:
    """Replace `old` by the first promising one of a few candidates from a list."""
    allowance = threshold + most_saved(t, s, day, old)
    for turn in range(CANDIDATES_PER_MOVE):
        new = signed(s.candidates[listed, ((bits >> CANDIDATE_BIT) + turn) & (CANDIDATES - 1)])
        if is_promising(t, s, day, old, new, allowance):
            return Replacement(day, old, new), unchanged(t, day)
    return unchanged(t, day), unchanged(t, day)


@inner
def _if_possible(t: Tables, s: State, first: Replacement, second: Replacement) -> Proposal:
    is_idle = t.dish[first.old] == t.dish[second.old] or first.new == second.new
    if is_idle or not (s.addable[first.day, first.new] & s.addable[second.day, second.new]):
        return unchanged(t, first.day), unchanged(t, first.day)
    return first, second


@inner
def _exchange(t: Tables, s: State, day: int, old: int, other_day: int, other: int) -> Proposal:
    """Each of two dishes goes to the other's day and meal."""
    new, other_new = signed(t.at_meal[other, t.meal[old]]), signed(t.at_meal[old, t.meal[other]])
    return _if_possible(t, s, Replacement(day, old, new), Replacement(other_day, other, other_new))


@move(frequency=100, at_stations=100)
def replace(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve another dish of the same course at the same meal."""
    return _from_candidates(t, s, day, old, signed(t.slot[old]), bits, threshold)


@move(frequency=14, at_stations=2)
def replace_course(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve a dish of any course at the same meal."""
    return _from_candidates(t, s, day, old, _list_of_meal(t, s, signed(t.meal[old])), bits, threshold)


@move(frequency=12, at_stations=2)
def replace_meal(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve another dish at a random meal instead: of the same course if `old` suits that meal, or else of any."""
    meal = _random_meal(t, bits)
    there = t.at_meal[old, meal]
    listed = _list_of_meal(t, s, meal) if there == len(t.dish) - 1 else signed(t.slot[there])
    return _from_candidates(t, s, day, old, listed, bits, threshold)


@move(frequency=5, at_stations=4)
def add(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve one more dish at a random meal."""
    return _from_candidates(t, s, day, len(t.dish) - 1, _list_of_meal(t, s, _random_meal(t, bits)), bits, threshold)


@move(frequency=8, at_stations=4)
def drop(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve one dish fewer."""
    return Replacement(day, old, len(t.dish) - 1), unchanged(t, day)


@move(frequency=8, at_stations=2)
def relocate(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Serve the dish at another meal of its day."""
    new = signed(t.at_meal[old, _random_meal(t, bits)])
    return Replacement(day, old, new) if s.addable[day, new] else unchanged(t, day), unchanged(t, day)


@move(frequency=18, at_stations=12)
def swap_meals(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Two dishes of one day exchange their meals. Where there are stations, they are of one course."""
    return _exchange(t, s, day, old, day, partner_in_day(t, s, day, old, bits))


@move(frequency=30, at_stations=60)
def swap_days(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """The dish changes places with one of its course on another day.

    Half the time that is a neighbouring day: a dish that recurs as soon as its gap allows can shift only a little.
    """
    days = len(s.counts)
    neighbour = days - 1 if bits >> DAY_BEFORE_BIT & 1 else 1
    other_day = day + (below(days, bits, TARGET_BIT) if bits >> ANY_DAY_BIT & 1 else neighbour)
    other_day -= days * (other_day >= days)
    return _exchange(t, s, day, old, other_day, partner_in_course(t, s, other_day, old, bits))


@move(frequency=4, at_stations=3)
def replace_two(t: Tables, s: State, day: int, old: int, bits: int, threshold: float) -> Proposal:
    """Two dishes of one day each give way to another of their course."""
    other = free_serving(s, day, bits, TARGET_BIT)
    new = signed(s.candidates[t.slot[old], (bits >> CANDIDATE_BIT) & (CANDIDATES - 1)])
    other_new = signed(s.candidates[t.slot[other], (bits >> OTHER_CANDIDATE_BIT) & (CANDIDATES - 1)])
    return _if_possible(t, s, Replacement(day, old, new), Replacement(day, other, other_new))


def move_draws(*, has_stations: bool) -> Integers:
    """Positions in the table of moves, each as often as its frequency asks."""
    ends = np.cumsum([each.at_stations if has_stations else each.frequency for each in MOVES])
    return np.searchsorted(ends / ends[-1], (np.arange(MOVE_DRAWS) + 0.5) / MOVE_DRAWS)


_ADD = [each.propose for each in MOVES].index(add)
_make_move = switch([each.propose for each in MOVES])


@merged
def propose(t: Tables, s: State, day: int, threshold: float) -> Proposal:
    """A random move on a day. A day with nothing to take out can only gain a dish."""
    bits = random_bits(s)
    kind, old = _ADD, len(t.dish) - 1
    if s.counts[day] > s.fixed[day]:
        kind, old = signed(s.moves[bits & (MOVE_DRAWS - 1)]), free_serving(s, day, bits, PLACE_BIT)
    return _make_move(kind, (t, s, day, old, bits, threshold))
