"""The confidence setting: narrow the limits by margins until fresh draws confirm the share of days asked for.

Margins are fitted on one set of draws, and each menu is then tested on another, never used before.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ..checker import Checker, check_menu, menu_figures
from ..problem import Menu, Problem
from ..ranking import Rank
from ..result import ConfidenceReport, Result, Settings
from .risk import FRESH_DRAWS, Misses, fresh_misses
from .scenarios import CONFIRMING, TUNING, generator

Margins = dict[tuple[str, str], float]  # (nutrient, "min" or "max") -> amount
PLANNED_ROUNDS = 4
MOST_ROUNDS = 8
TUNING_DRAWS = 4_000
# Margins aim at only this share of the failures allowed, since the next menu will come close to other limits.
AIM = 0.7
# One-sided 99.9 %, so that it still means something after several menus were tested.
STANDARD_ERRORS = 3.09


@dataclass(frozen=True)
class _Round:
    result: Result
    reached: float
    confirmed: bool
    rank: Rank

    def beats(self, other: "_Round") -> bool:
        if self.confirmed != other.confirmed:
            return self.confirmed
        if not self.confirmed and self.reached != other.reached:
            return self.reached > other.reached
        return self.rank.beats(other.rank)


def solve_with_confidence(
    problem: Problem,
    settings: Settings,
    first_solve: Callable[[Settings], Result],
    solve: Callable[[Problem, Settings], Result],
) -> Result:
    """The best confirmed menu; failing that the safest, marked as not confirmed."""
    asked = problem.risk.confidence or 0.0
    plain = first_solve(_slot(settings, PLANNED_ROUNDS))
    for rounds_left in (2, 1):
        if plain.status == "not_found":
            plain = first_solve(_slot(settings, rounds_left))
    if plain.menu is None:
        return plain
    rounds = [_tested(problem, plain, asked, settings.seed, 0)]
    margins: Margins = {}
    menu, workable, solves = plain.menu, margins, plain.pyomo_solves
    for number in range(1, MOST_ROUNDS):
        settled = (
            rounds[-1].confirmed and rounds[-1].result.status == "optimal" and (number == 1 or number >= PLANNED_ROUNDS)
        )
        if settled or _is_over(settings, number):
            break
        if margins is workable:
            margins = _refitted(problem, menu, margins, asked, generator(settings.seed, TUNING, number))
        start = settings.start if settings.fewest_changes else menu
        result = solve(_narrowed(problem, margins), replace(_slot(settings, PLANNED_ROUNDS - number), start=start))
        solves += result.pyomo_solves
        if result.menu is None or check_menu(problem, result.menu, choices=False):
            margins = {side: (margin + workable.get(side, 0)) / 2 for side, margin in margins.items()}
        else:
            menu, workable = result.menu, margins
            rounds.append(_tested(problem, result, asked, settings.seed, number))
    best = reduce(lambda first, later: later if later.beats(first) else first, rounds)
    costs = [menu_figures(problem, each.result.menu).total_cost for each in (rounds[0], best) if each.result.menu]
    report = ConfidenceReport(
        asked=asked,
        reached=best.reached,
        confirmed=best.confirmed,
        rounds=len(rounds),
        total_cost_before=costs[0],
        extra_cost=costs[1] - costs[0],
    )
    # Only the bound of the problem without margins holds for every menu that could have been confirmed.
    return replace(
        best.result,
        status=plain.status if best is rounds[0] else "valid",
        bound=plain.bound,
        appeal_bound=plain.appeal_bound,
        first_menu_seconds=plain.first_menu_seconds,
        confidence=report,
        pyomo_solves=solves,
    )


def _is_over(settings: Settings, rounds: int) -> bool:
    if settings.work is None:
        return settings.remaining < settings.seconds / 20
    return rounds >= PLANNED_ROUNDS or bool(settings.stop and settings.stop.is_set())


def _slot(settings: Settings, rounds_left: int) -> Settings:
    return replace(settings, seconds=settings.elapsed + settings.remaining / max(1, rounds_left))


def _all_misses(problem: Problem, menu: Menu, draws: int, random: np.random.Generator) -> list[Misses]:
    return [misses for sides in fresh_misses(problem, menu, draws, random) for misses in sides]


def _tested(problem: Problem, result: Result, asked: float, seed: int, number: int) -> _Round:
    assert result.menu
    failed = np.zeros((problem.days, FRESH_DRAWS), dtype=bool)
    for sides in fresh_misses(problem, result.menu, FRESH_DRAWS, generator(seed, CONFIRMING, number)):
        for misses in sides:
            failed |= misses.beyond_allowed
    # The days of one draw share dishes, so the draws are the independent samples.
    held = 1 - failed.mean(axis=0)
    reached = float(held.mean())
    confirmed = bool(reached - STANDARD_ERRORS * held.std() / FRESH_DRAWS**0.5 >= asked)
    return _Round(result, reached, confirmed, Rank.of(Checker(problem), result.menu))


def _refitted(problem: Problem, menu: Menu, margins: Margins, asked: float, random: np.random.Generator) -> Margins:
    """Shift each limit so that all would fail equally seldom, and together as often as aimed at."""
    sides = [misses for misses in _all_misses(problem, menu, TUNING_DRAWS, random) if np.isfinite(misses.allowed)]
    keys = [(misses.nutrient.id, misses.side) for misses in sides]
    beyond = [(misses.amounts - misses.allowed).ravel() for misses in sides]
    ranked = [np.sort(each) for each in beyond]
    aim = AIM * (1 - asked)
    shifts = [0.0] * len(sides)
    for share in np.geomspace(aim, aim / max(1, len(sides)), 12):
        position = int((1 - share) * (problem.days * TUNING_DRAWS - 1))
        shifts = [max(float(each[position]), -margins.get(key, 0.0)) for key, each in zip(keys, ranked, strict=True)]
        if np.mean(np.logical_or.reduce([each > shift for each, shift in zip(beyond, shifts, strict=True)])) <= aim:
            break
    return {key: margins.get(key, 0.0) + shift for key, shift in zip(keys, shifts, strict=True)}


def _narrowed(problem: Problem, margins: Margins) -> Problem:
    nutrients = []
    for nutrient in problem.nutrients:
        low = None if nutrient.min is None else nutrient.min + margins.get((nutrient.id, "min"), 0.0)
        high = None if nutrient.max is None else max(0.0, nutrient.max - margins.get((nutrient.id, "max"), 0.0))
        nutrients.append(replace(nutrient, min=low, max=high))
    return replace(problem, nutrients=tuple(nutrients))
