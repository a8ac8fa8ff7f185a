"""What the average day says of a problem, in a fraction of a second and with no search."""

from dataclasses import dataclass, replace

from ..problem import Problem
from ..result import Settings
from ..search.clock import Clock
from ..search.rules import rules_of
from .by_stations import SummedModel, is_needed
from .coupling import relax
from .day_model import AverageDay


@dataclass(frozen=True)
class Estimate:
    """`bound` is a true bound on the objective. The costs, per guest and day, are those of a mix of fractional
    servings and so a few per cent too low; their change when a rule is eased estimates what the rule costs.
    They are those of the cheapest menu, whatever the problem's aim."""

    bound: float
    daily_cost: float
    main_meals_cost: float


def estimate(problem: Problem, seconds: float = 10.0) -> Estimate | None:
    """None if not even an average day keeps the rules, or if the time ran out."""
    if is_needed(problem):
        return _by_stations(replace(problem, goals=replace(problem.goals, aim="cheapest")), Settings(seconds=seconds))
    rules = rules_of(problem)
    if not rules.size:
        return None
    average = AverageDay(relax(rules))
    average.solve(Clock.of(Settings(seconds=seconds)))
    if average.infeasible or average.bound is None:
        return None
    daily, main = (rules.goal_shares @ average.servings).tolist()
    return Estimate(average.bound, daily * problem.goals.daily_cost, main * problem.goals.main_meals_cost)


def _by_stations(problem: Problem, settings: Settings) -> Estimate | None:
    model = SummedModel(problem, None, lambda: settings.remaining)
    bounds = list(model.solve())
    if model.infeasible or not bounds or settings.remaining <= 0:
        return None
    costs = (model.frame.solved(model.frame.cooked) @ model.goals.prices).sum(axis=0) / problem.days
    return Estimate(bounds[-1], float(costs.sum()), float(costs[[meal.main for meal in problem.meals]].sum()))
