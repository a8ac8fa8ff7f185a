"""Queueing a replan of part of a draft. `menus.edits.replanning` says what is free and takes the answer in."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from optimisation.menus.edits.replanning import prepare_replan
from optimisation.menus.edits.steps import require_revision
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.planning.runs import TEXT_LENGTH, USUAL_SECONDS, announce, check_room, check_seconds, new_seed

# Only hard cases use all their time. Once a replan has a menu, the engine stops by itself.
SECONDS_TO_FIND_A_MENU = 8


def start_replan(
    menu: Menu,
    scope: str,
    number: int | None = None,
    *,
    by: User | None,
    fewest_changes: bool = False,
    other_dishes: bool = False,
    seconds: float | None = None,
    revision: int | None = None,
) -> Run:
    """`scope` is all, week, day or broken. Asking again for a replan that is still under way gives that run.

    With a `revision`, the replan is refused if the draft has been changed since.
    """
    require_revision(menu, revision)
    replan = prepare_replan(menu, scope, number, other_dishes=other_dishes)
    fewest_changes = fewest_changes or scope == "broken"
    asked = {"source": menu, "source_revision": menu.revision, "part": replan.label, "fewest_changes": fewest_changes}
    if under_way := Run.objects.filter(kind=Run.Kind.REPLAN, status__in=Run.OPEN, **asked).first():
        return under_way
    problem, days = replan.problem, {day for day, _meal in replan.free}
    everything = len(replan.free) == problem.days * len(problem.meals)
    seconds = min(SECONDS_TO_FIND_A_MENU + len(days), USUAL_SECONDS) if seconds is None else seconds
    check_seconds(seconds)
    check_room()
    with transaction.atomic():
        run = Run.objects.create(
            kind=Run.Kind.REPLAN,
            name=(_("%(menu)s: replan of %(part)s") % {"menu": menu.name[:120], "part": replan.label})[:TEXT_LENGTH],
            targets=menu.targets,
            start_date=menu.start_date,
            frozen=menu.frozen.store_variant(problem),
            seed=new_seed(),
            seconds=seconds,
            start_plan=replan.start.to_json(),
            free=[] if everything else sorted(replan.free),
            created_by=by,
            **asked,
        )
    announce(run)
    return run
