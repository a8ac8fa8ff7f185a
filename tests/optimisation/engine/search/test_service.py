"""Stations, goals by span and the aim appeal."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import pytest

from optimisation.engine.checker import Checker, check_menu, menu_figures
from optimisation.engine.planner import plan
from optimisation.engine.problem import Pin
from optimisation.engine.ranking import Rank
from optimisation.engine.reading import parse_problem
from optimisation.engine.result import Settings
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.incumbent import Incumbent
from optimisation.engine.search.parallel import ParallelSearch
from optimisation.engine.search.rules import rules_of
from optimisation.engine.solve import solve
from tests.optimisation.engine.search.hotel import small_buffet, small_hotel
from tests.optimisation.engine.tiny import SERVICES, brute_force, tiny_service


def searched(problem):
    """The search's best menu, with no help from a solver."""
    rules, settings = rules_of(problem), Settings(work=100)
    incumbent, clock = Incumbent(problem, rules, settings, None, None, lambda: None), Clock.of(settings)
    with ThreadPoolExecutor(1) as pool:
        search = ParallelSearch(rules, incumbent, 0, 1, pool)
        search.find_first(clock)
        for _ in range(1 + search.awaits_appeal):
            search.anneal_all(phase := clock.until(0.03), 0.02)
            search.polish(phase.until(0.01) if phase.left else clock.until(0.02))
            if search.awaits_appeal:
                search.aim_at_appeal(clock)
    return incumbent.best


def is_the_optimum(found, best, aim):
    appeal = best.appeal if aim == "appeal" else None
    return (found.overshoot, found.appeal, found.score) == pytest.approx((best.overshoot, appeal, best.score), abs=1e-5)


def test_the_search_alone_nearly_always_reaches_the_optimum_of_brute_force():
    reached = []
    for seed, penalty, aim in SERVICES:
        if best := brute_force(problem := tiny_service(seed, penalty, aim)):
            reached.append(is_the_optimum(searched(problem), best, aim))
    assert len(reached) >= 15
    assert sum(reached) >= 0.9 * len(reached)


@pytest.mark.parametrize(("seed", "penalty", "aim"), SERVICES[:24])
def test_a_tiny_problem_ends_proved_at_the_optimum_of_brute_force(seed, penalty, aim):
    problem = tiny_service(seed, penalty, aim)
    best, result = brute_force(problem), solve(problem, Settings(work=1, threads=1))
    assert result.status == ("optimal" if best else "impossible")
    if best:
        assert is_the_optimum(result, best, aim)
        assert result.gap < 1e-5


@cache
def planned(aim):
    return plan(small_buffet(aim=aim), Settings(work=1, threads=2))


def test_the_aim_appeal_spends_the_weekly_budget_and_no_more():
    cheapest, liked = planned("cheapest"), planned("appeal")
    figures = menu_figures(small_buffet(aim="appeal"), liked.menu)
    assert cheapest.overshoot == liked.overshoot == 0
    assert cheapest.appeal is None
    assert liked.appeal == figures.appeal > 1.1 * menu_figures(small_buffet(), cheapest.menu).appeal
    assert liked.total_cost > cheapest.total_cost
    assert max(day.overshoot for day in figures.days) > 0  # plainer days pay for dearer ones


def test_a_seed_and_a_work_limit_repeat_a_buffet():
    assert plan(small_buffet(aim="appeal"), Settings(work=1, threads=2)).menu == planned("appeal").menu


def test_appeal_is_not_bought_with_overshoot_where_the_budget_cannot_be_met():
    results = {}
    for aim in ("cheapest", "appeal"):
        problem = small_buffet(aim=aim)
        problem = replace(problem, goals=replace(problem.goals, daily_cost=3))
        results[aim] = solve(problem, Settings(work=2, threads=1))
    assert 0 < results["appeal"].overshoot < 1.05 * results["cheapest"].overshoot


@pytest.mark.parametrize("take", [None, 1])
def test_among_dishes_of_equal_appeal_the_cheapest_are_served(take):
    dishes = [
        {"id": f"d{index}", "price": 1 + index / 10, "appeal": 1 + index % 2, "course": "main", "meals": ["dinner"]}
        for index in range(60)
    ]
    problem = parse_problem(
        {
            "format": "menuplanning-problem/1",
            "days": 7,
            "goals": {"daily_cost": 50, "main_meals_cost": 50, "aim": "appeal"},
            "meals": [{"id": "dinner", "courses": [{"id": "main", "min": 2, "max": 2, "take": take}]}],
            "dishes": [dish | {"min_gap": 7} for dish in dishes],
        }
    )
    menu = solve(problem, Settings(work=1, threads=1)).menu
    assert {dish for _, _, dish in menu.servings()} == {f"d{index}" for index in range(1, 28, 2)}


def test_a_set_menu_keeps_a_budget_and_a_limit_for_the_whole_menu():
    hotel = small_hotel()
    goals = replace(hotel.goals, daily_cost=6.5, per="menu", aim="appeal")
    problem = replace(hotel, goals=goals, groups=(replace(hotel.groups[0], per="menu", min=6, max=6),))
    result = solve(problem, Settings(work=1, threads=1))
    assert not check_menu(problem, result.menu)
    assert result.overshoot == 0
    assert menu_figures(problem, result.menu).total_cost <= 65
    cheapest = solve(replace(problem, goals=replace(goals, aim="cheapest")), Settings(work=1, threads=1))
    assert result.appeal > len(cheapest.menu.servings())


@pytest.mark.parametrize("aim", ["cheapest", "appeal"])
def test_a_replan_changes_only_the_free_meal_or_as_little_as_it_can(aim):
    start, problem = planned(aim).menu, small_buffet(aim=aim)
    ban = Pin(
        day=4, meal="dinner", dish=next(dish for dish in start.days[3]["dinner"] if dish != "main11"), served=False
    )
    problem = replace(problem, pins=(*problem.pins, ban))
    settings = Settings(work=1, threads=1, start=start)
    replanned = plan(problem, replace(settings, free=frozenset({(4, "dinner")}))).menu
    assert {(day, meal) for day, meal, _ in start.servings() ^ replanned.servings()} == {(4, "dinner")}
    repaired, checker = plan(problem, replace(settings, fewest_changes=True)).menu, Checker(problem)
    rest = tuple(dish for dish in start.days[3]["dinner"] if dish != ban.dish)
    swaps = [start.with_meal(4, "dinner", (*rest, dish.id)) for dish in problem.dishes]
    assert not any(Rank.of(checker, swap, start).beats(Rank.of(checker, repaired, start)) for swap in swaps)
    assert len(start.servings() ^ repaired.servings()) <= 4
