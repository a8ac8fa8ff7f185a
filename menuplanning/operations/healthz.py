"""/healthz, for monitors. It names no hotel."""

import logging

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from optimisation.planning.queue.liveness import queue_health

logger = logging.getLogger(__name__)
LONGEST_WAIT_SECONDS = 900


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """503 only without a database. Without workers staff can still read menus, so the server must stay in service."""
    try:
        queue = queue_health()
    except DatabaseError as error:
        logger.error("The database does not answer: %s", error)
        return JsonResponse({"status": "down", "database": False}, status=503)
    age = queue.oldest_waiting_seconds or 0
    return JsonResponse(
        {
            "status": "ok" if queue.live_workers and age < LONGEST_WAIT_SECONDS else "degraded",
            "database": True,
            "workers": queue.live_workers,
            "running": queue.running,
            "waiting": queue.waiting,
            "queue_age_seconds": round(age, 1),
        }
    )
