"""The best menu so far, which the independent checker has passed, and the best bound. Threads share one."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..checker import Checker
from ..problem import OVERSHOOT_WEIGHT, TOLERANCE, Menu, Problem
from ..ranking import Rank
from ..result import Fault, OnProgress, Progress, Settings
from ..servable import menu_of
from .rules import Assignment, Rules

REPORT_EVERY_SECONDS = 0.2
PROVED_GAP = 1e-6


@dataclass(frozen=True, eq=False)
class CheckedMenu:
    """A menu with the checker's verdict and figures."""

    assignment: Assignment
    menu: Menu
    faults: tuple[Fault, ...]
    overshoot: float
    changes: int
    score: float
    appeal: float | None = None  # under the aim appeal

    @property
    def objective(self) -> float:
        return OVERSHOOT_WEIGHT * self.overshoot + self.score

    @property
    def rank(self) -> Rank:
        return Rank(len(self.faults), self.overshoot, self.changes, self.score, self.appeal)

    def beats(self, other: "CheckedMenu | None") -> bool:
        if other is None or self.rank.beats(other.rank):
            return True
        # The servings break ties, so that it does not matter which thread came first.
        return not other.rank.beats(self.rank) and self.assignment.tobytes() < other.assignment.tobytes()


class Incumbent:
    """The best-ranked menu that any thread has offered, and the best bound. It reports progress and notices a proof."""

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        settings: Settings,
        close_to: Assignment | None,
        on_progress: OnProgress | None,
        on_proved: Callable[[], None],
    ) -> None:
        self.problem, self.rules, self.settings, self.close_to = problem, rules, settings, close_to
        self.nearest: CheckedMenu | None = None  # it is `best` as soon as it has no faults
        self.bound: float | None = None
        self.appeal_bound: float | None = None
        self.first_menu_seconds: float | None = None
        self.proved = False
        self._on_progress, self._on_proved = on_progress, on_proved
        self._checker = Checker(problem)
        self._lock = threading.RLock()
        self._reported_at = -REPORT_EVERY_SECONDS

    @property
    def best(self) -> CheckedMenu | None:
        nearest = self.nearest
        return None if nearest is None or nearest.faults else nearest

    def offer(self, assignment: Assignment) -> None:
        with self._lock:
            menu = menu_of(self.problem, self.rules.mask_of(assignment, self.problem))
            figures = self._checker.figures(menu)
            faults = tuple(self._checker.faults(menu, choices=False))
            changes = 0 if self.close_to is None else int((assignment != self.close_to).sum())
            appeal = None if self.rules.appeal is None else figures.appeal
            found = CheckedMenu(assignment.copy(), menu, faults, figures.overshoot, changes, figures.score, appeal)
            if not found.beats(self.nearest):
                return
            self.nearest = found
            is_first = not faults and self.first_menu_seconds is None
            if is_first:
                self.first_menu_seconds = self.settings.elapsed
            self._note_proof()
            self.report(at_once=is_first)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = bound
                self._note_proof()
                self.report()

    def lower_appeal_bound(self, bound: float) -> None:
        with self._lock:
            if self.appeal_bound is None or bound < self.appeal_bound:
                self.appeal_bound = bound
                self.report()

    def figures(self) -> dict[str, Any]:
        """What progress and results say of the best menu. A solver's bound can pass it by a rounding error."""
        if (best := self.best) is None:
            return {"bound": self.bound}
        return {
            "overshoot": best.overshoot,
            "score": best.score,
            "bound": None if self.bound is None else min(self.bound, best.objective),
            "appeal": best.appeal,
            "appeal_bound": None if self.appeal_bound is None else max(self.appeal_bound, best.appeal or 0.0),
        }

    def declare_proved(self) -> None:
        self.proved = True
        self._on_proved()

    def report(self, *, at_once: bool = False) -> None:
        with self._lock:
            now, best = self.settings.elapsed, self.best
            if self._on_progress is None or not (at_once or now - self._reported_at >= REPORT_EVERY_SECONDS):
                return
            self._reported_at = now
            self._on_progress(Progress(seconds=now, stage="improving" if best else "searching", **self.figures()))

    def _note_proof(self) -> None:
        """A bound on the objective proves both stages only when there is no overshoot left to trade for score."""
        best = self.best
        if best is None or best.overshoot > TOLERANCE or best.changes:
            return
        tight = self.bound is not None and best.objective - self.bound <= PROVED_GAP * max(1.0, abs(best.objective))
        if tight or self.close_to is not None:
            self.declare_proved()
