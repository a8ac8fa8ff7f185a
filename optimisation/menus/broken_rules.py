"""Reading the checker's faults: which days they touch, and what a change would break or mend."""

import math
from collections.abc import Iterable, Sequence

from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import TOLERANCE
from optimisation.engine.result import Fault
from optimisation.menus.models import Menu


def faults_of(menu: Menu) -> list[Fault]:
    return [Fault(**each | {"rule": FaultKind.of(each["rule"]), "days": tuple(each["days"])}) for each in menu.faults]


def days_of(fault: Fault) -> tuple[int, ...]:
    return fault.days or ((fault.day,) if fault.day else ())


def broken_by(before: Iterable[Fault], after: Iterable[Fault]) -> list[Fault]:
    """The rules that a change breaks, or breaks by more than before."""
    misses = {_rule(fault): _miss(fault) for fault in before}
    return [fault for fault in after if _miss(fault) > misses.get(_rule(fault), -math.inf) + TOLERANCE]


def mended_by(before: Iterable[Fault], after: Sequence[Fault]) -> list[Fault]:
    left = set(map(_rule, after))
    return [fault for fault in before if _rule(fault) not in left]


def _rule(fault: Fault) -> tuple[object, ...]:
    return fault.rule, fault.day, fault.meal, fault.dish, fault.subject, fault.days, fault.limit


def _miss(fault: Fault) -> float:
    if fault.value is None or fault.limit is None:
        return 0.0
    # A nominal total may lie within its limit while its scenarios do not. Its miss is then negative: it has room left.
    side = {FaultKind.NUTRIENT_MIN: fault.limit - fault.value, FaultKind.NUTRIENT_MAX: fault.value - fault.limit}
    return side.get(fault.rule, abs(fault.value - fault.limit))
