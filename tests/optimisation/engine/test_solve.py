import pytest

from optimisation.engine.checker import check_menu
from optimisation.engine.result import Settings
from optimisation.engine.solve import solve
from tests.optimisation.engine.tiny import PENALTIES, brute_force, tiny_problem


@pytest.mark.parametrize("penalty", PENALTIES)
@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_problem_ends_proved_at_the_optimum_of_brute_force(seed, penalty):
    problem = tiny_problem(seed, penalty)
    best, result = brute_force(problem), solve(problem, Settings(seconds=60, threads=1))
    if best is None:
        assert result.status == "impossible"
        return
    assert result.status == "optimal"
    assert not check_menu(problem, result.menu, choices=False)
    assert (result.overshoot, result.score) == pytest.approx((best.overshoot, best.score), abs=1e-5)
    assert result.bound <= best.objective + 1e-6
    assert result.pyomo_solves
