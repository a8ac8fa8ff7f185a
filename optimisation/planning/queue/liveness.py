"""Who is alive, and what becomes of the runs of those who are not."""

import datetime
import logging
from dataclasses import dataclass

from django.db.models import Count, DurationField, ExpressionWrapper, F, Max
from django.db.models.functions import Coalesce, Greatest, Now
from django_scopes import scopes_disabled

from optimisation.planning.models import Run, Worker
from optimisation.planning.queue.claims import fail, held, ready_runs

logger = logging.getLogger(__name__)

# Longer than SQLite lets a writer wait for its lock.
SILENCE = datetime.timedelta(seconds=30)
MOST_ATTEMPTS = 3


@dataclass(frozen=True)
class QueueHealth:
    live_workers: int
    running: int
    waiting: int
    # None when nothing waits. Points of risk studies give way by design, so they count in `waiting` alone.
    oldest_waiting_seconds: float | None


def live_workers() -> int:
    return Worker.objects.filter(beat_at__gte=Now() - SILENCE).count()


def queue_health() -> QueueHealth:
    """Across all hotels."""
    ready_since = Greatest("queued_at", Coalesce("after__ended_at", "queued_at"))
    with scopes_disabled():
        counts = dict(Run.objects.filter(status__in=Run.OPEN).order_by().values_list("status").annotate(Count("pk")))
        waiting = ready_runs().filter(background=False)
        age = waiting.aggregate(age=Max(ExpressionWrapper(Now() - ready_since, DurationField())))["age"]
    return QueueHealth(
        live_workers=live_workers(),
        running=counts.get(Run.Status.RUNNING, 0),
        waiting=counts.get(Run.Status.QUEUED, 0),
        oldest_waiting_seconds=None if age is None else age.total_seconds(),
    )


def reap() -> None:
    """Queue again, or fail, the runs whose worker has gone silent. Any process may call this at any time."""
    with scopes_disabled():
        silent = Run.objects.filter(status=Run.Status.RUNNING, beat_at__lt=Now() - SILENCE)
        for run in silent.select_related("hotel"):
            if run.attempts >= MOST_ATTEMPTS:
                fail(run, Run.Failure.WORKER_LOST)
            elif (held(run) & silent).update(status=Run.Status.QUEUED, claim=None, progress={}, queued_at=F("beat_at")):
                logger.warning("run=%s hotel=%s lost worker %s and waits again", run.pk, run.hotel.slug, run.worker)
