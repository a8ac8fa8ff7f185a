"""Where no menu was found and nothing is proved: the daily target that stood most in the way."""

from collections import defaultdict
from collections.abc import Iterable

from ..kinds import FaultKind, RuleKind
from ..problem import Problem
from ..result import Fault, Rule
from ..wording import counted
from .phrases import label

# The faults that a wider daily target would mend, each with the kind of that target.
TARGETS = {
    fault: fault.rule_kind
    for fault in FaultKind
    if fault.rule_kind in (RuleKind.NUTRIENT, RuleKind.GROUP, RuleKind.THEME)
}
# One or two broken days are as likely to be chance.
LEAST_DAYS = 3


def main_trouble(problem: Problem, faults: Iterable[Fault]) -> str:
    """A hint from the nearest menu's faults, or nothing where no target stands out."""
    broken_days: dict[Rule, set[int]] = defaultdict(set)
    for fault in faults:
        if (kind := TARGETS.get(fault.rule)) and fault.day and not fault.days:
            broken_days[Rule(kind, fault.subject, "")].add(fault.day)
    target = max(broken_days, key=lambda each: len(broken_days[each]), default=None)
    if target is None or len(broken_days[target]) < min(LEAST_DAYS, problem.days):
        return ""
    return (
        f"The limits on {label(problem, target)} were the hardest to keep: the nearest menu breaks them on "
        f"{len(broken_days[target])} of {counted(problem.days, 'day')}. Try wider ones."
    )
