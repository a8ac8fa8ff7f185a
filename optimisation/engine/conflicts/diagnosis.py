"""From an infeasible relaxation to a few rules that clash, and how far each would have to give."""

import time
from collections.abc import Iterator

from ..kinds import Form, RuleKind
from ..model.solvers import share_of
from ..problem import ENERGY, Problem
from ..result import RISK_LIMIT, Conflict, Rule, Suggestion
from ..wording import amount, capitalised, listed
from .irreducible_set import GENEROUS_KCAL, clashing_rules
from .loosening import SHARES, catalogue_rules, changed, current, loosens_downwards, subject
from .phrases import all_described, described, least_change
from .relaxation import Relaxation, View, views

MOST_RULES_TRIED = 8
MOST_SUGGESTIONS = 4
HIGHEST_SENSIBLE_RISK = 0.25
MOST_RULES_TOLD = 4
AVERAGE_DAY_SECONDS = 3.0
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
            rules = clashing_rules(problem, relaxation, share_of(deadline, 0.5))
            yield _conflict(problem, view, rules, [])
            switches = list(_catalogue_causes(problem, view, share_of(deadline, 0.3)))
            ways = _ways_out(problem, relaxation, rules, share_of(deadline, 0.6))
            yield _conflict(problem, view, [*rules, *switches], ways, switches)
            return
        if switches := list(_catalogue_causes(problem, view, deadline)):
            yield _conflict(problem, view, switches, [], switches)


def average_day_is_impossible(problem: Problem) -> bool:
    """The cheapest of the proofs. It is granted past the time limit, lest a hopeless run be told to search longer."""
    return Relaxation(problem, next(views(problem))).impossible(time.monotonic() + AVERAGE_DAY_SECONDS)


def _catalogue_causes(problem: Problem, view: View, deadline: float) -> Iterator[Rule]:
    for rule in catalogue_rules(problem):
        if time.monotonic() < deadline and Relaxation(changed(problem, [(rule, None)]), view).possible(deadline):
            yield rule


def _ways_out(
    problem: Problem, relaxation: Relaxation, rules: list[Rule], deadline: float
) -> list[tuple[Rule, float | None]]:
    """Rules that would end the conflict alone, each with the value it must at least take; smallest change first."""
    tried = rules[:MOST_RULES_TRIED]
    if RISK_LIMIT in relaxation.frame.slacks and any(rule.kind == RuleKind.NUTRIENT for rule in rules):
        tried.insert(1, RISK_LIMIT)
    # With several conflicts at once no one rule ends them all, and this one's own rules have to do.
    for enforced in (relaxation.rules, rules):
        ways = []
        for rule in tried:
            if (slack := relaxation.least_slack(share_of(deadline, 0.4), rule, enforced)) is not None:
                ways.append((*_size_and_value(problem, rule, slack), rule))
        ways = [way for way in ways if way[2] != RISK_LIMIT or (way[1] or 0) <= HIGHEST_SENSIBLE_RISK]
        if ways:
            # A larger allowed miss loosens every nutrient, so it comes last unless uncertainty is the cause.
            last = None if _too_narrow(problem, rules) else RISK_LIMIT
            return [(rule, value) for _, value, rule in sorted(ways, key=lambda way: (way[2] == last, way[0]))]
    return [(rule, None) for rule in rules[:1]]


def _too_narrow(problem: Problem, rules: list[Rule]) -> bool:
    """Whether a nutrient's minimum clashes with its own maximum, under uncertainty."""
    sides = [rule.id for rule in rules if rule.kind == RuleKind.NUTRIENT and rule.field in ("min", "max")]
    return len(set(sides)) < len(sides) and problem.risk.penalty != "none"


def _size_and_value(problem: Problem, rule: Rule, slack: float) -> tuple[float, float | None]:
    """The change's size, roughly as a share of the rule's value, and that new value where the slack gives it."""
    if rule.kind == RuleKind.PIN:
        return 0.0, None
    if rule.form is Form.DISH_SET or rule.field == "min_gap":
        return 0.6, None
    now = current(problem, rule)
    if rule.field in SHARES:
        slack /= problem.nutrients[problem.nutrient_index[ENERGY]].max or GENEROUS_KCAL
    value = now - slack if loosens_downwards(rule) else now + slack
    if rule == RISK_LIMIT:
        return 2 * slack, value
    if rule.form is not Form.AMOUNT:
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
    rules = list(dict.fromkeys([*leading, *rules]))
    phrases = all_described(problem, rules)
    message = _clash(
        phrases, view.place, led_by_pin=rules[0].kind == RuleKind.PIN and phrases[0] == described(problem, rules[0])
    )
    if _too_narrow(problem, rules):
        message += f" The contents are too uncertain for so narrow a range, with {described(problem, RISK_LIMIT)}."
    suggestions: list[Suggestion] = [least_change(problem, rule, value) for rule, value in ways[:MOST_SUGGESTIONS]]
    for rule, value in ways[:1]:
        if (
            rule.kind == RuleKind.NUTRIENT
            and rule.field not in SHARES
            and value
            and abs(value / max(current(problem, rule), 1e-9) - 1) > 0.01
        ):
            side = "minimum above" if loosens_downwards(rule) else "maximum below"
            message += f" No {side} {amount(value, subject(problem, rule))} can be kept."
    suggestions += [least_change(problem, rule) for rule in switches or ()]
    return Conflict(message=message, rules=phrases, suggestions=tuple(suggestions))


def _clash(phrases: tuple[str, ...], place: str, *, led_by_pin: bool) -> str:
    first, others = capitalised(phrases[0]), list(phrases[1:])
    if not others:
        return f"{first} cannot be met{place} with these dishes."
    if len(others) > MOST_RULES_TOLD:
        others[MOST_RULES_TOLD - 1 :] = [f"{len(others) - MOST_RULES_TOLD + 1} other rules"]
    if led_by_pin:
        return f"{first} leaves no room for {listed(others)}."
    return f"{first} cannot be met{place} together with {listed(others)}."
