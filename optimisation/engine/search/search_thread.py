"""One thread's search: the kernel's state, and the schedules of annealing, repair and excursions that drive it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..problem import TOLERANCE, Floats
from ..ranking import outranks
from .clock import Clock
from .flattening import empty_state
from .kernel.annealing import OVERSHOOT_VALUE, WalkParameters, value_of, walk
from .kernel.arrays import CANDIDATES, Integers, Tables
from .kernel.moves import move_draws
from .kernel.updating import put
from .objective import Objective, fewest_changes, least_score
from .penalties import PenaltyManager
from .rules import Assignment, Indexes, Rules
from .tuning import Tuning, between

STEPS_PER_CALL = 100_000  # some 15 ms
STEPS_PER_REPAIR_CALL = 20_000


class Solution(NamedTuple):
    """A menu as the kernel holds it. Its cost is infinite unless it is known to be valid."""

    served: Integers
    counts: Integers
    cost: float = np.inf
    overshoot: float = 0.0

    @property
    def is_valid(self) -> bool:
        return self.cost < np.inf

    @property
    def value(self) -> float:
        return value_of(self.overshoot, self.cost)

    def beats(self, other: "Solution") -> bool:
        return self.is_valid and (
            not other.is_valid or outranks(self.overshoot, self.cost, other.overshoot, other.cost)
        )


def better(first: Solution | None, second: Solution | None) -> Solution | None:
    """The first, unless the second beats it."""
    return second if first is None or (second is not None and second.beats(first)) else first


class SearchThread:
    """Holds one current menu, valid or not, and improves it by walks in the compiled kernel.

    With `close_to`, each serving that differs from that menu costs extra.
    """

    def __init__(
        self,
        rules: Rules,
        tables: Tables,
        seed: np.random.SeedSequence,
        close_to: Assignment | None = None,
        objective: Objective | None = None,
    ) -> None:
        self.rules, self.tables, self.close_to = rules, tables, close_to
        self.objective = objective or least_score(rules)
        if close_to is not None:
            self.objective = fewest_changes(self.objective, rules)
        self.random = np.random.default_rng(seed)
        self.state = state = empty_state(tables, int(self.random.integers(2**63)))
        cost_factor = 1.0 if close_to is None else self.objective.tuning.change_cost
        self.penalties = PenaltyManager(self.objective.sizes, tables, state, self.objective.tuning, cost_factor)
        self._set_costs()
        free = rules.allowed & ~rules.required
        self.free_days = np.flatnonzero(free.any(axis=1))
        state.addable[:, :-1] = free
        state.fixed[:] = rules.required.sum(axis=1)
        state.moves[:] = move_draws(has_stations=rules.stations is not None)
        servings = np.flatnonzero(free.any(axis=0))
        slots = len(state.candidates) - tables.at_meal.shape[1]
        self._pools = [servings[tables.slot[servings] == slot] for slot in range(slots)]
        self._pools += [servings[rules.meal[servings] == meal] for meal in range(tables.at_meal.shape[1])]
        self.hold(self.solution_of(rules.required))
        self.renew_candidates()

    @property
    def tuning(self) -> Tuning:
        return self.penalties.tuning

    def _set_costs(self) -> None:
        state, stations = self.state, self.rules.stations
        score = np.append(self.rules.score * self.objective.score_weight, 0)
        if stations is None:
            state.cost[:] = score
        else:
            state.cost[:] = score * stations.cooked_whole[stations.term]
            state.stations.shared_cost[:] = score[stations.serving] * stations.cooked_shared
        state.cost[:, :-1] -= self.objective.appeal
        if self.close_to is not None:
            state.cost[:, :-1] += np.where(self.close_to, -1, 1) * self.tuning.change_cost * self.penalties.scale

    def solution_of(self, assignment: Assignment) -> Solution:
        required = self.rules.required
        chosen = assignment & self.rules.allowed & ~required
        served = np.zeros_like(self.state.served)
        for day in range(self.rules.days):
            places = np.concatenate([np.flatnonzero(required[day]), np.flatnonzero(chosen[day])])
            served[day, : len(places)] = places
        return Solution(served, (required | chosen).sum(axis=1).astype(np.int32))

    def assignment_of(self, solution: Solution) -> Assignment:
        assignment = np.zeros_like(self.rules.allowed)
        for day, count in enumerate(solution.counts):
            assignment[day, solution.served[day, :count]] = True
        return assignment

    def hold(self, solution: Solution) -> None:
        """Make this the current menu."""
        put(self.tables, self.state, solution.served, solution.counts)

    def held(self) -> Solution:
        """The current menu."""
        state = self.state
        cost = np.inf if state.faults[0] else float(state.day_cost.sum())
        return Solution(state.served.copy(), state.counts.copy(), cost, float(state.day_overshoot.sum()))

    def overshooting_days(self, solution: Solution) -> Indexes:
        self.hold(solution)
        return self.free_days[self.state.day_overshoot[self.free_days] > TOLERANCE]

    def reprice(self, prices: Floats) -> None:
        """Give the servings other costs, and empty the menu."""
        self.hold(self.solution_of(self.rules.required))
        self.state.cost[:, :-1] = prices

    def learn_from(self, other: "SearchThread") -> None:
        self.penalties.copy_from(other.penalties)
        self.state.taken[:] = other.state.taken

    def renew_candidates(self) -> None:
        """List more often what moves lately took, so that a large catalogue's hopeless dishes cost little time."""
        state = self.state
        merit = (state.taken + 1e-9) ** self.tuning.candidate_power
        points = (self.random.permutation(CANDIDATES) + self.random.random()) / CANDIDATES
        for listed, pool in enumerate(self._pools):
            if len(pool):
                odds = np.cumsum(merit[pool] / merit[pool].sum() + self.tuning.candidate_floor / len(pool))
                state.candidates[listed] = pool[np.searchsorted(odds[:-1], points * odds[-1])]
        state.taken[:] *= 0.9

    def walk(
        self, days: Indexes, steps: int, parameters: WalkParameters, clock: Clock, other_than: float = np.inf
    ) -> Solution | None:
        """The best valid menu met in so many steps, if any, passing over those of the value `other_than`."""
        state = self.state
        state.best[:], state.stale_value[0] = np.inf, other_than
        clock.steps += walk(self.tables, state, days.astype(np.uint32), steps, parameters)
        overshoot, cost = state.best.tolist()
        return Solution(state.best_served.copy(), state.best_count.copy(), cost, overshoot) if cost < np.inf else None

    def anneal(self, clock: Clock, on_call: Callable[[Solution | None], None] = lambda best: None) -> Solution | None:
        """Cool the whole menu until the clock ends. Returns the best valid menu met, if any."""
        best, start, days, penalties = None, clock.now, self.free_days, self.penalties
        seconds = clock.left
        # A short run has few penalty updates in which to find the weights, and so takes larger ones.
        update_rate = float(np.clip(0.1 * len(days) / max(seconds, 1e-3), self.tuning.least_update_rate, 30) ** 0.7)
        steps = int(np.clip(seconds * 100_000, 5_000, STEPS_PER_CALL))
        is_long = seconds > 2 * self.tuning.sample_seconds_per_day * len(days)
        next_sample = start + self.tuning.sampling_from * seconds if is_long else np.inf
        while clock.left and len(days):
            progress = min(1.0, (clock.now - start) / seconds)
            # Where goals are overshot, a repair adds overshoot. So rules are then kept a larger share of the time.
            strictness = (penalties.least_cost_factor / penalties.cost_factor) ** 2
            parameters = penalties.parameters(
                between(self.tuning.temperature, progress),
                self.tuning.penalty_increase * update_rate,
                between(self.tuning.broken_odds, progress) * strictness,
                self.tuning.limit_increase * update_rate,
                between(self.tuning.clash_odds, progress),
            )
            best = better(best, self.walk(days, steps, parameters, clock))
            penalties.adapt(days)
            self.renew_candidates()
            if (began := clock.now) > next_sample:
                best = better(best, self._sample(clock))
                next_sample = clock.now + self.tuning.sampling_pause * (clock.now - began)
            on_call(best)
        return best

    def _sample(self, clock: Clock) -> Solution | None:
        """A repaired copy of the current menu. The anneal then goes on from the menu as it was.

        The weights oscillate, and the quality of nearby valid menus with them, so the anneal's end is seldom its best.
        """
        current, repairing = self.held(), clock.until(self.tuning.sample_seconds_per_day * len(self.free_days))
        repaired = self.repair(repairing, patience=repairing.left / 2)
        clock.catch_up(repairing)
        self.hold(current)
        return repaired if repaired.is_valid else None

    def repair(self, clock: Clock, patience: float) -> Solution:
        """Work on the broken days until the menu is valid, or failing that return the least broken one met.

        It starts cold, to keep what the anneal has built. Temperature and updates grow over `patience` seconds.
        """
        state, nearest, fewest, start = self.state, self.held(), self.state.faults[0], clock.now
        growth = 1.0
        with self.penalties.restored():
            while not nearest.is_valid and clock.left and len(self.free_days):
                progress = min(1.0, (clock.now - start) / patience) if patience else 1.0
                # A valid menu comes before the goals, so their weight falls as time passes.
                self.penalties.cap_goal_weight(between((self.tuning.goal_weight, 1), progress**2))
                increase, odds = (
                    between(self.tuning.repair_increase, progress),
                    between(self.tuning.repair_odds, progress),
                )
                parameters = self.penalties.parameters(
                    between(self.tuning.repair_temperature, progress),
                    increase,
                    odds,
                    2 * increase,
                    self.tuning.clash_odds[1],
                )
                found = self.walk(self.free_days, STEPS_PER_REPAIR_CALL, parameters._replace(repairing=True), clock)
                if found is not None:
                    nearest = found
                elif state.faults[0] < fewest:
                    nearest, fewest = self.held(), state.faults[0]
                if (growth := growth * self.tuning.repair_growth) <= self.tuning.most_repair_growth:
                    self.penalties.grow(self.tuning.repair_growth)
        return nearest

    def excursion(self, solution: Solution, days: Indexes, progress: float, clock: Clock) -> Solution:
        """Let some days of a valid menu pass through broken states, and accept the best valid menu met if it is within
        a random threshold. The other days take part only in swaps that leave them valid."""
        self.hold(solution)
        overshoots = self.state.day_overshoot > TOLERANCE
        # The last of the polish is cold enough for the score to decide between menus of equal appeal.
        cooling = self.objective.tie_temperature if progress > self.tuning.ties_from else 1.0
        parameters = self.penalties.parameters(
            self.tuning.excursion_temperature * cooling,
            self.tuning.excursion_increase,
            self.tuning.excursion_odds,
            0.0,
            0.0,
        )
        with self.penalties.guarding(np.setdiff1d(np.arange(self.rules.days), days, assume_unique=True)):
            found = self.walk(days, self.tuning.excursion_steps, parameters, clock, other_than=solution.value)
        threshold = (
            between(self.tuning.tolerance, progress) * cooling * self.penalties.scale * self.random.exponential()
        )
        if overshoots[days].any():
            threshold *= OVERSHOOT_VALUE * self.tuning.overshoot_tolerance_factor
        elif overshoots.any():
            # While other days overshoot, this one should let go of cheap dishes that it can do without.
            threshold *= self.tuning.spare_tolerance_factor
        return found if found is not None and found.value < solution.value + threshold else solution
