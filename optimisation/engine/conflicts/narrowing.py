"""From all the rules of a relaxation that nothing fits to a few that clash by themselves."""

import time

from ..model.solvers import share_of
from ..problem import Problem
from ..result import Rule
from .changes import DISH_SETS, SHARES, current
from .phrases import all_described
from .relaxation import Relaxation

# Other things equal, rules of the earlier kinds are let go first, and a conflict is told in the later ones.
LET_GO_FIRST = ("family", "course_dishes", "meal", "course", "theme", "group", "nutrient", "pin")
# How meals are made up and how soon dishes return. A kitchen takes these as given, and any number are told in a phrase.
ROUTINE = ("family", "course", "course_dishes")
FEW_PHRASES = 3
QUICK_CPU_SECONDS = 1.0
NO_STRAIN = 1e-6
# A day's energy, for turning kcal into a share where energy has no maximum.
GENEROUS_KCAL = 4000.0


def clashing_rules(problem: Problem, relaxation: Relaxation, deadline: float) -> list[Rule]:
    """The most strained first. Many sets of rules may clash: of two, this is the one that is shorter to tell."""
    runs = _runs(problem, relaxation, deadline)
    routine_last = [[rule for rule in run if rule.kind not in ROUTINE] for run in runs]
    routine_last += [[rule for run in runs for rule in run if rule.kind == kind] for kind in ROUTINE]
    began, found = time.process_time(), []
    # Integer solves end sooner with few rules left.
    for order in (runs, routine_last) if relaxation.integer else (routine_last, runs):
        kept = _fewest_rules(relaxation, order, deadline)
        found.append([rule for run in runs for rule in run if rule in kept][::-1])
        if len(all_described(problem, found[-1])) <= FEW_PHRASES or time.process_time() - began > QUICK_CPU_SECONDS:
            break
    return min(found, key=lambda rules: len(all_described(problem, rules)))


def _runs(problem: Problem, relaxation: Relaxation, deadline: float) -> list[list[Rule]]:
    """The rules in the order in which to let them go: the least strained first, so that a few heavy ones remain."""
    costs = {rule: _cost_of_giving(problem, rule) for rule in relaxation.rules}
    if not (strains := relaxation.strains(deadline, costs)):
        return [[rule for rule in relaxation.rules if rule.kind == kind] for kind in LET_GO_FIRST]
    ranked = sorted(relaxation.rules, key=lambda rule: (round(strains[rule], 6), LET_GO_FIRST.index(rule.kind)))
    idle = [rule for rule in ranked if strains[rule] < NO_STRAIN]
    return [idle, ranked[len(idle) :]]


def _cost_of_giving(problem: Problem, rule: Rule) -> float:
    """Per unit of slack, so that doubling or halving a limit costs about 1."""
    if rule.kind in DISH_SETS or rule.kind == "family":
        return 5.0  # one slack serves many dishes at once
    if rule.field in SHARES:
        return 10 / GENEROUS_KCAL
    return 1 / max(1.0, current(problem, rule))


def _fewest_rules(relaxation: Relaxation, runs: list[list[Rule]], deadline: float) -> set[Rule]:
    """Let go of each run of rules in turn while the rest still clash, halving a run that cannot go as a whole."""
    kept, runs = [rule for run in runs for rule in run], runs[::-1]
    unhurried_until = time.process_time() + QUICK_CPU_SECONDS
    while runs and time.monotonic() < deadline:
        if not (gone := set(run := runs.pop())):
            continue
        rest = [rule for rule in kept if rule not in gone]
        if relaxation.impossible(share_of(deadline, 0.3), rest):
            kept = rest
        # With a large catalogue, sorting out the routine takes long and hardly shortens what is told.
        elif len(run) > 1 and (time.process_time() < unhurried_until or any(r.kind not in ROUTINE for r in run)):
            runs += [run[len(run) // 2 :], run[: len(run) // 2]]
    return set(kept)
