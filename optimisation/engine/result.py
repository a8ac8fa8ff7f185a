"""What a run is asked for, and what it reports."""

import dataclasses
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from .kinds import FaultKind, Form, RuleKind
from .problem import OPTIONAL_KEY, OVERSHOOT_WEIGHT, Menu, plain

Status = Literal["optimal", "valid", "impossible", "not_found"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    seconds: float = 30.0
    seed: int = 0
    threads: int = field(default_factory=lambda: os.cpu_count() or 1)
    # A limit on effort in place of time: with the same seed and threads, it repeats a menu exactly.
    work: int | None = None
    method: Literal["auto", "exact"] = "auto"
    solver: str = "highs"
    start: Menu | None = None
    # Rank menus by overshoot, then by how many of the start's servings they drop or add, then by score.
    fewest_changes: bool = False
    # The (day from 1, meal) pairs that may differ from the start. None frees them all.
    free: frozenset[tuple[int, str]] | None = None
    # The `time.monotonic()` from which `seconds` and all reported times count.
    started: float = field(default_factory=time.monotonic)
    # Once this is set no time remains, and the run returns the best it has.
    stop: threading.Event | None = None

    def restarted(self) -> "Settings":
        return replace(self, started=time.monotonic())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.stop and self.stop.is_set() else self.seconds - self.elapsed


@dataclass(frozen=True, kw_only=True)
class Fault:
    """A rule that a menu breaks. `subject` is the id of the nutrient, course, group, family, theme or the like."""

    rule: FaultKind
    message: str
    day: int | None = None
    meal: str | None = None
    dish: str | None = None
    subject: str | None = None
    # Every day involved, when the rule spans several: a week, or both ends of a gap.
    days: tuple[int, ...] = ()
    value: float | None = None
    limit: float | None = None


class Rule(NamedTuple):
    """One setting of a problem, such as (RuleKind.GROUP, "fish", "min")."""

    kind: RuleKind
    id: str | None
    field: str
    meal: str | None = None
    day: int | None = None

    @property
    def form(self) -> Form:
        return RuleKind.of(self.kind).form


RISK_LIMIT = Rule(RuleKind.RISK, None, "limit")


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """Set `field` of the rule `kind` with this `id` to `value`; None lifts the rule."""

    kind: RuleKind
    id: str | None = None
    field: str
    value: float | None = None
    message: str = ""
    meal: str | None = None
    day: int | None = None
    # True once a valid menu was found with this change made.
    verified: bool = False
    # The menu that the trial found.
    menu: Menu | None = dataclasses.field(default=None, compare=False, repr=False, metadata=OPTIONAL_KEY)

    @property
    def rule(self) -> Rule:
        return Rule(self.kind, self.id, self.field, self.meal, self.day)


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Rules that provably cannot all hold, and ways out."""

    message: str
    rules: tuple[str, ...] = ()
    suggestions: tuple[Suggestion, ...] = ()


@dataclass(frozen=True, kw_only=True)
class NutrientRisk:
    """How one nutrient fares on fresh draws. Shares are of days; misses are in its unit, on days that miss."""

    id: str
    name: str
    unit: str
    below: float
    above: float
    beyond_allowed: float
    mean_miss: float
    worst_miss: float


@dataclass(frozen=True, kw_only=True)
class RiskReport:
    """Shares of days, over fresh draws, with any nutrient outside its limits or beyond the allowed miss."""

    draws: int
    outside_limits: float
    beyond_allowed: float
    nutrients: tuple[NutrientRisk, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ConfidenceReport:
    """Whether the allowed miss holds on the share of days asked for, and what that cost."""

    asked: float
    reached: float
    confirmed: bool
    rounds: int
    total_cost_before: float
    extra_cost: float


class _Standing:
    """How good a menu is, and how far from proved. `appeal` and its bound are set under the aim appeal alone."""

    overshoot: float | None
    score: float | None
    # The best-ranked menu's objective is at least `bound`, and its appeal at most `appeal_bound`.
    bound: float | None
    appeal: float | None
    appeal_bound: float | None

    @property
    def objective(self) -> float | None:
        return objective_of(self.overshoot, self.score)

    @property
    def gap(self) -> float | None:
        """The optimality gap: the share by which a better menu could at most beat this one."""
        if self.appeal is None:
            return gap_of(self.objective, self.bound)
        return gap_of(self.appeal_bound, self.appeal)

    def to_json(self) -> dict[str, Any]:
        appeal = {} if self.appeal is None else {"appeal_bound": self.appeal_bound}
        return {**plain(self), **appeal, "objective": self.objective, "gap": self.gap}


@dataclass(frozen=True, kw_only=True)
class Progress(_Standing):
    seconds: float
    stage: str
    overshoot: float | None = None
    score: float | None = None
    bound: float | None = None
    appeal: float | None = field(default=None, metadata=OPTIONAL_KEY)
    appeal_bound: float | None = field(default=None, metadata=OPTIONAL_KEY)


OnProgress = Callable[[Progress], None]


@dataclass(frozen=True, kw_only=True)
class Result(_Standing):
    status: Status
    menu: Menu | None = None
    overshoot: float | None = None
    score: float | None = None
    bound: float | None = None
    first_menu_seconds: float | None = None
    seconds: float = 0.0
    conflicts: tuple[Conflict, ...] = ()
    # Without a valid menu: the menu that came closest, and what it breaks.
    nearest: Menu | None = None
    faults: tuple[Fault, ...] = ()
    total_cost: float | None = None
    main_meals_cost: float | None = None
    risk: RiskReport | None = None
    confidence: ConfidenceReport | None = None
    pyomo_solves: int = 0
    appeal: float | None = field(default=None, metadata=OPTIONAL_KEY)
    appeal_bound: float | None = field(default=None, metadata=OPTIONAL_KEY)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        return _result_adapter().validate_python(data)


@cache
def _result_adapter() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def objective_of(overshoot: float | None, score: float | None) -> float | None:
    return None if overshoot is None or score is None else OVERSHOOT_WEIGHT * overshoot + score


def gap_of(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return max(0.0, objective - bound) / max(abs(objective), 1e-9)
