import time
from dataclasses import replace

import pytest

from optimisation.engine.conflicts.counting import counting_conflicts
from optimisation.engine.conflicts.explain import explain
from optimisation.engine.conflicts.loosening import changed
from optimisation.engine.conflicts.phrases import all_described
from optimisation.engine.conflicts.relaxation import Relaxation, views
from optimisation.engine.exact import solve_exact_here
from optimisation.engine.planner import plan
from optimisation.engine.problem import Pin
from optimisation.engine.result import Rule, Settings
from tests.optimisation.engine.kitchen import carvery, energy, fibre, kitchen, planted, planted_buffet, scenarios
from tests.optimisation.engine.tiny import PENALTIES, SERVICES, brute_force, tiny_problem, tiny_service

MAINS = ("bream", "sardines", "lamb", "lentils", "risotto")


def explained(problem):
    return explain(problem, 60, solve_exact_here)


def ways(conflict):
    return [(way.kind, way.id, way.field, way.value) for way in conflict.suggestions if way.verified]


@pytest.mark.parametrize("case", [*range(24), *SERVICES[:18]], ids=str)
def test_impossible_is_said_of_exactly_the_impossible_and_verified_changes_work(case):
    problem = tiny_problem(case, PENALTIES[case % 3]) if isinstance(case, int) else tiny_service(*case)
    conflicts = explained(problem)
    assert bool(conflicts) == (brute_force(problem) is None)
    assert conflicts or not counting_conflicts(problem)
    firsts = [conflict.suggestions[0] for conflict in conflicts]
    if firsts and all(way.verified and way.field != "add" for way in firsts):
        assert brute_force(changed(problem, [(way.rule, way.value) for way in firsts]))


@pytest.mark.parametrize("plant", [planted, planted_buffet])
@pytest.mark.parametrize("seed", range(30))
def test_counting_spares_a_problem_that_a_menu_only_just_fits(seed, plant):
    problem, served = plant(seed)
    pins = tuple(Pin(day=day, meal=meal, dish=dish) for day, meal, dish in served.servings())
    assert counting_conflicts(problem) == counting_conflicts(replace(problem, pins=pins)) == []
    assert counting_conflicts(replace(problem, pins=tuple(pin for pin in pins if pin.dish < "d4"))) == []


@pytest.mark.parametrize("plant", [planted, planted_buffet])
@pytest.mark.parametrize("seed", range(4))
def test_every_relaxation_spares_a_problem_that_a_menu_only_just_fits(seed, plant):
    problem, _ = plant(seed)
    for view in views(problem):
        assert view.integer or Relaxation(problem, view, elastic=seed % 2 == 0).possible(time.monotonic() + 30)


def test_a_dish_pinned_at_a_station_counts_only_for_its_share():
    pins = [{"day": 1, "meal": "dinner", "dish": "steak"}]
    assert not explained(carvery(pins=pins, nutrients=[{"id": "energy", "max": 460}]))
    (conflict,) = explained(carvery(pins=pins, nutrients=[{"id": "energy", "max": 400}]))
    assert {("pin", "steak", "served", None), ("nutrient", "energy", "max", 450)} <= set(ways(conflict))


def test_a_station_supplies_a_group_by_what_is_eaten():
    """With at least two dishes on offer, at most half of the guests take the fish."""
    groups = [{"id": "fish", "per": "day", "min": 1}]
    assert not counting_conflicts(carvery({"take": 2, "min": 2}, groups=groups))
    (conflict,) = counting_conflicts(carvery({"take": 1, "min": 2}, groups=groups))
    assert "can give only 0.5" in conflict.message


def test_a_station_that_offers_too_many_dishes_for_a_limit_is_named():
    (conflict,) = explained(carvery({"take": 1, "min": 2}, nutrients=[{"id": "energy", "max": 250}]))
    assert set(conflict.rules) == {"at most 250 of energy a day", "at least 2 main dishes at dinner"}
    assert {("course", "main", "min", 1), ("nutrient", "energy", "max", 300)} <= set(ways(conflict))


def test_only_the_entry_of_a_course_that_asks_too_much_is_eased():
    problem = carvery({"days": [1], "min": 2}, {"days": [2], "min": 4, "max": 4, "take": 1}, days=2)
    (conflict,) = explained(problem)
    (way,) = (way for way in conflict.suggestions if way.kind == "course")
    assert (way.message, way.verified) == ("Ask for at least 3 main dishes at dinner on day 2.", True)
    assert [course.min for course in changed(problem, [(way.rule, 1)]).meals[0].courses] == [2, 1]


def test_a_pin_on_a_closed_course():
    (conflict,) = explained(carvery({"days": [1]}, days=2, pins=[{"day": 2, "meal": "dinner", "dish": "fish"}]))
    assert "that course is closed on this day. Yet it is locked there." in conflict.message
    assert ways(conflict) == [("pin", "fish", "served", None)]


def test_a_signature_dish_that_its_gap_leaves_no_room_for():
    (conflict,) = explained(carvery(days=7, dishes={"steak": {"min_uses": 3, "min_gap": 4}}))
    assert conflict.message == (
        "Steak is asked for 3 times, but, with 4 days between repeats, can be served only twice in 7 days."
    )
    assert ways(conflict) == [("dish", "steak", "min_uses", 2)]


def test_too_few_fish_dishes():
    problem = kitchen(
        {"bream": {"min_gap": 10}, "sardines": {"min_gap": 10}},
        days=28,
        cyclic=True,
        groups=[{"id": "fish", "per": "week", "min": 2}],
    )
    (conflict,) = counting_conflicts(problem)
    assert conflict.message == "Fish twice a week, with 10 days between repeats, needs 4 fish dishes; you have 2."
    assert [way.message for way in conflict.suggestions] == [
        "Add 2 fish dishes.",
        "Ask for fish once a week.",
        "Let fish dishes come again after 7 days.",
    ]


def test_too_few_mains_for_their_gap():
    (conflict,) = explained(kitchen({main: {"min_gap": 3} for main in MAINS}, days=3))
    assert "needs 6 main dishes; you have 5" in conflict.message
    assert {("course_dishes", "main", "add", 1), ("course_dishes", "main", "min_gap", 2)} <= set(ways(conflict))


def test_a_nutrient_out_of_reach_gets_the_least_change_that_works():
    """Lentils and salad twice give the most fibre, 32 g, but too little energy."""
    (conflict,) = explained(kitchen(days=1, nutrients=[energy(min=1100), fibre(min=32)]))
    assert {"at least 32 g of fibre a day", "at least 1,100 kcal of energy a day"} <= set(conflict.rules)
    assert {("nutrient", "fibre", "min", 29), ("nutrient", "energy", "min", 1000)} <= set(ways(conflict))


@pytest.mark.parametrize("penalty", ["max", "expected"])
def test_a_risk_limit_tighter_than_the_uncertainty(penalty):
    problem = kitchen(
        days=1,
        nutrients=[energy(min=1000, max=1100), fibre()],
        risk={"penalty": penalty, "limit": 0.01},
        scenarios=scenarios(0.9, 1.1),
    )
    (conflict,) = explained(problem)
    assert "too uncertain" in conflict.message
    assert "risk" in {kind for kind, *_ in ways(conflict)}


def test_pins_that_break_a_maximum():
    pins = [{"day": day, "meal": "lunch", "dish": "lamb"} for day in (1, 2)]
    (conflict,) = explained(kitchen(pins=pins, groups=[{"id": "red_meat", "per": "week", "max": 1}]))
    assert "Lamb (day 1) and Lamb (day 2)" in conflict.message
    assert {("pin", "lamb", "served", None), ("group", "red_meat", "max", 2)} <= set(ways(conflict))


def test_a_pin_that_leaves_no_room_for_a_minimum():
    pins = [{"day": 2, "meal": "lunch", "dish": "lamb"}]
    (conflict,) = explained(kitchen(pins=pins, nutrients=[energy(), fibre(min=24)]))
    assert conflict.message.startswith("Lamb locked at lunch on day 2 leaves no room for at least 24 g of fibre")
    assert (conflict.suggestions[0].day, ways(conflict)[0]) == (2, ("pin", "lamb", "served", None))


def test_a_conflict_that_only_whole_dishes_cause():
    (conflict,) = explained(kitchen(days=1, nutrients=[energy(min=1010, max=1020), fibre()]))
    assert set(conflict.rules) == {"at least 1,010 kcal of energy a day", "at most 1,020 kcal of energy a day"}
    assert ("nutrient", "energy", "min", 1000) in ways(conflict)


def test_separate_conflicts_are_all_told():
    problem = kitchen(days=1, nutrients=[energy(), fibre(min=50)], groups=[{"id": "fruit", "per": "day", "min": 1}])
    fruit, roughage = explained(problem)
    assert "no fruit dish can be served" in fruit.message
    assert ways(roughage)[0] == ("nutrient", "fibre", "min", 32)


def test_the_limits_on_many_courses_are_told_as_one_rule():
    problem = kitchen()
    courses = [Rule("course", course.id, "max", meal.id) for meal in problem.meals for course in meal.courses]
    repeats = [Rule("course_dishes", course, "min_gap") for course in ("main", "side", "soup")]
    assert all_described(problem, [*courses, *repeats]) == (
        "the courses of lunch and dinner",
        "the limits on repeating dishes",
    )


def test_a_nutrient_conflict_leads_with_its_target_and_says_how_far_that_can_go():
    problem = kitchen({"lentils": {"min_gap": 2}}, days=4, cyclic=True, nutrients=[energy(min=1100), fibre(min=28)])
    (conflict,) = explained(problem)
    assert conflict.message.startswith("At least 28 g of fibre a day cannot be met together with")
    assert "No minimum above" in conflict.message
    assert len(conflict.rules) <= 3
    assert ways(conflict)[0][:3] == ("nutrient", "fibre", "min")


def test_a_hopeless_average_day_is_proved_even_by_a_run_with_no_time():
    problem = kitchen({"lentils": {"min_gap": 2}}, days=4, cyclic=True, nutrients=[energy(min=1100), fibre(min=28)])
    assert not counting_conflicts(problem)
    assert plan(problem, Settings(seconds=0.001, threads=1), explain=False).status == "impossible"
