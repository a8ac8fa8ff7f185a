from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from optimisation.engine.checker import check_menu
from optimisation.engine.result import Settings
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.incumbent import Incumbent
from optimisation.engine.search.parallel import ParallelSearch
from optimisation.engine.search.rules import rules_of
from tests.optimisation.engine.search.hotel import small_hotel

SETTINGS = Settings(work=100)


def search_for(problem):
    rules = rules_of(problem)
    return ParallelSearch(
        rules, Incumbent(problem, rules, SETTINGS, None, None, lambda: None), 0, 2, ThreadPoolExecutor(1)
    )


def test_counting_rules_stay_soft_where_the_first_anneal_gives_a_menu():
    search = search_for(small_hotel())
    search.find_first(Clock.of(SETTINGS))
    assert search.best is not None
    assert [thread.penalties.count_factor for thread in search.threads] == [1, 1]


def test_each_anneal_that_cannot_be_repaired_raises_the_weight_of_counts_up_to_a_most():
    hotel = small_hotel(7)
    search = search_for(replace(hotel, dishes=tuple(replace(dish, max_uses=0) for dish in hotel.dishes), pins=()))
    factors = []
    for _ in range(3):
        search.find_first(Clock.of(SETTINGS))
        factors.append([thread.penalties.count_factor for thread in search.threads])
    assert factors == [[3, 3], [9, 9], [9, 9]]


def test_the_highest_weight_of_counts_still_finds_a_valid_menu():
    search = search_for(small_hotel())
    search.leader.penalties.escalate()
    search.leader.penalties.escalate()
    search.find_first(Clock.of(SETTINGS))
    assert not check_menu(small_hotel(), search.incumbent.best.menu)
