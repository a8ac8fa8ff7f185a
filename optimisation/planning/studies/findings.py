"""What a study has found so far: its points, and the paper's Table 4."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from optimisation.engine.problem import Problem
from optimisation.engine.result import Result, RiskReport
from optimisation.engine.uncertainty.study import DETERMINISTIC, Point, table
from optimisation.planning.models import Run, Study
from optimisation.planning.studies.actions import describe


@dataclass(frozen=True)
class StudyFinding:
    """One point. Its figures are None until it has a menu."""

    place: Point
    run: Run
    daily_cost: float | None = None
    days_outside_limits: float | None = None
    average_miss: float | None = None

    @property
    def label(self) -> str:
        return describe(self.place)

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
        self.points = [self._finding(row.place, row.run) for row in rows]
        self.ended = sum(not point.run.is_open for point in self.points)
        self.is_open = self.ended < len(self.points)

    def _finding(self, place: Point, run: Run) -> StudyFinding:
        report = run.report
        if report is None or report.total_cost is None or report.risk is None:
            return StudyFinding(place, run)
        miss = average_miss(self.problem, report.risk)
        return StudyFinding(place, run, report.total_cost / self.study.days, report.risk.outside_limits, miss)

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
