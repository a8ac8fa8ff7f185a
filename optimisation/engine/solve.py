"""The method `auto`: a compiled search for the menu, and Pyomo for bounds, proofs and parts. See docs/engine.md."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from .problem import Course, Dish, Goals, Meal, Problem
from .result import OnProgress, Result, Settings, Status
from .search.clock import Clock
from .search.flattening import tables_of
from .search.incumbent import Incumbent
from .search.parallel import ParallelSearch
from .search.rules import Assignment, Rules, freeing_only, rules_of
from .search.search_thread import SearchThread
from .servable import mask_of

if TYPE_CHECKING:
    from .bounds.prover import Prover

# A replan stops early: more time would hardly ever find more.
REPLAN_SECONDS_PER_DAY = 0.5
FEWEST_CHANGES_SECONDS_PER_DAY = 0.4
# Granted even past the time limit, which compiling on a first run may have used up.
LEAST_SECONDS_FOR_A_FIRST_MENU = 0.6
LEAST_SECONDS_FOR_A_BOUND = 0.3
EARLY_POLISH_SHARE = 0.3
# Under the aim appeal, a short try at meeting the goals comes first. If it fails, overshoot gets most of the run.
GOALS_SHARE = 0.15
GOALS_SECONDS_PER_DAY = 0.1
OVERSHOOT_SHARE = 0.45
OVERSHOOT_POLISH_SHARE = 0.3
PROOF_SHARE = 0.85
PARTS_SHARE = 0.02
LEAST_SECONDS_FOR_A_PART = 0.3


def solve(problem: Problem, settings: Settings, on_progress: OnProgress | None = None) -> Result:
    """The best menu found within the settings' limit. Any menu returned has passed the independent checker.

    `on_progress` is called from several threads, one at a time. Choices are not attached and conflicts not explained
    here: `planner.plan` does both, and hands the method `exact` to the whole model.
    """
    rules, start = _rules_and_start(problem, settings)
    replanning = start is not None and settings.free is not None
    clock = Clock.of(settings)
    close_to = start if settings.fewest_changes else None
    on_proved = (lambda: None) if clock.repeatable else clock.halted.set
    incumbent = Incumbent(problem, rules, settings, close_to, on_progress, on_proved)
    threads = max(1, settings.threads)
    with ThreadPoolExecutor(threads, thread_name_prefix="search") as pool:
        try:
            search = ParallelSearch(rules, incumbent, settings.seed, threads, pool)
            search.consider(rules.required if start is None else start)
            hurrying = clock.by_steps(LEAST_SECONDS_FOR_A_FIRST_MENU)
            search.find_first(hurrying)
            clock.catch_up(hurrying)
            if search.awaits_appeal:
                trying = clock.until(
                    min(GOALS_SHARE * clock.left, GOALS_SECONDS_PER_DAY * len(search.leader.free_days))
                )
                is_met = search.meet_goals(trying)
                clock.catch_up(trying)
                if is_met:
                    _aim_at_appeal(search, clock)
            if search.best is not None and (replanning or close_to is not None):
                # Before the short clock starts, or on a slow machine importing Pyomo would use all of it.
                import_module(".bounds.prover", __package__)
                per_day = REPLAN_SECONDS_PER_DAY if replanning else FEWEST_CHANGES_SECONDS_PER_DAY
                clock = clock.until(max(REPLAN_SECONDS_PER_DAY, per_day * len(search.leader.free_days)))
            prover = _improve(problem, rules, search, clock, replanning) if clock.left else None
        finally:
            clock.halted.set()
    incumbent.report(at_once=True)
    return _result(incumbent, prover)


def warm_up(problem: Problem | None = None) -> None:
    """Compile the kernel that a problem needs, or load it from the cache. Without a problem, both kernels."""
    dish = Dish(id="dish", price=1, course="main", meals=("meal",))
    for has_stations in (False, True) if problem is None else (problem.has_stations,):
        meal = Meal(id="meal", courses=(Course(id="main", min=1, take=1 if has_stations else None),))
        rules = rules_of(Problem(days=1, goals=Goals(daily_cost=1, main_meals_cost=1), meals=(meal,), dishes=(dish,)))
        thread = SearchThread(rules, tables_of(rules), np.random.SeedSequence(0))
        thread.anneal(Clock(Settings(), end=1e-4, repeatable=True))


def _rules_and_start(problem: Problem, settings: Settings) -> tuple[Rules, Assignment | None]:
    if settings.start is None:
        return rules_of(problem), None
    start = mask_of(problem, settings.start)
    rules = rules_of(problem, also=start)
    assignment = rules.assignment_of(start)
    return rules if settings.free is None else freeing_only(problem, rules, assignment, settings.free), assignment


def _improve(problem: Problem, rules: Rules, search: ParallelSearch, clock: Clock, replanning: bool) -> "Prover":
    """All of a run after its first menu."""
    if replanning:
        # Polishing is what finds a replan's gains, so it comes before anything that could use up the short time.
        _polish(search, clock, EARLY_POLISH_SHARE)
    prover = _anneal_and_prove(problem, search, clock, replanning)
    if search.awaits_appeal and clock.left:
        _polish(search, clock, OVERSHOOT_POLISH_SHARE)
        _aim_at_appeal(search, clock)
        # The bound on appeal is sought again, since it rests on the overshoot that has now been reached.
        _anneal_and_prove(problem, search, clock, replanning, prover)
    has_parts = rules.is_linear_by_day and not clock.repeatable and clock.left * PARTS_SHARE > LEAST_SECONDS_FOR_A_PART
    search.polish(clock.share(1 - PARTS_SHARE) if has_parts else clock)
    while has_parts and search.incumbent.best is not None and clock.left > LEAST_SECONDS_FOR_A_PART / 2:
        prover.resolve_part(clock)
    return prover


def _anneal_and_prove(
    problem: Problem, search: ParallelSearch, clock: Clock, replanning: bool, prover: "Prover | None" = None
) -> "Prover":
    """The other threads anneal while this one works in Pyomo. It anneals too in the time that is then left."""
    anneal_share = OVERSHOOT_SHARE if search.awaits_appeal else search.leader.tuning.anneal_share
    annealing = clock.share(anneal_share)
    started = [search.start_annealing(thread, clock, annealing.end) for thread in search.threads[1:]]
    # Imported only now, so that the first menu does not wait for Pyomo.
    from .bounds.prover import Prover

    prover = prover or Prover(problem, search.rules, search, replanning)
    prover.bound_by_average_day(clock.by_steps(LEAST_SECONDS_FOR_A_BOUND))
    if not prover.impossible and not search.incumbent.proved:
        if search.rules.is_linear_by_day:
            prover.resolve_part(clock)
            proving = clock.share(PROOF_SHARE if started and not replanning else PROOF_SHARE / 2)
        else:
            proving = clock.share(anneal_share if started and not replanning else anneal_share / 3)
        prover.tighten(proving)
        clock.catch_up(proving)
    if prover.impossible:
        clock.halted.set()
    if not started:
        annealing = clock.share(anneal_share)
    started.append(search.start_annealing(search.leader, clock, annealing.end))
    search.finish_annealing(started, clock)
    return prover


def _aim_at_appeal(search: ParallelSearch, clock: Clock) -> None:
    hurrying = clock.by_steps(LEAST_SECONDS_FOR_A_FIRST_MENU)
    search.aim_at_appeal(hurrying)
    clock.catch_up(hurrying)


def _polish(search: ParallelSearch, clock: Clock, share: float) -> None:
    polishing = clock.share(share)
    search.polish(polishing)
    clock.catch_up(polishing)


def _result(incumbent: Incumbent, prover: "Prover | None") -> Result:
    pyomo_solves = prover.solves if prover else 0
    best, nearest, seconds = incumbent.best, incumbent.nearest, incumbent.settings.elapsed
    if best is None:
        if prover and prover.impossible:
            return Result(status="impossible", seconds=seconds, pyomo_solves=pyomo_solves)
        return Result(
            status="not_found",
            bound=incumbent.bound,
            seconds=seconds,
            nearest=nearest.menu if nearest else None,
            faults=nearest.faults if nearest else (),
            pyomo_solves=pyomo_solves,
        )
    status: Status = "optimal" if incumbent.proved else "valid"
    return Result(
        status=status,
        menu=best.menu,
        **incumbent.figures(),
        first_menu_seconds=incumbent.first_menu_seconds,
        seconds=seconds,
        pyomo_solves=pyomo_solves,
    )
