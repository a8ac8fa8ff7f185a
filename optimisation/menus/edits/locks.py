"""Locks and bans: what neither an edit nor a replan may change."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimisation.menus.edits.dishes import editing
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu


def lock_dish(menu: Menu, serving: PlacedDish, *, locked: bool = True, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        editor.require_served(serving)
        holds, words = editor.step.holds, editor.words(serving)
        if (serving.day, serving.meal) in holds.meals:
            raise ValidationError(_("This meal is locked (%(place)s). Unlock it first.") % words)
        editor.step.holds = replace(holds, dishes=holds.dishes | {serving} if locked else holds.dishes - {serving})
        summary = _("Locked %(dish)s (%(place)s).") if locked else _("Unlocked %(dish)s (%(place)s).")
        editor.step.summary = summary % words


def lock_meals(menu: Menu, day: int, meal: str | None = None, *, locked: bool = True, revision: int, by: User) -> None:
    """One meal, or with no meal named the whole day. A locked meal gains no dish and loses none."""
    with editing(menu, revision, by) as editor:
        meals = {(day, each) for each in ([meal] if meal else editor.problem.meal_index)}
        for place in meals:
            editor.served(*place)
        holds = editor.step.holds
        if locked:
            with_day = holds.with_their_day - meals if meal else holds.with_their_day | (meals - holds.meals)
            editor.step.holds = replace(holds, meals=holds.meals | meals, with_their_day=with_day)
        else:
            freed = (meals & holds.with_their_day & holds.meals) or meals
            editor.step.holds = replace(holds, meals=holds.meals - freed, with_their_day=holds.with_their_day - meals)
        name = editor.names.place(day, meal) if meal else editor.names.day(day)
        editor.step.summary = (_("Locked %(place)s.") if locked else _("Unlocked %(place)s.")) % {"place": name}


def ban_dish(menu: Menu, serving: PlacedDish, *, everywhere: bool = False, revision: int, by: User) -> None:
    """Take the dish off this meal or the whole menu, as a choice too, and keep it off."""
    with editing(menu, revision, by) as editor:
        editor.require_served(serving)
        step = editor.step
        if everywhere:
            step.holds = replace(step.holds, banned=step.holds.banned | {serving.dish})
            step.summary = _("Banned %(dish)s from the whole menu.") % editor.words(serving)
        else:
            step.holds = replace(step.holds, banned_at=step.holds.banned_at | {serving})
            step.summary = _("Banned %(dish)s (%(place)s).") % editor.words(serving)
        for each in map(PlacedDish._make, sorted(step.plan.servings())):
            if step.holds.bans(each):
                editor.take(each)
        lost = [each for each in step.plan.choices if step.holds.bans(PlacedDish(each.day, each.meal, each.choice))]
        step.plan = replace(step.plan, choices=tuple(each for each in step.plan.choices if each not in lost))
        editor.attach_needed_choices((each.day, each.meal, each.dish) for each in lost)


def lift_bans(menu: Menu, dish: str, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        holds, words = editor.step.holds, {"dish": editor.names.dish(dish)}
        banned_at = frozenset(each for each in holds.banned_at if each.dish != dish)
        editor.step.holds = replace(holds, banned=holds.banned - {dish}, banned_at=banned_at)
        if editor.step.holds == holds:
            raise ValidationError(_("%(dish)s is not banned.") % words)
        editor.step.summary = _("Lifted the ban on %(dish)s.") % words
