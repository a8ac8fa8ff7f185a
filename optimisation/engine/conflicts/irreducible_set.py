"""An irreducible infeasible set: of the rules of an infeasible relaxation, a few that clash by themselves.

An elastic filter ranks the rules by their duals, and a deletion filter then drops those that are not needed.
"""

import time

from ..kinds import Form, RuleKind
from ..model.solvers import share_of
from ..problem import Problem
from ..result import Rule
from .loosening import SHARES, current, subject
from .phrases import all_described
from .relaxation import Relaxation

# The order in which routine rules are dropped, when they are dropped last.
ROUTINE_KINDS = sorted((kind for kind in RuleKind if kind.routine), key=lambda kind: kind.form is Form.DISH_SET)
FEW_PHRASES = 3
QUICK_CPU_SECONDS = 1.0
NO_STRAIN = 1e-6
# A day's energy, for turning kcal into a share where energy has no maximum.
GENEROUS_KCAL = 4000.0


def clashing_rules(problem: Problem, relaxation: Relaxation, deadline: float) -> list[Rule]:
    """The largest dual first. Many sets of rules may clash: of two tried, this is the one that is shorter to tell."""
    batches = _batches(problem, relaxation, deadline)
    routine_last = [[rule for rule in batch if not rule.kind.routine] for batch in batches]
    routine_last += [[rule for batch in batches for rule in batch if rule.kind == kind] for kind in ROUTINE_KINDS]
    began, found = time.process_time(), []
    # Integer solves end sooner with few rules left.
    for order in (batches, routine_last) if relaxation.integer else (routine_last, batches):
        kept = _deletion_filter(relaxation, order, deadline)
        found.append([rule for batch in batches for rule in batch if rule in kept][::-1])
        if len(all_described(problem, found[-1])) <= FEW_PHRASES or time.process_time() - began > QUICK_CPU_SECONDS:
            break
    return min(found, key=lambda rules: len(all_described(problem, rules)))


def _batches(problem: Problem, relaxation: Relaxation, deadline: float) -> list[list[Rule]]:
    """The rules in the order in which to drop them: the smallest duals first, so that a few decisive ones remain."""
    costs = {rule: _cost_of_giving(problem, rule) for rule in relaxation.rules}
    if not (strains := relaxation.strains(deadline, costs)):
        return [[rule for rule in relaxation.rules if rule.kind == kind] for kind in RuleKind]
    ranked = sorted(relaxation.rules, key=lambda rule: (round(strains[rule], 6), list(RuleKind).index(rule.kind)))
    idle = [rule for rule in ranked if strains[rule] < NO_STRAIN]
    return [idle, ranked[len(idle) :]]


def _cost_of_giving(problem: Problem, rule: Rule) -> float:
    """Per unit of slack, so that doubling or halving a limit costs about 1."""
    if rule.form is Form.DISH_SET or rule.kind == RuleKind.FAMILY:
        return 5.0  # one slack serves many dishes at once
    if rule.kind == RuleKind.COURSE and subject(problem, rule).is_station:
        return 100.0  # its slack also frees the share of every dish at the station
    if rule.field in SHARES:
        return 10 / GENEROUS_KCAL
    return 1 / max(1.0, current(problem, rule))


def _deletion_filter(relaxation: Relaxation, batches: list[list[Rule]], deadline: float) -> set[Rule]:
    """The deletion filter: drop each batch in turn if the rest still clash, and halve a batch that has to stay."""
    kept, batches = [rule for batch in batches for rule in batch], batches[::-1]
    unhurried_until = time.process_time() + QUICK_CPU_SECONDS
    while batches and time.monotonic() < deadline:
        if not (gone := set(batch := batches.pop())):
            continue
        rest = [rule for rule in kept if rule not in gone]
        if relaxation.impossible(share_of(deadline, 0.3), rest):
            kept = rest
        # With a large catalogue, filtering routine rules one by one takes long and hardly shortens the message.
        elif len(batch) > 1 and (time.process_time() < unhurried_until or not all(r.kind.routine for r in batch)):
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return set(kept)
