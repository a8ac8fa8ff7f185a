"""The cheapest offer of one station, when each dish costs so much for being offered and so much for its share.

This is logit assortment with fixed costs, which is NP-hard, so it is solved by branch and bound. A node holds the
offers whose total draw D lies in an interval, with some dishes forced in or out. Since shares add up to 1, for any m

    cost = m + sum over the offer of (per_offer + draw * (per_share - m) / D)

and with D at whichever end of the interval is cheaper for each dish, the cheapest dishes give a bound.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.share_limits import total_draw_limits
from ..problem import Floats

Offers = NDArray[np.bool_]  # [offer, dish]
FIRST_INTERVALS = 12
# A node is split on its interval while the ends differ by more than this ratio, and on a dish after that.
NARROW = 1.02
MULTIPLIER_STEPS = 7
NODES_AT_ONCE = 48
FORCED = 1e30


class _Nodes(NamedTuple):
    low: Floats  # [node]
    high: Floats
    forced: Floats  # [node, dish]: -1 in, 1 out, 0 open
    bound: Floats

    def at(self, which: np.ndarray) -> "_Nodes":
        return _Nodes(*(each[which] for each in self))


class Quota(NamedTuple):
    """An offer holds from `fewest` to `most` of these dishes."""

    dishes: NDArray[np.intp]
    fewest: int
    most: int


@dataclass(frozen=True)
class Assortment:
    """Offers hold from `fewest` to `most` dishes. No dish is in two quotas."""

    draws: Floats
    fewest: int
    most: int
    quotas: tuple[Quota, ...] = ()

    def shares(self, offers: Offers) -> Floats:
        draws = offers * self.draws
        return np.asarray(draws / draws.sum(axis=1, keepdims=True))

    def cheapest(
        self, per_offer: Floats, per_share: Floats, rounds: int, close_enough: float
    ) -> tuple[Offers, Floats, float]:
        """The offers met within so many rounds, cheapest first, their costs, and a true bound on every offer's cost."""
        lightest, heaviest = total_draw_limits(self.draws, self.fewest, self.most)
        ends = np.geomspace(lightest.min() * (1 - 1e-9), heaviest.max() * (1 + 1e-9), FIRST_INTERVALS + 1)
        waiting = _Nodes(
            ends[:-1], ends[1:], np.zeros((FIRST_INTERVALS, len(self.draws))), np.full(FIRST_INTERVALS, -np.inf)
        )
        met, costs, best = [], [], np.inf
        for _ in range(rounds):
            order = np.argsort(waiting.bound, kind="stable")
            nodes, waiting = waiting.at(order[:NODES_AT_ONCE]), waiting.at(order[NODES_AT_ONCE:])
            misfits = (lightest > nodes.high[:, None]) | (heaviest < nodes.low[:, None])
            forced = np.where(misfits & (nodes.forced == 0), 1, nodes.forced)
            possible = ((forced <= 0).sum(axis=1) >= self.fewest) & ((forced < 0).sum(axis=1) <= self.most)
            if possible.any():
                nodes, light, heavy = self._bounded(nodes._replace(forced=forced).at(possible), per_offer, per_share)
                met.append(offers := np.vstack([light, heavy]))
                costs.append(offers @ per_offer + self.shares(offers) @ per_share)
                best = min(best, float(costs[-1].min()))
                waiting = _Nodes(
                    *map(np.concatenate, zip(waiting, *self._branches(nodes, light != heavy), strict=True))
                )
            waiting = waiting.at(waiting.bound < best - close_enough)
            if not len(waiting.bound):
                break
        distinct_costs, first = np.unique(np.concatenate(costs), return_index=True)
        return np.vstack(met)[first], distinct_costs, float(waiting.bound.min(initial=best - close_enough))

    def _bounded(self, nodes: _Nodes, per_offer: Floats, per_share: Floats) -> tuple[_Nodes, Offers, Offers]:
        """Raise each node's bound by the best m. It is concave in m, so tangents from both sides close in on it.

        The offers behind the last two tangents draw too little and too much for the interval, or fit it.
        """
        low, high = nodes.low[:, None], nodes.high[:, None]

        def tangent(m: Floats) -> tuple[Floats, Floats, Offers]:
            shares = self.draws / np.where(per_share < m[:, None], low, high)
            offers = self._picked(per_offer + shares * (per_share - m[:, None]), nodes.forced)
            return offers @ per_offer + (offers * shares) @ per_share, 1 - (offers * shares).sum(axis=1), offers

        far = np.full(len(low), 10 * (np.ptp(per_share) + self.most * np.abs(per_offer).max()) + 1e-9)
        left, right = per_share.min() - far, per_share.max() + far
        (rising, up, light), (falling, down, heavy) = tangent(left), tangent(right)
        bound = np.maximum.reduce([nodes.bound, rising + up * left, falling + down * right])
        for _ in range(MULTIPLIER_STEPS):
            m = np.clip((falling - rising) / np.maximum(up - down, 1e-12), left, right)
            height, slope, offers = tangent(m)
            bound, rises = np.maximum(bound, height + slope * m), slope > 0
            rising[rises], up[rises], light[rises] = height[rises], slope[rises], offers[rises]
            falling[~rises], down[~rises], heavy[~rises] = height[~rises], slope[~rises], offers[~rises]
        return nodes._replace(bound=bound), light, heavy

    def _picked(self, costs: Floats, forced: Floats) -> Offers:
        """The `fewest` cheapest dishes, and up to `most` while they cost less than nothing, within the quotas."""
        costs = costs + FORCED * forced
        rows, offers = np.arange(len(costs))[:, None], np.zeros(costs.shape, dtype=bool)
        for quota in self.quotas:
            ranked = quota.dishes[np.argsort(costs[:, quota.dishes], axis=1)]
            costs[rows, ranked[:, : quota.fewest]] = -FORCED
            costs[rows, ranked[:, quota.most :]] = FORCED
        order = np.argsort(costs, axis=1)[:, : self.most]
        offers[rows, order] = (np.arange(self.most) < self.fewest) | (costs[rows, order] < 0)
        return offers

    def _branches(self, nodes: _Nodes, undecided: Offers) -> list[_Nodes]:
        on_dish = undecided.any(axis=1) & (nodes.high < NARROW * nodes.low)
        wide, narrow = nodes.at(~on_dish), nodes.at(on_dish)
        middle = np.sqrt(wide.low * wide.high)
        dish = np.arange(len(self.draws)) == (undecided[on_dish] * self.draws).argmax(axis=1)[:, None]
        return [
            wide._replace(high=middle),
            wide._replace(low=middle),
            narrow._replace(forced=narrow.forced + dish),
            narrow._replace(forced=narrow.forced - dish),
        ]
