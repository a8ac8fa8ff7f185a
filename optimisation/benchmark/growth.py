"""A problem grown tenfold in one direction at a time."""

from dataclasses import replace

import numpy as np

from optimisation.engine.problem import MAX_DAYS, Problem
from optimisation.engine.uncertainty.scenarios import with_scenarios

FACTOR = 10
# A copy of a dish differs by up to this share in its price and in each nutrient.
VARIATION = 0.1


def grown(problem: Problem, seed: int) -> dict[str, Problem]:
    """Always drawn from independent ranges, the original too, so that only the size differs."""
    scenarios = len(problem.scenarios)
    base = replace(problem, uncertainty=None)
    problems = {
        "as it is": (base, scenarios),
        f"{FACTOR} × dishes": (_with_more_dishes(base, seed), scenarios),
        f"{FACTOR} × scenarios": (base, FACTOR * scenarios),
        f"{FACTOR} × days": (_with_more_days(base), scenarios),
    }
    return {name: with_scenarios(each, count, seed) if count else each for name, (each, count) in problems.items()}


def _with_more_dishes(problem: Problem, seed: int) -> Problem:
    random = np.random.default_rng(seed)

    def varied(amount: float) -> float:
        return round(amount * random.uniform(1 - VARIATION, 1 + VARIATION), 4)

    def with_copies(ids: tuple[str, ...]) -> tuple[str, ...]:
        return (*ids, *(f"{dish}~{copy}" for copy in range(1, FACTOR) for dish in ids))

    copies = (
        replace(
            dish,
            id=f"{dish.id}~{copy}",
            price=varied(dish.price),
            nutrients={nutrient: varied(amount) for nutrient, amount in dish.nutrients.items()},
        )
        for copy in range(1, FACTOR)
        for dish in problem.dishes
    )
    return replace(
        problem,
        dishes=(*problem.dishes, *copies),
        themes=tuple(replace(theme, dishes=with_copies(theme.dishes)) for theme in problem.themes),
        choices=tuple(replace(rule, dishes=with_copies(rule.dishes)) for rule in problem.choices),
    )


def _with_more_days(problem: Problem) -> Problem:
    days = min(MAX_DAYS, FACTOR * problem.days)

    def repeated(listed: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(day for day in range(1, days + 1) if (day - 1) % problem.days + 1 in listed)

    dishes = (
        replace(dish, days=dish.days and repeated(dish.days), max_uses=dish.max_uses and FACTOR * dish.max_uses)
        for dish in problem.dishes
    )
    themes = (replace(theme, days=repeated(theme.days)) for theme in problem.themes)
    return replace(problem, days=days, dishes=tuple(dishes), themes=tuple(themes))
