import numpy as np
import pytest

from optimisation.engine.checker import Checker
from optimisation.engine.result import Settings
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.flattening import tables_of
from optimisation.engine.search.kernel.annealing import WalkParameters
from optimisation.engine.search.rules import rules_of
from optimisation.engine.search.search_thread import SearchThread
from optimisation.engine.servable import menu_of
from tests.optimisation.engine.search.hotel import small_buffet, small_hotel
from tests.optimisation.engine.tiny import PENALTIES


def thread_of(problem):
    rules = rules_of(problem)
    return SearchThread(rules, tables_of(rules), np.random.SeedSequence(0))


PROBLEMS = {
    "cyclic": lambda penalty: small_hotel(8, penalty),
    "not cyclic": lambda penalty: small_hotel(8, penalty, cyclic=False),
    "buffet": lambda penalty: small_buffet(8, penalty, {"none": "day", "max": "week", "expected": "menu"}[penalty]),
}


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("penalty", PENALTIES)
def test_the_running_verdict_and_cost_agree_with_the_checker_all_along_a_walk(penalty, kind):
    problem = PROBLEMS[kind](penalty)
    thread, checker, clock, verdicts = thread_of(problem), Checker(problem), Clock.of(Settings(work=10)), set()
    for turn in range(40):
        parameters = thread.penalties.parameters(0.2, 0.01, 0.05, 0.01, 0.05)._replace(repairing=turn % 4 == 3)
        thread.walk(thread.free_days, 50_000 if parameters.repairing else 500, parameters, clock)
        menu = menu_of(problem, thread.rules.mask_of(thread.assignment_of(thread.held()), problem))
        is_valid = not checker.faults(menu)
        assert (thread.state.faults[0] == 0) == is_valid
        assert thread.state.day_cost.sum() == pytest.approx(checker.figures(menu).score, rel=1e-6)
        assert thread.state.day_overshoot.sum() == pytest.approx(checker.figures(menu).overshoot)
        verdicts.add(is_valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", ["cyclic", "buffet"])
@pytest.mark.parametrize("penalty", PENALTIES)
def test_at_zero_temperature_no_move_raises_cost_plus_penalties(penalty, kind):
    thread = thread_of(PROBLEMS[kind](penalty))
    state, frozen, totals = thread.state, WalkParameters(0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 1e9, repairing=False), []
    for turn in range(200):
        thread.walk(np.array([turn % 8]), 1, frozen, Clock.of(Settings(work=1)))
        penalties = state.penalty.sum() + state.risk_penalty.sum() + state.clashes @ state.limit_weight
        totals.append(state.day_cost.sum() + penalties)
    assert np.diff(totals).max() < 1e-4
    assert (np.diff(totals) < -1e-3).sum() > 20
