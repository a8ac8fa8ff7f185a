"""Whose turn it is, and that a run ends exactly once."""

import datetime
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.models import F
from django_q.models import OrmQ

from menuplanning.hotels.tenancy import hotel_scope
from optimisation.engine.result import Result
from optimisation.menus.models import Menu
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run
from optimisation.planning.queue import solver, working
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.queue.liveness import queue_health, reap
from optimisation.planning.queue.tickets import send_tickets
from optimisation.planning.queue.watch import make_round
from optimisation.planning.runs import cancel_run, plan_now, start_run, use_best_so_far
from optimisation.planning.studies.actions import start_study
from optimisation.targets.models import Targets
from tests.optimisation.planning.scenes import add_easy_targets, add_endless_targets, let_silence_pass, reread
from tests.support.kitchen import MONDAY, add_tiny_menu

pytestmark = pytest.mark.usefixtures("in_hotel")


def waiting(hotel, count=1):
    with hotel_scope(hotel):
        fields = {"targets": Targets.objects.first(), "start_date": MONDAY, "seed": 0, "seconds": 1}
        return [Run.objects.create(**fields) for _ in range(count)]


@pytest.fixture
def claimed():
    """A claimed run, and a valid result for it."""
    draft = add_tiny_menu()
    start_run(draft.targets, MONDAY, by=None)
    result = Result(status="valid", menu=draft.plan).to_json()
    draft.delete()
    return claim_next(), result


def test_hotels_take_turns_however_many_runs_one_has_queued(hotel, other_hotel):
    ours, theirs = waiting(hotel, 4), waiting(other_hotel, 2)
    order = [claim_next() for _ in range(7)]
    assert order == [ours[0], theirs[0], ours[1], theirs[1], ours[2], ours[3], None]


def test_with_one_worker_the_hotel_served_longest_ago_is_next(hotel, other_hotel):
    ours, theirs = waiting(hotel, 2), waiting(other_hotel)
    assert cancel_run(claim_next(), by=None)
    assert [claim_next(), claim_next()] == [theirs[0], ours[1]]


def test_a_study_gives_way_to_any_hotels_run(hotel, other_hotel):
    start_study(add_easy_targets(), MONDAY, by=None)
    assert claim_next().kind == "study_point"
    [ours], [theirs] = waiting(hotel), waiting(other_hotel)
    assert [claim_next(), claim_next()] == [theirs, ours]
    assert claim_next().kind == "study_point"


@pytest.mark.django_db(transaction=True)
def test_workers_that_reach_at_once_never_share_a_run(hotel):
    runs = waiting(hotel, 24)

    def claim_all(_):
        try:
            return [run.pk for run in iter(claim_next, None)]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        taken = [pk for own in pool.map(claim_all, range(4)) for pk in own]
    assert sorted(taken) == [run.pk for run in runs]


def test_a_result_handed_in_twice_is_stored_once(claimed):
    finish(*claimed)
    finish(*claimed)
    assert reread(claimed[0]).menu == Menu.objects.get()


def test_a_result_that_comes_after_the_cancel_is_dropped(claimed):
    run, result = claimed
    cancel_run(reread(run), by=None)
    finish(run, result)
    assert reread(run).status == "cancelled" and not Menu.objects.exists()


def test_a_worker_given_up_for_lost_can_change_nothing(claimed):
    lost, result = claimed
    reap()
    assert reread(lost).status == "running"
    let_silence_pass(Run.objects.all())
    reap()
    successor = claim_next()
    finish(lost, result)
    assert reread(lost).status == "running" and not Menu.objects.exists()
    finish(successor, result)
    assert reread(lost).status == "done" and Menu.objects.count() == 1


def test_a_run_that_loses_three_workers_fails_with_that_reason(hotel):
    [run] = waiting(hotel)
    while claim_next():
        let_silence_pass(Run.objects.all())
        reap()
    run = reread(run)
    assert (run.status, run.failure, run.attempts) == ("failed", "worker_lost", 3)


def test_a_menu_that_breaks_a_rule_is_not_kept(claimed):
    run, result = claimed
    result["menu"]["days"][0]["dinner"] = []
    finish(run, result)
    assert reread(run).failure == "rejected" and not Menu.objects.exists()


def test_an_error_while_storing_leaves_no_half_of_a_menu(claimed):
    def refuse_the_dishes(execute, sql, *rest):
        if sql.startswith('INSERT INTO "menus_menudish"'):
            raise OSError("disk full")
        return execute(sql, *rest)

    with connection.execute_wrapper(refuse_the_dishes), pytest.raises(OSError, match="disk full"):
        finish(*claimed)
    assert reread(claimed[0]).status == "running" and not Menu.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_solver_far_past_its_time_is_stopped(monkeypatch):
    monkeypatch.setattr(working, "GRACE_SECONDS", -600)
    run = plan_now(add_endless_targets(), MONDAY, seconds=600, method="exact")
    assert (run.status, run.failure) == ("failed", "overdue")


@pytest.mark.django_db(transaction=True)
def test_compiling_the_search_does_not_count_against_a_run(monkeypatch, claimed):
    monkeypatch.setattr(working, "GRACE_SECONDS", -600)
    monkeypatch.setattr(working, "_warm", threading.Event())
    monkeypatch.setattr(solver, "WARM_UP", ["timeit", "-n1", "-r1", "import time; time.sleep(1.5)"])
    assert working._warm_up(claimed[0])
    assert reread(claimed[0]).status == "running"


@pytest.mark.django_db(transaction=True)
def test_a_wish_for_the_best_so_far_that_outlived_its_worker_waits_for_a_new_menu():
    run = start_run(add_endless_targets(), MONDAY, by=None, seconds=600, seed=1)
    claim_next()
    Run.objects.update(progress={"score": 1})
    assert use_best_so_far(run, by=None)
    let_silence_pass(Run.objects.all())
    reap()
    working.take_next_run()
    assert reread(run).outcome == "valid" and Menu.objects.get().valid


def test_tickets_are_replaced_when_lost_and_never_pile_up(hotel):
    waiting(hotel, 2)
    send_tickets()
    send_tickets()
    assert OrmQ.objects.count() == 2
    OrmQ.objects.update(lock=F("lock") + datetime.timedelta(hours=4))
    make_round()
    assert OrmQ.objects.count() == 4


def test_health_tells_of_workers_and_of_the_longest_wait(hotel, other_hotel):
    assert vars(queue_health()) == {"live_workers": 0, "running": 0, "waiting": 0, "oldest_waiting_seconds": None}
    waiting(hotel)
    Run.objects.update(queued_at=F("queued_at") - datetime.timedelta(minutes=10))
    waiting(other_hotel)
    make_round()
    health = queue_health()
    assert (health.live_workers, health.waiting) == (1, 2) and 600 <= health.oldest_waiting_seconds < 900
