"""What the engine needs to replan part of a draft, and taking its answer back in."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimisation.engine.checker import Checker
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.problem import Pin, Problem
from optimisation.menus.broken_rules import broken_by, days_of, faults_of
from optimisation.menus.differences import MealDifference, differences, served_at
from optimisation.menus.drafts import duplicate_menu
from optimisation.menus.edits.dishes import editing
from optimisation.menus.edits.steps import claim
from optimisation.menus.holds import Holds, PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.names import MAIN_COURSES, Names
from optimisation.menus.stations import is_standing_item


@dataclass(frozen=True)
class Replan:
    problem: Problem  # with the locked and banned dishes as pins
    start: Plan
    free: frozenset[tuple[int, str]]  # the (day, meal) pairs that may change
    label: str


def prepare_replan(menu: Menu, scope: str, number: int | None = None, *, other_dishes: bool = False) -> Replan:
    """`scope` is all, week or day (with its number), or broken: the days that break a rule.

    The cheapest replan of a planned menu is mostly that menu again, which `other_dishes` rules out.
    """
    problem, holds = menu.frozen.problem, menu.holds
    days, label = _scope(menu, scope, number)
    free = frozenset((day, meal) for day in days for meal in problem.meal_index) - holds.meals
    if not free:
        raise ValidationError(_("Every meal there is locked, so there is nothing to replan."))
    start = menu.plan
    for serving in map(PlacedDish._make, sorted(start.servings())):
        day, meal, dish = serving
        if dish in problem.dish_index and meal in problem.meal_index:
            continue
        if (day, meal) in free and holds.locks(serving):
            message = _("%(dish)s is locked, but can no longer be planned with. Unlock it first.")
            raise ValidationError(message % {"dish": Names(menu).dish(dish)})
        if day not in days or (day, meal) in holds.meals:
            # The engine would drop this unknown dish. Hidden from it, the dish is no difference, so it stays.
            start = start.with_meal(day, meal, tuple(each for each in served_at(start, day, meal) if each != dish))
    problem = replace(problem, pins=holds.pins(problem))
    if other_dishes:
        problem = replace(problem, pins=(*problem.pins, *_against_present_dishes(problem, start, free)))
        label = _("%(part)s with other dishes") % {"part": label}
    return Replan(problem, start, free, label)


def _against_present_dishes(problem: Problem, start: Plan, free: Collection[tuple[int, str]]) -> list[Pin]:
    """Pins that keep the free meals' main dishes out of them, or all their dishes if no main dish may change."""
    pinned = {PlacedDish(pin.day, pin.meal, pin.dish) for pin in problem.pins}
    loose = {
        each
        for each in map(PlacedDish._make, start.servings())
        if (each.day, each.meal) in free and each.dish in problem.dish_index and each not in pinned
        if not is_standing_item(problem, each.dish)
    }
    mains = {dish.id for dish in problem.dishes if dish.course in MAIN_COURSES}
    unwanted = {each for each in loose if each.dish in mains} or loose
    courses = {problem.dish(each.dish).course for each in unwanted}
    spare = {dish.id for dish in problem.dishes if dish.course in courses} - {each.dish for each in unwanted}
    # With too few other dishes to take their places, they are kept off their own day only.
    anywhere = len(spare) >= len(unwanted)
    refused = {
        PlacedDish(day, meal, each.dish)
        for each in unwanted
        for day, meal in free
        if (anywhere or day == each.day) and meal in problem.dish(each.dish).meals
    }
    return [Pin(day=day, meal=meal, dish=dish, served=False) for day, meal, dish in sorted(refused - pinned)]


def _scope(menu: Menu, scope: str, number: int | None) -> tuple[Collection[int], str]:
    if scope == "all":
        return range(1, menu.days + 1), _("everything unlocked")
    if scope == "week" and number and 1 <= number <= menu.weeks:
        return menu.days_of_week(number), _("week %(number)d") % {"number": number}
    if scope == "day" and number and 1 <= number <= menu.days:
        return [number], Names(menu).day(number)
    if scope == "broken":
        if menu.valid:
            raise ValidationError(_("This menu breaks no rule."))
        return {day for fault in faults_of(menu) for day in days_of(fault)}, _("the days that broke a rule")
    raise ValidationError(_("This menu has no such day or week."))


def breaks_nothing_new(problem: Problem, start: Plan, nearest: Plan) -> bool:
    """A draft with a fault outside the replanned part has no valid replan. One that adds no fault will do."""
    checker = Checker(problem)
    return not broken_by(checker.faults(start, choices=False), checker.faults(nearest, choices=False))


@transaction.atomic
def apply_replan(menu: Menu, plan: Plan, *, start: Plan, label: str = "", by: User | None) -> Menu:
    """Take in a replan of `start` as one step, beside the edits made while it ran. Returns the draft that has it.

    If someone has since changed or locked what the replan changes, their work stays and the replan becomes a copy.
    """
    claim(menu, None)
    problem, current = menu.frozen.problem, menu.plan
    changes = differences(start, plan)
    edited = {
        (each.day, each.meal)
        for each in differences(start, current)
        if each.gone or (each.meal in problem.meal_index and not problem.dish_index.keys().isdisjoint(each.new))
    }
    edited |= _meals_losing_a_new_choice(start, current, plan)
    collides = any((each.day, each.meal) in edited or _goes_against(menu.holds, each) for each in changes)
    if collides:
        menu = duplicate_menu(menu, name=_("%(name)s (replanned)") % {"name": menu.name[:180]}, by=by)
    with editing(menu, None, by) as editor:
        step = editor.step
        if collides:
            step.holds = _holds_kept_by(step.holds, plan, changes)
        for each in differences(current, plan) if collides else changes:
            step.plan = step.plan.with_meal(each.day, each.meal, served_at(plan, each.day, each.meal))
        count = len(differences(current, step.plan))
        step.holds = replace(step.holds, dishes=step.holds.dishes & step.plan.servings())
        usable = (each for each in step.plan.choices if each.choice in problem.dish_index)
        step.plan = replace(step.plan, choices=tuple(usable))
        editor.attach_needed_choices(step.plan.servings())
        step.is_replan = True
        step.summary = ngettext(
            "Replanned %(label)s: %(count)d meal changed.", "Replanned %(label)s: %(count)d meals changed.", count
        ) % {"label": label or _("the menu"), "count": count}
    return menu


def _meals_losing_a_new_choice(start: Plan, current: Plan, plan: Plan) -> set[tuple[int, str]]:
    """Where a choice was offered while the replan ran, beside a dish that the replan takes off."""
    new = set(current.choices) - set(start.choices)
    return {(each.day, each.meal) for each in new if each.dish not in served_at(plan, each.day, each.meal)}


def _goes_against(holds: Holds, change: MealDifference) -> bool:
    return (
        (change.day, change.meal) in holds.meals
        or any(holds.locks(PlacedDish(change.day, change.meal, dish)) for dish in change.gone)
        or any(holds.bans(PlacedDish(change.day, change.meal, dish)) for dish in change.new)
    )


def _holds_kept_by(holds: Holds, plan: Plan, changes: list[MealDifference]) -> Holds:
    servings = plan.servings()
    return replace(
        holds,
        meals=holds.meals - {(each.day, each.meal) for each in changes},
        banned_at=holds.banned_at - servings,
        banned=holds.banned - {dish for _day, _meal, dish in servings},
    )
