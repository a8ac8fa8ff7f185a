"""The search threads of one run, and the phases that they go through."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import cmp_to_key

import numpy as np

from .clock import Clock
from .flattening import goal_periods, tables_of, with_goals_as_rules
from .incumbent import Incumbent
from .objective import most_appeal
from .rules import Assignment, Rules
from .search_thread import SearchThread, Solution, better

FIRST_ANNEAL_SECONDS_PER_DAY = 0.002
REPAIR_SECONDS_PER_DAY = 0.03
SECONDS_BETWEEN_CHECKS = 0.4  # the checker takes as long as a walk does
PREVIEW_FROM_SECONDS_PER_DAY = 0.4
PREVIEW_SHARE = 0.12
EXCURSIONS_PER_ROUND = 3
ROUNDS_PER_RENEWAL = 8


def _order(first: Solution, second: Solution) -> int:
    return second.beats(first) - first.beats(second)


_BEST_FIRST = cmp_to_key(_order)


class ParallelSearch:
    """Runs the threads through a run's phases, and offers what they find to the incumbent.

    The *leader* works in the calling thread. `best` is the best menu that the kernel holds to be valid.
    """

    thread_class = SearchThread

    def __init__(self, rules: Rules, incumbent: Incumbent, seed: int, threads: int, pool: ThreadPoolExecutor) -> None:
        self.rules, self.incumbent, self.pool = rules, incumbent, pool
        self.tables = tables_of(rules)
        self._seed = np.random.SeedSequence(seed % 2**64)
        seeds = self._seed.spawn(threads)
        self.threads = [self.thread_class(rules, self.tables, each, incumbent.close_to) for each in seeds]
        self.leader = self.threads[0]
        self.best: Solution | None = None
        # Under the aim appeal the search first minimises overshoot, for which the cheapest menus are the best guide.
        self.awaits_appeal = rules.appeal is not None

    def consider(self, assignment: Assignment) -> None:
        """Take in a menu from elsewhere, valid or not. It becomes the leader's current menu."""
        self.leader.hold(self.leader.solution_of(assignment))
        self._record(self.leader.held())

    def find_first(self, clock: Clock) -> None:
        """Hurry to any valid menu: by repairing the leader's menu, if it has one, and then by a short anneal."""
        leader, days = self.leader, len(self.leader.free_days)
        if self.best is None and (leader.state.counts > leader.state.fixed).any():
            self._record(self._repair(leader, clock))
        if self.best is None:
            self._record(self._cool(leader, clock, FIRST_ANNEAL_SECONDS_PER_DAY * days))
        for thread in self.threads[1:]:
            thread.learn_from(leader)
            thread.hold(leader.held())

    def meet_goals(self, clock: Clock) -> bool:
        """Try for a menu with no overshoot on its free days, and say whether there is one.

        First the best menu is repaired as if the goals were rules, which changes little. Ever longer anneals follow.
        """
        if self.best is not None and len(over := self.leader.overshooting_days(self.best)):
            kept = self.leader.state.totals.copy()
            kept[goal_periods(self.tables, over)] = 0
            strict = with_goals_as_rules(self.tables, kept)
            thread = self.thread_class(self.rules, strict, self._seed.spawn(1)[0], self.incumbent.close_to)
            thread.hold(self.best)
            repairing = clock.share(0.5)
            self.consider(thread.assignment_of(self._repair(thread, repairing)))
            clock.catch_up(repairing)
        seconds = FIRST_ANNEAL_SECONDS_PER_DAY * len(self.leader.free_days)
        while self.best is None or len(self.leader.overshooting_days(self.best)):
            if not seconds or (seconds := 2 * seconds) > clock.left:
                return False
            self.anneal_all(clock, seconds)
        return True

    def aim_at_appeal(self, clock: Clock) -> None:
        """From now on maximise appeal, and let no span overshoot more than it does in the best menu.

        One short anneal follows at once, so that a run that is stopped early does not end on its cheapest menu.
        """
        if self.best is None:
            return
        self.awaits_appeal = False
        if not len(self.leader.free_days):
            return
        self.leader.hold(self.best)
        self.tables = with_goals_as_rules(self.tables, self.leader.state.totals)
        objective, count_factor = most_appeal(self.rules), self.leader.penalties.count_factor
        self.threads = [
            self.thread_class(self.rules, self.tables, seed, self.incumbent.close_to, objective)
            for seed in self._seed.spawn(len(self.threads))
        ]
        for thread in self.threads:
            thread.penalties.count_factor = count_factor
            thread.hold(self.best)
        self.leader = self.threads[0]
        self.best = self.leader.held()
        self._record(self._cool(self.leader, clock, FIRST_ANNEAL_SECONDS_PER_DAY * len(self.leader.free_days)))
        for thread in self.threads[1:]:
            thread.learn_from(self.leader)

    def anneal_all(self, clock: Clock, seconds: float) -> None:
        self.finish_annealing([self.start_annealing(each, clock, clock.now + seconds) for each in self.threads], clock)

    def start_annealing(
        self, thread: SearchThread, clock: Clock, end: float
    ) -> Future[tuple[SearchThread, Solution, Clock]]:
        own, phase, known = clock.until(clock.left), clock.until(end - clock.now), self.best
        return self.pool.submit(lambda: (thread, self._anneal(thread, own, phase, known), own))

    def finish_annealing(self, started: list[Future[tuple[SearchThread, Solution, Clock]]], clock: Clock) -> None:
        ends = sorted((each.result() for each in started), key=lambda end: _BEST_FIRST(end[1]))
        for _, solution, own in ends:
            self._record(solution)
            clock.catch_up(own)
        for thread in self.threads if ends else ():
            thread.learn_from(ends[0][0])

    def polish(self, clock: Clock) -> None:
        """Improve the best menu by excursions. The threads take different days, and their gains are merged."""
        if self.best is None or not len(self.leader.free_days):
            return
        current, start, seconds, rounds = self.best, clock.now, clock.left, 0
        while clock.left:
            progress = min(1.0, (clock.now - start) / seconds)
            # Overshoot outranks everything, so every other round is for the days that have any.
            urgent = self.leader.overshooting_days(current) if rounds % 2 else ()
            order = self.leader.random.permutation(urgent if len(urgent) else self.leader.free_days)
            turns = np.resize(order, (len(self.threads), EXCURSIONS_PER_ROUND))
            clocks = [clock.until(clock.left) for _ in self.threads]
            jobs = [
                (thread, current, turn, progress, own, rounds % ROUNDS_PER_RENEWAL == 0)
                for thread, turn, own in zip(self.threads, turns, clocks, strict=True)
            ]
            others = [self.pool.submit(_make_excursions, *job) for job in jobs[1:]]
            current = self._merge(current, [_make_excursions(*jobs[0]), *(each.result() for each in others)])
            clock.catch_up(*clocks)
            if current.beats(self.best):
                self._record(current)
            self.incumbent.report()
            rounds += 1

    def _merge(self, start: Solution, ends: list[Solution]) -> Solution:
        """The best of the menus that grew from `start`, with the others' changes wherever it stays valid."""
        moved = sorted((end for end in ends if end is not start), key=_BEST_FIRST)
        if len(moved) < 2:
            return moved[0] if moved else start
        merged, before = moved[0], self.leader.assignment_of(start)
        for end in moved[1:]:
            changed = (self.leader.assignment_of(end) != before).any(axis=1)
            if (self.leader.assignment_of(merged) != before)[changed].any():
                continue
            served = np.where(changed[:, None], end.served, merged.served)
            self.leader.hold(Solution(served, np.where(changed, end.counts, merged.counts)))
            if not self.leader.state.faults[0]:
                merged = self.leader.held()
        return merged

    def _record(self, solution: Solution) -> None:
        self.incumbent.offer(self.leader.assignment_of(solution))
        if solution.is_valid:
            self.best = better(self.best, solution)

    def _anneal(self, thread: SearchThread, clock: Clock, phase: Clock, known: Solution | None) -> Solution:
        """One long anneal, to the end of the phase. Until a menu is known, ever longer short ones come first.

        An anneal has no good menu to show until its second half. So a very long one is preceded by a preview.
        """
        best, has_menu = known, known is not None
        seconds = 2 * FIRST_ANNEAL_SECONDS_PER_DAY * len(thread.free_days)
        share = PREVIEW_SHARE if has_menu and phase.left > PREVIEW_FROM_SECONDS_PER_DAY * len(thread.free_days) else 1.0
        while len(thread.free_days) and (phase.left if has_menu else clock.left):
            solution = self._cool(thread, clock, share * phase.left if has_menu else min(seconds, clock.left / 2))
            self.incumbent.offer(thread.assignment_of(solution))
            phase.catch_up(clock)
            best, seconds, share = better(solution, best), 2 * seconds, 1.0
            has_menu |= solution.is_valid or (self.incumbent.best is not None and not clock.repeatable)
        return best or thread.held()

    def _cool(self, thread: SearchThread, clock: Clock, seconds: float) -> Solution:
        cooling = clock.until(seconds)
        if thread.tuning.forgets_weights:
            thread.penalties.reset()
        told, next_telling = None, 0.0

        def tell(best: Solution | None) -> None:
            nonlocal told, next_telling
            if best is not None and best is not told and cooling.now >= next_telling:
                self.incumbent.offer(thread.assignment_of(told := best))
                next_telling = cooling.now + SECONDS_BETWEEN_CHECKS
            self.incumbent.report()

        met = thread.anneal(cooling, tell)
        clock.catch_up(cooling)
        repaired = self._repair(thread, clock, seconds / 2)
        best = better(repaired, met) or repaired
        if not best.is_valid:
            thread.penalties.escalate()
        return best

    def _repair(self, thread: SearchThread, clock: Clock, seconds: float = 0.0) -> Solution:
        repairing = clock.until(seconds + REPAIR_SECONDS_PER_DAY * len(thread.free_days))
        solution = thread.repair(repairing, patience=min(seconds, repairing.left / 2))
        clock.catch_up(repairing)
        return solution


def _make_excursions(
    thread: SearchThread, solution: Solution, days: np.ndarray, progress: float, clock: Clock, renew: bool
) -> Solution:
    if renew:
        thread.renew_candidates()
    for day in days:
        if clock.left:
            solution = thread.excursion(solution, np.array([day]), progress, clock)
    return solution
