"""What the average day says of a problem, in a fraction of a second and with no search."""

from dataclasses import dataclass

from ..problem import Problem
from ..result import Settings
from ..search.clock import Clock
from ..search.rules import rules_of
from .coupling import relax
from .day_model import AverageDay


@dataclass(frozen=True)
class Estimate:
    """`bound` is a true bound on the objective. The costs, per guest and day, are those of a mix of fractional
    servings and so a few per cent too low; their change when a rule is eased estimates what the rule costs."""

    bound: float
    daily_cost: float
    main_meals_cost: float


def estimate(problem: Problem, seconds: float = 10.0) -> Estimate | None:
    """None if not even an average day keeps the rules, or if the time ran out."""
    rules = rules_of(problem)
    if not rules.size:
        return None
    average = AverageDay(relax(rules))
    average.solve(Clock.of(Settings(seconds=seconds)))
    if average.infeasible or average.bound is None:
        return None
    daily, main = (rules.goal_shares @ average.servings).tolist()
    return Estimate(average.bound, daily * problem.goals.daily_cost, main * problem.goals.main_meals_cost)
