"""The full explanation of an impossible problem: the proof, the rules that clash, and changes that were tried."""

import time
from collections.abc import Callable, Iterator

from ..kinds import RuleKind
from ..model.solvers import share_of
from ..problem import Problem
from ..result import Conflict, OnProgress, Result, Settings
from .counting import counting_conflicts
from .diagnosis import diagnose
from .loosening import changed, reluctance
from .trials import Solve, Trials

MOST_FURTHER_CONFLICTS = 3


def explain(problem: Problem, seconds: float = 10.0, solve: Solve | None = None) -> tuple[Conflict, ...]:
    """Empty when the problem was not proved impossible. `solve` finds the menus that verify suggestions."""
    return [(), *explanations(problem, time.monotonic() + seconds, solve)][-1]


def report_explanations(problem: Problem, deadline: float, report: Callable[[tuple[Conflict, ...]], None]) -> None:
    for conflicts in explanations(problem, deadline):
        report(conflicts)


def explanations(problem: Problem, deadline: float, solve: Solve | None = None) -> Iterator[tuple[Conflict, ...]]:
    """Ever better explanations, so that whoever waits can stop at any time."""
    conflicts = tuple(counting_conflicts(problem, rough=False))
    if conflicts:
        yield conflicts
    else:
        for conflict in diagnose(problem, deadline):
            yield (conflicts := (conflict,))
    if not conflicts or not all(conflict.suggestions for conflict in conflicts):
        return
    until = share_of(deadline, 0.6)
    for _ in range(MOST_FURTHER_CONFLICTS):
        if not (further := _further_conflicts(problem, conflicts, until, quick=True)):
            break
        yield (conflicts := (*conflicts, *further))
    for _ in range(MOST_FURTHER_CONFLICTS):
        trials = Trials(problem, conflicts, solve or _search, deadline)
        yield from trials.run()
        # When no suggestion gave a menu, a conflict that only whole dishes cause may hide behind the known ones.
        if trials.last_menu or not (further := _further_conflicts(problem, conflicts, deadline, quick=False)):
            return
        yield (conflicts := (*conflicts, *further))


def _further_conflicts(
    problem: Problem, known: tuple[Conflict, ...], deadline: float, *, quick: bool
) -> tuple[Conflict, ...]:
    """What still clashes with a rule of each known conflict lifted. It clashes in the stricter problem too."""
    liftable = ([way for way in each.suggestions if way.field != "add" and way.kind != RuleKind.RISK] for each in known)
    rest = changed(problem, [(min(ways, key=reluctance).rule, None) for ways in liftable if ways])
    found = counting_conflicts(rest, rough=False) or list(diagnose(rest, deadline, quick=quick))[-1:]
    if time.monotonic() > deadline:
        return ()  # a conflict that there was no time to narrow down would only confuse
    told = {conflict.suggestions[0].rule for conflict in known}
    return tuple(each for each in found if each.suggestions and each.suggestions[0].rule not in told)


def _search(problem: Problem, settings: Settings, on_progress: OnProgress) -> Result:
    from ..solve import solve

    return solve(problem, settings, on_progress)
