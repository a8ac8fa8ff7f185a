"""A thread in each worker that shows it is alive and looks after lost runs.

django-q2's own statistics live in one machine's cache, and its schedules would wait behind the very runs they check.
"""

import logging
import threading
import time
from typing import Any

from django.db import Error, connection
from django.db.models.functions import Now

from optimisation.planning.models import Worker
from optimisation.planning.queue.claims import worker_name
from optimisation.planning.queue.liveness import SILENCE, reap
from optimisation.planning.queue.tickets import send_tickets

logger = logging.getLogger(__name__)

ROUND_SECONDS = 3


def start_watch(**_: Any) -> None:
    threading.Thread(target=_watch, name="watch", daemon=True).start()


def _watch() -> None:
    while True:
        try:
            make_round()
        except Error as error:
            logger.warning("worker %s cannot reach the database: %s", worker_name(), error)
            connection.close()
        except Exception:
            logger.exception("worker %s could not make its round", worker_name())
        time.sleep(ROUND_SECONDS)


def make_round() -> None:
    if not Worker.objects.filter(name=worker_name()).update(beat_at=Now()):
        Worker.objects.filter(beat_at__lt=Now() - SILENCE).delete()
        Worker.objects.create(name=worker_name(), beat_at=Now())
    reap()
    send_tickets()
