from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from optimisation.engine.checker import check_menu
from optimisation.engine.result import Settings
from optimisation.engine.search.clock import Clock
from optimisation.engine.search.incumbent import Incumbent
from optimisation.engine.search.rules import rules_of
from optimisation.engine.search.team import Team
from tests.optimisation.engine.search.hotel import small_hotel

SETTINGS = Settings(work=100)


def team_for(problem):
    rules = rules_of(problem)
    return Team(rules, Incumbent(problem, rules, SETTINGS, None, None, lambda: None), 0, 2, ThreadPoolExecutor(1))


def test_counting_rules_stay_soft_where_the_first_anneal_gives_a_menu():
    team = team_for(small_hotel())
    team.find_first(Clock.of(SETTINGS))
    assert team.best is not None
    assert [walker.firmness for walker in team.walkers] == [1, 1]


def test_each_anneal_that_cannot_be_mended_firms_every_walker_up_to_a_most():
    hotel = small_hotel(7)
    team = team_for(replace(hotel, dishes=tuple(replace(dish, max_uses=0) for dish in hotel.dishes), pins=()))
    firmness = []
    for _ in range(3):
        team.find_first(Clock.of(SETTINGS))
        firmness.append([walker.firmness for walker in team.walkers])
    assert firmness == [[3, 3], [9, 9], [9, 9]]


def test_the_firmest_search_still_finds_a_valid_menu():
    team = team_for(small_hotel())
    team.leader.tighten()
    team.leader.tighten()
    team.find_first(Clock.of(SETTINGS))
    assert not check_menu(small_hotel(), team.incumbent.best.menu)
