"""What a point of a risk study can only be given when its turn comes: its problem, and the menu to start from."""

from django.db import transaction

from optimisation.engine.uncertainty.study import point_problem
from optimisation.planning.models import Run, StudyPoint
from optimisation.planning.queue.claims import held


def prepare(run: Run) -> None:
    if run.kind != Run.Kind.STUDY_POINT or run.frozen_id:
        return
    point = StudyPoint.objects.select_related("study__frozen").get(run=run)
    study = point.study
    problem = point_problem(study.frozen.problem, point.place, study.seed, study.scenario_count)
    before = run.after
    start = before and ((before.result or {}).get("menu") or before.start_plan)
    with transaction.atomic():
        frozen = study.frozen.store_variant(problem)
        if not held(run).update(frozen=frozen, start_plan=start):
            transaction.set_rollback(True)
    run.frozen, run.start_plan = frozen, start
