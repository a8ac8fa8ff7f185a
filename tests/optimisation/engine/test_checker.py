from dataclasses import replace

import pytest

from optimisation.engine.checker import Checker, check_menu, menu_figures
from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import Choice
from tests.optimisation.engine.kitchen import energy, fibre, kitchen, menu, planted, scenarios

GOOD = menu("lentils rice / bream salad", "risotto salad / lentils rice")
RICE = {"rice": {"families": ["rice"]}, "risotto": {"families": ["rice"]}}
VEGETARIAN = [{"id": "vegetarian", "meals": ["lunch", "dinner"], "course": "main", "dishes": ["lentils", "risotto"]}]


def broken(problem, served=GOOD):
    return [(fault.rule, fault.day) for fault in check_menu(problem, served)]


def test_a_valid_menu_has_no_faults_and_adds_up():
    problem = kitchen({"lentils": {"liking": 0.5}})
    figures = menu_figures(problem, GOOD)
    assert broken(problem) == []
    assert (figures.total_cost, figures.main_meals_cost) == pytest.approx((8.7, 3.6))
    assert figures.overshoot == pytest.approx(0.1 / 5 + 0.3 / 2)
    assert figures.score == pytest.approx((8.7 - 1) / 5 + (3.6 - 0.5) / 2)
    assert figures.days[0].nutrients["energy"].total == 1100


@pytest.mark.parametrize(
    ("dishes", "changes", "expected"),
    [
        ({}, {"nutrients": [energy(min=1150), fibre()]}, [("nutrient_min", 1)]),
        ({}, {"nutrients": [energy(max=1150), fibre()]}, [("nutrient_max", 2)]),
        ({}, {"nutrients": [energy(per="week", min=1150), fibre()]}, []),
        ({}, {"nutrients": [energy(per="week", min=1151), fibre()]}, [("nutrient_week", None)]),
        ({}, {"nutrients": [energy(), fibre(energy_share=[0.031, None], kcal_per_unit=2)]}, [("nutrient_share", 1)]),
        ({}, {"groups": [{"id": "fish", "per": "day", "min": 1}]}, [("group", 2)]),
        ({}, {"groups": [{"id": "fish", "per": "week", "min": 2}]}, []),
        ({}, {"groups": [{"id": "fish", "per": "week", "max": 0}]}, [("group", None)]),
        ({"lentils": {"min_gap": 2}}, {}, [("gap", 2)]),
        ({"bream": {"min_gap": 5}}, {"cyclic": True}, []),
        ({"bream": {"min_gap": 3}}, {"previous": [{"lunch": ["bream", "gone"]}, {}]}, [("gap", 1)]),
        ({"bream": {"min_gap": 2}}, {"previous": [{"lunch": ["bream"]}, {}]}, []),
        ({"lentils": {"max_uses": 1}}, {}, [("max_uses", None)]),
        ({"bream": {"max_per_day": 0}}, {}, [("max_per_day", 1)]),
        ({"bream": {"days": [2]}}, {}, [("season", 1)]),
        ({"bream": {"meals": ["lunch"]}}, {}, [("meal", 1)]),
        (RICE, {"families": [{"id": "rice", "max_per_day": 1}]}, [("family_per_day", 2)]),
        (RICE, {"families": [{"id": "rice", "max_per_meal": 1}]}, []),
        (RICE, {"families": [{"id": "rice", "min_gap": 2}]}, [("family_gap", 2)] * 2),
        (
            {},
            {"themes": [{"id": "t", "days": [2], "meals": ["dinner"], "dishes": ["bream"], "min": 1}]},
            [("theme", 2)],
        ),
        ({}, {"pins": [{"day": 2, "meal": "lunch", "dish": "lamb"}]}, [("pin", 2)]),
        ({}, {"pins": [{"day": 1, "meal": "lunch", "dish": "rice", "served": False}]}, [("pin", 1)]),
        ({}, {"choices": VEGETARIAN}, [("choice_missing", 1)]),
    ],
)
def test_each_rule_is_judged(dishes, changes, expected):
    assert broken(kitchen(dishes, **changes)) == expected


def test_shares_and_courses_are_judged_per_meal():
    faults = check_menu(kitchen(), menu("lentils lamb / salad", "risotto salad / lentils rice"))
    assert [fault.message for fault in faults] == [
        "Day 1, lunch: 90.9 % of the day's energy; the maximum is 70 %.",
        "Day 1, lunch: 2 main dishes; the maximum is 1.",
        "Day 1, dinner: 9.09 % of the day's energy; the minimum is 30 %.",
        "Day 1, dinner: 0 main dishes; the minimum is 1.",
    ]


def test_the_last_day_of_a_cycle_is_followed_by_the_first():
    served = menu("lamb / lentils", "risotto / lentils", "lamb / lentils")
    assert broken(kitchen({"lamb": {"min_gap": 2}}, days=3), served) == []
    assert broken(kitchen({"lamb": {"min_gap": 2}}, days=3, cyclic=True), served) == [("gap", 1)]


def test_an_unknown_allergen_is_not_taken_for_none():
    free = {name: {"allergens": {"nuts": "free"}} for name in ("lentils", "rice", "salad", "risotto")}
    (fault,) = check_menu(kitchen(free, excluded_allergens=["nuts"]), GOOD)
    assert fault.message == "Day 1, dinner: Bream is not known to be free of nuts, which is excluded."


@pytest.mark.parametrize(
    ("penalty", "limit", "nutrient", "holds"),
    [
        ("max", 0.1, {}, True),
        ("max", 0.099, {}, False),
        ("max", 0.1, {"excess_penalty": 1.1}, False),
        ("max", 0, {"certain": True}, True),
        ("expected", 0.025, {}, True),
        ("expected", 0.024, {}, False),
    ],
)
def test_the_penalty_is_held_to_the_allowed_miss(penalty, limit, nutrient, holds):
    """Day 2 has 1,200 kcal, and so 120 too many in a scenario of probability 1/4."""
    problem = kitchen(
        risk={"penalty": penalty, "limit": limit},
        scenarios=scenarios(1.0, 1.1, weights=[3, 1]),
        nutrients=[energy(max=1200, **nutrient), fibre()],
    )
    assert broken(problem) == ([] if holds else [("nutrient_max", 2)])
    assert menu_figures(problem, GOOD).days[1].nutrients["energy"].holds == holds


def test_any_edited_menu_can_be_checked():
    edited = GOOD.with_meal(1, "lunch", ("lentils", "gone", "rice", "rice")).with_meal(2, "tea", ("rice",))
    edited = replace(edited, days=(*edited.days, {}), choices=(Choice(day=9, meal="tea", dish="x", choice="rice"),))
    assert {"days", "unknown_dish", "twice", "unknown_meal", "choice"} <= {
        rule for rule, _ in broken(kitchen(), edited)
    }


@pytest.mark.parametrize("seed", range(6))
def test_checking_one_day_finds_all_that_touches_it(seed):
    problem, served = planted(seed)
    checker = Checker(problem)
    assert checker.faults(served) == []
    swapped = served.with_meal(4, "lunch", served.days[4]["lunch"]).with_meal(4, "dinner", served.days[2]["lunch"])
    touching = [fault for fault in checker.faults(swapped) if 4 in (fault.day, *fault.days)]
    assert touching
    assert set(checker.faults_on_day(swapped, 4)) == set(touching)


def test_attached_choices_keep_the_rule_and_vary():
    problem = kitchen(days=4, choices=VEGETARIAN, nutrients=[energy(), fibre(min=None)])
    served = attach_choices(problem, menu(*["lamb / bream"] * 4))
    assert check_menu(problem, served) == []
    assert [choice.choice for choice in served.choices if choice.day == 1] == ["lentils", "risotto"]


def test_a_choice_that_can_no_longer_be_offered_is_replaced():
    problem = kitchen({"risotto": {"days": [2]}}, choices=VEGETARIAN)
    stale = replace(GOOD, choices=(Choice(day=1, meal="dinner", dish="bream", choice="risotto"),))
    assert broken(problem, stale) == [("choice", 1), ("choice_missing", 1)]
    assert [choice.choice for choice in attach_choices(problem, stale).choices] == ["lentils"]
