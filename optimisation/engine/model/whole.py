"""The whole model, or a part of it with the rest fixed, solved in the paper's two stages."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import pyomo.environ as pyo

from ..problem import OVERSHOOT_WEIGHT, TOLERANCE, Floats, Problem
from ..servable import Mask, pinned, servable
from .constraints import RULES
from .frame import Expression, Frame
from .goals import GoalRows
from .scenario_rows import ScenarioRows, Side
from .solvers import Solver, share_of
from .stations import station_shares

# Scenario rows of up to this many coefficients cost less to state than one more integer solve does.
CHEAP_TO_STATE = 400_000
LP_SHARE = 0.3
FIRST_STAGE_SHARE = 0.6
APPEAL_SHARE = 0.9
# While scenario rows are missing, a rough solution will do: it only has to show which rows it breaks.
SCOUTING_GAP = 0.02
SCOUTING_SHARE = 0.4
PROVED_GAP = 1e-6
# In an exported model under the aim appeal, overshoot weighs this many times the greatest appeal of a dish.
EXPORTED_OVERSHOOT_WEIGHT = 1e6


def build_rules(frame: Frame, *, with_shares: bool = True) -> ScenarioRows:
    """Without `with_shares`, the caller ties the stations' shares to their offers."""
    for rule in (*RULES, station_shares) if with_shares else RULES:
        frame.begin(rule.__name__)
        rule(frame)
    return ScenarioRows(frame)


@dataclass(frozen=True)
class Outcome:
    """Bounds are on the best-ranked menu that the restriction allows: on its objective, or else on its appeal."""

    mask: Mask | None = None
    bound: float | None = None
    overshoot_proved: bool = False
    optimal: bool = False
    infeasible: bool = False
    appeal_bound: float | None = None


@dataclass
class _Stage:
    objective: Expression
    value_of: Callable[[Floats], float]
    bound: float = -math.inf
    proved: bool = False


class MenuModel:
    """With `allowed`, only those servings may be chosen; those in `fixed` stay.

    A restricted model judges only rules that its variables take part in, so it can mend one day of a broken menu.
    """

    def __init__(self, problem: Problem, allowed: Mask | None = None, fixed: Mask | None = None) -> None:
        whole = allowed is None and fixed is None
        least, most = pinned(problem), servable(problem)
        if allowed is not None:
            least, most = least & allowed, most & allowed
        self._infeasible = bool((least & ~most).any())
        if fixed is not None:
            least, most = least | fixed, most | fixed
        self.frame = Frame(problem, least, most, judge_fixed=whole)
        self.scenario_rows = build_rules(self.frame)
        self.goals = GoalRows(self.frame)
        if not whole:
            self._state_if_cheap(self.scenario_rows.sides)
        self.frame.pyomo.objective = pyo.Objective(expr=OVERSHOOT_WEIGHT * self.goals.overshoot + self.goals.score)
        self.frame.pyomo.earlier_stages = pyo.ConstraintList()
        self._solver: Solver | None = None
        self._best: Floats | None = None
        self._report: Callable[[], None] = lambda: None

    @property
    def solves(self) -> int:
        return self._solver.solves if self._solver else 0

    def write(self, path: Path) -> None:
        """Export every row, with overshoot and the aim folded into one objective."""
        self.scenario_rows.state_in_full(self.scenario_rows.sides)
        model = self.frame.pyomo
        if self.frame.problem.goals.aim == "appeal":
            weight = EXPORTED_OVERSHOOT_WEIGHT * float(self.goals.appeals.max())
            model.objective.expr = weight * self.goals.overshoot - self.goals.appeal
        if self._infeasible or self.frame.broken:
            model.broken_by_fixed_servings = pyo.Constraint(expr=model.over[1] <= -1)
        model.write(str(path), io_options={"symbolic_solver_labels": True})

    def solve(
        self,
        seconds: float,
        start: Mask | None = None,
        solver: str = "highs",
        *,
        start_is_valid: bool = False,
        seed: int = 0,
        close_to: Mask | None = None,
        on_outcome: Callable[[Outcome], None] | None = None,
    ) -> Outcome:
        """Minimise overshoot, then the changes from `close_to` if given, then pursue the aim. `start` is a hint."""
        deadline = time.monotonic() + seconds
        self._solver = Solver(solver, seed)
        goals = self.goals
        self._best = start.astype(float) if start is not None and start_is_valid else None
        overshoot, score = _Stage(goals.overshoot, goals.overshoot_of, bound=0.0), _Stage(goals.score, goals.score_of)
        stages, aim = [overshoot, score], score
        if self.frame.problem.goals.aim == "appeal":
            stages.insert(1, aim := _Stage(-goals.appeal, lambda counts: -goals.appeal_of(counts)))
        if close_to is not None:
            stages.insert(
                1, _Stage(goals.changes(close_to), lambda counts: float(abs(counts - close_to).sum()), bound=0.0)
            )

        def outcome() -> Outcome:
            bound = OVERSHOOT_WEIGHT * overshoot.bound + score.bound
            return Outcome(
                mask=None if self._best is None else self._best > 0.5,
                bound=bound if aim is score and math.isfinite(bound) else None,
                appeal_bound=-aim.bound if aim is not score and math.isfinite(aim.bound) else None,
                overshoot_proved=overshoot.proved,
                optimal=all(stage.proved for stage in stages),
            )

        self._report = lambda: on_outcome(outcome()) if on_outcome else None
        self.frame.pyomo.earlier_stages.clear()
        if self.frame.judge_fixed:
            self._tighten_relaxation(aim, share_of(deadline, LP_SHARE))
        for stage in stages:
            hint = self._best if self._best is not None or start is None else start.astype(float)
            share = 1 if stage is score else APPEAL_SHARE if stage is aim else FIRST_STAGE_SHARE
            self._minimise(stage, share_of(deadline, share), hint)
            if self._best is None:
                self._minimise(stage, deadline, hint)
            if self._best is None:
                return Outcome(infeasible=True) if self._infeasible else replace(outcome(), optimal=False)
            if not isinstance(stage.objective, int | float):
                self.frame.pyomo.earlier_stages.add(stage.objective <= stage.value_of(self._best) + TOLERANCE)
        return outcome()

    def _set_objective(self, stage: _Stage) -> None:
        self._infeasible |= bool(self.frame.broken)
        self.frame.pyomo.objective.expr = stage.objective

    def _tighten_relaxation(self, aim: _Stage, deadline: float) -> None:
        """Add the rows that the LP breaks, which is far cheaper than learning them from integer solves."""
        assert self._solver
        self._set_objective(aim)
        self.frame.set_integer(False)
        while not self._infeasible:
            answer = self._solver.solve(self.frame.pyomo, deadline - time.monotonic(), integer=False)
            self._infeasible = answer.infeasible
            if not answer.solved:
                break
            aim.bound = max(aim.bound, answer.bound)
            self._report()
            if not self.scenario_rows.add_broken(self.frame.solved(self.frame.eaten)):
                break
        self.frame.set_integer(True)

    def _minimise(self, stage: _Stage, deadline: float, hint: Floats | None) -> None:
        assert self._solver
        rows = self.scenario_rows
        self._set_objective(stage)
        scouting = len(rows.complete) < len(rows.sides)
        broken_before: set[Side] = set()
        while not (self._infeasible or self._is_proved(stage)) and time.monotonic() < deadline:
            self.frame.set_counts(hint if self._best is None else self._best)
            until = share_of(deadline, SCOUTING_SHARE) if scouting else deadline
            gap = SCOUTING_GAP if scouting else PROVED_GAP
            integer = bool(self.frame.free.any())
            answer = self._solver.solve(self.frame.pyomo, until - time.monotonic(), integer=integer, gap=gap)
            if answer.infeasible:
                self._infeasible = self._best is None
                return
            stage.bound = max(stage.bound, answer.bound)
            counts = self.frame.counts().round()
            broken = rows.add_broken(self.frame.exactly(self.frame.eaten, counts)) if answer.solved else set()
            self._infeasible = bool(self.frame.broken)
            if answer.solved and not broken:
                if self._best is None or stage.value_of(counts) < stage.value_of(self._best):
                    self._best = counts
                stage.proved = answer.finished and not scouting
            self._report()
            if not broken and not scouting:
                return
            if not answer.finished:
                # With solves this slow there is no time to learn the rows one by one.
                self._state_if_cheap(rows.sides)
            # A side that is broken a second time is likely to go on being broken.
            self._state_if_cheap([side for side in rows.sides if side in broken & broken_before])
            broken_before |= broken
            scouting = scouting and bool(broken) and len(rows.complete) < len(rows.sides)

    def _is_proved(self, stage: _Stage) -> bool:
        if self._best is not None and stage.value_of(self._best) <= stage.bound + TOLERANCE / 10:
            stage.proved = True
        return stage.proved

    def _state_if_cheap(self, sides: list[Side]) -> None:
        if self.scenario_rows.size_in_full(sides) <= CHEAP_TO_STATE:
            self.scenario_rows.state_in_full(sides)
