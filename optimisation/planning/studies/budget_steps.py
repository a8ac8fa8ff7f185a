"""The budgets that a study tries when it is given none. Money buys most just above the cost of the cheapest menu."""

from optimisation.menus.budgets import least_goal_met
from optimisation.planning.models import Run, StudyPoint

# Of the targets' goal. This is seldom met, so the first point finds the cheapest menu.
FIRST_SHARE = 0.25
# The last budget is this many times the goal, or the first point's need, whichever gives more.
TOP_TIMES_GOAL, TOP_TIMES_LOWEST = 1.2, 1.4
# Shares of the way from the first point's need to the last budget.
STEPS = (0.05, 0.12, 0.22, 0.36, 0.6, 1.0)
USUAL_POINTS = 1 + len(STEPS)


def budget_needed(run: Run) -> float | None:
    """The least budget that a run's menu keeps to."""
    if not (run.frozen and run.report and run.report.menu):
        return None
    return least_goal_met(run.frozen.problem.goals, run.frozen.checker.figures(run.report.menu))


def rising_budgets(lowest: float, goal: float) -> list[float]:
    """The goal takes the place of the step that is nearest to it."""
    top = max(TOP_TIMES_GOAL * goal, TOP_TIMES_LOWEST * lowest)
    budgets = [round(lowest + step * (top - lowest), 2) for step in STEPS]
    if goal > lowest:
        budgets[budgets.index(min(budgets, key=lambda budget: abs(budget - goal)))] = goal
    return budgets


def budget_of(point: StudyPoint) -> float:
    if point.budget is not None:
        return point.budget
    first, *later = point.study.points.select_related("run")
    goal = point.study.frozen.problem.goals.daily_cost
    lowest = max(first.budget or 0, budget_needed(first.run) or goal / 2)
    return rising_budgets(lowest, goal)[later.index(point)]
