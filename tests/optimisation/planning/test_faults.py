"""Real clusters and solvers, and what may happen to them in mid-run."""

import os
import subprocess
from pathlib import Path

import psutil
import pytest
from django.db import connection
from django_q.models import OrmQ

from foods.models import Dish
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.menus.models import Menu
from optimisation.planning.models import Run, Worker
from optimisation.planning.queue.liveness import queue_health
from optimisation.planning.runs import cancel_run, start_run, use_best_so_far
from tests.optimisation.planning.scenes import (
    add_easy_targets,
    add_endless_targets,
    ended,
    is_gone,
    let_silence_pass,
    reread,
    solver_of,
    worker_of,
)
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY
from tests.support.worker import cluster, kill_tree, wait_until

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("in_hotel")]

SMALL = {"MENUPLANNING_WORKERS": "1", "MENUPLANNING_SOLVER_THREADS": "1"}


def start_endless(targets=None):
    return start_run(targets or add_endless_targets(), MONDAY, by=None, seconds=600, seed=1)


def assert_ends_with_one_whole_menu(run):
    assert use_best_so_far(run, by=None)
    run = ended(run)
    assert (run.status, run.outcome) == ("done", "valid"), run.reason
    menu = Menu.objects.get()
    assert menu == run.menu and menu.valid and len(menu.plan.days) == 56
    return run


def test_two_clusters_run_each_run_once_though_every_ticket_comes_twice(other_hotel):
    targets = add_easy_targets()
    runs = [start_run(targets, MONDAY, by=None, method=method) for method in ("exact", "auto")]
    with hotel_scope(other_hotel):
        theirs = start_run(add_easy_targets(), MONDAY, by=None, method="exact")
    tickets = list(OrmQ.objects.values("key", "payload", "lock"))
    assert len(tickets) == 3
    OrmQ.objects.bulk_create(OrmQ(**ticket) for ticket in tickets)
    with cluster(**SMALL), cluster(**SMALL):
        exact, auto = map(ended, runs)
        with hotel_scope(other_hotel):
            theirs = ended(theirs)
            assert list(Menu.objects.all()) == [theirs.menu]
        wait_until(lambda: not OrmQ.objects.exists())
        assert queue_health().live_workers == 2
    assert [(run.attempts, run.outcome) for run in (exact, theirs)] == [(1, "optimal")] * 2
    assert exact.report.pyomo_solves and auto.report.pyomo_solves and auto.attempts == 1
    assert {menu.pk for menu in Menu.objects.all()} == {exact.menu_id, auto.menu_id}
    assert exact.menu.valid and exact.menu.total_cost == auto.menu.total_cost


def test_a_cancelled_run_and_a_killed_solver_leave_no_menu_and_no_process():
    targets = add_endless_targets()
    with cluster(**SMALL):
        cancelled = start_endless(targets)
        solver = solver_of(cancelled)
        assert cancel_run(cancelled, by=None)
        wait_until(lambda: is_gone(solver), 10)

        killed = start_endless(targets)
        solver = solver_of(killed)
        folder = next(Path(word).parent for word in solver.cmdline() if word.endswith(".json.gz"))
        solver.kill()
        killed = ended(killed)
        wait_until(lambda: not folder.exists(), 10)
    assert reread(cancelled).status == "cancelled"
    assert (killed.status, killed.failure) == ("failed", "killed") and "out of memory" in killed.reason
    assert not cancel_run(killed, by=None) and killed.status == "failed"
    assert not Menu.objects.exists()


def test_a_killed_worker_takes_its_solver_along_and_the_run_begins_again():
    with cluster(**SMALL):
        run = start_endless()
        solver = solver_of(run)
        worker_of(run).kill()
        wait_until(lambda: is_gone(solver), 10)
        let_silence_pass(Run.objects.all())
        solver_of(run, attempt=2)
        assert assert_ends_with_one_whole_menu(run).attempts == 2


def test_a_run_outlives_its_whole_cluster_and_a_change_of_the_catalogue(chef):
    run = start_endless()
    with cluster(**SMALL) as first:
        solver_of(run)
        processes = psutil.Process(first.pid).children(recursive=True)
        kill_tree(first.pid)
        wait_until(lambda: all(map(is_gone, processes)), 10)
    let_silence_pass(Run.objects.all())
    let_silence_pass(Worker.objects.all())
    assert queue_health().live_workers == 0

    with cluster(**SMALL):
        solver_of(run, attempt=2)
        Dish.objects.update(price=99)
        Dish.objects.filter(course__code="main").delete()
        run = assert_ends_with_one_whole_menu(run)
    assert run.menu.daily_cost < 12
    assert "No longer in the catalogue: Main-" in client_of(chef).get(run.get_absolute_url()).text


def test_a_worker_whose_guard_is_killed_does_not_linger():
    with cluster(**SMALL) as process:
        run = start_endless()
        solver, worker = solver_of(run), worker_of(run)
        others = psutil.Process(process.pid).children(recursive=True)
        try:
            worker.parent().kill()
            wait_until(lambda: is_gone(worker) and is_gone(solver), 20)
        finally:
            for other in others:
                kill_tree(other.pid)


@pytest.mark.skipif(not os.environ.get("TEST_POSTGRES_RESTART"), reason="TEST_POSTGRES_RESTART names no command")
def test_a_run_survives_a_restart_of_postgresql():
    if connection.vendor != "postgresql":
        pytest.skip("the tests are not on PostgreSQL")
    targets = add_endless_targets()
    with cluster(**SMALL):
        run = start_endless(targets)
        solver = solver_of(run)
        subprocess.run(os.environ["TEST_POSTGRES_RESTART"], shell=True, check=True)
        connection.close()
        assert not is_gone(solver)
        assert assert_ends_with_one_whole_menu(run).attempts == 1
        solver_of(start_endless(targets))
