"""Where no menu was found and nothing is proved: the daily target that stood most in the way."""

from collections import defaultdict
from collections.abc import Iterable

from ..problem import Problem
from ..result import Fault, Rule
from ..wording import counted
from .phrases import label

# The checker's rules, each with the kind of target that it belongs to.
TARGETS = {
    "nutrient_min": "nutrient",
    "nutrient_max": "nutrient",
    "nutrient_share": "nutrient",
    "group": "group",
    "theme": "theme",
}
# One or two broken days are as likely to be chance.
LEAST_DAYS = 3


def main_trouble(problem: Problem, faults: Iterable[Fault]) -> str:
    """A hint from the nearest menu's faults, or nothing where no target stands out."""
    broken_days: dict[Rule, set[int]] = defaultdict(set)
    for fault in faults:
        if fault.rule in TARGETS and fault.day and not fault.days:
            broken_days[Rule(TARGETS[fault.rule], fault.subject, "")].add(fault.day)
    target = max(broken_days, key=lambda each: len(broken_days[each]), default=None)
    if target is None or len(broken_days[target]) < min(LEAST_DAYS, problem.days):
        return ""
    return (
        f"The limits on {label(problem, target)} were the hardest to keep: the nearest menu breaks them on "
        f"{len(broken_days[target])} of {counted(problem.days, 'day')}. Try wider ones."
    )
