from dataclasses import replace

import numpy as np
import pytest

from optimisation.engine.checker import check_menu
from optimisation.engine.exact import solve_exact_here
from optimisation.engine.problem import Risk
from optimisation.engine.reading import parse_problem
from optimisation.engine.result import Settings
from optimisation.engine.uncertainty.confidence import solve_with_confidence
from optimisation.engine.uncertainty.risk import risk_report
from optimisation.engine.uncertainty.scenarios import draw_scenarios, with_scenarios
from optimisation.engine.uncertainty.study import Point, point_problem, table
from tests.optimisation.engine.kitchen import carvery, energy, fibre, kitchen, menu, scenarios

GRAIN = {
    "sources": [{"id": "grain", "low": {"energy": 80, "fibre": 0}, "high": {"energy": 120, "fibre": 1}}],
    "dishes": {"rice": {"grain": 2}, "risotto": {"grain": 5}},
}


def test_the_report_agrees_with_the_uniform_distribution():
    """Lamb alone has 540 to 660 kcal: a quarter of that lies above 630, and an eighth above 645."""
    risk = {"penalty": "max", "limit": 15 / 630}
    problem = kitchen(days=1, nutrients=[energy(min=None, max=630), fibre(min=None)], risk=risk, scenarios=scenarios(1))
    report = risk_report(problem, menu("lamb /"))
    (kcal,) = report.nutrients
    assert (kcal.below, kcal.above, kcal.beyond_allowed) == pytest.approx((0, 0.25, 0.125), abs=0.015)
    assert (kcal.mean_miss, kcal.worst_miss) == pytest.approx((15, 30), abs=0.6)
    assert (report.draws, report.outside_limits) == (10_000, kcal.above)


def test_dishes_that_share_a_source_share_its_draw():
    """Together rice and risotto are uniform on 560 to 840 kcal; independent draws would seldom reach 812."""
    problem = kitchen(days=1, nutrients=[energy(min=None, max=812), fibre(min=None)], uncertainty=GRAIN)
    assert risk_report(problem, menu("risotto / rice")).outside_limits == pytest.approx(0.1, abs=0.01)
    factors = np.array([scenario.factors[:, 0] for scenario in draw_scenarios(problem, 200, seed=1)])
    assert factors[:, 4] == pytest.approx(factors[:, 5])
    assert factors[:, 4].min() < 0.85 < 0.9 <= factors[:, 0].min() < factors[:, 0].max() <= 1.1


@pytest.mark.parametrize("nominal", [0, 0.01])
def test_a_content_far_above_its_nominal_amount_is_still_drawn_from_its_range(nominal):
    source = {"id": "salt", "low": {"energy": 600, "fibre": 0}, "high": {"energy": 600, "fibre": 900}}
    problem = kitchen(
        {"lamb": {"nutrients": {"energy": 600, "fibre": nominal}}},
        days=1,
        nutrients=[energy(min=None), fibre(min=None, max=500)],
        uncertainty={"sources": [source], "dishes": {"lamb": {"salt": 1}}},
    )
    stored = parse_problem(replace(with_scenarios(problem, 300), risk=Risk(penalty="max")).to_json())
    drawn = stored.scenario_amounts[stored.dish_index["lamb"], 1]
    assert np.quantile(drawn, [0, 0.5, 1]) == pytest.approx([0, 450, 900], abs=60)
    assert [fault.rule for fault in check_menu(stored, menu("lamb / bream"))] == ["nutrient_max"]
    assert not stored.scenario_amounts[stored.dish_index["bream"], 1].any()


def test_under_the_aim_appeal_a_study_shows_the_appeal_that_each_limit_buys():
    goals = {"daily_cost": 9, "main_meals_cost": 9, "aim": "appeal"}
    problem = carvery(goals=goals, nutrients=[{"id": "energy", "max": 360}])
    points = [Point("max", limit) for limit in (0, 0.5)]
    results = {point: solve_exact_here(point_problem(problem, point), Settings()) for point in points}
    assert [row["mean_appeal"] for row in table(results)] == [4, 6]


def confident(problem, share):
    problem = replace(problem, risk=replace(problem.risk, confidence=share))
    return solve_with_confidence(problem, Settings(), lambda s: solve_exact_here(problem, s), solve_exact_here)


def test_confidence_adds_margin_until_fresh_draws_confirm_it():
    problem = kitchen(days=1, nutrients=[energy(min=1000), fibre()])
    plain, result = solve_exact_here(problem, Settings()), confident(problem, 0.95)
    assert risk_report(problem, plain.menu).beyond_allowed > 0.4
    assert risk_report(problem, result.menu, seed=7).beyond_allowed < 0.05
    assert check_menu(problem, result.menu) == []
    assert (result.status, result.confidence.confirmed) == ("valid", True)
    assert result.confidence.extra_cost == pytest.approx(0.5)


def test_confidence_out_of_reach_is_not_claimed():
    result = confident(kitchen(days=1, nutrients=[energy(min=980, max=1020), fibre()]), 0.95)
    assert result.menu
    assert not result.confidence.confirmed
    assert result.confidence.reached < 0.95
