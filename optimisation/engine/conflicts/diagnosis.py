"""From a relaxation that nothing fits to a few rules that clash, and how far each would have to give."""

import time
from collections.abc import Iterator

from ..model.solvers import share_of
from ..model.uncertainty import RISK_LIMIT
from ..problem import ENERGY, Problem
from ..result import Conflict, Rule, Suggestion
from ..wording import amount, capitalised, listed
from .changes import DISH_SETS, SHARES, catalogue_rules, changed, current, loosens_downwards, subject
from .phrases import all_described, described, least_change
from .relaxation import Relaxation, View, views

# Other things equal, rules of the earlier kinds are let go first, and a conflict is told in the later ones.
LET_GO_FIRST = ("family", "course_dishes", "meal", "course", "theme", "group", "nutrient", "pin")
NO_STRAIN = 1e-6
MOST_RULES_TRIED = 8
MOST_SUGGESTIONS = 4
HIGHEST_SENSIBLE_RISK = 0.25
# A day's energy, for turning kcal into a share where energy has no maximum.
GENEROUS_KCAL = 4000.0
UNNAMED = Conflict(
    message="No menu keeps all of these rules. This is proved, but the time did not suffice to say which clash."
)


def diagnose(problem: Problem, deadline: float, *, quick: bool = False) -> Iterator[Conflict]:
    """Yields nothing without a proof; else the same conflict, told better each time."""
    for view in views(problem):
        if time.monotonic() > deadline or (quick and view.integer):
            return
        if not Relaxation(problem, view).impossible(share_of(deadline, 0.3)):
            continue
        yield UNNAMED
        relaxation = Relaxation(problem, view, elastic=True)
        if relaxation.impossible(deadline):
            rules = _fewest_rules(relaxation, _runs(problem, relaxation, deadline), share_of(deadline, 0.5))
            yield _conflict(problem, view, rules, [])
            switches = list(_catalogue_causes(problem, view, share_of(deadline, 0.3)))
            ways = _ways_out(problem, relaxation, rules, share_of(deadline, 0.6))
            yield _conflict(problem, view, [*rules, *switches], ways, switches)
            return
        if switches := list(_catalogue_causes(problem, view, deadline)):
            yield _conflict(problem, view, switches, [], switches)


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


def _fewest_rules(relaxation: Relaxation, runs: list[list[Rule]], deadline: float) -> list[Rule]:
    """Let go of each run of rules in turn while the rest still clash, halving a run that cannot go as a whole."""
    kept, runs = [rule for run in runs for rule in run], runs[::-1]
    while runs and time.monotonic() < deadline:
        if not (gone := set(run := runs.pop())):
            continue
        rest = [rule for rule in kept if rule not in gone]
        if relaxation.impossible(share_of(deadline, 0.3), rest):
            kept = rest
        elif len(run) > 1:
            runs += [run[len(run) // 2 :], run[: len(run) // 2]]
    return kept[::-1]


def _catalogue_causes(problem: Problem, view: View, deadline: float) -> Iterator[Rule]:
    for rule in catalogue_rules(problem):
        if time.monotonic() < deadline and Relaxation(changed(problem, [(rule, None)]), view).possible(deadline):
            yield rule


def _ways_out(
    problem: Problem, relaxation: Relaxation, rules: list[Rule], deadline: float
) -> list[tuple[Rule, float | None]]:
    """Rules that would end the conflict alone, each with the value it must at least take; smallest change first."""
    tried = rules[:MOST_RULES_TRIED]
    if RISK_LIMIT in relaxation.frame.slacks and any(rule.kind == "nutrient" for rule in rules):
        tried.insert(1, RISK_LIMIT)
    # With several conflicts at once no one rule ends them all, and this one's own rules have to do.
    for enforced in (relaxation.rules, rules):
        ways = []
        for rule in tried:
            if (slack := relaxation.least_slack(share_of(deadline, 0.4), rule, enforced)) is not None:
                ways.append((*_size_and_value(problem, rule, slack), rule))
        ways = [way for way in ways if way[2] != RISK_LIMIT or (way[1] or 0) <= HIGHEST_SENSIBLE_RISK]
        if ways:
            return [(rule, value) for _, value, rule in sorted(ways, key=lambda way: way[0])]
    return [(rule, None) for rule in rules[:1]]


def _size_and_value(problem: Problem, rule: Rule, slack: float) -> tuple[float, float | None]:
    """How large a change feels, about as a share of the rule, and the rule's new value where the slack tells it."""
    if rule.kind == "pin":
        return 0.0, None
    if rule.kind in DISH_SETS or rule.field == "min_gap":
        return 0.6, None
    now = current(problem, rule)
    if rule.field in SHARES:
        slack /= problem.nutrients[problem.nutrient_index[ENERGY]].max or GENEROUS_KCAL
    value = now - slack if loosens_downwards(rule) else now + slack
    if rule == RISK_LIMIT:
        return 2 * slack, value
    if rule.kind not in ("nutrient", "meal"):
        slack = max(1.0, slack)
    return slack / max(now, 1e-9), value


def _conflict(
    problem: Problem,
    view: View,
    rules: list[Rule],
    ways: list[tuple[Rule, float | None]],
    switches: list[Rule] | None = None,
) -> Conflict:
    if not rules:
        return UNNAMED
    leading = [rule for rule, _ in ways if rule != RISK_LIMIT][:1]
    phrases = all_described(problem, list(dict.fromkeys([*leading, *rules])))
    if len(phrases) == 1:
        message = f"{capitalised(phrases[0])} cannot be met{view.place} with these dishes."
    else:
        message = f"{capitalised(phrases[0])} cannot be met{view.place} together with {listed(phrases[1:])}."
    sides = [rule.id for rule in rules if rule.kind == "nutrient" and rule.field in ("min", "max")]
    if len(set(sides)) < len(sides) and problem.risk.penalty != "none":
        message += f" The contents are too uncertain for so narrow a range, with {described(problem, RISK_LIMIT)}."
    suggestions: list[Suggestion] = [least_change(problem, rule, value) for rule, value in ways[:MOST_SUGGESTIONS]]
    for rule, value in ways[:1]:
        if (
            rule.kind == "nutrient"
            and rule.field not in SHARES
            and value
            and abs(value / max(current(problem, rule), 1e-9) - 1) > 0.01
        ):
            message += f" No menu can do better than {amount(value, subject(problem, rule))}."
    suggestions += [least_change(problem, rule) for rule in switches or ()]
    return Conflict(message=message, rules=phrases, suggestions=tuple(suggestions))
