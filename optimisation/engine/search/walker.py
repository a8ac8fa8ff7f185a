"""One thread's search: the kernel's state, and the schedules of temperature and weights that drive it.

Temperatures and weights are in units of `scale`, what a served dish typically costs, so they suit any prices.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..problem import TOLERANCE, Floats
from . import kernel
from .clock import Clock
from .rules import Indexes, Plan, Rules
from .tables import GOALS, OFFERS, Integers, Tables, empty_state
from .tuning import TUNING

STEPS_PER_CALL = 100_000  # some 15 ms
STEPS_PER_MENDING_CALL = 20_000
MOVE_SHARES = {
    kernel.REPLACE: 100,
    kernel.REPLACE_COURSE: 14,
    kernel.REPLACE_MEAL: 12,
    kernel.ADD: 5,
    kernel.DROP: 8,
    kernel.MOVE: 8,
    kernel.SWAP_MEALS: 18,
    kernel.TRADE: 30,
    kernel.REPLACE_TWO: 4,
}


class Layout(NamedTuple):
    """A menu as the kernel holds it, with the figure that the search ranks it by."""

    served: Integers
    counts: Integers
    value: float


def between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


class Walker:
    def __init__(
        self, rules: Rules, tables: Tables, seed: np.random.SeedSequence, close_to: Plan | None = None
    ) -> None:
        self.rules, self.tables, self.close_to = rules, tables, close_to
        self.random = np.random.default_rng(seed)
        self.state = state = empty_state(tables, int(self.random.integers(2**63)))
        free = rules.allowed & ~rules.required
        self.free_days = np.flatnonzero(free.any(axis=1))
        self._sizes = np.maximum(rules.goal_shares.sum(axis=0), np.abs(rules.score))
        priced = self._sizes[self._sizes > 0]
        self._least_scale = float(np.quantile(priced, 0.02)) if len(priced) else 1.0
        self.scale = float(np.quantile(priced, 0.3)) if len(priced) else 1.0
        # How many times its price a dish really weighs, where overshoot or changes count on top of the score.
        self.heat = self._least_heat = 1.0
        # How many times the usual weight the counting rules have at least. See `tighten`.
        self.firmness = 1.0
        state.cost[:, :-1] = rules.score
        if close_to is not None:
            self.heat = self._least_heat = TUNING.change_cost
            state.cost[:, :-1] += np.where(close_to, -1, 1) * TUNING.change_cost * self.scale
        state.addable[:, :-1] = free
        state.fixed[:] = rules.required.sum(axis=1)
        shares = np.cumsum([MOVE_SHARES[kind] for kind in range(len(MOVE_SHARES))])
        state.moves[:] = np.searchsorted(shares / shares[-1], (np.arange(256) + 0.5) / 256)
        offered = np.flatnonzero(free.any(axis=0))
        slots = len(state.offers) - tables.at_meal.shape[1]
        self._pools = [offered[tables.slot[offered] == slot] for slot in range(slots)]
        self._pools += [offered[rules.meal[offered] == meal] for meal in range(tables.at_meal.shape[1])]
        self.reset_weights()
        self.hold(self.layout_of(rules.required))
        self.renew_offers()

    def layout_of(self, plan: Plan) -> Layout:
        required = self.rules.required
        chosen = plan & self.rules.allowed & ~required
        served = np.zeros_like(self.state.served)
        for day in range(self.rules.days):
            places = np.concatenate([np.flatnonzero(required[day]), np.flatnonzero(chosen[day])])
            served[day, : len(places)] = places
        return Layout(served, (required | chosen).sum(axis=1).astype(np.int32), np.inf)

    def plan_of(self, layout: Layout) -> Plan:
        plan = np.zeros_like(self.rules.allowed)
        for day, count in enumerate(layout.counts):
            plan[day, layout.served[day, :count]] = True
        return plan

    def hold(self, layout: Layout) -> None:
        kernel.put(self.tables, self.state, layout.served, layout.counts)

    def held(self) -> Layout:
        """The menu that the walker stands on. Its value is infinite if it is not valid."""
        state = self.state
        value = state.day_cost.sum() + kernel.OVERSHOOT_RANK * state.day_overshoot.sum()
        return Layout(state.served.copy(), state.counts.copy(), np.inf if state.faults[0] else float(value))

    def overshooting_days(self, layout: Layout) -> Indexes:
        self.hold(layout)
        return self.free_days[self.state.day_overshoot[self.free_days] > TOLERANCE]

    def reprice(self, prices: Floats) -> None:
        """Give the servings other costs, and empty the menu."""
        self.hold(self.layout_of(self.rules.required))
        self.state.cost[:, :-1] = prices

    def reset_weights(self) -> None:
        self._set_weight_range()
        self.state.weight[:] = self.state.least_weight
        self.state.limit_weight[:] = TUNING.least_limit_weight * self.scale * self.heat * self.firmness

    def tighten(self) -> None:
        """Where a kind of dish is scarce, soft counting rules let the anneal end on days that cannot be mended."""
        if self.firmness < TUNING.most_firmness:
            self.firmness *= TUNING.firmness_step
            self.reset_weights()

    def learn_from(self, other: "Walker") -> None:
        self.scale, self.heat, self.firmness = other.scale, other.heat, other.firmness
        for name in ("weight", "limit_weight", "taken"):
            getattr(self.state, name)[:] = getattr(other.state, name)
        self._set_weight_range()

    def renew_offers(self) -> None:
        """Offer more often what moves lately took, so that a large catalogue's hopeless dishes cost little time."""
        state = self.state
        liking = (state.taken + 1e-9) ** TUNING.offer_power
        points = (self.random.permutation(OFFERS) + self.random.random()) / OFFERS
        for slot, pool in enumerate(self._pools):
            if len(pool):
                odds = np.cumsum(liking[pool] / liking[pool].sum() + TUNING.offer_floor / len(pool))
                state.offers[slot] = pool[np.searchsorted(odds[:-1], points * odds[-1])]
        state.taken[:] *= 0.9

    def walk(
        self, days: Indexes, steps: int, pace: kernel.Pace, clock: Clock, other_than: float = np.inf
    ) -> Layout | None:
        """The best valid menu met in so many steps, if any, passing over those of the value `other_than`."""
        state = self.state
        state.best_value[0], state.stale_value[0] = np.inf, other_than
        clock.steps += kernel.walk(self.tables, state, days.astype(np.uint32), steps, pace)
        if np.isinf(state.best_value[0]):
            return None
        return Layout(state.best_served.copy(), state.best_count.copy(), float(state.best_value[0]))

    def pace(self, temperature: float, rise: float, odds: float, limit_rise: float, clash_odds: float) -> kernel.Pace:
        unit = self.scale * self.heat
        return kernel.Pace(
            temperature * unit,
            1 + rise,
            1 - rise * odds,
            1 + limit_rise,
            1 - limit_rise * clash_odds,
            TUNING.least_limit_weight * unit * self.firmness,
            TUNING.most_weight * unit,
            mending=False,
        )

    def anneal(self, clock: Clock, on_call: Callable[[Layout | None], None] = lambda best: None) -> Layout | None:
        """Cool the whole menu until the clock ends. Returns the best valid menu met, if any."""
        best, start, days = None, clock.now, self.free_days
        seconds = clock.left
        # Short runs have few reweighings in which to find the weights, and so take larger ones.
        haste = float(np.clip(0.1 * len(days) / max(seconds, 1e-3), TUNING.least_haste, 30) ** 0.7)
        steps = int(np.clip(seconds * 100_000, 5_000, STEPS_PER_CALL))
        is_long = seconds > 2 * TUNING.sample_seconds_per_day * len(days)
        next_sample = start + TUNING.sampling_from * seconds if is_long else np.inf
        while clock.left and len(days):
            progress = min(1.0, (clock.now - start) / seconds)
            pace = self.pace(
                between(TUNING.temperature, progress),
                TUNING.rise * haste,
                between(TUNING.broken_odds, progress) * (self._least_heat / self.heat) ** 2,  # mending is dear then
                TUNING.limit_rise * haste,
                between(TUNING.clash_odds, progress),
            )
            best = better(best, self.walk(days, steps, pace, clock))
            self._share_weights()
            self._follow_costs()
            self.renew_offers()
            if (began := clock.now) > next_sample:
                best = better(best, self._sample(clock))
                next_sample = clock.now + TUNING.sampling_pause * (clock.now - began)
            on_call(best)
        return best

    def _sample(self, clock: Clock) -> Layout | None:
        """A valid menu mended from where the anneal stands, which then goes on as if nothing had happened.

        The weights swing, and with them how good a menu the anneal is near, so its very end is seldom its best moment.
        """
        standing, mending = self.held(), clock.until(TUNING.sample_seconds_per_day * len(self.free_days))
        mended = self.settle(mending, patience=mending.left / 2)
        clock.catch_up(mending)
        self.hold(standing)
        return mended if np.isfinite(mended.value) else None

    def settle(self, clock: Clock, patience: float) -> Layout:
        """Mend the menu until it is valid, or failing that return the least broken one met.

        Gentle mending keeps what the anneal has built, so it grows rougher only as `patience` seconds pass.
        """
        state, nearest, fewest, start = self.state, self.held(), self.state.faults[0], clock.now
        weights, limit_weights = state.weight.copy(), state.limit_weight.copy()
        while np.isinf(nearest.value) and clock.left and len(self.free_days):
            progress = min(1.0, (clock.now - start) / patience) if patience else 1.0
            # Where overshoot stands in the way of a valid menu, it has to give.
            state.most_weight[0, :GOALS] = self._least_heat * between((TUNING.goal_weight, 1), progress**2)
            rise, odds = between(TUNING.mend_rise, progress), between(TUNING.mend_odds, progress)
            pace = self.pace(between(TUNING.mend_temperature, progress), rise, odds, 2 * rise, TUNING.clash_odds[1])
            found = self.walk(self.free_days, STEPS_PER_MENDING_CALL, pace._replace(mending=True), clock)
            if found is not None:
                nearest = found
            elif state.faults[0] < fewest:
                nearest, fewest = self.held(), state.faults[0]
        state.weight[:], state.limit_weight[:] = weights, limit_weights
        self._set_weight_range()
        return nearest

    def excursion(self, layout: Layout, days: Indexes, progress: float, clock: Clock) -> Layout:
        """Let some days of a valid menu wander through broken states, and move on to the best valid one met if it
        is good enough. The other days take part only in trades that leave them valid."""
        state = self.state
        self.hold(layout)
        overshoots = state.day_overshoot > TOLERANCE
        others = np.setdiff1d(np.arange(self.rules.days), days, assume_unique=True)
        weights, limit_weights = state.weight[others], state.limit_weight.copy()
        state.weight[others, GOALS:] *= TUNING.most_weight
        state.most_weight[0, :GOALS] = self._least_heat * TUNING.goal_weight * TUNING.excursion_goal_factor
        state.limit_weight[:] *= TUNING.excursion_limit_factor
        pace = self.pace(TUNING.excursion_temperature, TUNING.excursion_rise, TUNING.excursion_odds, 0.0, 0.0)
        found = self.walk(days, TUNING.excursion_steps, pace, clock, other_than=layout.value)
        state.weight[others], state.limit_weight[:] = weights, limit_weights
        tolerance = between(TUNING.tolerance, progress) * self.scale * self.random.exponential()
        if overshoots[days].any():
            tolerance *= kernel.OVERSHOOT_RANK * TUNING.overshoot_tolerance_factor
        elif overshoots.any():
            # While other days overshoot, this one should let go of cheap dishes that it can do without.
            tolerance *= TUNING.spare_tolerance_factor
        return found if found is not None and found.value < layout.value + tolerance else layout

    def _share_weights(self) -> None:
        """Days are much alike, so what one has learnt of a row's weight steadies the others."""
        logs = np.log(self.state.weight[self.free_days])
        self.state.weight[self.free_days] = np.exp(logs + TUNING.sharing * (logs.mean(axis=0) - logs))

    def _follow_costs(self) -> None:
        state, days = self.state, self.free_days
        sizes = self._sizes[np.concatenate([state.served[day, : state.counts[day]] for day in days])]
        if len(sizes):
            self.scale += 0.2 * (max(float(sizes.mean()), self._least_scale) - self.scale)
        over = state.totals[days, :GOALS] > 1
        heat = self._least_heat + TUNING.goal_heat * float((state.weight[days, :GOALS] * over).mean())
        self.heat += 0.1 * (heat - self.heat)
        self._set_weight_range()

    def _set_weight_range(self) -> None:
        state, per_unit = self.state, self.scale * self.heat / self.tables.unit
        least = np.where(self.tables.structural, TUNING.least_course_weight * self.firmness, TUNING.least_weight)
        least[self.tables.day_end : self.tables.week_end] *= self.firmness
        state.least_weight[0] = per_unit * least
        state.most_weight[0] = per_unit * TUNING.most_weight
        state.least_weight[0, :GOALS] = self._least_heat
        state.most_weight[0, :GOALS] = self._least_heat * TUNING.goal_weight


def better(first: Layout | None, second: Layout | None) -> Layout | None:
    return first if second is None or (first is not None and first.value <= second.value) else second
