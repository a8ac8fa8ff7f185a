"""Reading and loosening one rule of a problem."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle, islice
from typing import Any

import numpy as np

from ..kinds import Form, RuleKind
from ..problem import Dish, Problem, Scenario
from ..result import Rule, Suggestion

SHARES = RuleKind.MEAL.fields
# How far past its least change each further try loosens a rule: a nutrient, a share of energy, a count.
FURTHER_BY_SHARE = (0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.8)
FURTHER_BY_POINTS = (0, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2)
FURTHER_BY_COUNT = (0, 1, 2, 3, 4, 6, 8, 12)


def subject(problem: Problem, rule: Rule) -> Any:
    """The nutrient, meal, course, group, family, theme, choice or dish that a rule belongs to, if any."""
    if rule.kind in (RuleKind.COURSE, RuleKind.COURSE_DISHES):
        meals = [meal for meal in problem.meals if rule.meal in (None, meal.id)]
        entries = (course for meal in meals for course in meal.courses if course.id == rule.id)
        return next((course for course in entries if rule.day is None or course.holds_on(rule.day)), None)
    collection = RuleKind.of(rule.kind).collection
    return next((item for item in getattr(problem, collection) if item.id == rule.id), None) if collection else None


def members(problem: Problem, rule: Rule) -> list[Dish]:
    if rule.kind == RuleKind.COURSE_DISHES:
        return [dish for dish in problem.dishes if dish.course == rule.id]
    if rule.kind == RuleKind.GROUP_DISHES:
        return [dish for dish in problem.dishes if dish.groups.get(rule.id or "")]
    return [problem.dish(dish) for dish in dict.fromkeys(subject(problem, rule).dishes)]


def current(problem: Problem, rule: Rule) -> float:
    """The rule's value; over a set of dishes, the strictest."""
    if rule.kind == RuleKind.RISK:
        return problem.risk.limit
    if rule.form is Form.SWITCH or rule.field == "add":
        return 0
    if rule.form is Form.DISH_SET:
        values = [value for dish in members(problem, rule) if (value := getattr(dish, rule.field)) is not None]
        return float((max if rule.field == "min_gap" else min)(values, default=0))
    item = subject(problem, rule)
    return float(item.energy_share[SHARES.index(rule.field)] if rule.field in SHARES else getattr(item, rule.field))


def loosens_downwards(rule: Rule) -> bool:
    return rule.field in ("min", "share_min", "min_gap", "min_uses")


def is_continuous(rule: Rule) -> bool:
    return rule.form is Form.AMOUNT


def reluctance(way: Suggestion) -> int:
    """A kitchen would sooner ease a limit than drop a course, and that sooner than find dishes or risk a guest."""
    if way.field == "add" or way.kind in (RuleKind.SEASON, RuleKind.ALLERGEN):
        return 2
    return int((way.kind, way.field, way.value) == (RuleKind.COURSE, "min", 0))


def steps(problem: Problem, rule: Rule, first: float | None = None) -> list[float | None]:
    """Round values that loosen a rule more and more, from `first` on, or from the smallest change."""
    if rule.form is Form.SWITCH:
        return [None]
    now, sign = current(problem, rule), -1 if loosens_downwards(rule) else 1
    first = now + sign * 1e-6 * max(1, now) if first is None or sign * (first - now) <= 0 else first
    if rule.kind == RuleKind.RISK or rule.field in SHARES:
        unit = 0.001 if rule.kind == RuleKind.RISK else 0.01
        values = [rounded(first + sign * further, unit, sign) for further in FURTHER_BY_POINTS]
        values = [min(value, 1.0) for value in values]
    elif rule.kind == RuleKind.NUTRIENT:
        scale = max(first, 0.01)
        unit = round_unit(scale)
        values = [rounded(first + sign * further * scale, unit, sign) for further in FURTHER_BY_SHARE]
    else:
        values = [rounded(first, 1, sign) + sign * further for further in FURTHER_BY_COUNT]
    return list(dict.fromkeys(max(lowest_value(problem, rule), value) for value in values))


def lowest_value(problem: Problem, rule: Rule) -> int:
    """A gap of 1 is no gap, and a station needs a dish."""
    at_station = (rule.kind, rule.field) == (RuleKind.COURSE, "min") and subject(problem, rule).is_station
    return int(rule.field == "min_gap" or at_station)


def round_unit(amount: float) -> float:
    """The power of ten that rounds an amount by at most a twentieth."""
    return 10.0 ** math.floor(math.log10(max(amount, 0.01) / 20))


def rounded(value: float, unit: float, sign: int) -> float:
    """To a multiple of the unit: upwards for the sign 1, downwards for -1."""
    return round(sign * math.ceil(sign * value / unit - 1e-9) * unit, 9)


def changed(problem: Problem, changes: Iterable[tuple[Rule, float | None]]) -> Problem:
    """The problem with each rule set to its value, or lifted by None. A rule is never made stricter."""
    for rule, value in changes:
        problem = _changed(problem, rule, value)
    return problem


def _changed(problem: Problem, rule: Rule, value: float | None) -> Problem:
    if rule.form is Form.SWITCH:
        return _switched_off(problem, rule)
    if rule.kind == RuleKind.RISK:
        return replace(
            problem, risk=replace(problem.risk, limit=max(problem.risk.limit, 1 if value is None else value))
        )
    if rule.field == "add":
        return _with_copies(problem, members(problem, rule), int(value or 0))
    if rule.form is Form.DISH_SET:
        ids = {dish.id for dish in members(problem, rule)}
        lifted = {"min_gap": 1, "max_per_day": len(problem.meals)}.get(rule.field) if value is None else value
        return replace(problem, dishes=tuple(_set(d, rule, lifted) if d.id in ids else d for d in problem.dishes))

    def loosened(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(_set(item, rule, value) if item is owner else item for item in items)

    owner = subject(problem, rule)
    if rule.kind == RuleKind.COURSE:
        if owner and (lowest := lowest_value(problem, rule)):
            value = max(lowest, value or 0)
        meals = (
            replace(meal, courses=loosened(meal.courses)) if meal.id == rule.meal else meal for meal in problem.meals
        )
        return replace(problem, meals=tuple(meals))
    collection = RuleKind.of(rule.kind).collection
    update: dict[str, Any] = {collection: loosened(getattr(problem, collection))}
    return replace(problem, **update)


def _set(item: Any, rule: Rule, value: float | None) -> Any:
    old = item.energy_share[SHARES.index(rule.field)] if rule.field in SHARES else getattr(item, rule.field)
    new = None if value is None or old is None else (min if loosens_downwards(rule) else max)(old, value)
    if rule.field in SHARES:
        low, high = item.energy_share
        return replace(item, energy_share=(new, high) if rule.field == "share_min" else (low, new))
    if rule.field == "min_uses":
        return replace(item, min_uses=int(new or 0))
    return replace(
        item, **{rule.field: new if new is None or rule.kind in (RuleKind.NUTRIENT, RuleKind.GROUP) else int(new)}
    )


def _switched_off(problem: Problem, rule: Rule) -> Problem:
    match rule.kind:
        case RuleKind.ALLERGEN:
            return replace(problem, excluded_allergens=tuple(a for a in problem.excluded_allergens if a != rule.id))
        case RuleKind.CHOICE:
            return replace(problem, choices=tuple(choice for choice in problem.choices if choice.id != rule.id))
        case RuleKind.SEASON:
            return replace(problem, dishes=tuple(replace(dish, days=None) for dish in problem.dishes))
        case RuleKind.PREVIOUS:
            return replace(problem, previous=())
    place = (rule.day, rule.meal, rule.field == "served")
    kept = (pin for pin in problem.pins if (pin.day, pin.meal, pin.served) != place or rule.id not in (None, pin.dish))
    return replace(problem, pins=tuple(kept))


def _with_copies(problem: Problem, originals: list[Dish], count: int) -> Problem:
    """New dishes are tried as copies of those there are, outside their families and seasons."""
    free = dict.fromkeys(problem.excluded_allergens, "free")
    copied = {f"{dish.id}+{len(problem.dishes) + k}": dish for k, dish in enumerate(islice(cycle(originals), count))}
    copies = (replace(dish, id=new, families=(), days=None, min_uses=0, allergens=free) for new, dish in copied.items())  # type: ignore[arg-type]
    rows = [problem.dish_index[dish.id] for dish in copied.values()]

    def with_copies(scenario: Scenario) -> Scenario:
        amounts = dict(scenario.amounts or {})
        amounts |= {new: amounts[dish.id] for new, dish in copied.items() if dish.id in amounts}
        return replace(scenario, factors=np.vstack([scenario.factors, scenario.factors[rows]]), amounts=amounts or None)

    def extended(rules: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(
            replace(rule, dishes=(*rule.dishes, *(new for new, dish in copied.items() if dish.id in rule.dishes)))
            for rule in rules
        )

    return replace(
        problem,
        dishes=(*problem.dishes, *copies),
        scenarios=tuple(map(with_copies, problem.scenarios)),
        themes=extended(problem.themes),
        choices=extended(problem.choices),
    )


def catalogue_rules(problem: Problem, among: Sequence[Dish] | None = None) -> list[Rule]:
    """The rules that rule dishes out, in place of limiting a sum. With `among`, only those that touch these dishes."""
    dishes = problem.dishes if among is None else among
    rules = [
        Rule(RuleKind.ALLERGEN, allergen, "excluded")
        for allergen in problem.excluded_allergens
        if any(dish.allergens.get(allergen) != "free" for dish in dishes)
    ]
    courses = {dish.course for dish in dishes}
    rules += [Rule(RuleKind.CHOICE, choice.id, "required") for choice in problem.choices if choice.course in courses]
    if any(dish.days is not None for dish in dishes):
        rules.append(Rule(RuleKind.SEASON, None, "days"))
    if problem.previous and not problem.cyclic and any(dish.min_gap > 1 or dish.families for dish in dishes):
        rules.append(Rule(RuleKind.PREVIOUS, None, "gaps"))
    return rules
