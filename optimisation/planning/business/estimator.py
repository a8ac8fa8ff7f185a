"""A child process that estimates what each rule costs: `python -m ...estimator PROBLEM RESULT`. It uses no Django.

It solves the average day, a small linear programme, once as it is and once with each rule eased by one step.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optimisation.engine.bounds.estimate import estimate
from optimisation.engine.conflicts.loosening import changed
from optimisation.engine.conflicts.phrases import described, suggestion
from optimisation.engine.kinds import RuleKind
from optimisation.engine.problem import Problem, plain
from optimisation.engine.process import exit_with_parent
from optimisation.engine.reading import read_problem
from optimisation.engine.result import Rule, Settings

NUTRIENT_STEP = 0.05
MISS_STEPS = {"max": 0.02, "expected": 0.002}
# A saving below this share of the day's cost is lost in what the average day leaves out.
LEAST_SHARE_SAVED = 0.002


def easings(problem: Problem) -> Iterator[tuple[Rule, float]]:
    if problem.risk.penalty in MISS_STEPS:
        yield Rule(RuleKind.RISK, None, "limit"), round(problem.risk.limit + MISS_STEPS[problem.risk.penalty], 6)
    for kind, rules in ((RuleKind.GROUP, problem.groups), (RuleKind.THEME, problem.themes)):
        for rule in rules:
            if rule.min:
                yield Rule(kind, rule.id, "min"), max(0, rule.min - 1)
            if rule.max is not None:
                yield Rule(kind, rule.id, "max"), rule.max + 1
    for nutrient in problem.nutrients:
        for field, sign in (("min", -1), ("max", 1)):
            if limit := getattr(nutrient, field):
                yield Rule(RuleKind.NUTRIENT, nutrient.id, field), float(f"{limit * (1 + sign * NUTRIENT_STEP):.3g}")


def estimate_savings(problem: Problem, settings: Settings) -> dict[str, Any]:
    """Savings are per guest and day, the largest first."""
    usual = estimate(problem)
    if usual is None:
        return {"savings": [], "complete": False, "seconds": settings.elapsed}
    savings: list[dict[str, Any]] = []
    complete = True
    for rule, value in easings(problem):
        eased = estimate(changed(problem, [(rule, value)])) if settings.remaining > 0 else None
        if eased is None:
            complete = False
        elif (saving := usual.daily_cost - eased.daily_cost) > LEAST_SHARE_SAVED * usual.daily_cost:
            change = plain(suggestion(problem, rule, value))
            savings.append({"change": change, "now": described(problem, rule), "saving": saving})
    savings.sort(key=lambda each: -each["saving"])
    return {"savings": savings, "complete": complete, "seconds": settings.elapsed}


if __name__ == "__main__":
    exit_with_parent()
    problem_file, result_file, seconds = sys.argv[1:]
    found = estimate_savings(read_problem(problem_file), Settings(seconds=float(seconds)))
    Path(result_file).write_text(json.dumps(found))
