"""Starting and ending runs. Pages, the API and commands all come here."""

import datetime
import logging
import secrets
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from menuplanning.hotels import formats
from menuplanning.hotels.dates import check_year
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.planning.finishing import draft_of
from optimisation.planning.models import Run
from optimisation.planning.queue.claims import new_claim
from optimisation.planning.queue.tickets import send_tickets
from optimisation.planning.queue.working import work_on
from optimisation.publishing.schedule import days_before_start
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets

logger = logging.getLogger(__name__)

USUAL_SECONDS = 30
MOST_SECONDS = 600
MOST_WAITING = 100
SEEDS = 2**31
TEXT_LENGTH = 200


def start_run(
    targets: Targets,
    start_date: datetime.date,
    *,
    by: User | None,
    seconds: float = USUAL_SECONDS,
    method: str = Run.Method.AUTO,
    idempotency_key: str | None = "",
    name: str = "",
    seed: int | None = None,
) -> Run:
    """Freeze the problem and queue it. The same key gives the same run again."""
    key = idempotency_key or ""
    _check_text("idempotency_key", key)
    asked = {"targets": targets, "start_date": start_date, "seconds": seconds, "method": method}
    if earlier := _started_with(key, asked):
        return earlier
    check_room()
    try:
        run = _create(asked, by, name, seed, idempotency_key=key)
    except IntegrityError:
        if earlier := _started_with(key, asked):
            return earlier
        raise
    announce(run)
    return run


def plan_now(
    targets: Targets,
    start_date: datetime.date,
    *,
    by: User | None = None,
    seconds: float = USUAL_SECONDS,
    method: str = Run.Method.AUTO,
    name: str = "",
    seed: int | None = None,
) -> Run:
    """Plan without a worker, and return the ended run. Call it outside any transaction."""
    asked = {"targets": targets, "start_date": start_date, "seconds": seconds, "method": method}
    run = _create(asked, by, name, seed, attempts=1, **new_claim())
    work_on(run)
    return Run.objects.get(pk=run.pk)


def cancel_run(run: Run, *, by: User | None) -> bool:
    """False if the run had already ended. Needs no worker: one that holds the run stops its solver at the next beat."""
    cancelled = Run.objects.filter(pk=run.pk, status__in=Run.OPEN).update(status=Run.Status.CANCELLED, ended_at=Now())
    if cancelled:
        logger.info("run=%s hotel=%s cancelled by %s", run.pk, run.hotel.slug, by)
    run.refresh_from_db()
    return bool(cancelled)


def use_best_so_far(run: Run, *, by: User | None) -> bool:
    """Have the solver stop and hand in its best menu. False unless it is running and has one."""
    with_a_menu = Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING, progress__has_key="score")
    if asked := with_a_menu.update(stop_asked=True):
        logger.info("run=%s hotel=%s asked by %s for its best so far", run.pk, run.hotel.slug, by)
    return bool(asked)


def keep_nearest_menu(run: Run) -> Menu:
    """Make a draft, marked as breaking rules, of the menu that came closest."""
    with transaction.atomic():
        run = Run.objects.select_for_update(of=("self",)).get(pk=run.pk)
        if run.report is None or run.report.nearest is None:
            raise ValidationError(_("This run has no nearest menu."))
        if run.menu is None:
            run.menu = draft_of(run, run.report.nearest)
            run.save(update_fields=["menu"])
        return run.menu


def announce(run: Run) -> None:
    logger.info("run=%s hotel=%s queued: %s for %g s", run.pk, run.hotel.slug, run.kind, run.seconds)
    # Should the ticket be lost, the workers' watch sends another.
    transaction.on_commit(send_tickets, robust=True)


def check_room() -> None:
    if Run.objects.filter(status=Run.Status.QUEUED, background=False).count() >= MOST_WAITING:
        message = _("%(count)s runs are waiting already. Let them end, or cancel some.")
        raise ValidationError(message % {"count": MOST_WAITING})


def check_start(targets: Targets, start_date: datetime.date) -> None:
    if targets.archived:
        raise ValidationError({"targets": _("These targets are archived.")})
    check_year(start_date, "start_date")


def check_seconds(seconds: float, most: int = MOST_SECONDS) -> None:
    if not 1 <= seconds <= most:
        raise ValidationError({"seconds": _("Give a time between 1 and %(most)s seconds.") % {"most": most}})


def new_seed() -> int:
    return secrets.randbelow(SEEDS)


def _check_text(field: str, text: str) -> None:
    if len(text) > TEXT_LENGTH or "\0" in text:
        raise ValidationError({field: _("Use at most %(most)s ordinary characters.") % {"most": TEXT_LENGTH}})


def _started_with(key: str, asked: dict[str, Any]) -> Run | None:
    run = Run.objects.filter(idempotency_key=key).first() if key else None
    if run and any(getattr(run, field) != value for field, value in asked.items()):
        raise ValidationError({"idempotency_key": _("This key has already started a different run.")})
    return run


def _create(asked: dict[str, Any], by: User | None, name: str, seed: int | None, **fields: Any) -> Run:
    targets, start_date = asked["targets"], asked["start_date"]
    check_start(targets, start_date)
    check_seconds(asked["seconds"])
    _check_text("name", name)
    if asked["method"] not in Run.Method.values:
        raise ValidationError({"method": _("The method is auto or exact.")})
    seed = new_seed() if seed is None else seed
    if not 0 <= seed < SEEDS:
        raise ValidationError({"seed": _("A seed lies between 0 and %(most)s.") % {"most": SEEDS - 1}})
    name = name or _("%(targets)s from %(date)s") % {"targets": targets, "date": formats.day(start_date)}
    frozen = freeze(targets, start_date, seed=seed, previous=days_before_start(targets, start_date))
    with transaction.atomic():
        stored = FrozenProblem.store(frozen)
        return Run.objects.create(name=name, frozen=stored, seed=seed, created_by=by, **asked, **fields)
