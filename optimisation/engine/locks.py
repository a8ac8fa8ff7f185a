"""The part of a start menu that a replan has to leave as it is."""

from dataclasses import replace

from .checker import check_menu
from .kinds import RuleKind
from .problem import Pin, Problem
from .result import Conflict, Settings, Suggestion
from .wording import listed

MOST_CONFLICTS = 12


def _locked_meals(problem: Problem, settings: Settings) -> list[tuple[int, str]]:
    if settings.start is None or settings.free is None:
        return []
    meals = ((day, meal.id) for day in range(1, problem.days + 1) for meal in problem.meals)
    return [meal for meal in meals if meal not in settings.free]


def with_locks_as_pins(problem: Problem, settings: Settings) -> Problem:
    servings = settings.start.servings() if settings.start else set()
    pins = [
        Pin(day=day, meal=meal, dish=dish.id, served=served)
        for day, meal in _locked_meals(problem, settings)
        for dish in problem.dishes
        if (served := (day, meal, dish.id) in servings) or meal in dish.meals
    ]
    return replace(problem, pins=(*problem.pins, *pins)) if pins else problem


def lock_conflicts(problem: Problem, settings: Settings) -> list[Conflict]:
    """The rules that the start menu breaks on days of which nothing may change."""
    if settings.start is None or settings.free is None:
        return []
    open_days = {day for day, _ in settings.free}
    conflicts = []
    for fault in check_menu(problem, settings.start, choices=False):
        days = fault.days or ((fault.day,) if fault.day else ())
        if days and open_days.isdisjoint(days):
            advice = f"Replan day {days[-1]} too."
            way = Suggestion(kind=RuleKind.LOCK, field="free", day=days[-1], meal=fault.meal, message=advice)
            place = f"day{'s' * (len(days) > 1)} {listed([str(day) for day in days], most=7)}"
            message = f"{fault.message} This replan may not change {place}."
            conflicts.append(Conflict(message=message, rules=(fault.message,), suggestions=(way,)))
    return conflicts[:MOST_CONFLICTS]
