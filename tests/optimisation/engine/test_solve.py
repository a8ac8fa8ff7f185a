import threading
from dataclasses import replace
from functools import cache

import pytest

from optimisation.engine.bounds.estimate import estimate
from optimisation.engine.checker import check_menu, menu_figures
from optimisation.engine.model.whole import MenuModel
from optimisation.engine.problem import FORMAT, Pin
from optimisation.engine.reading import parse_problem
from optimisation.engine.result import Settings
from optimisation.engine.servable import menu_of
from optimisation.engine.solve import solve
from tests.optimisation.engine.search.hotel import small_hotel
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


@cache
def planned():
    return solve(small_hotel(), Settings(work=1, threads=2, seed=3))


@pytest.mark.parametrize("penalty", PENALTIES)
def test_every_rule_holds_in_a_problem_too_large_to_prove(penalty):
    problem, steps = small_hotel(9, penalty, cyclic=False), []
    result = solve(problem, Settings(work=1, threads=1), steps.append)
    assert result.status == "valid"
    assert not check_menu(problem, result.menu)
    assert 0 < result.gap < 0.1
    assert result.pyomo_solves >= 2
    objectives = [step.objective for step in steps if step.objective is not None]
    assert objectives[0] > objectives[-1] == result.objective


def test_a_seed_and_a_work_limit_repeat_a_menu_on_several_threads():
    assert solve(small_hotel(), Settings(work=1, threads=2, seed=3)).menu == planned().menu
    assert solve(small_hotel(), Settings(work=1, threads=2, seed=4)).menu != planned().menu


def test_less_overshoot_wins_over_a_lower_score():
    # The liked dish has by far the lower objective, but its price is a little over the goal.
    dish = {"course": "main", "meals": ["lunch"], "nutrients": {"energy": 500}}
    dishes = [{"id": "liked", "price": 5.001, "liking": 4, **dish}, {"id": "plain", "price": 5, **dish}]
    problem = parse_problem(
        {
            "format": FORMAT,
            "days": 2,
            "goals": {"daily_cost": 5, "main_meals_cost": 9},
            "nutrients": [{"id": "energy", "min": 500}],
            "meals": [{"id": "lunch"}],
            "dishes": dishes,
        }
    )
    result = solve(problem, Settings(seconds=60, threads=1))
    assert (result.status, result.overshoot) == ("optimal", 0)
    assert {dish for _, _, dish in result.menu.servings()} == {"plain"}


def test_the_papers_model_is_proved_by_whole_days_as_columns():
    hotel = small_hotel(14, "none", cyclic=False)
    dishes = tuple(replace(dish, min_gap=1, max_uses=None, days=None, families=()) for dish in hotel.dishes[::2])
    nutrients = tuple(replace(each, min=None) if each.per == "week" else each for each in hotel.nutrients)
    problem = replace(hotel, dishes=dishes, nutrients=nutrients, groups=hotel.groups[1:], themes=(), pins=())
    result = solve(problem, Settings(seconds=120, threads=1))
    one_day = solve(replace(problem, days=1), Settings(seconds=120, threads=1))
    assert result.status == one_day.status == "optimal"
    assert result.objective == pytest.approx(14 * one_day.objective)


def test_a_replan_changes_only_the_free_meals_and_keeps_a_new_pin():
    start = planned().menu
    banned = start.days[3]["dinner"][1]
    problem = small_hotel()
    problem = replace(problem, pins=(*problem.pins, Pin(day=4, meal="dinner", dish=banned, served=False)))
    result = solve(problem, Settings(work=1, threads=1, start=start, free=frozenset({(4, "dinner")})))
    assert not check_menu(problem, result.menu)
    assert {(day, meal) for day, meal, _ in start.servings() ^ result.menu.servings()} == {(4, "dinner")}


def test_the_fewest_changes_mend_a_menu_and_leave_a_valid_one_alone():
    start, problem = planned().menu, small_hotel()
    settings = Settings(work=1, threads=1, start=start, fewest_changes=True)
    assert solve(problem, settings).menu == start
    without_main = start.with_meal(6, "lunch", start.days[5]["lunch"][1:])
    mended = solve(problem, replace(settings, start=without_main)).menu
    assert not check_menu(problem, mended)
    assert len(mended.servings() ^ without_main.servings()) == 1


def test_a_start_is_never_given_up_for_a_worse_menu():
    result = solve(small_hotel(), Settings(seconds=0.01, threads=1, start=planned().menu))
    assert result.objective <= planned().objective


def test_with_no_valid_menu_the_nearest_is_returned_with_what_it_breaks():
    # On average there is room for these, so no bound shows that they cannot stand on neighbouring days.
    problem = replace(small_hotel(), pins=tuple(Pin(day=day, meal="dinner", dish="main7") for day in (1, 2)))
    result = solve(problem, Settings(work=1, threads=1))
    assert (result.status, result.menu) == ("not_found", None)
    assert list(result.faults) == check_menu(problem, result.nearest)
    assert 0 < len(result.faults) <= 3


def test_an_infeasible_average_day_proves_a_problem_impossible():
    problem = small_hotel()
    problem = replace(problem, groups=(replace(problem.groups[0], min=20, max=None),))
    assert solve(problem, Settings(seconds=600, threads=2)).status == "impossible"


def test_a_stop_ends_the_run_with_the_menu_it_has():
    stop = threading.Event()
    result = solve(small_hotel(), Settings(seconds=3600, threads=2, stop=stop), lambda step: step.bound and stop.set())
    assert result.status == "valid"


@pytest.mark.parametrize(
    "change",
    [{"price": 0.0}, {"liking": 50.0}, {"price": 1e6}, {"min_gap": 1000}, {"meals": ()}, {"max_per_day": 0}],
    ids=str,
)
def test_odd_dishes_give_a_true_answer(change):
    problem = small_hotel(2, "none")
    problem = replace(
        problem, dishes=tuple(replace(dish, **change) for dish in problem.dishes[::3]), themes=(), pins=()
    )
    result, exact = solve(problem, Settings(seconds=60, threads=1)), MenuModel(problem).solve(60)
    assert result.status == ("impossible" if exact.infeasible else "optimal")
    if result.menu:
        assert result.objective == pytest.approx(menu_figures(problem, menu_of(problem, exact.mask)).objective, 1e-5)


def test_a_weekly_maximum_binds_even_when_no_single_day_could_pass_it():
    dish = {"course": "main", "meals": ["lunch"], "nutrients": {"energy": 500}}
    problem = parse_problem(
        {
            "format": FORMAT,
            "days": 7,
            "goals": {"daily_cost": 9, "main_meals_cost": 9},
            "nutrients": [{"id": "energy", "min": 500}],
            "meals": [{"id": "lunch"}],
            "groups": [{"id": "meat", "per": "week", "max": 4}],
            "dishes": [{"id": "meat", "price": 1, "groups": {"meat": 1}, **dish}, {"id": "beans", "price": 2, **dish}],
        }
    )
    assert estimate(problem).daily_cost > 1.01
    assert solve(problem, Settings(seconds=60, threads=1)).score == pytest.approx((4 * 1 + 3 * 2) / 9)
