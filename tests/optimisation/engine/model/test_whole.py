import highspy
import numpy as np
import pytest

from optimisation.engine.checker import check_menu, menu_figures
from optimisation.engine.exact import solve_exact_here
from optimisation.engine.model.whole import MenuModel
from optimisation.engine.result import Settings
from optimisation.engine.servable import mask_of, menu_of, servable
from tests.optimisation.engine.kitchen import kitchen, menu, planted
from tests.optimisation.engine.tiny import PENALTIES, SERVICES, brute_force, tiny_problem, tiny_service

SOLVABLE = [seed for seed in range(8) if brute_force(tiny_problem(seed, "expected"))][:2]


@pytest.mark.parametrize("penalty", PENALTIES)
@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_and_every_bound_agree_with_brute_force(seed, penalty):
    problem = tiny_problem(seed, penalty)
    best, outcomes = brute_force(problem), []
    outcome = MenuModel(problem).solve(30, on_outcome=outcomes.append)
    assert outcome.infeasible == (best is None)
    if best:
        served = menu_of(problem, outcome.mask)
        figures = menu_figures(problem, served)
        assert check_menu(problem, served, choices=False) == []
        assert (figures.overshoot, figures.score) == pytest.approx((best.overshoot, best.score), abs=1e-5)
        assert outcome.optimal
        assert outcome.bound == pytest.approx(best.objective, abs=1e-3)
        assert all(each.bound <= best.objective + 1e-6 for each in outcomes if each.bound is not None)


@pytest.mark.parametrize("case", SERVICES, ids=str)
def test_with_stations_the_optimum_and_every_bound_agree_with_brute_force(case):
    problem = tiny_service(*case)
    best, outcomes = brute_force(problem), []
    outcome = MenuModel(problem).solve(30, on_outcome=outcomes.append)
    assert outcome.infeasible == (best is None)
    if best:
        served = menu_of(problem, outcome.mask)
        figures = menu_figures(problem, served)
        assert check_menu(problem, served, choices=False) == []
        assert (figures.overshoot, figures.score) == pytest.approx((best.overshoot, best.score), abs=1e-5)
        assert outcome.optimal
        if problem.goals.aim == "appeal":
            assert (figures.appeal, outcome.appeal_bound) == pytest.approx((best.appeal, best.appeal), abs=1e-4)
        assert all(each.bound <= best.objective + 1e-6 for each in outcomes if each.bound is not None)
        assert all(each.appeal_bound >= best.appeal - 1e-6 for each in outcomes if each.appeal_bound is not None)


@pytest.mark.parametrize("case", SERVICES[:18], ids=str)
def test_with_stations_a_replan_of_one_meal_finds_the_optimum_again(case):
    problem = tiny_service(*case)
    if best := brute_force(problem):
        start = best.menu.with_meal(1, "lunch", ())
        result = solve_exact_here(problem, Settings(start=start, free=frozenset({(1, "lunch")})))
        assert result.objective == pytest.approx(best.objective, abs=1e-4)
        assert {place[:2] for place in result.menu.servings() ^ start.servings()} <= {(1, "lunch")}


def test_less_overshoot_wins_over_any_score():
    problem = kitchen({"lamb": {"liking": 1000, "price": 4.1}}, days=1)
    assert "lamb" not in menu_figures(problem, solve_exact_here(problem, Settings()).menu).days[0].uses


@pytest.mark.parametrize("seed", range(3))
def test_one_day_is_solved_again_with_the_rest_fixed(seed):
    problem, served = planted(seed)
    fixed, allowed = mask_of(problem, served), np.zeros_like(servable(problem))
    fixed[4], allowed[4] = False, True
    outcome = MenuModel(problem, allowed, fixed).solve(30)
    again = menu_of(problem, outcome.mask)
    assert check_menu(problem, again) == []
    assert {day for day, _, _ in again.servings() ^ served.servings()} <= {5}
    assert menu_figures(problem, again).objective <= menu_figures(problem, served).objective + 1e-9


def test_fewest_changes_mends_only_what_is_broken():
    problem = kitchen(goals={"daily_cost": 50, "main_meals_cost": 50})
    start = menu("lamb salad / bream salad", "lamb salad / salad")
    result = solve_exact_here(problem, Settings(start=start, fewest_changes=True))
    assert result.menu.servings() ^ start.servings() == {(2, "dinner", "lentils")}


@pytest.mark.parametrize("seed", SOLVABLE)
def test_another_solver_is_called_by_name(seed):
    problem = tiny_problem(seed, "expected")
    result = solve_exact_here(problem, Settings(solver="appsi_highs"))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(brute_force(problem).objective, abs=1e-4)


@pytest.mark.parametrize("seed", SOLVABLE)
def test_the_exported_model_has_the_same_optimum(tmp_path, seed):
    problem = tiny_problem(seed, "expected")
    MenuModel(problem).write(tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(brute_force(problem).objective, rel=1e-4)
