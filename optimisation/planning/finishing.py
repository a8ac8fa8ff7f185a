"""Storing a solver's result. The run ends and its menu appears in one transaction, or neither does."""

import logging
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models.functions import Now

from optimisation.engine import problem as engine
from optimisation.engine.checker import check_menu
from optimisation.engine.reading import parse_menu
from optimisation.engine.result import Result
from optimisation.menus.differences import differences
from optimisation.menus.edits.replanning import apply_replan, breaks_nothing_new
from optimisation.menus.models import Menu
from optimisation.menus.storing import create_menu
from optimisation.planning.models import Run
from optimisation.planning.queue.claims import fail, held

logger = logging.getLogger(__name__)


def finish(run: Run, result: dict[str, Any]) -> None:
    assert run.frozen is not None
    report = None if run.kind == Run.Kind.ESTIMATE else Result.from_json(result)
    plan = report.menu if report else None
    outcome: str = report.status if report else ""
    if plan and (faults := check_menu(run.frozen.problem, plan)):
        fail(run, Run.Failure.REJECTED, faults[0].message)
        return
    if report and not plan and _is_a_fair_replan(run, report.nearest):
        plan, outcome = report.nearest, Run.Outcome.PARTLY.value
    with transaction.atomic():
        if not held(run).update(status=Run.Status.DONE, outcome=outcome, result=result, ended_at=Now()):
            return
        if plan:
            Run.objects.filter(pk=run.pk).update(menu=_store(run, plan))
    logger.info("run=%s hotel=%s done: %s in %.1f s", run.pk, run.hotel.slug, outcome or run.kind, result["seconds"])


def _is_a_fair_replan(run: Run, nearest: engine.Menu | None) -> bool:
    """A draft with a fault on another day has no valid replan of this one. It stays marked as breaking a rule."""
    if run.kind != Run.Kind.REPLAN or run.frozen is None or nearest is None or run.fewest_changes or not run.free:
        return False
    start = parse_menu(run.start_plan)
    return bool(differences(start, nearest)) and breaks_nothing_new(run.frozen.problem, start, nearest)


def _store(run: Run, plan: engine.Menu) -> Menu:
    if run.kind == Run.Kind.REPLAN and (draft := Menu.objects.filter(pk=run.source_id or 0).first()):
        # A draft that can no longer take the replan in, like one that is gone, leaves it a draft of its own.
        with suppress(ValidationError):
            return apply_replan(draft, plan, start=parse_menu(run.start_plan), label=run.part, by=run.created_by)
    return draft_of(run, plan, listed=run.kind in (Run.Kind.PLAN, Run.Kind.REPLAN))


def draft_of(run: Run, plan: engine.Menu, *, listed: bool = True) -> Menu:
    assert run.frozen is not None
    return create_menu(
        name=run.name,
        targets=run.targets,
        frozen=run.frozen,
        start_date=run.start_date,
        plan=plan,
        by=run.created_by,
        listed=listed,
    )
