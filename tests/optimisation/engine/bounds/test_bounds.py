from dataclasses import replace

import numpy as np
import pytest

from optimisation.engine.bounds.coupling import relax
from optimisation.engine.bounds.day_columns import Columns
from optimisation.engine.bounds.day_model import AverageDay
from optimisation.engine.bounds.estimate import estimate
from optimisation.engine.bounds.priced_day import PricedDay
from optimisation.engine.problem import Goals
from optimisation.engine.result import Settings
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.rules import rules_of
from optimisation.engine.servable import mask_of
from tests.optimisation.engine.search.hotel import small_hotel
from tests.optimisation.engine.tiny import PENALTIES, brute_force, tiny_problem


@pytest.mark.parametrize("penalty", PENALTIES)
def test_no_bound_passes_the_optimum_of_brute_force(penalty):
    solvable = tight = 0
    for seed in range(24):
        problem, clock = tiny_problem(seed, penalty), Clock.of(Settings(seconds=600))
        if (best := brute_force(problem)) is None:
            continue
        rules = rules_of(problem)
        average = AverageDay(relaxation := relax(rules))
        average.solve(clock)
        assert not average.infeasible
        assert average.bound <= best.objective + 1e-6

        # Any multipliers at all must give a true bound, and so must columns that are far from the best.
        for multipliers in (
            average.multipliers,
            np.random.default_rng(seed).exponential(0.3, len(average.multipliers)),
        ):
            columns = Columns(relaxation, multipliers, np.random.SeedSequence(seed))
            columns.add(rules.assignment_of(mask_of(problem, best.menu))[:1])
            bound, _ = PricedDay(columns).solve(clock)
            assert bound <= best.objective + 1e-6
            tight += bound > best.objective - 1e-4
        solvable += 1
    assert solvable >= 8
    assert tight >= 2


def test_the_estimate_gives_costs_in_money_and_falls_when_a_rule_is_eased():
    problem = replace(small_hotel(), goals=Goals(daily_cost=100, main_meals_cost=100))
    strict, eased = estimate(problem), estimate(replace(problem, groups=()))
    assert 1 < strict.main_meals_cost < strict.daily_cost < 7
    assert eased.bound < strict.bound


def test_there_is_no_estimate_when_not_even_an_average_day_keeps_the_rules():
    problem = small_hotel()
    assert estimate(replace(problem, groups=(replace(problem.groups[0], min=20, max=None),))) is None
