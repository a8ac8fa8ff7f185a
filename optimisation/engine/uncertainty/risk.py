"""Judging a menu on fresh draws, which it was not fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..problem import TOLERANCE, Floats, Menu, Nutrient, Problem
from ..result import NutrientRisk, RiskReport
from ..servings import meal_servings
from .scenarios import REPORTING, Ranges, generator

FRESH_DRAWS = 10_000
DRAWS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Misses:
    """How far each [day, draw] lies outside one limit of a nutrient; negative inside it."""

    nutrient: Nutrient
    side: str
    limit: float
    amounts: Floats
    allowed: float

    @property
    def outside(self) -> np.ndarray:
        return self.amounts > TOLERANCE * max(1.0, self.limit)

    @property
    def beyond_allowed(self) -> np.ndarray:
        return self.amounts > self.allowed + TOLERANCE * max(1.0, self.limit)


def fresh_misses(problem: Problem, menu: Menu, draws: int, random: np.random.Generator) -> Iterator[list[Misses]]:
    """For each uncertain nutrient that has limits, the misses of each limit."""
    eaten = [
        (day, problem.dish_index[dish], servings.eaten)
        for day, meals in enumerate(menu.days)
        for meal in meals.keys() & problem.meal_index.keys()
        for dish, servings in meal_servings(problem, day + 1, meal, meals[meal]).items()
    ]
    columns = {dish: column for column, dish in enumerate(sorted({dish for _, dish, _ in eaten}))}
    counts = np.zeros((len(menu.days), len(columns)))
    for day, dish, amount in sorted(eaten):
        counts[day, columns[dish]] += amount
    ranges = Ranges(problem, list(columns))
    quantities = ranges.per_source(counts)
    risk_limit = 0.0 if problem.risk.penalty == "none" else problem.risk.limit
    batches = [min(DRAWS_AT_ONCE, draws - done) for done in range(0, draws, DRAWS_AT_ONCE)]
    for index, nutrient in enumerate(problem.nutrients):
        sides = [
            ("min", -1, nutrient.min, nutrient.shortfall_penalty),
            ("max", 1, nutrient.max, nutrient.excess_penalty),
        ]
        if nutrient.uncertain and (nutrient.min, nutrient.max) != (None, None):
            totals = np.hstack([quantities @ ranges.draw_sources(index, batch, random) for batch in batches])
            yield [
                Misses(
                    nutrient, side, limit, sign * (totals - limit), risk_limit * limit / penalty if penalty else np.inf
                )
                for side, sign, limit, penalty in sides
                if limit is not None
            ]


def risk_report(problem: Problem, menu: Menu, draws: int = FRESH_DRAWS, seed: int = 0) -> RiskReport:
    outside = np.zeros((max(1, len(menu.days)), draws), dtype=bool)
    beyond = outside.copy()
    nutrients = []
    for sides in fresh_misses(problem, menu, draws, generator(seed, REPORTING)) if menu.days else ():
        masks = {misses.side: misses.outside for misses in sides}
        too_far = np.logical_or.reduce([misses.beyond_allowed for misses in sides])
        sizes = np.concatenate([misses.amounts[masks[misses.side]] for misses in sides])
        outside |= np.logical_or.reduce(list(masks.values()))
        beyond |= too_far
        nutrient = sides[0].nutrient
        nutrients.append(
            NutrientRisk(
                id=nutrient.id,
                name=nutrient.label,
                unit=nutrient.unit,
                below=float(np.mean(masks.get("min", 0))),
                above=float(np.mean(masks.get("max", 0))),
                beyond_allowed=float(too_far.mean()),
                mean_miss=float(sizes.mean()) if len(sizes) else 0.0,
                worst_miss=float(sizes.max(initial=0)),
            )
        )
    return RiskReport(
        draws=draws,
        outside_limits=float(outside.mean()),
        beyond_allowed=float(beyond.mean()),
        nutrients=tuple(nutrients),
    )
