"""Starting, stopping and deleting a study. Each of its points is a small run in the background."""

import copy
import datetime
import hashlib
import logging
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from menuplanning.hotels import formats
from optimisation.engine.problem import Penalty
from optimisation.engine.uncertainty.study import DETERMINISTIC, DRAWS, LIMITS, Point, study_points
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.planning.models import Run, Study, StudyPoint
from optimisation.planning.queue.tickets import send_tickets
from optimisation.planning.runs import check_seconds, check_start, new_seed
from optimisation.planning.studies.budget_steps import FIRST_SHARE, USUAL_POINTS
from optimisation.publishing.schedule import days_before_start
from optimisation.targets.freezing import Frozen, freeze
from optimisation.targets.models import Targets

logger = logging.getLogger(__name__)

Limits = Mapping[Penalty, Sequence[float]]

SECONDS_A_POINT = 4
SECONDS_A_BUDGET = 10
LEAST_BUDGET, MOST_BUDGET = 0.01, 1_000_000
# Other runs go first, but must wait for a point that has begun.
MOST_SECONDS_A_POINT = 60
# A chain's first point has the tightest limit and no menu to start from.
FIRST_POINT_TIMES = 3
# Drawing a point's scenarios, and checking and storing its menu.
SECONDS_AROUND_A_POINT = 1
MOST_DRAWS = 30
MOST_LIMITS = 12
MOST_OPEN_STUDIES = 3


def chains_of(limits: Limits, draws: int) -> list[list[Point]]:
    """Draw by draw, so that the chart shows both penalties early."""
    chains = [chain for penalty, each in limits.items() if each for chain in study_points(penalty, draws, each)]
    return [[DETERMINISTIC], *sorted(chains, key=lambda chain: chain[0].draw)]


def seconds_of(chain: Sequence[object], seconds: float) -> list[float]:
    return [min(FIRST_POINT_TIMES * seconds, MOST_SECONDS_A_POINT), *[seconds] * (len(chain) - 1)]


def expected_seconds(chains: Sequence[Sequence[object]], seconds: float, workers: int) -> float:
    """If no other work competes. A chain's points follow one another, however many workers there are."""
    busy = [0.0] * max(workers, 1)
    for chain in chains:
        busy[busy.index(min(busy))] += sum(seconds_of(chain, seconds)) + SECONDS_AROUND_A_POINT * len(chain)
    return max(busy)


class _Asked(NamedTuple):
    """A point to queue: its words, and its fields as a `StudyPoint`."""

    label: str
    fields: dict[str, Any]


def start_study(
    targets: Targets,
    start_date: datetime.date,
    *,
    by: User | None,
    limits: Limits = LIMITS,
    draws: int = DRAWS,
    seconds: float = SECONDS_A_POINT,
    idempotency_key: str = "",
) -> Study:
    """A risk study. The same key gives the same study again."""
    _check_size(limits, draws)
    chains = [[_Asked(describe(point), vars(point)) for point in chain] for chain in chains_of(limits, draws)]
    return _start(Study.Kind.RISK, targets, start_date, chains, seconds, by, idempotency_key, draws)


def start_budget_study(
    targets: Targets,
    start_date: datetime.date,
    *,
    by: User | None,
    budgets: Sequence[float] = (),
    seconds: float = SECONDS_A_BUDGET,
    idempotency_key: str = "",
) -> Study:
    """The most appealing menu at each budget per guest and day, whatever the targets' own aim.

    Without `budgets`, the first point looks for the cheapest menu, and the others get theirs from what it finds.
    """
    rising = sorted(set(budgets))
    if rising and not (2 <= len(rising) <= MOST_LIMITS and all(LEAST_BUDGET <= b <= MOST_BUDGET for b in rising)):
        message = _("Give from 2 to %(most)d different budgets, each above 0.") % {"most": MOST_LIMITS}
        raise ValidationError({"budgets": message})
    first = max(LEAST_BUDGET, round(FIRST_SHARE * float(targets.daily_cost), 2))
    asked: Sequence[float | None] = rising or [first, *[None] * (USUAL_POINTS - 1)]
    chain = [_Asked(describe_budget(each), vars(DETERMINISTIC) | {"budget": each}) for each in asked]
    return _start(Study.Kind.BUDGET, targets, start_date, [chain], seconds, by, idempotency_key)


def _start(
    kind: Study.Kind,
    targets: Targets,
    start_date: datetime.date,
    chains: list[list[_Asked]],
    seconds: float,
    by: User | None,
    key: str,
    draws: int = 1,
) -> Study:
    key = key and "study:" + hashlib.sha256(key.encode()).hexdigest()
    if earlier := _started_with(key):
        return earlier
    check_start(targets, start_date)
    check_seconds(seconds, MOST_SECONDS_A_POINT)
    if open_studies().count() >= MOST_OPEN_STUDIES:
        message = _("%(count)d studies are under way already. Let one end, or stop it.")
        raise ValidationError(message % {"count": MOST_OPEN_STUDIES})
    seed = new_seed()
    frozen = _freeze_for(kind, targets, start_date, seed)
    shared = {"targets": targets, "start_date": start_date, "seed": seed, "created_by": by}
    size = {"days": frozen.problem.days, "draws": draws, "scenario_count": targets.scenario_count, "seconds": seconds}
    try:
        with transaction.atomic():
            study = Study.objects.create(kind=kind, frozen=FrozenProblem.store(frozen), **size, **shared)
            _queue_points(study, chains, key, shared)
    except IntegrityError:
        if earlier := _started_with(key):
            return earlier
        raise
    logger.info("study=%s hotel=%s queued: %s points", study.pk, study.hotel.slug, sum(map(len, chains)))
    return study


def _started_with(key: str) -> Study | None:
    return Study.objects.filter(points__run__idempotency_key=key).first() if key else None


def _freeze_for(kind: Study.Kind, targets: Targets, start_date: datetime.date, seed: int) -> Frozen:
    if kind == Study.Kind.BUDGET:
        targets = copy.copy(targets)
        targets.aim = Targets.Aim.APPEAL
    frozen = freeze(targets, start_date, seed=seed, previous=days_before_start(targets, start_date))
    limited = (each for each in frozen.problem.nutrients if (each.min, each.max) != (None, None))
    if kind == Study.Kind.RISK and not any(each.uncertain for each in limited):
        raise ValidationError(
            {"targets": _("These targets have no daily nutrient limit, so there is no risk to study.")}
        )
    return frozen


def _queue_points(study: Study, chains: list[list[_Asked]], key: str, shared: dict[str, Any]) -> None:
    points: list[StudyPoint] = []
    for chain in chains:
        run = None
        for point, time in zip(chain, seconds_of(chain, study.seconds), strict=True):
            run = Run.objects.create(
                kind=Run.Kind.STUDY_POINT,
                name=f"{study.targets.name[:100]}: {point.label}",
                seconds=time,
                after=run,
                background=True,
                idempotency_key="" if points else key,
                **shared,
            )
            points.append(StudyPoint(study=study, run=run, **point.fields))
    StudyPoint.objects.bulk_create(points)
    transaction.on_commit(send_tickets, robust=True)


def describe_budget(budget: float | None) -> str:
    if budget is None:
        return _("a higher budget")
    return _("a budget of %(budget)s") % {"budget": formats.money(budget)}


def describe(point: Point) -> str:
    if point.penalty == "none":
        return _("trusting the food tables")
    text = (
        _("worst miss %(limit)s, round %(draw)d")
        if point.penalty == "max"
        else _("average miss %(limit)s, round %(draw)d")
    )
    return text % {"limit": formats.percent(point.limit, 2), "draw": point.draw + 1}


def open_studies() -> QuerySet[Study]:
    return Study.objects.filter(pk__in=StudyPoint.objects.filter(run__status__in=Run.OPEN).values("study"))


def _check_size(limits: Limits, draws: int) -> None:
    if not 1 <= draws <= MOST_DRAWS:
        raise ValidationError({"draws": _("Give between 1 and %(most)d rounds.") % {"most": MOST_DRAWS}})
    if not any(limits.values()):
        raise ValidationError(_("Give at least one allowed miss to try."))
    for penalty, each in limits.items():
        if len(each) > MOST_LIMITS or not all(math.isfinite(limit) and 0 <= limit <= 1 for limit in each):
            message = _("Give at most %(most)d figures, each between 0 and 100 %%.") % {"most": MOST_LIMITS}
            raise ValidationError({penalty: message})


def stop_study(study: Study, *, by: User | None) -> None:
    """The points that have ended stay."""
    points = Run.objects.filter(pk__in=study.points.values("run"), status__in=Run.OPEN)
    if count := points.update(status=Run.Status.CANCELLED, ended_at=Now()):
        logger.info("study=%s hotel=%s stopped by %s with %s points open", study.pk, study.hotel.slug, by, count)


@transaction.atomic
def delete_study(study: Study, *, by: User | None) -> None:
    """Menus that someone has kept or published stay."""
    stop_study(study, by=by)
    runs = list(study.points.values_list("run", "run__menu", "run__frozen"))
    problems = [study.frozen_id, *(frozen for _run, _menu, frozen in runs if frozen)]
    Menu.objects.filter(pk__in=[menu for _run, menu, _frozen in runs], listed=False, published_versions=None).delete()
    Run.objects.filter(pk__in=[run for run, _menu, _frozen in runs]).delete()
    study.delete()
    for problem in FrozenProblem.objects.filter(pk__in=problems).defer("content"):
        problem.delete_if_unused()
