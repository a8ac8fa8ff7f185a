"""The part of a run that is done in Pyomo: bounds, proofs, and parts of the menu solved again exactly."""

import time

import numpy as np

from ..model.whole import MenuModel
from ..problem import Problem
from ..search.clock import Clock
from ..search.parallel import ParallelSearch
from ..search.rules import Assignment, Rules
from ..servable import mask_of
from .by_stations import StationBound
from .coupling import relax
from .day_columns import Columns
from .day_model import AverageDay
from .priced_day import PricedDay
from .weeks import compose, has_interchangeable_days

# Up to this many open choices the whole model stands a chance. A replan has only about a second for it.
MOST_CHOICES_TO_PROVE = 400
MOST_CHOICES_TO_PROVE_IN_REPLAN = 100
# A repeatable run tries only what every machine finishes, since a proof cut short by the time would change its menu.
MOST_CHOICES_TO_PROVE_REPEATABLY = 150
STATION_COST = 3  # shares make the whole model harder: each open choice counts this many times
LEAST_REPEATABLE_BOUND_SECONDS = 1.0
PART_MEALS = 2
PART_CANDIDATES = 24
PART_SECONDS = 0.5


class Prover:
    """Gives the incumbent its bounds and proofs, and the search the menus that solvers find."""

    def __init__(self, problem: Problem, rules: Rules, search: ParallelSearch, replanning: bool) -> None:
        self.problem, self.rules, self.search, self.replanning = problem, rules, search, replanning
        self.incumbent, self.settings = search.incumbent, search.incumbent.settings
        self.relaxation = relax(rules)
        self.multipliers = np.zeros(len(self.relaxation.capacity))
        self.impossible = False
        self.solves = 0
        self._seed = np.random.SeedSequence([self.settings.seed % 2**64, 1])
        self._random = np.random.default_rng(self._seed)

    def bound_by_average_day(self, clock: Clock) -> None:
        if not self.rules.size or not self.rules.is_linear_by_day:
            return
        average = AverageDay(self.relaxation)
        average.solve(clock)
        self.solves += average.model.session.solves
        self.multipliers, self.impossible = average.multipliers, average.infeasible and self.incumbent.best is None
        if average.bound is not None:
            self.incumbent.raise_bound(average.bound)

    def tighten(self, clock: Clock) -> None:
        """Go as far towards a proof as the kind of problem and the clock allow."""
        choices = (self.rules.allowed & ~self.rules.required).sum() * (
            1 if self.rules.stations is None else STATION_COST
        )
        most = MOST_CHOICES_TO_PROVE_REPEATABLY if clock.repeatable else MOST_CHOICES_TO_PROVE
        if choices <= (MOST_CHOICES_TO_PROVE_IN_REPLAN if self.replanning else most):
            self._solve_whole(clock)
        elif self.replanning:
            return
        elif not self.rules.is_linear_by_day:
            self._bound_by_summed_model(clock)
        elif has_interchangeable_days(self.rules):
            self._solve_by_columns(clock)

    def _bound_by_summed_model(self, clock: Clock) -> None:
        """A repeatable run takes only its bound, so that too may follow the time."""
        incumbent, bound = self.incumbent, StationBound(self.problem)
        end = time.monotonic() + max(clock.left, LEAST_REPEATABLE_BOUND_SECONDS * clock.repeatable)
        note = incumbent.raise_bound if self.rules.appeal is None else incumbent.lower_appeal_bound
        best = incumbent.best.menu if incumbent.best else None
        for value in bound.improve(lambda: 0.0 if clock.stopped else end - time.monotonic(), best):
            note(value)
        self.solves += bound.solves
        self.impossible = bound.impossible and incumbent.best is None
        # That menu knows nothing of a replan's locks.
        if bound.menu and not (clock.repeatable or self.replanning):
            self.search.consider(self.rules.assignment_of(mask_of(self.problem, bound.menu)))

    def resolve_part(self, clock: Clock) -> None:
        """Solve two meals of one day of the best menu again, over the dishes that the search has found most useful."""
        leader, rules = self.search.leader, self.rules
        if self.search.best is None or self.incumbent.best is None or not len(leader.free_days):
            return
        assignment, day = leader.assignment_of(self.search.best), self._random.choice(leader.free_days)
        free = rules.allowed[day] & ~rules.required[day]
        free &= np.isin(rules.meal, self._random.permutation(np.unique(rules.meal[free]))[:PART_MEALS])
        leader.hold(self.search.best)
        own_limit = leader.tables.own_limit[:-1]
        rested = leader.state.in_window[own_limit, day] < leader.tables.most[own_limit]
        others = np.flatnonzero(free & rested & ~assignment[day])
        opened = np.zeros_like(assignment)
        opened[day] = free & assignment[day]
        opened[day, others[np.argsort(-leader.state.taken[others], kind="stable")[:PART_CANDIDATES]]] = True
        self._solve_model(opened, assignment & ~opened, clock.until(PART_SECONDS), is_whole=False)

    def _solve_whole(self, clock: Clock) -> None:
        self._solve_model(self.rules.allowed, self.rules.required, clock, is_whole=True)

    def _solve_model(self, allowed: Assignment, fixed: Assignment, clock: Clock, *, is_whole: bool) -> None:
        problem, rules, incumbent = self.problem, self.rules, self.incumbent
        if not clock.left:
            return
        if is_whole and not self.replanning:
            model = MenuModel(problem)
        else:
            model = MenuModel(problem, rules.mask_of(allowed, problem), rules.mask_of(fixed, problem))
        start = (
            None
            if self.search.best is None
            else rules.mask_of(self.search.leader.assignment_of(self.search.best), problem)
        )
        close_to = None if incumbent.close_to is None else rules.mask_of(incumbent.close_to, problem)
        outcome = model.solve(self.settings.seconds if clock.repeatable else clock.left, start, close_to=close_to)
        self.solves += model.solves
        # Where a solve was cut short depends on the machine, which a repeatable run must not.
        if outcome.mask is not None and (outcome.optimal or not clock.repeatable):
            self.search.consider(rules.assignment_of(outcome.mask))
        if is_whole:
            self.impossible = outcome.infeasible and incumbent.best is None
            if outcome.bound is not None:
                incumbent.raise_bound(outcome.bound)
            if outcome.appeal_bound is not None:
                incumbent.lower_appeal_bound(outcome.appeal_bound)
            if outcome.optimal and incumbent.best is not None:
                incumbent.declare_proved()

    def _solve_by_columns(self, clock: Clock) -> None:
        columns = Columns(self.relaxation, self.multipliers, self._seed.spawn(1)[0])
        if self.search.best is not None:
            columns.add(self.search.leader.assignment_of(self.search.best))
        priced_day, more_to_do = PricedDay(columns), True
        while more_to_do and clock.left:
            generating = clock.share(0.6)
            columns.generate(generating)
            clock.catch_up(generating)
            if not columns.days:
                break
            assignment, solves = compose(self.rules, columns, clock)
            self.solves += solves
            if assignment is not None:
                self.search.consider(assignment)
            if clock.repeatable or not clock.left:
                break
            bound, more_to_do = priced_day.solve(clock)
            if np.isfinite(bound):
                self.incumbent.raise_bound(bound)
        self.solves += columns.session.solves + priced_day.model.session.solves
