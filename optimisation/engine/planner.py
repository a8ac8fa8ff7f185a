"""The way into the engine: from a problem to a checked menu with its risk, or to the reason that there is none."""

import threading
import time
from dataclasses import replace

from .checker import Checker
from .choices import attach_choices
from .conflicts.counting import counting_conflicts
from .exact import solve_exact
from .isolated import POLL_SECONDS, isolated
from .locks import lock_conflicts, with_locks_as_pins
from .problem import Problem
from .ranking import Rank
from .result import Conflict, OnProgress, Progress, Result, Settings
from .uncertainty.confidence import solve_with_confidence
from .uncertainty.risk import risk_report

# Kept back from the solver for the choices, the final check and the risk report.
FINISHING_SECONDS = 0.2
# A search with no menu after this much computing, or this much time, gets a second process beside it, which looks for
# a proof that there is none. By the clock alone, a busy machine would get that process when it can least afford it.
SUSPICION_CPU_SECONDS = 1.0
SUSPICION_SECONDS = 4.0
# Once a suggestion has given a menu, trying ends this long after the run began.
EXPLAINED_BY_SECONDS = 9.3
LEAST_TRYING_SECONDS = 2.5
MOST_EXPLAINING_SECONDS = 25.0
PROVED = Conflict(message="No menu keeps all of these rules. This is proved; a longer run can say which rules clash.")


def plan(
    problem: Problem, settings: Settings, on_progress: OnProgress | None = None, *, explain: bool = True
) -> Result:
    """`explain=False` settles for the bare proof, where only the fact is wanted."""
    report = on_progress or (lambda progress: None)
    solving = replace(settings, seconds=settings.seconds - min(FINISHING_SECONDS, settings.seconds / 10))

    def solve_or_explain(slot: Settings) -> Result:
        return _solve_or_explain(problem, slot, settings, report, explain)

    if conflicts := tuple(lock_conflicts(problem, settings)):
        # No valid menu exists, but one with the free part planned well is still worth having.
        result = replace(_solve(problem, solving, report), status="impossible", conflicts=conflicts)
    elif problem.risk.confidence is None:
        result = _no_worse_than_start(problem, solve_or_explain(solving), settings)
    else:
        result = solve_with_confidence(problem, solving, solve_or_explain, lambda p, slot: _solve(p, slot, report))
    return replace(_finished(problem, result, settings), seconds=settings.elapsed)


def _no_worse_than_start(problem: Problem, result: Result, settings: Settings) -> Result:
    checker, start = Checker(problem), settings.start
    if start is None or checker.faults(start, choices=False):
        return result
    close_to = start if settings.fewest_changes else None
    if result.menu is not None and not Rank.of(checker, start, close_to).beats(Rank.of(checker, result.menu, close_to)):
        return result
    # A start can beat a proved menu only by a rounding error, and is then as good as proved itself.
    return replace(result, status="optimal" if result.status == "optimal" else "valid", menu=start, conflicts=())


def _solve(problem: Problem, settings: Settings, report: OnProgress) -> Result:
    if settings.method == "exact":
        return solve_exact(problem, settings, report)
    from .solve import solve

    return solve(problem, settings, report)


def _solve_or_explain(problem: Problem, slot: Settings, whole: Settings, report: OnProgress, explain: bool) -> Result:
    explainer = _Explainer(problem, whole, report)
    if conflicts := tuple(counting_conflicts(problem)):
        result = Result(status="impossible", conflicts=conflicts)
    else:

        def watch(progress: Progress) -> None:
            if progress.score is not None:
                explainer.cancel()
            report(progress)

        if explain:
            explainer.start()
        try:
            result = _solve(problem, replace(slot, stop=explainer.stop_search), watch)
        except BaseException:
            explainer.cancel()
            raise
    proved = result.status == "impossible"
    gave_up_early = result.menu is None and slot.remaining > LEAST_TRYING_SECONDS
    if explain and result.menu is None and (proved or gave_up_early or explainer.conflicts):
        explained = explainer.finish()
        if explained and (not conflicts or all(conflict.suggestions for conflict in explained)):
            conflicts = explained
    explainer.cancel()
    if not (proved or conflicts) and result.menu is None and slot.seconds > whole.seconds - 2 * FINISHING_SECONDS:
        proved = not (whole.stop and whole.stop.is_set()) and _average_day_is_impossible(problem)
    if not (proved or conflicts):
        return result
    return Result(status="impossible", conflicts=conflicts or (PROVED,), pyomo_solves=result.pyomo_solves)


def _average_day_is_impossible(problem: Problem) -> bool:
    from .conflicts.diagnosis import average_day_is_impossible

    return average_day_is_impossible(problem)


class _EitherEvent(threading.Event):
    """Also counts as set once the caller's own event is."""

    def __init__(self, other: threading.Event | None) -> None:
        super().__init__()
        self._other = other

    def is_set(self) -> bool:
        return super().is_set() or bool(self._other and self._other.is_set())


class _Explainer:
    """Collects ever better explanations from a second process, and stops the search at the first."""

    def __init__(self, problem: Problem, settings: Settings, report: OnProgress) -> None:
        self.problem, self.settings, self.report = problem, settings, report
        self.conflicts: tuple[Conflict, ...] = ()
        self.stop_search = _EitherEvent(settings.stop)
        self._begin, self._cancelled = threading.Event(), False
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None

    def start(self) -> None:
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled = True
        self._begin.set()

    def finish(self) -> tuple[Conflict, ...]:
        self.report(Progress(seconds=self.settings.elapsed, stage="explaining"))
        self._begin.set()
        if self._thread is None:
            self._run()
        else:
            self._thread.join()
        if self._error and not self.conflicts:
            raise self._error
        return self.conflicts

    def _run(self) -> None:
        by_cpu, by_clock = time.process_time() + SUSPICION_CPU_SECONDS, time.monotonic() + SUSPICION_SECONDS
        while not self._begin.is_set() and time.process_time() < by_cpu and time.monotonic() < by_clock:
            self._begin.wait(POLL_SECONDS)
        settings = self.settings
        if self._cancelled or settings.remaining <= 0:
            return
        now = time.monotonic()
        latest = now + min(settings.remaining, MOST_EXPLAINING_SECONDS)
        until = latest

        def wanted() -> bool:
            return not self._cancelled and settings.remaining > 0 and time.monotonic() < until

        job = (with_locks_as_pins(self.problem, settings), latest)
        try:
            for conflicts in isolated("conflicts.explain.report_explanations", job, wanted):
                self.conflicts = conflicts
                self.stop_search.set()
                if all(each.suggestions and each.suggestions[0].verified for each in conflicts):
                    usual = settings.started + EXPLAINED_BY_SECONDS
                    until = min(until, max(usual, time.monotonic() + LEAST_TRYING_SECONDS))
        except Exception as error:
            self._error = error


def _finished(problem: Problem, result: Result, settings: Settings) -> Result:
    """Nothing leaves as a menu unless the checker passes it."""
    checker = Checker(problem)
    if (menu := result.menu or result.nearest) is None:
        return result
    menu = attach_choices(problem, replace(menu, choices=settings.start.choices if settings.start else ()))
    if faults := checker.faults(menu):
        return Result(
            status="impossible" if result.conflicts else "not_found",
            conflicts=result.conflicts,
            nearest=menu,
            faults=tuple(faults),
            bound=result.bound,
            pyomo_solves=result.pyomo_solves,
        )
    figures = checker.figures(menu)
    appeal = figures.appeal if problem.goals.aim == "appeal" else None
    return replace(
        result,
        status="optimal" if result.status == "optimal" else "valid",
        menu=menu,
        nearest=None,
        faults=(),
        overshoot=figures.overshoot,
        score=figures.score,
        # A solver's bound can pass its own optimum by a rounding error.
        bound=None if result.bound is None else min(result.bound, figures.objective),
        appeal=appeal,
        appeal_bound=None if result.appeal_bound is None else max(result.appeal_bound, figures.appeal),
        total_cost=figures.total_cost,
        main_meals_cost=figures.main_meals_cost,
        risk=risk_report(problem, menu, seed=settings.seed),
    )
