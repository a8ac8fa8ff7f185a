"""Which run is next, and the claim that makes it one worker's."""

import logging
import os
import socket
import uuid
from typing import Any

from django.db.models import Count, F, Min, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Now
from django_scopes import scopes_disabled

from menuplanning.hotels.models import Hotel
from optimisation.planning.models import Run

logger = logging.getLogger(__name__)


def worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def ready_runs() -> QuerySet[Run]:
    return Run.objects.filter(Q(after=None) | ~Q(after__status__in=Run.OPEN), status=Run.Status.QUEUED)


def new_claim() -> dict[str, Any]:
    return {
        "status": Run.Status.RUNNING,
        "claim": uuid.uuid4(),
        "worker": worker_name(),
        "started_at": Now(),
        "beat_at": Now(),
    }


def claim_next() -> Run | None:
    with scopes_disabled():
        while (pk := _next_in_turn()) is not None:
            claim = new_claim()
            if Run.objects.filter(pk=pk, status=Run.Status.QUEUED).update(attempts=F("attempts") + 1, **claim):
                return Run.objects.select_related("hotel").filter(pk=pk, claim=claim["claim"]).first()
    return None


def _next_in_turn() -> int | None:
    """Other runs go before studies. Then the hotel with the fewest runs going, then the one served longest ago."""
    for background in (False, True):
        oldest = dict(ready_runs().filter(background=background).order_by().values_list("hotel").annotate(Min("pk")))
        if oldest:
            break
    else:
        return None
    running = dict(Run.objects.filter(status=Run.Status.RUNNING).order_by().values_list("hotel").annotate(Count("pk")))
    starts = Run.objects.filter(hotel=OuterRef("pk"), started_at__isnull=False).order_by("-started_at")
    hotels = Hotel.objects.filter(pk__in=oldest).annotate(served=Subquery(starts.values("started_at")[:1]))
    served = {pk: moment.timestamp() for pk, moment in hotels.values_list("pk", "served") if moment}
    first: int = oldest[min(oldest, key=lambda hotel: (running.get(hotel, 0), served.get(hotel, 0), oldest[hotel]))]
    return first


def held(run: Run) -> QuerySet[Run]:
    """The run's row, for as long as this claim on it stands."""
    return Run.objects.filter(pk=run.pk, claim=run.claim, status=Run.Status.RUNNING)


def fail(run: Run, failure: Run.Failure, detail: str = "") -> None:
    if held(run).update(status=Run.Status.FAILED, failure=failure, failure_detail=detail, ended_at=Now()):
        logger.error("run=%s hotel=%s failed: %s %s", run.pk, run.hotel.slug, failure.value, detail)
