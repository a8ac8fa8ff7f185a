"""The benchmark's steps. Each yields lines of a Markdown report."""

import os
import socket
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np
from django.db import connection
from django.db.models import QuerySet
from django.urls import reverse
from django_scopes import scopes_disabled

from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse, hotel_scope
from menuplanning.operations.companions import companion
from optimisation.benchmark.load import seeding
from optimisation.benchmark.load.readers import Reader, Timings, log_in, read_in_turn, read_together
from optimisation.menus.models import Menu
from optimisation.planning.models import Run, Worker
from optimisation.planning.queue.liveness import live_workers
from optimisation.planning.runs import cancel_run, start_run
from optimisation.targets.models import Targets
from optimisation.targets.presets import GREEK_GUIDE

STAFF_READING = 50
MEAN_PAUSE_SECONDS = 1.0
ROUNDS = 15
SECONDS_A_RUN = 2
LONGEST_WAIT_SECONDS = 900


def measure(hotels: int, runs: int, seconds: float) -> Iterator[str]:
    # Inherited by the clusters: one run at a time each, on one core.
    os.environ.update(MENUPLANNING_WORKERS="1", MENUPLANNING_SOLVER_THREADS="1", MENUPLANNING_LOG_LEVEL="WARNING")
    first, few = seeding.fill_first_hotel(), max(1, hotels // 10)
    seeding.copy_up_to(first, few)
    manager, pages = log_in(seeding.add_person(first, Role.MANAGER)), _pages_of(first)
    with seeding.twin_database() as with_few:
        seeding.copy_up_to(first, hotels)
        seeding.end_copying(first)
        with _server() as port, _server(DATABASE_URL=with_few) as twin_port:
            readers = [Reader(manager, twin_port, pages), Reader(manager, port, pages)]
            yield from _growth(few, hotels, *read_in_turn(readers, ROUNDS))
            yield from _staff_reading(port, seconds)
    yield from _clusters(runs)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_database_size(current_database())")
        yield f"\nDatabase: {cursor.fetchone()[0] / 1e6:.0f} MB for {hotels} hotels."


def _wait_until(condition: Callable[[], object]) -> None:
    end = time.monotonic() + LONGEST_WAIT_SECONDS
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError("The benchmark waited too long for the server or the workers.")
        time.sleep(0.2)


@contextmanager
def _server(**environment: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def answers() -> bool:
        with socket.socket() as attempt:
            return attempt.connect_ex(("127.0.0.1", port)) == 0

    with companion("serve", "--no-worker", "--no-migrate", "--port", str(port), restart=False, **environment):
        _wait_until(answers)
        yield port


def _pages_of(hotel: Hotel) -> dict[str, str]:
    with hotel_scope(hotel):
        return {
            "login": reverse("login"),
            "today": hotel_reverse("publishing:today"),
            "week": hotel_reverse("publishing:week"),
            "home": hotel_reverse("home"),
            "menus": hotel_reverse("menus:list"),
            "calendar": Menu.objects.earliest("pk").get_absolute_url(),
            "dishes": reverse("admin:foods_dish_changelist"),
        }


def _growth(few: int, many: int, with_few: Timings, with_many: Timings) -> Iterator[str]:
    yield f"| Page, median ms | {few} hotels | {many} hotels | Ratio |\n|---|--:|--:|--:|"
    for page in with_few.seconds:
        before, after = (1000 * statistics.median(each.seconds[page]) for each in (with_few, with_many))
        yield f"| {page} | {before:.1f} | {after:.1f} | {after / before:.2f} |"
    yield f"\nErrors: {with_few.errors + with_many.errors or 'none'}."


def _queue_run(hotel: Hotel, seconds: float) -> Run:
    with hotel_scope(hotel):
        return start_run(Targets.objects.get(name=GREEK_GUIDE), hotel.today(), by=None, seconds=seconds)


def _staff_reading(port: int, seconds: float) -> Iterator[str]:
    hotels = list(Hotel.objects.order_by("pk"))
    spread = (hotels[number % len(hotels)] for number in range(STAFF_READING))
    staff = [Reader(log_in(seeding.add_person(hotel, Role.STAFF)), port, _pages_of(hotel)) for hotel in spread]
    read_together(staff, ["today"], seconds=3, mean_pause=0)
    run = _queue_run(hotels[0], seconds + 60)
    with companion("qcluster"), hotel_scope(hotels[0]):
        solving = Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING)
        _wait_until(solving.exists)
        timings = read_together(staff, ["login", "today"], seconds, MEAN_PAUSE_SECONDS)
        timings.errors += [] if solving.exists() else ["the solve ended early"]
        cancel_run(run, by=None)
    login, today = (1000 * np.percentile(timings.seconds[page], 95) for page in ("login", "today"))
    yield (
        f"\n{STAFF_READING} staff during a solve: {sum(map(len, timings.seconds.values()))} requests, "
        f"errors: {timings.errors or 'none'}. 95th percentile: today {today:.1f} ms, login {login:.1f} ms, "
        f"ratio {today / login:.2f}."
    )
    flat_out = read_together(staff, ["today"], seconds / 4, mean_pause=0)
    rate = len(flat_out.seconds["today"]) / (seconds / 4)
    yield f"Without pauses one web process serves {rate:.0f} staff pages a second, errors: {flat_out.errors or 'none'}."


def _have_ended(runs: QuerySet[Run]) -> bool:
    return not runs.filter(status__in=Run.OPEN).exists()


def _clusters(runs: int) -> Iterator[str]:
    hotels, took = list(Hotel.objects.order_by("pk")), []
    for clusters in (1, 2):
        keys = [_queue_run(hotels[number % len(hotels)], SECONDS_A_RUN).pk for number in range(runs)]
        Worker.objects.all().delete()
        with ExitStack() as stack, scopes_disabled():
            batch, started = Run.objects.filter(pk__in=keys), time.monotonic()
            for _ in range(clusters):
                stack.enter_context(companion("qcluster"))
            _wait_until(partial(_have_ended, batch))
            took.append(time.monotonic() - started)
            once = batch.filter(status=Run.Status.DONE, attempts=1)
            valid = once.filter(menu__valid=True)
            yield (
                f"\n{clusters} cluster(s), {live_workers()} worker(s): {took[-1]:.1f} s for {runs} runs of "
                f"{SECONDS_A_RUN} s; {once.count()} done exactly once, {valid.count()} with a menu."
            )
    yield f"Two clusters take {took[1] / took[0]:.2f} of one cluster's time."
