"""Trying suggestions: a change counts as verified once a menu that the checker accepts was found with it."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..checker import check_menu
from ..problem import Menu, Problem
from ..result import Conflict, OnProgress, Progress, Result, Rule, Settings
from .counting import counting_conflicts
from .loosening import changed, is_continuous, members, reluctance, steps
from .phrases import suggestion

Solve = Callable[[Problem, Settings, OnProgress], Result]
# A trial is limited by effort: limited by time, it would take a busy machine for a change that is too small.
DAYS_PER_WORK = 9
GENEROUS_COUNT = 2


@dataclass(eq=False)
class _Ladder:
    """The values of one rule, ever looser. Those below `low` failed, and the one at `high` gave `menu`."""

    rule: Rule
    values: list[float | None]
    low: int = 0
    high: int | None = None
    menu: Menu | None = None
    # Values below this were proved too little, as opposed to not yielding a menu in time.
    proved_low: int = 0

    @property
    def value(self) -> float | None:
        if self.high is not None:
            return self.values[self.high]
        # Where no value is enough the cause lies in another rule, and this conflict's own least change stands.
        return self.values[self.proved_low if self.proved_low < len(self.values) else 0]

    @property
    def urgency(self) -> int:
        """Lowest first: narrowing a wide bracket, then untried suggestions, then the last rungs."""
        if self.high is None:
            return 3 if self.low else 1
        return 0 if self.high - self.low > 1 else 2

    def next_rung(self) -> int | None:
        """A trial that works ends at once, and one that fails takes all its effort. So the first is generous."""
        if self.high is not None:
            return (self.low + self.high) // 2 if self.low < self.high else None
        last = len(self.values) - 1
        if self.low:
            return last if self.low <= last else None
        return min(last, len(self.values) * 2 // 3 if is_continuous(self.rule) else GENEROUS_COUNT)


class Trials:
    """With several conflicts, a suggestion is tried together with the first suggestion of each other conflict."""

    def __init__(self, problem: Problem, conflicts: Sequence[Conflict], solve: Solve, deadline: float) -> None:
        self.problem, self.conflicts, self.solve, self.deadline = problem, conflicts, solve, deadline
        self.ladders = [
            [
                _Ladder(way.rule, steps(problem, way.rule, way.value))
                for way in sorted(conflict.suggestions, key=reluctance)
            ]
            for conflict in conflicts
        ]
        # One ladder of each conflict, which together gave a menu.
        self.leaders: list[_Ladder] = []
        self.last_menu: Menu | None = None
        self.start: Menu | None = None

    def run(self) -> Iterator[tuple[Conflict, ...]]:
        """Yields the conflicts after each trial. One way out that works comes before the least of each."""
        usable = [[ladder for ladder in ladders if self._can_try(ladder.rule)] for ladders in self.ladders]
        if not all(usable):
            return
        for place in range(max(map(len, usable))):
            candidates = [ladders[min(place, len(ladders) - 1)] for ladders in usable]
            while not self.leaders and self._has_time() and any(each.next_rung() is not None for each in candidates):
                if self._climb(candidates):
                    self.leaders = candidates
                yield self._told()
            for ladder in candidates if len(candidates) > 1 else ():
                ladder.low = 0  # its failures may have been another's
            if self.leaders:
                break
        while self.leaders and self._has_time():
            waiting = [
                (ladder, leader)
                for ladders, leader in zip(usable, self.leaders, strict=True)
                for ladder in ladders
                if ladder.next_rung() is not None
            ]
            if not waiting:
                return
            # Leaders that others are tried with must have their final values first.
            settling = [each for each in waiting if each[0] is each[1] and len(self.leaders) > 1]
            ladder, leader = min(settling or waiting, key=lambda each: each[0].urgency)
            others = [each for each in self.leaders if each is not leader]
            if self._climb([ladder], others) and ladder is leader:
                for other in others:
                    other.menu = ladder.menu
            yield self._told()

    def _can_try(self, rule: Rule) -> bool:
        return rule.field != "add" or bool(members(self.problem, rule))

    def _has_time(self) -> bool:
        return time.monotonic() < self.deadline

    def _climb(self, ladders: list[_Ladder], others: Sequence[_Ladder] = ()) -> bool:
        rungs = [len(each.values) - 1 if (rung := each.next_rung()) is None else rung for each in ladders]
        changes = [(ladder.rule, ladder.values[rung]) for ladder, rung in zip(ladders, rungs, strict=True)]
        worked, proved = self._try(changed(self.problem, [*changes, *((each.rule, each.value) for each in others)]))
        for ladder, rung in zip(ladders, rungs, strict=True):
            if worked:
                # Added dishes are tried as copies, which no real menu can serve.
                invented = any(each.rule.field == "add" for each in (*ladders, *others))
                ladder.high, ladder.menu = rung, None if invented else self.last_menu
            else:
                ladder.low = rung + 1
                if proved and len(self.conflicts) == 1:
                    ladder.proved_low = rung + 1
        return worked

    def _try(self, problem: Problem) -> tuple[bool, bool]:
        """Whether a valid menu was found, and whether there is provably none."""
        if self.last_menu and not check_menu(problem, self.last_menu, choices=False):
            return True, False
        if counting_conflicts(problem):
            return False, True
        result = self._first_menu(problem)
        # Each trial goes on from where the last one got to, so that short trials add up.
        self.start = result.menu or result.nearest or self.start
        if result.menu is None or check_menu(problem, result.menu, choices=False):
            return False, result.status == "impossible"
        self.last_menu = result.menu
        return True, False

    def _first_menu(self, problem: Problem) -> Result:
        stop = threading.Event()

        def stop_at_first_menu(progress: Progress) -> None:
            if progress.score is not None:
                stop.set()

        # Any menu will do, and a search that need not save money finds one in half the time.
        free = tuple(replace(dish, price=0.0, liking=0.0) for dish in problem.dishes)
        problem = replace(problem, dishes=free, goals=replace(problem.goals, aim="cheapest"))
        seconds, work = self.deadline - time.monotonic(), 1 + problem.days // DAYS_PER_WORK
        timer = threading.Timer(seconds, stop.set)
        timer.start()
        try:
            return self.solve(
                problem, Settings(seconds=seconds, work=work, start=self.start, stop=stop), stop_at_first_menu
            )
        finally:
            timer.cancel()

    def _told(self) -> tuple[Conflict, ...]:
        told = []
        for conflict, ladders in zip(self.conflicts, self.ladders, strict=True):
            hopeful = [ladder for ladder in ladders if ladder.proved_low < len(ladder.values)] or ladders
            ways = (
                replace(suggestion(self.problem, each.rule, each.value, verified=each.high is not None), menu=each.menu)
                for each in sorted(hopeful, key=lambda each: (each not in self.leaders, each.high is None))
            )
            told.append(replace(conflict, suggestions=tuple(ways)))
        return tuple(told)
