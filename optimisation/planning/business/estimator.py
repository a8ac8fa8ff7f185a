"""A child process that estimates what each rule costs: `python -m ...estimator PROBLEM RESULT`. It uses no Django.

It solves the average day, a small linear programme, once as it is and once with each rule eased by one step.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from optimisation.engine.conflicts.changes import changed
from optimisation.engine.conflicts.phrases import described, suggestion
from optimisation.engine.problem import WEEK, Floats, Problem, plain
from optimisation.engine.process import exit_with_parent
from optimisation.engine.reading import read_problem
from optimisation.engine.result import Rule, Settings

NUTRIENT_STEP = 0.05
MISS_STEPS = {"max": 0.02, "expected": 0.002}
# A saving below this share of the day's cost is lost in what the average day leaves out.
LEAST_SHARE_SAVED = 0.0005
TIGHT_WITHIN_PORTIONS = 1e-3


def average_servings(problem: Problem, settings: Settings) -> Floats | None:
    raise NotImplementedError


def easings(problem: Problem, servings: Floats) -> Iterator[tuple[Rule, float]]:
    for group in problem.groups:
        daily = servings @ [dish.groups.get(group.id, 0) for dish in problem.dishes]
        portions = daily * (WEEK if group.per == "week" else 1)
        # Easing a limit that the best average day does not touch changes nothing.
        if group.min and portions < group.min + TIGHT_WITHIN_PORTIONS:
            yield Rule("group", group.id, "min"), max(0, group.min - 1)
        if group.max is not None and portions > group.max - TIGHT_WITHIN_PORTIONS:
            yield Rule("group", group.id, "max"), group.max + 1
    if problem.risk.penalty in MISS_STEPS:
        yield Rule("risk", None, "limit"), round(problem.risk.limit + MISS_STEPS[problem.risk.penalty], 6)
    for nutrient in problem.nutrients:
        for field, sign in (("min", -1), ("max", 1)):
            if limit := getattr(nutrient, field):
                yield Rule("nutrient", nutrient.id, field), float(f"{limit * (1 + sign * NUTRIENT_STEP):.3g}")
    for theme in problem.themes:
        if theme.min:
            yield Rule("theme", theme.id, "min"), theme.min - 1
        if theme.max is not None:
            yield Rule("theme", theme.id, "max"), theme.max + 1


def estimate(problem: Problem, settings: Settings) -> dict[str, Any]:
    """Savings are per guest and day, the largest first."""
    servings = average_servings(problem, settings)
    if servings is None:
        return {"savings": [], "complete": False, "seconds": settings.elapsed}
    prices = np.array([dish.price for dish in problem.dishes])
    cost, savings, complete = float(servings @ prices), [], True
    for rule, value in easings(problem, servings):
        eased = average_servings(changed(problem, [(rule, value)]), settings) if settings.remaining > 0 else None
        if eased is None:
            complete = False
        elif (saving := cost - float(eased @ prices)) > LEAST_SHARE_SAVED * cost:
            change = plain(suggestion(problem, rule, value))
            savings.append({"change": change, "now": described(problem, rule), "saving": saving})
    savings.sort(key=lambda each: -each["saving"])
    return {"savings": savings, "complete": complete, "seconds": settings.elapsed}


if __name__ == "__main__":
    exit_with_parent()
    problem_file, result_file, seconds = sys.argv[1:]
    found = estimate(read_problem(problem_file), Settings(seconds=float(seconds)))
    Path(result_file).write_text(json.dumps(found))
