"""The paper's risk study: what a menu costs at each allowed miss, over several draws of the scenarios.

One point is one call of `solve_point`, so that a queue can run the points as small jobs.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from ..planner import plan
from ..problem import Menu, Penalty, Problem, Risk
from ..result import Result, Settings
from .scenarios import with_scenarios

PAPER_LIMITS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.25)
# A mean miss is far smaller than a worst one, so the expected penalty does its work at low limits.
LIMITS: Mapping[Penalty, tuple[float, ...]] = {
    "max": PAPER_LIMITS,
    "expected": tuple(sorted((*PAPER_LIMITS, 0.002, 0.005, 0.01, 0.02))),
}
DRAWS = 3
SCENARIOS = 30
SECONDS_A_POINT = 5.0


@dataclass(frozen=True)
class Point:
    """Draws count from 0. The deterministic point has the penalty "none"."""

    penalty: Penalty
    limit: float = 0.0
    draw: int = 0


DETERMINISTIC = Point("none")


def study_points(penalty: Penalty, draws: int = DRAWS, limits: Sequence[float] | None = None) -> list[list[Point]]:
    """A chain per draw, by rising limit. Chains are independent; within one, each point starts from the one before."""
    rising = sorted(set(LIMITS[penalty] if limits is None else limits))
    return [[Point(penalty, limit, draw) for limit in rising] for draw in range(draws)]


def point_problem(problem: Problem, point: Point, seed: int = 0, scenarios: int | None = None) -> Problem:
    """Draw 0 keeps the problem's own scenarios where they fit; each other draw has as many, drawn afresh."""
    count = scenarios or len(problem.scenarios) or SCENARIOS
    if point.penalty != "none" and (point.draw or count != len(problem.scenarios)):
        problem = with_scenarios(problem, count, seed=(seed + 1) * 1_000_003 + point.draw)
    return replace(problem, risk=Risk(penalty=point.penalty, limit=point.limit))


def solve_point(
    problem: Problem, point: Point, settings: Settings, before: Menu | None = None, scenarios: int | None = None
) -> Result:
    """`before` is the menu of the chain's last solved point. A higher limit never gives a worse menu than it."""
    problem = point_problem(problem, point, settings.seed, scenarios)
    return plan(problem, replace(settings, start=before), explain=False)


def run_study(
    problem: Problem, chains: Sequence[Sequence[Point]], settings: Settings, scenarios: int | None = None
) -> Iterator[tuple[Point, Result]]:
    """Every point in turn, each with the whole of `settings.seconds`."""
    for chain in chains:
        before = None
        for point in chain:
            result = solve_point(problem, point, settings.restarted(), before, scenarios)
            before = result.menu or before
            yield point, result


def table(results: Mapping[Point, Result]) -> list[dict[str, str | float | None]]:
    """The paper's Table 4: a row per limit, over the draws that gave a menu, beside the deterministic model."""
    deterministic = results.get(DETERMINISTIC)
    rows: list[dict[str, str | float | None]] = []
    for penalty, limit in sorted({(point.penalty, point.limit) for point in results if point.penalty != "none"}):
        draws = [result for point, result in results.items() if (point.penalty, point.limit) == (penalty, limit)]
        totals = [result.total_cost for result in draws if result.total_cost is not None]
        mains = [result.main_meals_cost for result in draws if result.main_meals_cost is not None]
        risks = [result.risk for result in draws if result.risk]
        rows.append(
            {
                "penalty": penalty,
                "limit": limit,
                "mean_objective": _mean([result.objective for result in draws if result.objective is not None]),
                "mean_total_cost": _mean(totals),
                "max_total_cost": max(totals, default=None),
                "mean_main_meals_cost": _mean(mains),
                "max_main_meals_cost": max(mains, default=None),
                "impossible_draws": sum(result.status == "impossible" for result in draws),
                "not_found_draws": sum(result.status == "not_found" for result in draws),
                "mean_days_outside_limits": _mean([risk.outside_limits for risk in risks]),
                "mean_days_beyond_allowed": _mean([risk.beyond_allowed for risk in risks]),
                "deterministic_total_cost": deterministic.total_cost if deterministic else None,
                "deterministic_main_meals_cost": deterministic.main_meals_cost if deterministic else None,
            }
        )
        # Under the aim appeal a menu spends its budget at every limit, and what a limit buys is appeal.
        if any(result.appeal is not None for result in results.values()):
            rows[-1]["mean_appeal"] = _mean([result.appeal for result in draws if result.appeal is not None])
            rows[-1]["deterministic_appeal"] = deterministic.appeal if deterministic else None
    return rows


def _mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None
