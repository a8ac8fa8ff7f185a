"""A worker's part: see one claimed run to its end."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import IntegrityError, InterfaceError, OperationalError, connection
from django.db.models.functions import Now

from menuplanning.hotels.tenancy import hotel_scope
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run
from optimisation.planning.queue.claims import claim_next, fail, held
from optimisation.planning.queue.solver import SolverProcess, solver_for
from optimisation.planning.queue.tickets import send_tickets
from optimisation.planning.studies.preparing import prepare

logger = logging.getLogger(__name__)

BEAT_SECONDS = 0.5
GRACE_SECONDS = 180
# Compiling the search takes about a minute of computing, and many times that on a busy machine.
MOST_WARM_UP_SECONDS = 900
PATIENCE_SECONDS = 120
EXIT_BAD_INPUT = 2
EXITS_WITH_A_RESULT = (0, 3, 4)
OUTAGE = (OperationalError, InterfaceError)

_warm = threading.Event()


def take_next_run() -> None:
    """The task on every ticket."""
    if run := claim_next():
        with hotel_scope(run.hotel):
            work_on(run)
        send_tickets()


def work_on(run: Run) -> None:
    logger.info(
        "run=%s hotel=%s started: %s, attempt %s on %s", run.pk, run.hotel.slug, run.kind, run.attempts, run.worker
    )
    try:
        _patiently(lambda: prepare(run))
        if not _warm_up(run):
            return
        with solver_for(run) as solver:
            if _attend(run, solver):
                _patiently(lambda: _conclude(run, solver))
    except OUTAGE:
        logger.exception("run=%s hotel=%s lost the database and is left to be queued again", run.pk, run.hotel.slug)
    except Exception:
        logger.exception("run=%s hotel=%s met an error", run.pk, run.hotel.slug)
        fail(run, Run.Failure.CRASHED)


def _warm_up(run: Run) -> bool:
    """On a fresh machine, compiling the search would use up a short run's time. False if the run ended meanwhile."""
    if _warm.is_set() or run.method == Run.Method.EXACT or run.kind == Run.Kind.ESTIMATE:
        return True
    with solver_for(None) as solver:
        if wanted := _attend(run, solver, solving=False):
            _warm.set()
    return wanted


def _attend(run: Run, solver: SolverProcess, *, solving: bool = True) -> bool:
    """Beat until the solver ends. False if its result is no longer wanted."""
    started, stopping = time.monotonic(), False
    most_seconds = run.seconds + GRACE_SECONDS if solving else MOST_WARM_UP_SECONDS
    while not solver.has_ended(BEAT_SECONDS):
        elapsed = time.monotonic() - started
        try:
            if elapsed > most_seconds:
                fail(run, Run.Failure.OVERDUE)
            progress = solver.progress() | {"seconds": elapsed} if solving else {}
            if not held(run).update(beat_at=Now(), progress=progress):
                logger.info("run=%s hotel=%s was ended or taken over; its solver is stopped", run.pk, run.hotel.slug)
                return False
            # Stop only once there is a menu. The request may have been made to an earlier, lost worker.
            if "score" in progress and not stopping and (stopping := held(run).filter(stop_asked=True).exists()):
                solver.process.terminate()
        except OUTAGE as error:
            if elapsed > most_seconds:
                raise
            _reconnect(error)
    return True


def _conclude(run: Run, solver: SolverProcess) -> None:
    code, result = solver.process.returncode, solver.result()
    if code in EXITS_WITH_A_RESULT and result is not None:
        finish(run, result)
    elif code == EXIT_BAD_INPUT:
        fail(run, Run.Failure.REFUSED, solver.last_words())
    else:
        logger.error(
            "run=%s hotel=%s: the solver exited with %s\n%s", run.pk, run.hotel.slug, code, solver.last_words()
        )
        fail(run, Run.Failure.KILLED if code < 0 else Run.Failure.CRASHED)


def _patiently(step: Callable[[], None]) -> None:
    """Repeat a step, which is all or nothing, until a restarting database is back."""
    deadline, clashed = time.monotonic() + PATIENCE_SECONDS, False
    while True:
        try:
            return step()
        except IntegrityError:
            # A dish deleted at the very moment that its menu is stored. The next try sees that it is gone.
            if clashed:
                raise
            clashed = True
        except OUTAGE as error:
            if time.monotonic() > deadline:
                raise
            _reconnect(error)
            time.sleep(BEAT_SECONDS)


def _reconnect(error: Exception) -> None:
    logger.warning("waiting for the database: %s", str(error).partition("\n")[0])
    connection.close()
