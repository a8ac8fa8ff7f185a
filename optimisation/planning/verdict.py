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
from optimisation.menus.differences import dishes_named
from optimisation.planning.models import Run
from optimisation.targets.admin_links import suggestion_url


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
        return sum(day.overshoot > TOLERANCE for day in self.figures.days)

    @property
    def gap(self) -> float | None:
        """Rounded up, so that the page never claims more than was proved."""
        return None if self.report.gap is None else max(1, math.ceil(self.report.gap * 1000)) / 1000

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
        return [(each, [(way, self._field_of(way)) for way in each.suggestions]) for each in self.report.conflicts]

    def _field_of(self, suggestion: Suggestion) -> str:
        if self.run.source and suggestion.kind in ("pin", "lock"):  # set on the draft, not in the targets
            return self.run.source.get_absolute_url()
        return suggestion_url(self.run.targets, suggestion)

    @property
    def main_trouble(self) -> str:
        return main_trouble(self.problem, self.report.faults)

    @property
    def nearest_days(self) -> list[NearestDay]:
        broken = {day for fault in self.report.faults for day in (fault.day, *fault.days)}
        return [
            NearestDay(
                self.run.start_date + datetime.timedelta(index),
                [[self.problem.dish(dish).label for dish in day.get(meal.id, ())] for meal in self.problem.meals],
                index + 1 in broken,
            )
            for index, day in enumerate(self.report.nearest.days if self.report.nearest else ())
        ]
