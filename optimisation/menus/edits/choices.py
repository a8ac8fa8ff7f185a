"""Offering a choice beside a served dish, and saying how many guests take it."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from menuplanning.hotels import formats
from optimisation.engine.problem import TOLERANCE, Choice, Problem
from optimisation.menus.edits.dishes import editing
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.stations import station_at


def takes_choices(problem: Problem, serving: PlacedDish) -> bool:
    """At a station guests choose already, so a choice is attached there only if a rule of the targets demands one."""
    station = station_at(problem, *serving)
    return station is None or any(rule.course == station.id and serving.meal in rule.meals for rule in problem.choices)


def offer_choice(
    menu: Menu, serving: PlacedDish, other: str, *, take_up: float | None = None, revision: int, by: User
) -> None:
    """Offer `other`, or change its take-up: the share of guests, from 0 to 1, who have it in place of the dish."""
    with editing(menu, revision, by) as editor:
        editor.require_served(serving)
        choice, plan, words = _choice(serving, other), editor.step.plan, editor.words(serving, other)
        if choice not in plan.choices:
            editor.require_allowed(serving._replace(dish=other))
            if not takes_choices(editor.problem, serving):
                message = _("Guests already choose at this station. Add %(other)s to it as a dish (%(place)s).")
                raise ValidationError(message % words)
            if other == serving.dish:
                raise ValidationError(_("A dish cannot be a choice to itself."))
            editor.step.plan = replace(plan, choices=(*plan.choices, choice))
        editor.step.summary = _("Offered %(other)s as a choice to %(dish)s (%(place)s).") % words
        if take_up is not None:
            rivals = (each for each in plan.choices if each != choice and each == _choice(serving, each.choice))
            left = 1 - sum(menu.take_up[choice_key(each)] for each in rivals)
            if not 0 <= take_up <= left + TOLERANCE:
                message = _("The share of guests who take this choice can be from 0 to %(most)s.")
                raise ValidationError(message % {"most": formats.percent(left, 1)})
            menu.take_up[choice_key(choice)] = take_up
            words["share"] = formats.percent(take_up, 1)
            editor.step.summary = _("%(share)s of guests take %(other)s in place of %(dish)s (%(place)s).") % words


def withdraw_choice(menu: Menu, serving: PlacedDish, other: str, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        choice, plan, words = _choice(serving, other), editor.step.plan, editor.words(serving, other)
        if choice not in plan.choices:
            raise ValidationError(_("%(other)s is not offered there (%(place)s).") % words)
        editor.step.plan = replace(plan, choices=tuple(each for each in plan.choices if each != choice))
        editor.step.summary = _("%(other)s is no longer a choice to %(dish)s (%(place)s).") % words


def _choice(serving: PlacedDish, other: str) -> Choice:
    return Choice(day=serving.day, meal=serving.meal, dish=serving.dish, choice=other)
