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
    """What menus are compared by: faults, overshoot, changes, appeal and score, in that order."""

    faults: int
    overshoot: float
    changes: int  # servings added or dropped, when the fewest changes are asked for
    score: float
    appeal: float | None = None  # under the aim appeal. More is better, and it comes before the score

    @classmethod
    def of(cls, checker: "Checker", menu: Menu, close_to: Menu | None = None) -> "Rank":
        figures = checker.figures(menu)
        changes = 0 if close_to is None else len(menu.servings() ^ close_to.servings())
        appeal = figures.appeal if checker.problem.goals.aim == "appeal" else None
        return cls(len(checker.faults(menu, choices=False)), figures.overshoot, changes, figures.score, appeal)

    def beats(self, other: "Rank") -> bool:
        if self.faults != other.faults:
            return self.faults < other.faults
        return outranks(self.overshoot, self._after_overshoot, other.overshoot, other._after_overshoot)

    @property
    def _after_overshoot(self) -> tuple[float, ...]:
        # Rounded, so that the order in which appeals were added up breaks no tie.
        return self.changes, -round(self.appeal or 0.0, 6), self.score
