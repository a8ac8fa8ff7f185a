"""Changing a draft one step at a time: nobody overwrites a step that they have not seen, and each can be undone."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimisation.engine.problem import Menu as Plan
from optimisation.engine.reading import parse_menu
from optimisation.menus.holds import Holds
from optimisation.menus.models import Change, FrozenProblem, Menu
from optimisation.menus.storing import store_plan

STEPS_KEPT = 100


class ChangedMeanwhile(ValidationError):
    """The draft is no longer the one that the editor was looking at."""


@dataclass
class Step:
    """What a change makes of the draft."""

    plan: Plan
    holds: Holds
    summary: str = ""
    is_replan: bool = False


def claim(menu: Menu, revision: int | None) -> None:
    """Inside a transaction, hold the draft's row and reload it. A revision of None accepts whatever it now is."""
    try:
        menu.refresh_from_db(from_queryset=Menu.objects.select_for_update(of=("self",)).select_related("frozen"))
    except Menu.DoesNotExist:
        raise ChangedMeanwhile(_("This menu has been deleted.")) from None
    require_revision(menu, revision)


def require_revision(menu: Menu, revision: int | None) -> None:
    if revision is not None and revision != menu.revision:
        message = _("Your change was not made, because %(person)s changed this menu first. %(change)s")
        raise ChangedMeanwhile(message % {"person": menu.changed_by or _("someone"), "change": menu.last_change})


@contextmanager
def changing(menu: Menu, revision: int | None, by: User | None) -> Iterator[Step]:
    """Store what the block makes of the step, and of the menu's name, dates, take-up and frozen problem."""
    with transaction.atomic():
        claim(menu, revision)
        before, frozen_id = _state(menu), menu.frozen_id
        step = Step(menu.plan, menu.holds)
        yield step
        menu.locks_and_bans = step.holds.to_json()
        _store(menu, step.plan, step.summary, by)
        menu.changes.filter(undone=True).delete()
        menu.changes.create(summary=step.summary, state=before, frozen_id=frozen_id, is_replan=step.is_replan, by=by)
        menu.changes.filter(pk__in=list(menu.changes.reverse().values_list("pk", flat=True)[STEPS_KEPT:])).delete()


@transaction.atomic
def undo(menu: Menu, *, revision: int, by: User) -> None:
    claim(menu, revision)
    if (change := menu.changes.filter(undone=False).last()) is None:
        raise ValidationError(_("There is nothing to undo."))
    _turn_over(menu, change, _("Undone: %(change)s") % {"change": change}, by)


@transaction.atomic
def redo(menu: Menu, *, revision: int, by: User) -> None:
    claim(menu, revision)
    if (change := menu.changes.filter(undone=True).first()) is None:
        raise ValidationError(_("There is nothing to redo."))
    _turn_over(menu, change, _("Redone: %(change)s") % {"change": change}, by)


def _turn_over(menu: Menu, change: Change, summary: str, by: User) -> None:
    state, frozen = change.state, FrozenProblem.objects.get(pk=change.frozen_id)
    change.state, change.frozen_id, change.undone = _state(menu), menu.frozen_id, not change.undone
    change.save()
    menu.frozen, menu.name, menu.start_date = frozen, state["name"], datetime.date.fromisoformat(state["start_date"])
    menu.take_up, menu.locks_and_bans = state["take_up"], state["locks_and_bans"]
    _store(menu, parse_menu(state["content"]), summary, by)


def _state(menu: Menu) -> dict[str, Any]:
    return {
        "name": menu.name,
        "start_date": menu.start_date.isoformat(),
        "content": menu.content,
        "take_up": dict(menu.take_up),
        "locks_and_bans": menu.locks_and_bans,
        "total_cost": None if menu.total_cost is None else str(menu.total_cost),
    }


def _store(menu: Menu, plan: Plan, summary: str, by: User | None) -> None:
    menu.revision += 1
    menu.last_change, menu.changed_by = summary, by
    # Work that someone has put into a study's menu must not vanish with the study.
    menu.listed = True
    store_plan(menu, plan)
