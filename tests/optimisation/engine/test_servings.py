from dataclasses import astuple
from decimal import Decimal

import pytest

from optimisation.engine.checker import Checker, check_menu, menu_figures
from optimisation.engine.problem import Menu
from optimisation.engine.reading import ProblemError, parse_problem
from optimisation.engine.result import Result
from optimisation.engine.servings import Offered, Station, servings
from optimisation.engine.uncertainty.risk import risk_report
from tests.optimisation.engine.kitchen import carvery, kitchen

MAINS = {"steak": Offered(draw=2, grams=200), "fish": Offered(grams=150), "risotto": Offered(grams=300)}
ALL = Menu(({"dinner": ("steak", "fish", "risotto")},))


def dinners(*days):
    return Menu(tuple({"dinner": tuple(day.split())} for day in days))


def test_guests_split_by_draw_and_decimals_stay_exact():
    found = servings(MAINS, Station(take=1, spare=0.1, display=0.02), guests=Decimal(200))
    assert [astuple(each) for each in found.values()] == [(0.5, 100, 114), (0.25, 50, 59), (0.25, 50, 59)]
    assert isinstance(found["fish"].cooked, Decimal)


def test_a_take_in_grams_gives_more_servings_of_a_light_dish_and_needs_weights():
    found = servings({key: MAINS[key] for key in ("fish", "risotto")}, Station(take_grams=Decimal(300)))
    assert [each.eaten for each in found.values()] == [1, 0.5]
    with pytest.raises(ValueError, match="soup"):
        servings({"soup": Offered()}, Station(take_grams=300))


@pytest.mark.parametrize(("guests", "cooked"), [(0, 0), (20, 14), (400, 204)])
def test_portions_on_display_do_not_grow_with_the_guests(guests, cooked):
    assert servings(MAINS, Station(take=1, display_portions=4), guests=guests)["steak"].cooked == cooked


def test_choices_take_their_guests_from_the_dish_they_stand_in_for():
    choices = {name: Offered(instead_of="steak", take_up=share) for name, share in (("tofu", 0.25), ("egg", 0.125))}
    found = servings({"steak": Offered(), "rice": Offered(), **choices}, guests=80)
    assert {key: each.cooked for key, each in found.items()} == {"steak": 50, "rice": 80, "tofu": 20, "egg": 10}
    assert servings(MAINS | choices, Station(take=1), guests=80)["tofu"].eaten == 10


def test_cost_is_of_what_is_cooked_and_nutrients_of_what_is_eaten():
    problem = carvery(nutrients=[{"id": "energy", "min": 400, "max": 500}], dishes={"steak": {"liking": 1}})
    day = menu_figures(problem, ALL).days[0]
    assert (day.cost, day.score, day.appeal) == pytest.approx((3.46, (3.46 - 0.57) / 3, 6))
    assert (day.nutrients["energy"].total, day.groups["fish"]) == (450, 0.25)
    assert not check_menu(problem, ALL)
    assert risk_report(problem, ALL).outside_limits == 0


@pytest.mark.parametrize(("per", "overshoot"), [("day", 2 / 3), ("week", 1 / 3), ("menu", 0)])
def test_plain_days_pay_for_dear_ones_within_a_span(per, overshoot):
    problem = carvery({}, days=8, goals={"daily_cost": 3, "main_meals_cost": 3, "per": per})
    menu = dinners("steak", "risotto", *["fish"] * 5, "steak")
    assert menu_figures(problem, menu).overshoot == pytest.approx(overshoot)


def test_a_course_follows_its_entry_for_the_day_and_is_closed_without_one():
    problem = carvery({"days": [1], "take": 1}, {"days": [2], "max": 1}, days=3)
    assert not check_menu(problem, dinners("steak fish", "fish", ""))
    assert [fault.message for fault in check_menu(problem, dinners("fish", "steak fish", "fish"))] == [
        "Day 2, dinner: 2 main dishes; the maximum is 1.",
        "Day 3, dinner: 1 main dish; that course is closed on this day.",
    ]


def test_rules_on_the_whole_menu():
    problem = carvery(
        days=2,
        dishes={"steak": {"min_uses": 1}},
        nutrients=[{"id": "energy", "per": "menu", "min": 400}],
        groups=[{"id": "fish", "per": "menu", "min": 1}],
    )
    assert not check_menu(problem, dinners("steak", "fish"))
    menu = dinners("fish risotto", "risotto")
    assert [fault.rule for fault in check_menu(problem, menu)] == ["group", "nutrient_menu", "min_uses"]
    assert Checker(problem).faults_on_day(menu, 2) == check_menu(problem, menu)


@pytest.mark.parametrize(
    ("entries", "changes", "fault"),
    [
        ([{"take": 1, "take_grams": 200}], {}, "give take or take_grams, not both"),
        ([{"take": 0}], {}, "meals[0].courses[0].take: must be greater"),
        ([{"take": 1, "min": 0}], {}, "a station offers at least 1 dish"),
        ([{"spare": 0.1}], {}, "spare and display belong to a station"),
        ([{"take_grams": 200}], {"dishes": {"fish": {"grams": None}}}, "dishes[1] (fish).grams: needs a weight"),
        ([{}, {"days": [1]}], {}, "which also holds on day 1"),
        ([{"days": [2]}], {}, "there is no day 2"),
        ([{}], {"dishes": {"fish": {"min_uses": 2, "max_uses": 1}}}, "the minimum 2 is above the maximum 1"),
        ([{}], {"dishes": {"fish": {"draw": 0}}}, "dishes[1].draw"),
        ([{"take": 1}], {"dishes": {"fish": {"draw": 1e6}}}, "fish draws more than 100,000 times as strongly"),
        ([{}], {"meals": [{"id": "dinner", "energy_share": [0.2, 1]}]}, 'one must have the id "energy"'),
    ],
)
def test_bad_service_keys_are_refused(entries, changes, fault):
    with pytest.raises(ProblemError) as refusal:
        carvery(*entries, **changes)
    assert fault in str(refusal.value)


def test_optional_keys_are_written_only_where_they_are_used():
    set_menu = kitchen().to_json()
    assert set(set_menu["goals"]) == {"daily_cost", "main_meals_cost"}
    assert set(set_menu["meals"][0]["courses"][0]) == {"id", "name", "min", "max"}
    assert not {"appeal", "draw", "min_uses"} & set(set_menu["dishes"][0])
    assert menu_figures(parse_problem(carvery().to_json()), ALL) == menu_figures(carvery(), ALL)


def test_the_gap_is_on_appeal_under_that_aim():
    result = Result(status="valid", overshoot=0, score=10, bound=5, appeal=90, appeal_bound=100)
    assert Result.from_json(result.to_json()).gap == pytest.approx(0.1)
    assert "appeal" not in Result(status="valid").to_json()
