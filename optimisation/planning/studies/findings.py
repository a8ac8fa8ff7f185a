"""What a study has found so far: its points, as the paper's Table 4 or as steps of budget."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any

from optimisation.engine.problem import TOLERANCE, Problem
from optimisation.engine.result import Result, RiskReport
from optimisation.engine.uncertainty.study import DETERMINISTIC, Point, table
from optimisation.planning.models import Run, Study, StudyPoint
from optimisation.planning.studies.actions import describe, describe_budget
from optimisation.planning.studies.budget_steps import budget_needed
from optimisation.planning.verdict import rounded_up


@dataclass(frozen=True)
class StudyFinding:
    """One point. Its figures are None until it has a menu."""

    place: Point
    run: Run
    daily_cost: float | None = None
    days_outside_limits: float | None = None
    average_miss: float | None = None
    daily_appeal: float | None = None  # under the aim appeal
    budget: float | None = None
    inherited: bool = False  # the search found nothing better than the menu of the point before

    @property
    def over_budget(self) -> bool:
        return bool(self.run.report and (self.run.report.overshoot or 0) > TOLERANCE)

    @property
    def gap(self) -> float | None:
        return rounded_up(self.run.report.gap) if self.run.report else None

    @property
    def label(self) -> str:
        return describe_budget(self.budget) if self.budget else describe(self.place)

    @property
    def url(self) -> str:
        return (self.run.menu or self.run).get_absolute_url()


@dataclass(frozen=True)
class MissLimitRow:
    limit: float
    draws: list[StudyFinding]
    summary: dict[str, Any] | None  # a row of the engine's table
    extra_cost: float | None  # a share of the deterministic menu's cost

    @property
    def average_miss(self) -> float | None:
        misses = [each.average_miss for each in self.draws if each.average_miss is not None]
        return fmean(misses) if misses else None

    @property
    def daily_appeal(self) -> float | None:
        appeals = [each.daily_appeal for each in self.draws if each.daily_appeal is not None]
        return fmean(appeals) if appeals else None


@dataclass(frozen=True)
class BudgetRow:
    point: StudyFinding
    is_present_budget: bool
    # Where it stands on the chart. The last menu that is over its budget stands at the budget that it needs.
    charted_at: float | None = None
    # Against the charted point before it: the further money, and the share of appeal that it adds.
    step: float | None = None
    gain: float | None = None

    @property
    def gain_a_unit(self) -> float | None:
        """For each further euro, or whatever the hotel's currency is."""
        return self.gain / self.step if self.step and self.gain is not None else None


def average_miss(problem: Problem, risk: RiskReport) -> float:
    """Over all days, for the nutrient that fares worst, as a share of the limit that it misses more often.

    The share of days with a miss soon reaches 100 % as the allowed miss grows. This goes on telling menus apart.
    """
    misses = [0.0]
    for each in risk.nutrients:
        nutrient = problem.nutrients[problem.nutrient_index[each.id]]
        if limit := nutrient.min if each.below > each.above else nutrient.max:
            misses.append((each.below + each.above) * each.mean_miss / limit)
    return max(misses)


class Findings:
    def __init__(self, study: Study) -> None:
        self.study = study
        rows = study.points.select_related("run__menu").defer("run__start_plan", "run__menu__content")
        menus = {row.run.pk: row.run.report.menu for row in rows if row.run.report and row.run.report.menu}
        self.points = []
        for row in rows:
            own, before = menus.get(row.run.pk), menus.get(row.run.after_id or 0)
            inherited = bool(own and before and own.servings() == before.servings())
            self.points.append(replace(self._finding(row), budget=row.budget, inherited=inherited))
        self.ended = sum(not point.run.is_open for point in self.points)
        self.is_open = self.ended < len(self.points)

    def _finding(self, row: StudyPoint) -> StudyFinding:
        place, run, report, days = row.place, row.run, row.run.report, self.study.days
        if report is None or report.total_cost is None or report.risk is None:
            return StudyFinding(place, run)
        miss = average_miss(self.problem, report.risk)
        appeal = None if report.appeal is None else report.appeal / days
        return StudyFinding(place, run, report.total_cost / days, report.risk.outside_limits, miss, appeal)

    @property
    def aims_at_appeal(self) -> bool:
        return self.problem.goals.aim == "appeal"

    @property
    def dishes_are_rated(self) -> bool:
        return len({dish.appeal for dish in self.problem.dishes}) > 1

    @cached_property
    def budget_rows(self) -> list[BudgetRow]:
        solved = [point for point in self.points if point.daily_appeal]
        charted = {point.run.pk: point.budget for point in solved if point.budget and not point.over_budget}
        if over := [point for point in solved if point.over_budget]:
            needed = budget_needed(over[-1].run)
            if needed and all(needed < budget for budget in charted.values()):
                charted[over[-1].run.pk] = needed
        rows, lower = [], None
        for point in self.points:
            at = charted.get(point.run.pk)
            row = BudgetRow(point, point.budget == self.problem.goals.daily_cost, at)
            if at and point.daily_appeal:
                if lower and at > lower[0]:
                    row = replace(row, step=at - lower[0], gain=point.daily_appeal / lower[1] - 1)
                lower = at, point.daily_appeal
            rows.append(row)
        return rows

    @cached_property
    def problem(self) -> Problem:
        return self.study.frozen.problem

    @property
    def deterministic(self) -> StudyFinding:
        return next(point for point in self.points if point.place == DETERMINISTIC)

    @cached_property
    def tables(self) -> dict[str, list[MissLimitRow]]:
        results: dict[Point, Result] = {point.place: point.run.report for point in self.points if point.run.report}
        summaries: dict[Any, dict[str, Any]] = {(row["penalty"], row["limit"]): row for row in table(results)}
        draws: dict[tuple[str, float], list[StudyFinding]] = {}
        for point in self.points:
            if point.place != DETERMINISTIC:
                draws.setdefault((point.place.penalty, point.place.limit), []).append(point)
        tables: dict[str, list[MissLimitRow]] = {}
        for (penalty, limit), points in draws.items():
            summary = summaries.get((penalty, limit))
            tables.setdefault(penalty, []).append(MissLimitRow(limit, points, summary, _extra_cost(summary)))
        return tables


def _extra_cost(summary: dict[str, Any] | None) -> float | None:
    if summary is None or summary["mean_total_cost"] is None or not summary["deterministic_total_cost"]:
        return None
    return float(summary["mean_total_cost"] / summary["deterministic_total_cost"] - 1)
