"""Column generation with whole days as columns, to find the Lagrange multipliers that give the highest bound.

The average day may mix fractions of many dishes, which no real day can. Here the search finds good real days at the
current multipliers, and an LP over the multipliers (the dual of the master problem) answers with better multipliers.
"""

import numpy as np
import pyomo.environ as pyo

from ..problem import OVERSHOOT_WEIGHT, Floats
from ..search.clock import Clock
from ..search.flattening import tables_of
from ..search.rules import Assignment, Flags
from ..search.search_thread import SearchThread
from .coupling import LagrangianRelaxation
from .highs import HighsSession, weighted_sum

WALKS_PER_ROUND = 8
STEPS_PER_WALK = 25_000
PRICING_TEMPERATURES = (0.06, 0.2)
# Box step: in one round multipliers move at most this far from the best known, in typical dish costs.
STRIDE = 0.08
QUIET_ROUNDS = 25


class Columns:
    def __init__(self, relaxation: LagrangianRelaxation, multipliers: Floats, seed: np.random.SeedSequence) -> None:
        self.relaxation, self.multipliers = relaxation, multipliers
        self.days: list[Flags] = []
        self._seen: set[bytes] = set()
        self._objectives = np.empty(0)
        self._uses = np.empty((0, len(multipliers)))
        self._thread = SearchThread(relaxation.day, tables_of(relaxation.day), seed)
        largest = np.zeros(len(multipliers))
        np.maximum.at(largest, relaxation.constraint, np.abs(relaxation.coefficient))
        self._units = np.where(largest > 0, largest, 1.0)
        self._master = master = pyo.ConcreteModel("multipliers")
        master.multiplier = pyo.Var(range(len(multipliers)), bounds=(0, 0))
        master.least_day = pyo.Var()
        master.days = pyo.ConstraintList()
        self._multiplier = list(master.multiplier.values())
        earned = weighted_sum(relaxation.capacity / relaxation.days, self._multiplier)
        master.objective = pyo.Objective(expr=earned - master.least_day)
        self.session = HighsSession(master)

    def priced(self, multipliers: Floats | None = None) -> Floats:
        """Each column's Lagrangian cost."""
        return self._objectives + np.einsum(
            "cl,l->c", self._uses, self.multipliers if multipliers is None else multipliers
        )

    def estimate(self, multipliers: Floats | None = None) -> float:
        """The bound that would hold if no day were better than the columns. It is not proved."""
        multipliers = self.multipliers if multipliers is None else multipliers
        return self.relaxation.bound(multipliers, self.priced(multipliers).min(initial=np.inf))

    def add(self, assignment: Assignment) -> None:
        unseen = {key: day for day in assignment if (key := day.tobytes()) not in self._seen}
        self._seen.update(unseen)
        new = list(unseen.values())
        if not new:
            return
        objectives, uses = self.relaxation.day.objectives(np.array(new)), [self.relaxation.use(day) for day in new]
        self.days += new
        self._objectives, self._uses = np.append(self._objectives, objectives), np.vstack([self._uses, *uses])
        for objective, use in zip(objectives.tolist(), uses, strict=True):
            self._master.days.add(self._master.least_day - weighted_sum(use, self._multiplier) <= objective)

    def generate(self, clock: Clock) -> None:
        """Alternate between days and multipliers until the clock ends or neither improves."""
        trial, quiet = self.multipliers, 0
        if not self.session.solves:
            self._thread.reprice(self.relaxation.costs(trial))
            warming = clock.until(0.05)
            self._thread.anneal(warming)
            clock.catch_up(warming)
        while clock.left and quiet < QUIET_ROUNDS:
            before = self.estimate(trial)
            self._price_out(trial, clock)
            if not self.days:
                quiet += 1
                continue
            settled = abs(self.estimate(trial) - before) < 1e-9 and self.estimate(trial) < self.estimate() + 1e-7
            quiet = quiet + 1 if settled else 0
            if self.estimate(trial) > self.estimate():
                self.multipliers = trial
            trial = self._next_multipliers(clock)

    def _price_out(self, multipliers: Floats, clock: Clock) -> None:
        thread, found = self._thread, []
        thread.reprice(self.relaxation.costs(multipliers))
        thread.renew_candidates()
        cheapest = np.argsort(self.priced(multipliers))[: 3 * WALKS_PER_ROUND]
        for _ in range(WALKS_PER_ROUND):
            if len(cheapest):
                thread.hold(thread.solution_of(self.days[thread.random.choice(cheapest)][None]))
            parameters = thread.penalties.parameters(
                thread.random.uniform(*PRICING_TEMPERATURES), 0.005, 0.2, 0.02, 0.02
            )
            if solution := thread.walk(
                np.zeros(1, dtype=np.intp), STEPS_PER_WALK, parameters, clock, thread.held().value
            ):
                found.append(thread.assignment_of(solution)[0])
        self.add(np.array(found))

    def _next_multipliers(self, clock: Clock) -> Floats:
        strides = (
            STRIDE
            * self._thread.penalties.scale
            * min(self._thread.penalties.cost_factor, OVERSHOOT_WEIGHT)
            / self._units
        )
        for variable, centre, stride in zip(self._multiplier, self.multipliers.tolist(), strides.tolist(), strict=True):
            variable.bounds = (max(0.0, centre - stride), centre + stride)
        if not self._multiplier or not self.session.solve(clock):
            return self.multipliers
        return np.maximum(0.0, self.session.values(self._multiplier))
