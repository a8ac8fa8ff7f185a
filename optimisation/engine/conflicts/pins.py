"""Counting: do the pinned dishes alone already break a rule that no further dish could mend?"""

from collections.abc import Iterator
from itertools import islice

from ..checker import Checker
from ..kinds import FaultKind, RuleKind
from ..problem import Course, Menu, Problem
from ..result import Conflict, Fault, Rule
from ..servable import menu_of, pinned
from ..wording import capitalised, listed
from .phrases import all_described, described, least_change, suggestion

MOST_UNLOCKS_TRIED = 4
BY_WHAT_IS_EATEN = (RuleKind.NUTRIENT, RuleKind.GROUP)


def pin_conflicts(problem: Problem) -> Iterator[Conflict]:
    if not any(pin.served for pin in problem.pins):
        return
    checker = Checker(problem)
    for menu, fault in _faults_of_pins(problem, checker):
        if dish := _misplaced_dish(problem, menu, fault):
            pin = Rule(RuleKind.PIN, dish, "served", fault.meal, fault.day)
            message = f"{fault.message} Yet it is locked there."
            yield Conflict(message=message, rules=(described(problem, pin),), suggestions=(least_change(problem, pin),))
        elif fault.rule.ceiling and _is_too_much(fault):
            yield _overload(problem, checker, menu, fault)


def _faults_of_pins(problem: Problem, checker: Checker) -> Iterator[tuple[Menu, Fault]]:
    """Rivals would take guests from a dish that is pinned at a station, so it counts for no nutrient or group here."""
    mask = pinned(problem)
    all_pins = menu_of(problem, mask)
    for day, meal, dish in all_pins.servings():
        course = problem.meal(meal).courses_on(day).get(problem.dish(dish).course)
        if course and course.is_station:
            mask[day - 1, problem.meal_index[meal], problem.dish_index[dish]] = False
    eaten_whole = menu_of(problem, mask)
    for fault in checker.faults(all_pins, choices=False):
        if eaten_whole == all_pins or fault.rule.rule_kind not in BY_WHAT_IS_EATEN:
            yield all_pins, fault
    for fault in checker.faults(eaten_whole, choices=False) if eaten_whole != all_pins else ():
        if fault.rule.rule_kind in BY_WHAT_IS_EATEN:
            yield eaten_whole, fault


def _misplaced_dish(problem: Problem, menu: Menu, fault: Fault) -> str | None:
    """The pinned dish, if the fault is that it may not stand where it is pinned."""
    if fault.rule in (FaultKind.MEAL, FaultKind.SEASON, FaultKind.ALLERGEN, FaultKind.PIN):
        return fault.dish
    if fault.rule == FaultKind.COURSE and fault.day and fault.meal and not _entry(problem, fault):
        return next(dish for dish in menu.days[fault.day - 1][fault.meal] if problem.dish(dish).course == fault.subject)
    return None


def _entry(problem: Problem, fault: Fault) -> Course | None:
    """The entry of the course that a fault is about. None where that course is closed."""
    entries = (course for course in problem.meal(fault.meal or "").courses if course.id == fault.subject)
    return next((course for course in entries if course.holds_on(fault.day or 0)), None)


def _is_too_much(fault: Fault) -> bool:
    return not fault.rule.two_sided or (fault.value or 0) > (fault.limit or 0)


def _overload(problem: Problem, checker: Checker, menu: Menu, fault: Fault) -> Conflict:
    kind, field = fault.rule.rule_kind, fault.rule.ceiling
    assert kind
    subject = problem.dish(fault.dish).course if fault.dish else fault.subject
    rule = Rule(kind, subject, field)
    if kind == RuleKind.COURSE and (entry := _entry(problem, fault)):
        rule = rule._replace(meal=fault.meal, day=entry.first_day)
    pins = [
        Rule(RuleKind.PIN, dish, "served", meal, day)
        for day, meal, dish in sorted(menu.servings())
        if day in (fault.days or (fault.day,)) and fault.meal in (None, meal) and _counts(problem, rule, fault, dish)
    ]
    mending = (pin for pin in islice(reversed(pins), MOST_UNLOCKS_TRIED) if _mends(checker, menu, pin, fault))
    unlocks = [suggestion(problem, pin, None) for pin in islice(mending, 2)]
    locked = listed([f"{problem.dish(pin.id or '').label} (day {pin.day})" for pin in pins])
    return Conflict(
        message=f"The locked dishes alone break a rule. {capitalised(fault.message)} Locked: {locked}.",
        rules=all_described(problem, [rule, *pins]),
        suggestions=(*unlocks, least_change(problem, rule, fault.value)),
    )


def _counts(problem: Problem, rule: Rule, fault: Fault, dish_id: str) -> bool:
    dish = problem.dish(dish_id)
    match rule.kind:
        case RuleKind.COURSE:
            return dish.course == rule.id
        case RuleKind.GROUP:
            return bool(dish.groups.get(rule.id or ""))
        case RuleKind.FAMILY:
            return rule.id in dish.families
        case RuleKind.THEME:
            return any(theme.id == rule.id and dish_id in theme.dishes for theme in problem.themes)
    return fault.dish in (None, dish_id)


def _mends(checker: Checker, menu: Menu, pin: Rule, fault: Fault) -> bool:
    day, meal = pin.day or 0, pin.meal or ""
    without = menu.with_meal(day, meal, tuple(dish for dish in menu.days[day - 1][meal] if dish != pin.id))
    return not any(
        (other.rule, other.subject, other.dish, other.meal) == (fault.rule, fault.subject, fault.dish, fault.meal)
        and _is_too_much(other)
        for other in checker.faults_on_day(without, day, choices=False)
    )
