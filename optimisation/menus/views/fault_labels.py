"""A broken rule in two or three words, for lists too long for the checker's sentences."""

from collections.abc import Iterable
from typing import assert_never

from django.utils.translation import gettext as _

from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import Named, Problem
from optimisation.engine.result import Fault


def labelled(problem: Problem, faults: Iterable[Fault]) -> dict[str, list[str]]:
    """The faults' full messages under each label."""
    messages: dict[str, list[str]] = {}
    for fault in faults:
        messages.setdefault(_label(problem, fault), []).append(fault.message)
    return messages


def _label(problem: Problem, fault: Fault) -> str:
    def named(rules: Iterable[Named]) -> dict[str, str]:
        return {"name": next((each.label for each in rules if each.id == fault.subject), fault.subject or "")}

    below = (fault.value or 0) < (fault.limit or 0)
    too_low, too_high = _("%(name)s too low"), _("%(name)s too high")
    count = _("%(name)s: too few") if below else _("%(name)s: too many")
    match kind := FaultKind.of(fault.rule):
        case FaultKind.NUTRIENT_MIN:
            return too_low % named(problem.nutrients)
        case FaultKind.NUTRIENT_MAX:
            return too_high % named(problem.nutrients)
        case FaultKind.NUTRIENT_SHARE | FaultKind.NUTRIENT_WEEK | FaultKind.NUTRIENT_MENU:
            return (too_low if below else too_high) % named(problem.nutrients)
        case FaultKind.ENERGY_SHARE:
            meal = problem.meal(fault.meal or "").label
            return (_("%(name)s too light") if below else _("%(name)s too heavy")) % {"name": meal}
        case FaultKind.COURSE:
            return count % named(problem.meal(fault.meal or "").courses)
        case FaultKind.GROUP:
            per = next((group.per for group in problem.groups if group.id == fault.subject), "day")
            spans = {"day": "%(rule)s", "week": _("%(rule)s this week"), "menu": _("%(rule)s in the menu")}
            return spans[per] % {"rule": count % named(problem.groups)}
        case FaultKind.FAMILY_GAP | FaultKind.FAMILY_PER_DAY | FaultKind.FAMILY_PER_MEAL:
            return _("%(name)s too close together") % named(problem.families)
        case FaultKind.THEME:
            return named(problem.themes)["name"]
        case FaultKind.GAP:
            return _("Repeats too soon")
        case FaultKind.MAX_PER_DAY | FaultKind.MAX_USES | FaultKind.TWICE:
            return _("Served too often")
        case FaultKind.MIN_USES:
            return _("Signature dish too rare")
        case FaultKind.SEASON:
            return _("Out of season")
        case FaultKind.ALLERGEN:
            return _("Excluded allergen")
        case FaultKind.PIN:
            return _("Against a pin of the targets")
        case FaultKind.MEAL | FaultKind.UNKNOWN_MEAL:
            return _("Not for this meal")
        case FaultKind.UNKNOWN_DISH:
            return _("Cannot be planned with")
        case FaultKind.CHOICE:
            return _("Choice cannot be offered")
        case FaultKind.CHOICE_MISSING:
            return _("Needs a choice")
        case FaultKind.DAYS:
            return _("Wrong number of days")
        case _:
            assert_never(kind)
