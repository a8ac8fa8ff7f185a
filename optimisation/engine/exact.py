"""The exact method: the paper's two stages on the whole Pyomo model, and nothing else."""

from collections.abc import Callable
from dataclasses import replace

from .checker import Checker
from .isolated import isolated
from .locks import with_locks_as_pins
from .problem import Problem
from .result import OnProgress, Progress, Result, Settings
from .servable import mask_of, menu_of

# The solver is told to stop this much early, so that its last menu arrives before its process is ended.
HANDOVER_SECONDS = 0.4


def solve_exact(problem: Problem, settings: Settings, on_progress: OnProgress | None = None) -> Result:
    """Runs in a process of its own, so that the time limit holds however large the model is."""
    result = Result(status="not_found")
    own = replace(settings, stop=None, seconds=settings.seconds - min(HANDOVER_SECONDS, settings.seconds / 10))
    for result in isolated("exact.run_stages", (problem, own), lambda: settings.remaining > 0):
        if on_progress:
            figures = {key: getattr(result, key) for key in ("overshoot", "score", "bound", "appeal", "appeal_bound")}
            on_progress(Progress(seconds=settings.elapsed, stage="exact", **figures))
    return replace(result, seconds=settings.elapsed)


def solve_exact_here(problem: Problem, settings: Settings, on_progress: OnProgress | None = None) -> Result:
    """The same in this process, for problems small enough that building the model takes no time."""
    results: list[Result] = []
    run_stages(problem, settings, results.append)
    return results[-1]


def run_stages(problem: Problem, settings: Settings, report: Callable[[Result], None]) -> None:
    from .model.whole import MenuModel, Outcome

    checker, start = Checker(problem), settings.start
    locked = with_locks_as_pins(problem, settings)
    first_menu_seconds = None

    def report_outcome(outcome: Outcome, solves: int) -> None:
        nonlocal first_menu_seconds
        result = Result(
            status="impossible" if outcome.infeasible else "not_found",
            bound=outcome.bound,
            appeal_bound=outcome.appeal_bound,
            pyomo_solves=solves,
        )
        if outcome.mask is not None:
            menu = menu_of(problem, outcome.mask)
            if checker.faults(menu, choices=False):
                result = replace(result, nearest=menu)
            else:
                first_menu_seconds = first_menu_seconds or settings.elapsed
                figures = checker.figures(menu)
                result = replace(
                    result,
                    status="optimal" if outcome.optimal else "valid",
                    menu=menu,
                    overshoot=figures.overshoot,
                    score=figures.score,
                    appeal=figures.appeal if problem.goals.aim == "appeal" else None,
                    first_menu_seconds=first_menu_seconds,
                )
        report(replace(result, seconds=settings.elapsed))

    mask = mask_of(problem, start) if start else None
    start_is_valid = start is not None and not checker.faults(start, choices=False)
    if start_is_valid:
        report_outcome(Outcome(mask=mask), 0)
    model = MenuModel(locked)
    outcome = model.solve(
        settings.remaining,
        mask,
        settings.solver,
        start_is_valid=start_is_valid,
        seed=settings.seed,
        close_to=mask if settings.fewest_changes else None,
        on_outcome=lambda outcome: report_outcome(outcome, model.solves),
    )
    report_outcome(outcome, model.solves)
