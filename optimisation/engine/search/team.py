"""The walkers of one run, a thread each, and the phases that they go through."""

from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from .clock import Clock
from .incumbent import Incumbent
from .rules import Plan, Rules
from .tables import tables_of
from .walker import Layout, Walker, better

FIRST_ANNEAL_SECONDS_PER_DAY = 0.002
SETTLE_SECONDS_PER_DAY = 0.03
EXCURSIONS_PER_ROUND = 3
ROUNDS_PER_RENEWAL = 8


class Team:
    def __init__(self, rules: Rules, incumbent: Incumbent, seed: int, threads: int, pool: ThreadPoolExecutor) -> None:
        self.incumbent, self.pool = incumbent, pool
        self.tables = tables_of(rules)
        seeds = np.random.SeedSequence(seed % 2**64).spawn(threads)
        self.walkers = [Walker(rules, self.tables, each, incumbent.close_to) for each in seeds]
        self.leader = self.walkers[0]
        self.best: Layout | None = None

    def consider(self, plan: Plan) -> None:
        """Take in a menu from elsewhere, valid or not. The leader then stands on it."""
        self.leader.hold(self.leader.layout_of(plan))
        self._record(self.leader.held())

    def find_first(self, clock: Clock) -> None:
        """Hurry to any valid menu: by mending what the leader stands on, if anything, and then by a short anneal."""
        leader, days = self.leader, len(self.leader.free_days)
        if self.best is None and (leader.state.counts > leader.state.fixed).any():
            self._record(self._settle(leader, clock))
        if self.best is None:
            self._record(self._cool(leader, clock, FIRST_ANNEAL_SECONDS_PER_DAY * days))
        for walker in self.walkers[1:]:
            walker.learn_from(leader)
            walker.hold(leader.held())

    def start_annealing(self, walker: Walker, clock: Clock, end: float) -> Future[tuple[Walker, Layout, Clock]]:
        own, phase, known = clock.until(clock.left), clock.until(end - clock.now), self.best
        return self.pool.submit(lambda: (walker, self._anneal(walker, own, phase, known), own))

    def finish_annealing(self, started: list[Future[tuple[Walker, Layout, Clock]]], clock: Clock) -> None:
        ends = sorted((each.result() for each in started), key=lambda end: end[1].value)
        for _, layout, own in ends:
            self._record(layout)
            clock.catch_up(own)
        for walker in self.walkers if ends else ():
            walker.learn_from(ends[0][0])

    def polish(self, clock: Clock) -> None:
        """Improve the best menu by excursions. The walkers take different days, and their gains are merged."""
        if self.best is None or not len(self.leader.free_days):
            return
        current, start, seconds, rounds = self.best, clock.now, clock.left, 0
        while clock.left:
            progress = min(1.0, (clock.now - start) / seconds)
            # Overshoot outranks everything, so every other round is for the days that have any.
            urgent = self.leader.overshooting_days(current) if rounds % 2 else ()
            order = self.leader.random.permutation(urgent if len(urgent) else self.leader.free_days)
            turns = np.resize(order, (len(self.walkers), EXCURSIONS_PER_ROUND))
            clocks = [clock.until(clock.left) for _ in self.walkers]
            jobs = [
                (walker, current, turn, progress, own, rounds % ROUNDS_PER_RENEWAL == 0)
                for walker, turn, own in zip(self.walkers, turns, clocks, strict=True)
            ]
            others = [self.pool.submit(_wander, *job) for job in jobs[1:]]
            current = self._merge(current, [_wander(*jobs[0]), *(each.result() for each in others)])
            clock.catch_up(*clocks)
            if current.value < self.best.value:
                self._record(current)
            self.incumbent.report()
            rounds += 1

    def _merge(self, start: Layout, ends: list[Layout]) -> Layout:
        """The best of the menus that grew from `start`, with the others' changes wherever it stays valid."""
        moved = sorted((end for end in ends if end is not start), key=lambda end: end.value)
        if len(moved) < 2:
            return moved[0] if moved else start
        merged, before = moved[0], self.leader.plan_of(start)
        for end in moved[1:]:
            changed = (self.leader.plan_of(end) != before).any(axis=1)
            if (self.leader.plan_of(merged) != before)[changed].any():
                continue
            served = np.where(changed[:, None], end.served, merged.served)
            self.leader.hold(Layout(served, np.where(changed, end.counts, merged.counts), np.inf))
            if not self.leader.state.faults[0]:
                merged = self.leader.held()
        return merged

    def _record(self, layout: Layout) -> None:
        self.incumbent.offer(self.leader.plan_of(layout))
        if np.isfinite(layout.value):
            self.best = better(self.best, layout)

    def _anneal(self, walker: Walker, clock: Clock, phase: Clock, known: Layout | None) -> Layout:
        """One long anneal, to the end of the phase. Until a menu is known, ever longer short ones come first."""
        best, has_menu = known, known is not None
        seconds = 2 * FIRST_ANNEAL_SECONDS_PER_DAY * len(walker.free_days)
        while len(walker.free_days) and (phase.left if has_menu else clock.left):
            layout = self._cool(walker, clock, phase.left if has_menu else min(seconds, clock.left / 2))
            self.incumbent.offer(walker.plan_of(layout))
            phase.catch_up(clock)
            best, seconds = better(layout, best), 2 * seconds
            has_menu |= bool(np.isfinite(layout.value)) or (self.incumbent.best is not None and not clock.repeatable)
        return best or walker.held()

    def _cool(self, walker: Walker, clock: Clock, seconds: float) -> Layout:
        cooling = clock.until(seconds)
        told = None

        def tell(best: Layout | None) -> None:
            nonlocal told
            if best is not None and best is not told:
                self.incumbent.offer(walker.plan_of(told := best))
            self.incumbent.report()

        met = walker.anneal(cooling, tell)
        clock.catch_up(cooling)
        settled = self._settle(walker, clock, seconds / 2)
        best = better(settled, met) or settled
        if np.isinf(best.value):
            walker.tighten()
        return best

    def _settle(self, walker: Walker, clock: Clock, seconds: float = 0.0) -> Layout:
        settling = clock.until(seconds + SETTLE_SECONDS_PER_DAY * len(walker.free_days))
        layout = walker.settle(settling, patience=min(seconds, settling.left / 2))
        clock.catch_up(settling)
        return layout


def _wander(walker: Walker, layout: Layout, days: np.ndarray, progress: float, clock: Clock, renew: bool) -> Layout:
    if renew:
        walker.renew_offers()
    for day in days:
        if clock.left:
            layout = walker.excursion(layout, np.array([day]), progress, clock)
    return layout
