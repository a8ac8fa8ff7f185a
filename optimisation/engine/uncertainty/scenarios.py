"""Drawing nutrient contents from their ranges. Dishes that share a source share its draw."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..problem import MAX_FACTOR, Floats, Problem, Scenario

DEFAULT_SPREAD = 0.1
# Independent random streams of one seed, so that no menu is judged on the draws it was fitted to.
FITTING, TUNING, CONFIRMING, REPORTING = range(4)


def generator(seed: int, stream: int, attempt: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed % 2**64, stream, attempt, 0x6D656E75])


class Ranges:
    """Some dishes as quantities of independent sources, each uniform between a low and a high amount.

    A dish that the problem's `uncertainty` does not describe is its own source, at 90 to 110 % of nominal.
    """

    def __init__(self, problem: Problem, dishes: Sequence[int]) -> None:
        described = problem.uncertainty.dishes if problem.uncertainty else {}
        sources = {source.id: source for source in problem.uncertainty.sources} if problem.uncertainty else {}
        columns: dict[str | int, int] = {}
        # For each dish: its sources' positions in `low` and `high`, and its quantity of each.
        self.recipes: list[tuple[list[int], Floats]] = []
        for index in dishes:
            parts: list[tuple[str | int, float]] = list(described.get(problem.dishes[index].id, {}).items())
            parts = parts or [(index, 1.0)]
            positions = [columns.setdefault(source, len(columns)) for source, _ in parts]
            self.recipes.append((positions, np.array([quantity for _, quantity in parts])))
        self.low = np.zeros((len(columns), len(problem.nutrients)))
        self.high = self.low.copy()
        for source, column in columns.items():
            if isinstance(source, int):
                self.low[column] = problem.amounts[source] * (1 - DEFAULT_SPREAD)
                self.high[column] = problem.amounts[source] * (1 + DEFAULT_SPREAD)
            else:
                # Only nutrients that are judged on nominal amounts may lack a range, and their draws are never read.
                self.low[column] = [sources[source].low.get(nutrient.id, 0.0) for nutrient in problem.nutrients]
                self.high[column] = [sources[source].high.get(nutrient.id, 0.0) for nutrient in problem.nutrients]

    def per_source(self, servings: Floats) -> Floats:
        """From [day, dish] servings to [day, source] quantities."""
        quantities = np.zeros((len(servings), len(self.low)))
        for dish, (positions, quantity) in enumerate(self.recipes):
            quantities[:, positions] += np.outer(servings[:, dish], quantity)
        return quantities

    def draw_sources(self, nutrient: int, count: int, random: np.random.Generator) -> Floats:
        """Contents, [source, draw]."""
        low, high = self.low[:, nutrient, None], self.high[:, nutrient, None]
        return low + (high - low) * random.random((len(low), count))

    def draw_dishes(self, nutrient: int, count: int, random: np.random.Generator) -> Floats:
        """Contents, [dish, draw]."""
        sources = self.draw_sources(nutrient, count, random)
        return np.array([quantity @ sources[positions] for positions, quantity in self.recipes]).reshape(-1, count)


def draw_scenarios(problem: Problem, count: int, seed: int = 0) -> tuple[Scenario, ...]:
    """Equally likely scenarios. The problem's own scenarios and risk play no part."""
    ranges, random = Ranges(problem, range(len(problem.dishes))), generator(seed, FITTING)
    factors = np.ones((count, *problem.amounts.shape))
    amounts: list[dict[str, dict[str, float]]] = [{} for _ in range(count)]
    for index, nutrient in enumerate(problem.nutrients):
        if nutrient.uncertain and count:
            nominal, drawn = problem.amounts[:, index], ranges.draw_dishes(index, count, random).T
            beyond_factors = drawn > MAX_FACTOR * nominal
            np.divide(drawn, nominal, out=factors[:, :, index], where=(nominal > 0) & ~beyond_factors)
            for scenario, dish in np.argwhere(beyond_factors).tolist():
                amounts[scenario].setdefault(problem.dishes[dish].id, {})[nutrient.id] = float(
                    f"{drawn[scenario, dish]:.5g}"
                )
    # Four decimals keep a stored problem small.
    return tuple(
        Scenario(factors=each, amounts=own or None) for each, own in zip(factors.round(4), amounts, strict=True)
    )


def with_scenarios(problem: Problem, count: int, seed: int = 0) -> Problem:
    return replace(problem, scenarios=draw_scenarios(problem, count, seed))
