"""A new kind of rule or fault fails here until the checker, the model and the explanations all know it."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optimisation.engine.checker import check_menu
from optimisation.engine.conflicts.loosening import catalogue_rules, changed
from optimisation.engine.conflicts.phrases import described, least_change
from optimisation.engine.kinds import FaultKind, RuleKind
from optimisation.engine.model.frame import Frame
from optimisation.engine.model.whole import build_rules
from optimisation.engine.problem import Choice, Menu
from optimisation.engine.result import Result, Rule, Suggestion
from optimisation.engine.servable import servable
from tests.optimisation.engine.tiny import MEALS, tiny_service

PROBLEMS = [tiny_service(seed, "max") for seed in range(40)]


@cache
def examples():
    """A problem and a rule of it for each (kind, field): the model's rows, and what the explanations add to them."""
    found = {}
    for problem in PROBLEMS:
        most = servable(replace(problem, pins=()))
        build_rules(frame := Frame(problem, np.zeros_like(most), most, elastic=True))
        for rule in [*frame.slacks, *catalogue_rules(problem)]:
            found.setdefault((rule.kind, rule.field), (problem, rule))
    return found


def test_the_checker_finds_every_kind_of_fault():
    rng, found = random.Random(0), set()
    for problem in PROBLEMS:
        ids = [dish.id for dish in problem.dishes]
        days = [{meal: tuple(rng.choices([*ids, "x"], k=rng.randrange(5))) for meal in (*MEALS, "tea")} for _ in "123"]
        menu = Menu(tuple(days), (Choice(day=1, meal="lunch", dish="d0", choice="d0"),))
        found |= {fault.rule for fault in check_menu(problem, menu)}
    assert found == set(FaultKind)
    assert all(isinstance(kind, FaultKind) for kind in found)


def test_every_rule_that_a_fault_can_break_is_in_the_model():
    assert {fault.rule_kind for fault in FaultKind} - {None} <= {kind for kind, _ in examples()}
    assert {(fault.rule_kind, fault.ceiling) for fault in FaultKind if fault.ceiling} <= set(examples())
    assert all(field in kind.fields for kind, field in examples())


@pytest.mark.parametrize(("kind", "field"), [(kind, field) for kind in RuleKind for field in kind.fields])
def test_every_setting_is_in_the_model_and_can_be_worded_and_eased(kind, field):
    if kind is RuleKind.LOCK:  # a setting of the run
        assert described(PROBLEMS[0], Rule(kind, None, field, day=2)) == "no change to day 2"
        return
    if kind in (RuleKind.GROUP_DISHES, RuleKind.THEME_DISHES) or field == "add":  # only counting proposes these
        problem, rule = examples()[kind.removesuffix("_dishes"), "min"]
        dishes = tuple(replace(dish, min_gap=2, max_uses=1, max_per_day=1) for dish in problem.dishes)
        problem, rule = replace(problem, dishes=dishes), Rule(kind, rule.id, field)
    else:
        problem, rule = examples()[kind, field]
    assert "None" not in described(problem, rule) + least_change(problem, rule).message
    eased = changed(problem, [(rule, 1 if field == "add" else None)])
    at_station = (kind, field) == (RuleKind.COURSE, "min") and eased.has_stations
    assert at_station or eased.to_json() != problem.to_json()


def test_kinds_are_plain_text_in_json():
    way = Suggestion(kind=RuleKind.GROUP, id="fish", field="min")
    assert way.rule == ("group", "fish", "min", None, None)
    faults = tuple(check_menu(PROBLEMS[0], Menu(())))
    stored = Result(status="not_found", faults=faults).to_json()
    assert type(stored["faults"][0]["rule"]) is str
    assert Result.from_json(stored).faults[0].rule is FaultKind.DAYS
