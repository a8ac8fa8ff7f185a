"""What a point of a study can only be given when its turn comes: its problem, and the menu to start from."""

from dataclasses import replace

from django.db import transaction

from optimisation.engine.problem import Problem
from optimisation.engine.uncertainty.study import point_problem
from optimisation.planning.models import Run, Study, StudyPoint
from optimisation.planning.queue.claims import held
from optimisation.planning.studies.budget_steps import budget_of


def with_budget(problem: Problem, budget: float) -> Problem:
    """The main meals keep their share of it."""
    goals = problem.goals
    main_meals = round(goals.main_meals_cost * budget / goals.daily_cost, 6)
    return replace(problem, goals=replace(goals, daily_cost=budget, main_meals_cost=max(main_meals, 1e-6)))


def prepare(run: Run) -> None:
    if run.kind != Run.Kind.STUDY_POINT or run.frozen_id:
        return
    point = StudyPoint.objects.select_related("study__frozen").get(run=run)
    study = point.study
    if study.kind == Study.Kind.BUDGET:
        point.budget = budget_of(point)
        problem = with_budget(study.frozen.problem, point.budget)
    else:
        problem = point_problem(study.frozen.problem, point.place, study.seed, study.scenario_count)
    before = run.after
    start = before and ((before.result or {}).get("menu") or before.start_plan)
    with transaction.atomic():
        StudyPoint.objects.filter(pk=point.pk).update(budget=point.budget)
        frozen = study.frozen.store_variant(problem)
        if not held(run).update(frozen=frozen, start_plan=start):
            transaction.set_rollback(True)
    run.frozen, run.start_plan = frozen, start
