"""Problems and watchers for tests of planning. Call them in the hotel's scope."""

import datetime
import random
from contextlib import suppress
from decimal import Decimal

import psutil
from django.db.models import F

from foods.models import Dish, FoodGroup
from optimisation.engine.planner import plan
from optimisation.engine.reading import parse_menu
from optimisation.engine.result import Settings
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.queue.liveness import SILENCE
from optimisation.planning.studies.preparing import prepare
from tests.support.kitchen import add_dish, add_tiny_catalogue, add_tiny_targets, nutrients
from tests.support.worker import wait_until


def add_easy_targets(**fields):
    """Solved and proved in a moment."""
    add_tiny_catalogue()
    return add_tiny_targets(**fields)


def add_endless_targets():
    """A first menu comes at once, and a proof never: the solver runs until something stops it."""
    dice = random.Random(1)
    for course, count, least, most in (("main", 40, 300, 700), ("vegetable", 25, 40, 200)):
        for number in range(count):
            price, energy = Decimal(dice.randint(50, 300)) / 100, dice.randint(least, most)
            add_dish(
                f"{course}-{number}", course, price=price, nutrients=nutrients(energy), min_gap=dice.randint(3, 11)
            )
    targets = add_tiny_targets("Endless", weeks=8, daily_cost=20)
    targets.nutrient_limits.update(minimum=1100, maximum=1400)
    return targets


def cap_cheap_mains(targets, most=3):
    """The two cheapest mains become red meat, which is allowed `most` times a week."""
    red_meat = FoodGroup.objects.get(code="red_meat")
    for dish in Dish.objects.filter(code__in=["main-1", "main-2"]):
        dish.group_portions.create(group=red_meat, portions=1)
    targets.group_limits.create(group=red_meat, maximum=most, per="week")


def solve_next_here():
    """A worker's steps with the real engine, in this process: quicker, and it works inside a test's transaction."""
    if (run := claim_next()) is None:
        return None
    prepare(run)
    problem = run.frozen.problem
    free = frozenset(map(tuple, run.free)) or None
    start = parse_menu(run.start_plan) if run.start_plan else None
    settings = Settings(seed=run.seed, threads=1, work=1, start=start, free=free, fewest_changes=run.fewest_changes)
    finish(run, plan(problem, settings).to_json())
    return reread(run)


def reread(run):
    return Run.objects.get(pk=run.pk)


def ended(run):
    wait_until(lambda: not reread(run).is_open)
    return reread(run)


def solver_of(run, attempt=1):
    """The run's solver process, once it has found a first menu."""

    def has_a_menu():
        now = reread(run)
        assert now.is_open, now.reason or now.outcome
        return now.attempts == attempt and "score" in now.progress

    wait_until(has_a_menu)
    [solver] = worker_of(run).children()
    return solver


def worker_of(run):
    return psutil.Process(int(reread(run).worker.rpartition(":")[2]))


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def let_silence_pass(rows):
    rows.update(beat_at=F("beat_at") - SILENCE - datetime.timedelta(seconds=1))
