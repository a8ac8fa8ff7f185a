import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pytest

from optimisation.engine.bounds.assortment import Assortment, Quota
from optimisation.engine.bounds.by_stations import StationBound, is_needed
from optimisation.engine.bounds.estimate import estimate
from optimisation.engine.checker import check_menu, menu_figures
from optimisation.engine.conflicts.relaxation import Relaxation, views
from optimisation.engine.problem import Pin
from tests.optimisation.engine.kitchen import carvery, kitchen, planted_buffet
from tests.optimisation.engine.tiny import SERVICES, brute_force, tiny_problem, tiny_service


def bounds(problem, best=None):
    return list(StationBound(problem).improve(lambda: math.inf, best))


@pytest.mark.parametrize("seed", range(30))
def test_the_cheapest_offer_and_its_bound_agree_with_trying_every_offer(seed):
    rng = np.random.default_rng(seed)
    fewest = int(rng.integers(1, 5))
    quotas = (Quota(np.arange(4), 1, int(rng.integers(1, 3))),) * (seed % 2)
    station = Assortment(rng.lognormal(0, seed % 3, 10), fewest, fewest + int(rng.integers(0, 3)), quotas)
    per_offer, per_share = rng.normal(0, rng.choice([0, 0.1, 1]), 10), rng.normal(0, 1, 10)
    offers = np.array([o for o in itertools.product([False, True], repeat=10) if fewest <= sum(o) <= station.most])
    for quota in quotas:
        offers = offers[np.isin(offers[:, quota.dishes].sum(axis=1), range(quota.fewest, quota.most + 1))]
    least = (offers @ per_offer + station.shares(offers) @ per_share).min()
    assert station.cheapest(per_offer, per_share, 1, 1e-6)[2] <= least
    _, costs, bound = station.cheapest(per_offer, per_share, 200, 1e-6)
    assert costs[0] == pytest.approx(least, abs=1e-6)
    assert least - 1e-4 <= bound <= least


@pytest.mark.parametrize("case", SERVICES, ids=str)
def test_no_bound_passes_the_optimum_of_brute_force(case):
    problem = tiny_service(*case)
    if (best := brute_force(problem)) is None:
        bound = StationBound(problem)
        assert list(bound.improve(lambda: math.inf)) or bound.impossible
        return
    for known in (None, best.menu):
        found = bounds(problem, known)
        assert (
            min(found) >= best.appeal - 1e-6 if problem.goals.aim == "appeal" else max(found) <= best.objective + 1e-6
        )


@pytest.mark.parametrize("case", SERVICES[:18], ids=str)
def test_listing_the_days_of_a_set_menu_gives_true_bounds_that_are_exact_for_one_day(case):
    seed, penalty, aim = case
    problem = tiny_problem(seed, penalty)
    problem = replace(problem, goals=replace(problem.goals, aim=aim, per="week"))
    if best := brute_force(problem):
        bound = bounds(problem, best.menu)[-1]
        slack = bound - best.appeal if aim == "appeal" else best.objective - bound
        assert -1e-6 <= slack < (1e-4 if problem.days == 1 else math.inf)


def test_listing_the_days_gives_the_best_menu_where_only_sums_tie_them():
    """A mean of at most 330 allows the cheap risotto, at 400, on 13 of 20 days, with fish on the others."""
    nutrients, groups = [{"id": "energy", "per": "menu", "max": 330}], [{"id": "fish", "per": "menu", "min": 3}]
    problem = carvery({"max": 1}, days=20, nutrients=nutrients, groups=groups)
    bound = StationBound(problem)
    assert list(bound.improve(lambda: math.inf))[-1] == pytest.approx((13 * 1 + 7 * 3) / 3)
    assert check_menu(problem, bound.menu) == []
    assert menu_figures(problem, bound.menu).total_cost == 13 * 1 + 7 * 3


def test_listing_the_days_proves_what_no_average_can():
    """Half a portion of fish a day would give the mean, but only steak and risotto keep the daily limit."""
    nutrients, groups = [{"id": "energy", "min": 300}], [{"id": "fish", "per": "menu", "min": 35}]
    problem = carvery({"max": 1}, days=70, nutrients=nutrients, groups=groups)
    bound = StationBound(problem)
    assert list(bound.improve(lambda: math.inf))
    assert bound.impossible
    (view, _) = (view for view in views(problem) if view.valid_days_only)
    assert Relaxation(problem, view).impossible(time.monotonic() + 60)


@pytest.mark.parametrize("seed", range(6))
def test_over_several_weeks_no_bound_passes_a_known_menu(seed):
    problem, served = planted_buffet(seed)
    assert check_menu(problem, served) == []
    figures = menu_figures(problem, served)
    pins = tuple(Pin(day=day, meal=meal, dish=dish) for day, meal, dish in sorted(served.servings()))
    for kept in (pins[::3], pins):
        bound = bounds(replace(problem, pins=kept), served)[-1]
        assert bound >= figures.appeal - 1e-6 if problem.goals.aim == "appeal" else bound <= figures.objective + 1e-6


def test_whole_offers_close_the_gap_that_mixed_shares_leave():
    problem = carvery({"take": 1, "min": 2}, days=3, dishes={"risotto": {"draw": 0.2}, "steak": {"price": 3.1}})
    assert bounds(problem)[-1] == pytest.approx(brute_force(problem).objective, rel=1e-3)


def test_the_bound_on_appeal_keeps_to_the_budget_of_the_best_menu():
    goals = {"daily_cost": 2, "main_meals_cost": 2, "aim": "appeal"}
    problem = carvery({"take": 1}, goals=goals)
    assert bounds(problem)[-1] == pytest.approx(6)
    assert 4 <= bounds(problem, brute_force(problem).menu)[-1] < 5


def test_no_time_gives_no_bound():
    assert list(StationBound(carvery()).improve(lambda: 0)) == []


def test_the_estimate_of_a_station_is_of_what_is_cooked():
    assert is_needed(carvery())
    assert not is_needed(kitchen())
    assert estimate(carvery()).daily_cost == pytest.approx(1.12)
    assert estimate(carvery(nutrients=[{"id": "energy", "min": 700}])) is None
