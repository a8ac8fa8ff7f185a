import numpy as np
import pytest

from optimisation.engine.checker import Checker
from optimisation.engine.result import Settings
from optimisation.engine.search import kernel
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.rules import rules_of
from optimisation.engine.search.tables import tables_of
from optimisation.engine.search.walker import Walker
from optimisation.engine.servable import menu_of
from tests.optimisation.engine.search.hotel import small_hotel
from tests.optimisation.engine.tiny import PENALTIES


def walker_of(problem):
    rules = rules_of(problem)
    return Walker(rules, tables_of(rules), np.random.SeedSequence(0))


@pytest.mark.parametrize("cyclic", [True, False])
@pytest.mark.parametrize("penalty", PENALTIES)
def test_the_running_verdict_and_cost_agree_with_the_checker_all_along_a_walk(penalty, cyclic):
    problem = small_hotel(8, penalty, cyclic)
    walker, checker, clock, verdicts = walker_of(problem), Checker(problem), Clock.of(Settings(work=10)), set()
    for turn in range(40):
        pace = walker.pace(0.2, 0.01, 0.05, 0.01, 0.05)._replace(mending=turn % 4 == 3)
        walker.walk(walker.free_days, 50_000 if pace.mending else 500, pace, clock)
        menu = menu_of(problem, walker.rules.mask_of(walker.plan_of(walker.held()), problem))
        is_valid = not checker.faults(menu)
        assert (walker.state.faults[0] == 0) == is_valid
        assert walker.state.day_cost.sum() == pytest.approx(checker.figures(menu).score, rel=1e-6)
        assert walker.state.day_overshoot.sum() == pytest.approx(checker.figures(menu).overshoot)
        verdicts.add(is_valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize("penalty", PENALTIES)
def test_at_zero_temperature_no_move_raises_cost_plus_penalties(penalty):
    walker = walker_of(small_hotel(8, penalty))
    state, frozen, totals = walker.state, kernel.Pace(0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 1e9, mending=False), []
    for turn in range(200):
        walker.walk(np.array([turn % 8]), 1, frozen, Clock.of(Settings(work=1)))
        penalties = state.penalty.sum() + state.risk_penalty.sum() + state.clashes @ state.limit_weight
        totals.append(state.day_cost.sum() + penalties)
    assert np.diff(totals).max() < 1e-4
    assert (np.diff(totals) < -1e-3).sum() > 20
