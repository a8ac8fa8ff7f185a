"""Starting, stopping and deleting a risk study. Each of its points is a small run in the background."""

import datetime
import logging
import math
from collections.abc import Mapping, Sequence

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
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
from optimisation.publishing.schedule import days_before_start
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets

logger = logging.getLogger(__name__)

Limits = Mapping[Penalty, Sequence[float]]

SECONDS_A_POINT = 4
# A waiting run never waits longer than one point.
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


def seconds_of(chain: Sequence[Point], seconds: float) -> list[float]:
    return [min(FIRST_POINT_TIMES * seconds, MOST_SECONDS_A_POINT), *[seconds] * (len(chain) - 1)]


def expected_seconds(chains: Sequence[Sequence[Point]], seconds: float, workers: int) -> float:
    """If no other work competes. A chain's points follow one another, however many workers there are."""
    busy = [0.0] * max(workers, 1)
    for chain in chains:
        busy[busy.index(min(busy))] += sum(seconds_of(chain, seconds)) + SECONDS_AROUND_A_POINT * len(chain)
    return max(busy)


def start_study(
    targets: Targets,
    start_date: datetime.date,
    *,
    by: User | None,
    limits: Limits = LIMITS,
    draws: int = DRAWS,
    seconds: float = SECONDS_A_POINT,
) -> Study:
    check_start(targets, start_date)
    check_seconds(seconds, MOST_SECONDS_A_POINT)
    _check_size(limits, draws)
    seed = new_seed()
    frozen = freeze(targets, start_date, seed=seed, previous=days_before_start(targets, start_date))
    shared = {"targets": targets, "start_date": start_date, "seed": seed, "created_by": by}
    with transaction.atomic():
        study = Study.objects.create(
            frozen=FrozenProblem.store(frozen),
            days=frozen.problem.days,
            draws=draws,
            scenario_count=targets.scenario_count,
            seconds=seconds,
            **shared,
        )
        points = []
        for chain in chains_of(limits, draws):
            run = None
            for point, time in zip(chain, seconds_of(chain, seconds), strict=True):
                name = f"{targets.name[:100]}: {describe(point)}"
                run = Run.objects.create(
                    kind=Run.Kind.STUDY_POINT, name=name, seconds=time, after=run, background=True, **shared
                )
                points.append(StudyPoint(study=study, run=run, **vars(point)))
        StudyPoint.objects.bulk_create(points)
        transaction.on_commit(send_tickets, robust=True)
    logger.info("study=%s hotel=%s queued: %s points", study.pk, study.hotel.slug, len(points))
    return study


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
    if open_studies().count() >= MOST_OPEN_STUDIES:
        message = _("%(count)d studies are under way already. Let one end, or stop it.")
        raise ValidationError(message % {"count": MOST_OPEN_STUDIES})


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
