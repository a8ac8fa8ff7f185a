"""Which of two menus is better. The planner, the search's threads and its compiled kernel all ask here."""

from typing import TYPE_CHECKING, Any, NamedTuple

from .problem import TOLERANCE, Menu

if TYPE_CHECKING:
    from .checker import Checker


def outranks(overshoot: float, rest: Any, other_overshoot: float, other_rest: Any) -> bool:
    """Less overshoot wins. Where that is equal within the tolerance, the lower `rest` does.

    The kernel compiles this function too, with the later criteria folded into one cost.
    """
    if abs(overshoot - other_overshoot) > TOLERANCE:
        return overshoot < other_overshoot
    return bool(rest < other_rest)


class Rank(NamedTuple):
    """What menus are compared by, the weightiest first."""

    faults: int
    overshoot: float
    changes: int  # servings added or dropped, when the fewest changes are asked for
    score: float

    @classmethod
    def of(cls, checker: "Checker", menu: Menu, close_to: Menu | None = None) -> "Rank":
        figures = checker.figures(menu)
        changes = 0 if close_to is None else len(menu.servings() ^ close_to.servings())
        return cls(len(checker.faults(menu, choices=False)), figures.overshoot, changes, figures.score)

    def beats(self, other: "Rank") -> bool:
        if self.faults != other.faults:
            return self.faults < other.faults
        return outranks(self.overshoot, self._after_overshoot, other.overshoot, other._after_overshoot)

    @property
    def _after_overshoot(self) -> tuple[float, ...]:
        return self.changes, self.score
