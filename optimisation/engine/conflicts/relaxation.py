"""Parts and averages of the whole model. Each admits every valid menu, so if one is infeasible there is none."""

import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyomo.environ as pyo

from ..model.frame import Expression, Frame
from ..model.solvers import Solver, SolverOutcome
from ..model.valid_days import can_list_days, tie_to_valid_days
from ..model.whole import CHEAP_TO_STATE, build_rules
from ..problem import Problem
from ..result import RISK_LIMIT, Rule
from ..servable import alike_days, pinned, servable

# A whole menu with more variables than this is not proved impossible within seconds.
SMALL_MENU = 4000
# With no more than this it is proved in moments, and in that view the daily limits can be named too.
TINY_MENU = 200
MOST_INTEGER_DAYS = 4


@dataclass(frozen=True)
class View:
    periods: list[list[int]]
    integer: bool = False
    place: str = ""
    # Only days that keep their own rules are allowed, and those rules are never named as a cause.
    valid_days_only: bool = False


def views(problem: Problem) -> Iterator[View]:
    """From the cheapest to the dearest. Days or weeks that are alike are looked at once."""
    mask, pins = servable(problem), pinned(problem)
    kinds = alike_days(problem)
    kind_of = {day: days[0] for days in kinds for day in days}
    with_pins = {pin.day - 1 for pin in problem.pins}

    def periods(days: range) -> list[list[int]]:
        alike: dict[tuple[bool, int], list[int]] = {}
        for day in days:
            alike.setdefault((True, day) if day in with_pins else (False, kind_of[day]), []).append(day)
        return list(alike.values())

    def single(day: int, integer: bool) -> View:
        return View([[day]], integer, f" on day {day + 1}" if len(kinds) > 1 else "")

    yield View([list(range(problem.days))])
    if problem.days > 1:
        yield from (single(days[0], False) for days in kinds)
        weeks = {
            tuple(kind_of[day] for day in week): (n, week) for n, week in reversed(list(enumerate(problem.weeks, 1)))
        }
        for number, week in sorted(weeks.values()):
            yield View(periods(week), place=f" in week {number}" if len(weeks) > 1 else "")
    open_days = [day for day, *_ in kinds if (mask[day] & ~pins[day]).any()]
    open_days.sort(key=lambda day: (-pins[day].sum(), mask[day].sum()))
    yield from (single(day, True) for day in open_days[:MOST_INTEGER_DAYS])
    if len(problem.weeks) > 1:
        yield View([period for week in problem.weeks for period in periods(week)])
    if (mask & ~pins).sum() > TINY_MENU and can_list_days(problem):
        for integer in (False, True):
            yield View(kinds, integer, " in days that keep the daily limits", valid_days_only=True)
    if (mask & ~pins).sum() <= SMALL_MENU:
        yield View([[day] for day in range(problem.days)], integer=True)
    else:
        yield View([list(range(problem.days))], integer=True)


class Relaxation:
    """An elastic one can also be asked about some of its rules, and how far one has to give."""

    def __init__(self, problem: Problem, view: View, *, elastic: bool = False) -> None:
        self.integer = view.integer
        most = servable(replace(problem, pins=()) if elastic else problem)
        least = np.zeros_like(most) if elastic else pinned(problem)
        self.frame = Frame(problem, least, most, view.periods, elastic=elastic)
        self._unservable_pin = any((least[days] & ~most[days]).any() for days in view.periods)
        self.scenario_rows = build_rules(self.frame)
        if view.integer and self.scenario_rows.size_in_full(self.scenario_rows.sides) <= CHEAP_TO_STATE:
            self.scenario_rows.state_in_full(self.scenario_rows.sides)
        if view.valid_days_only and can_list_days(problem):
            tie_to_valid_days(self.frame, integer=view.integer)
        self.frame.set_integer(view.integer)
        model = self.frame.pyomo
        # Keeps the model from being empty, which solvers refuse.
        model.nothing = pyo.Var(bounds=(0, 0))
        model.objective = pyo.Objective(expr=model.nothing)
        self.rules = [rule for rule in self.frame.slacks if rule != RISK_LIMIT]
        self._solver = Solver(watch_variables=False)

    def impossible(self, deadline: float, enforced: Collection[Rule] | None = None) -> bool:
        """True only with a proof."""
        return self._solve(deadline, self.rules if enforced is None else enforced).infeasible

    def possible(self, deadline: float) -> bool:
        return self._solve(deadline, self.rules).solved

    def least_slack(self, deadline: float, rule: Rule, enforced: Collection[Rule]) -> float | None:
        """A lower bound on how far one rule has to give, or None when that is not found to be enough."""
        answer = self._solve(deadline, enforced, giving=rule)
        return max(0.0, answer.bound) if answer.solved else None

    def strains(self, deadline: float, costs: Mapping[Rule, float]) -> dict[Rule, float]:
        """Let every rule give at its cost, and return each one's dual as a share of that cost.

        The rules with a strain above 0 clash by themselves, and those at 1 gave. Empty for an integer model.
        """
        slacks = [self.frame.slacks[rule] for rule in self.rules]
        objective = pyo.quicksum(costs[rule] * slack for rule, slack in zip(self.rules, slacks, strict=True))
        if self.integer or not slacks or not self._minimise(deadline, objective, held=(), lifted=()).solved:
            return {}
        reduced = self._solver.reduced_costs(slacks)
        return {rule: 1 - cost / costs[rule] for rule, cost in zip(self.rules, reduced, strict=True)}

    def _solve(self, deadline: float, enforced: Collection[Rule], giving: Rule | None = None) -> SolverOutcome:
        held = set(enforced) - {giving}
        objective = self.frame.slacks[giving] if giving else self.frame.pyomo.nothing
        return self._minimise(deadline, objective, held, set(self.rules) - held - {giving}, giving == RISK_LIMIT)

    def _minimise(
        self,
        deadline: float,
        objective: Expression,
        held: Collection[Rule],
        lifted: Collection[Rule],
        risk_gives: bool = False,
    ) -> SolverOutcome:
        frame = self.frame
        bounds = {rule: 0 if rule in held or (rule == RISK_LIMIT and not risk_gives) else None for rule in frame.slacks}
        self._solver.set_upper_bounds([(slack, bounds[rule]) for rule, slack in frame.slacks.items()])
        if frame.pyomo.objective.expr is not objective:
            frame.pyomo.objective.expr = objective
        while not (frame.broken or self._unservable_pin):
            if integer := self.integer and bool(frame.free.any()):
                frame.set_counts(None)
            answer = self._solver.solve(frame.pyomo, deadline - time.monotonic(), integer=integer, gap=0.02)
            if not answer.solved or not self.scenario_rows.add_broken(frame.solved(frame.eaten), lifted):
                return answer
        return SolverOutcome(infeasible=True)
