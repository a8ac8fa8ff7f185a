from dataclasses import replace

import numpy as np
import pytest

from optimisation.engine.checker import check_menu
from optimisation.engine.exact import solve_exact_here
from optimisation.engine.result import Settings
from optimisation.engine.uncertainty.confidence import solve_with_confidence
from optimisation.engine.uncertainty.risk import risk_report
from optimisation.engine.uncertainty.scenarios import draw_scenarios
from tests.optimisation.engine.kitchen import energy, fibre, kitchen, menu, scenarios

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
