"""A broken rule in two or three words, for lists too long for the checker's sentences."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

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
    match fault.rule:
        case "nutrient_min" | "nutrient_max" | "nutrient_share" | "nutrient_week":
            low = fault.rule == "nutrient_min" or (fault.rule != "nutrient_max" and below)
            return (_("%(name)s too low") if low else _("%(name)s too high")) % named(problem.nutrients)
        case "energy_share" if fault.meal:
            return (_("%(name)s too light") if below else _("%(name)s too heavy")) % {
                "name": problem.meal(fault.meal).label
            }
        case "group" | "course":
            rules = problem.meal(fault.meal).courses if fault.meal else problem.groups
            label = (_("%(name)s: too few") if below else _("%(name)s: too many")) % named(rules)
            return label if fault.day else _("%(rule)s this week") % {"rule": label}
        case "family_gap" | "family_per_day" | "family_per_meal":
            return _("%(name)s too close together") % named(problem.families)
        case "theme":
            return named(problem.themes)["name"]
        case "gap":
            return _("Repeats too soon")
        case "max_per_day" | "max_uses":
            return _("Served too often")
        case "season":
            return _("Out of season")
        case "allergen":
            return _("Excluded allergen")
        case "pin":
            return _("Against a pin of the targets")
    return fault.message
