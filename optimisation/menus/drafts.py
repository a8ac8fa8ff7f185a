"""Starting, naming, copying and deleting drafts."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import WEEK, Day, Problem
from optimisation.engine.problem import Menu as Plan
from optimisation.menus.edits.dishes import in_course_order
from optimisation.menus.edits.steps import changing, claim
from optimisation.menus.freshness import with_earlier_draws
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.menus.published import published_days_before
from optimisation.menus.stations import is_standing_item
from optimisation.menus.storing import create_menu, store_plan
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.models.targets import MOST_WEEKS

MOST_DAYS = WEEK * MOST_WEEKS
LONGEST_NAME = 200
RECENT_DRAFTS = 30


def enter_menu(*, name: str, targets: Targets, start_date: datetime.date, days: Sequence[Day], by: User) -> Menu:
    """A draft of days that were not planned here, such as the menu served today. Empty days are filled in by hand."""
    name = _checked_name(name)
    if not 1 <= len(days) <= MOST_DAYS:
        raise ValidationError(_("A menu has from 1 to %(most)d days.") % {"most": MOST_DAYS})
    catalogue = Catalogue()
    previous = published_days_before(targets, start_date)
    frozen = freeze(targets, start_date, days=len(days), previous=previous, catalogue=catalogue, may_be_empty=True)
    problem = frozen.problem
    days = _with_standing_items(problem, days)
    ordered = tuple(
        {**day, **{meal: in_course_order(problem, meal, day.get(meal, ())) for meal in problem.meal_index}}
        for day in days
    )
    if twin := _draft_with(targets, Plan(ordered)):
        # On newly drawn scenarios, a valid draft that is downloaded and read again would break nutrient rules.
        frozen = replace(frozen, problem=with_earlier_draws(problem, twin.frozen.problem))
    with transaction.atomic():
        stored = FrozenProblem.store(frozen, catalogue)
        plan = attach_choices(problem, Plan(ordered))
        return create_menu(name=name, targets=targets, frozen=stored, start_date=start_date, plan=plan, by=by)


def _with_standing_items(problem: Problem, days: Sequence[Day]) -> list[Day]:
    """Nobody lists the bread and the coffee. They join each day that has dishes, or every day of an empty menu."""
    standing = [dish for dish in problem.dishes if is_standing_item(problem, dish.id)]
    filled = [dict(day) for day in days]
    for day in [day for day in filled if any(day.values())] or filled:
        for dish in standing:
            for meal in dish.meals:
                day[meal] = tuple(dict.fromkeys([*day.get(meal, ()), dish.id]))
    return list(filled)


def _draft_with(targets: Targets, plan: Plan) -> Menu | None:
    drafts = Menu.objects.filter(targets=targets, days=len(plan.days), valid=True).order_by("-changed_at")
    servings = plan.servings()
    return next((draft for draft in drafts[:RECENT_DRAFTS] if draft.plan.servings() == servings), None)


def rename_menu(menu: Menu, name: str, *, revision: int, by: User) -> None:
    name = _checked_name(name)
    with changing(menu, revision, by) as step:
        menu.name = name
        step.summary = _("Renamed the menu to “%(name)s”.") % {"name": name}


def keep_menu(menu: Menu) -> None:
    """Put one of a study's menus in the list."""
    Menu.objects.filter(pk=menu.pk).update(listed=True)
    menu.listed = True


def duplicate_menu(menu: Menu, *, name: str = "", by: User | None) -> Menu:
    copy = Menu(
        name=_checked_name(name or _("%(name)s (copy)") % {"name": menu.name[:180]}),
        targets=menu.targets,
        frozen=menu.frozen,
        start_date=menu.start_date,
        take_up=menu.take_up,
        locks_and_bans=menu.locks_and_bans,
        created_by=by,
    )
    store_plan(copy, menu.plan)
    return copy


@transaction.atomic
def delete_menu(menu: Menu, *, revision: int, by: User) -> None:
    claim(menu, revision)
    frozen_ids = {menu.frozen_id, *menu.changes.values_list("frozen_id", flat=True)}
    try:
        menu.delete()
    except (ProtectedError, RestrictedError):
        raise ValidationError(_("This menu cannot be deleted while a run or a publication needs it.")) from None
    for frozen in FrozenProblem.objects.filter(pk__in=frozen_ids).only("hotel"):
        frozen.delete_if_unused()


def _checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 1 <= len(name) <= LONGEST_NAME:
        raise ValidationError(_("A menu needs a name of at most %(most)d characters.") % {"most": LONGEST_NAME})
    return name
