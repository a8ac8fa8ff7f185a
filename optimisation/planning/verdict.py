"""A run's result in the terms that its page shows."""

import datetime
import math
from dataclasses import dataclass
from functools import cached_property

from foods.models import Dish
from optimisation.engine.checker import MenuFigures, menu_figures
from optimisation.engine.conflicts.trouble import main_trouble
from optimisation.engine.problem import TOLERANCE
from optimisation.engine.result import Conflict, Suggestion
from optimisation.menus.budgets import over_budget_text
from optimisation.menus.differences import dishes_named
from optimisation.menus.stations import is_standing_item
from optimisation.planning.advice import Advice
from optimisation.planning.models import Run


def rounded_up(gap: float | None) -> float | None:
    """To a tenth of a percent, so that a page never claims more than was proved."""
    return None if gap is None else max(1, math.ceil(gap * 1000)) / 1000


@dataclass(frozen=True)
class NearestDay:
    date: datetime.date
    meals: list[list[str]]
    breaks_a_rule: bool


class Verdict:
    def __init__(self, run: Run) -> None:
        assert run.frozen is not None and run.report is not None
        self.run, self.problem, self.report = run, run.frozen.problem, run.report

    @cached_property
    def figures(self) -> MenuFigures:
        assert self.report.menu is not None
        return menu_figures(self.problem, self.report.menu)

    @property
    def daily_cost(self) -> float:
        return self.figures.total_cost / self.problem.days

    @property
    def daily_main_meals_cost(self) -> float:
        return self.figures.main_meals_cost / self.problem.days

    @property
    def days_over_a_goal(self) -> int:
        """Under a budget by the week or menu, all the days of each span that passes it."""
        return sum(len(span.days) for span in self.figures.spans if span.overshoot > TOLERANCE)

    @property
    def budget_verdict(self) -> str:
        return over_budget_text(self.problem.goals.per, sum(span.overshoot > TOLERANCE for span in self.figures.spans))

    @property
    def aims_at_appeal(self) -> bool:
        return self.problem.goals.aim == "appeal"

    @property
    def daily_appeal(self) -> float:
        return self.figures.appeal / self.problem.days

    @property
    def appeal_a_dish(self) -> float:
        return self.figures.appeal / max(1, sum(sum(day.uses.values()) for day in self.figures.days))

    @property
    def gap(self) -> float | None:
        return rounded_up(self.report.gap)

    @property
    def weighs_liking(self) -> bool:
        return any(dish.liking for dish in self.problem.dishes)

    @property
    def daily_cost_of_confidence(self) -> float | None:
        return self.report.confidence.extra_cost / self.problem.days if self.report.confidence else None

    @property
    def withdrawn_dishes(self) -> list[str]:
        """On the menu, but deleted or archived since the run began."""
        plan = self.report.menu
        assert plan is not None
        codes = dishes_named(plan)
        codes -= set(Dish.objects.filter(code__in=codes, archived=False).values_list("code", flat=True))
        return sorted(self.problem.dish(code).label for code in codes)

    @property
    def conflicts(self) -> list[tuple[Conflict, list[tuple[Suggestion, str]]]]:
        told = Advice(self.run).conflicts
        return [(each, [(way.suggestion, way.url) for way in ways if way.suggestion]) for each, ways in told]

    @property
    def main_trouble(self) -> str:
        return main_trouble(self.problem, self.report.faults)

    @property
    def nearest_days(self) -> list[NearestDay]:
        broken = {day for fault in self.report.faults for day in (fault.day, *fault.days)}
        return [
            NearestDay(
                self.run.start_date + datetime.timedelta(index),
                [self._names(day.get(meal.id, ())) for meal in self.problem.meals],
                index + 1 in broken,
            )
            for index, day in enumerate(self.report.nearest.days if self.report.nearest else ())
        ]

    def _names(self, dishes: tuple[str, ...]) -> list[str]:
        return [self.problem.dish(dish).label for dish in dishes if not is_standing_item(self.problem, dish)]
