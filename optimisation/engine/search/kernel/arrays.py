"""The rules and a thread's state as the flat arrays that the kernel reads.

Rows of all kinds share one axis of *columns*, in three blocks that are each padded to whole vectors: the day rows (the
two goals first), the week rows, and the risk sides. Days and then weeks share one axis of *periods*. One more serving
than the rules have, all zeros, stands for "nothing", so that adding and dropping are replacements too.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problem import TOLERANCE, WEEK, Floats
from ..rules import Flags, LinearRule, Rules
from .lanes import WIDTH

Singles = NDArray[np.float32]
Integers = NDArray[np.integer[Any]]  # unsigned where they index, which spares numba the test for negative indexes

GOALS = 2
CANDIDATES = 256  # in each candidate list
MOVE_DRAWS = 256
# The checker forgives TOLERANCE. The search takes half, and leaves the rest for its float32 rounding.
SLACK = TOLERANCE / 2


class Tables(NamedTuple):
    """The rules, which no walk changes."""

    day_end: int  # where the block of day rows ends
    week_end: int
    coefficients: Singles  # [serving, column], up to week_end
    low: Singles  # [period, column]
    high: Singles
    is_rule: Singles  # [1, column]: 0 for the goals, which a valid menu may overshoot
    unit: Singles  # [column]: about what one dish adds
    structural: Flags  # [column]
    goal_shares: Floats  # [serving, goal]
    dish: Integers  # [serving]
    meal: Integers
    course: Integers
    slot: Integers  # the serving's (meal, course) pair, numbered
    at_meal: Integers  # [serving, meal]: the same dish at that meal, or nothing
    scenario_amounts: Singles  # [dish, (block of sides, scenario, lane)]
    risk_bound: Singles  # [1, side]
    probabilities: Singles
    expected: bool
    first_limit: Integers  # [serving + 1]: where its entries in `limits` start
    limits: Integers
    own_limit: Integers  # [serving]: the first of them, or a last limit that holds nothing
    most: Integers  # [limit]
    span: Integers
    distance: Integers  # [day, day]


class State(NamedTuple):
    """One thread's menu, with its running totals and penalty weights."""

    random: NDArray[np.uint64]
    cost: Singles  # [day, serving]: the score, and whatever prices a caller adds
    addable: Flags  # [day, serving]: allowed and not yet served
    served: Integers  # [day, place], the required servings first
    counts: Integers  # [day]
    fixed: Integers  # [day]: how many places are required servings
    totals: Singles  # [period, column]
    scenario_totals: Singles  # [day, as scenario_amounts]
    weight: Singles  # [period, column]: what one unit outside the row's range costs
    least_weight: Singles  # [1, column]
    most_weight: Singles
    penalty: Singles  # [period]: of its day or week rows
    risk_penalty: Singles  # [day]
    broken: Flags  # [period]
    day_cost: Floats
    day_overshoot: Floats
    in_window: Integers  # [limit, day]: the limit's servings within its span of the day
    clashes: Integers  # [limit]
    limit_weight: Singles
    faults: Integers  # [1]: broken periods and clashes
    candidates: Integers  # [slot, then meal; CANDIDATES]: the candidate lists, from which moves draw dishes
    moves: Integers  # [MOVE_DRAWS]: positions in the table of moves
    taken: Singles  # [serving]: how often a move lately brought it in
    best_served: Integers  # the best valid menu since `best` was last reset
    best_count: Integers
    best: Floats  # its overshoot and its cost
    stale_value: Floats  # [1]: menus of this `value_of` are passed over, being those that the walk set out from


class Replacement(NamedTuple):
    """On `day`, the serving `new` takes the place of `old`. Either may be nothing."""

    day: int
    old: int
    new: int


def _padded(count: int) -> int:
    return -(-count // WIDTH) * WIDTH


def _zeros(*shape: int) -> Singles:
    """Aligned with the cache lines, so that no vector straddles two."""
    size = int(np.prod(shape))
    spare = np.zeros(size + WIDTH, dtype=np.float32)
    start = -spare.ctypes.data % (4 * WIDTH) // 4
    return spare[start : start + size].reshape(shape)


def _typical(values: Floats) -> float:
    sizes = np.abs(values)
    return float((sizes**2).sum() / sizes.sum()) if sizes.any() else 1.0


def tables_of(rules: Rules) -> Tables:
    days, risk, nothing = rules.days, rules.risk, rules.size
    goals = [LinearRule(shares, np.full(days, -np.inf), np.ones(days)) for shares in rules.goal_shares]
    day_end = _padded(GOALS + len(rules.day_rows))
    week_end = day_end + _padded(len(rules.week_rows))
    dishes, sides, scenarios = risk.amounts.shape
    columns, periods = week_end + _padded(sides), days + -(-days // WEEK)

    coefficients = _zeros(nothing + 1, week_end)
    low, high, is_rule = _zeros(periods, columns), _zeros(periods, columns), _zeros(1, columns)
    low[:], high[:], is_rule[0, GOALS:] = -np.inf, np.inf, 1
    unit, structural = np.ones(columns, dtype=np.float32), np.zeros(columns, dtype=bool)
    for start, rows, when in ((0, goals + rules.day_rows, slice(days)), (day_end, rules.week_rows, slice(days, None))):
        for column, row in enumerate(rows, start):
            coefficients[:nothing, column] = row.coefficients
            unit[column], structural[column] = _typical(row.coefficients), row.structural
            low[when, column] = row.low - SLACK * np.maximum(np.abs(row.low), unit[column] / 2)
            high[when, column] = row.high + SLACK * np.maximum(np.abs(row.high), unit[column] / 2)
    high[:days, week_end : week_end + sides] = risk.allowed + risk.tolerance / 2
    unit[week_end : week_end + sides] = [_typical(risk.amounts[:, side, 0]) for side in range(sides)]

    scenario_amounts = _zeros(dishes + 1, _padded(sides) * scenarios)
    by_block = scenario_amounts.reshape(dishes + 1, _padded(sides) // WIDTH, scenarios, WIDTH)
    for side in range(sides):
        by_block[:dishes, side // WIDTH, :, side % WIDTH] = risk.amounts[:, side]
    risk_bound = _zeros(1, _padded(sides))
    # A large unit penalty magnifies the rounding, but not what the checker forgives.
    risk_bound[0, :sides] = risk.bound - np.maximum(0, SLACK * np.abs(risk.bound) - risk.tolerance / 2)

    dish = np.append(rules.dish, dishes)
    serving_at = np.full((dishes + 1, rules.meal.max(initial=0) + 1), nothing)
    serving_at[rules.dish, rules.meal] = np.arange(nothing)
    slot = np.unique(rules.meal * (nothing + 1) + rules.course, return_inverse=True)[1]
    limited = np.concatenate([np.empty(0, dtype=np.intp), *(limit.servings for limit in rules.limits)])
    limit_numbers = np.repeat(np.arange(len(rules.limits)), [len(limit.servings) for limit in rules.limits])
    order = np.argsort(limited, kind="stable")
    distance = np.abs(np.subtract.outer(np.arange(days), np.arange(days)))

    first_limit = np.searchsorted(limited[order], np.arange(nothing + 2))
    own_limit = np.full(nothing + 1, len(rules.limits))
    np.minimum.at(own_limit, limited, limit_numbers)

    def integers(values: object) -> Integers:
        return np.array(values, dtype=np.uint32, order="C")

    return Tables(
        day_end=day_end,
        week_end=week_end,
        coefficients=coefficients,
        low=low,
        high=high,
        is_rule=is_rule,
        unit=unit,
        structural=structural,
        goal_shares=np.ascontiguousarray(np.vstack([rules.goal_shares.T, np.zeros(GOALS)])),
        dish=integers(dish),
        meal=integers(np.append(rules.meal, 0)),
        course=integers(np.append(rules.course, nothing)),
        slot=integers(np.append(slot, 0)),
        at_meal=integers(serving_at[dish]),
        scenario_amounts=scenario_amounts,
        risk_bound=risk_bound,
        probabilities=risk.probabilities.astype(np.float32),
        expected=risk.expected,
        first_limit=integers(first_limit),
        own_limit=integers(own_limit),
        limits=integers(limit_numbers[order]),
        most=integers([limit.most for limit in rules.limits] + [1]),
        span=integers([limit.span for limit in rules.limits] + [1]),
        distance=integers(np.minimum(distance, days - distance) if rules.cyclic else distance),
    )


def empty_state(tables: Tables, seed: int) -> State:
    days, servings, limits = len(tables.distance), len(tables.dish), len(tables.most)
    periods, columns = tables.low.shape
    return State(
        random=np.array([seed], dtype=np.uint64),
        cost=_zeros(days, servings),
        addable=np.zeros((days, servings), dtype=bool),
        served=np.zeros((days, servings), dtype=np.uint32),
        counts=np.zeros(days, dtype=np.int32),
        fixed=np.zeros(days, dtype=np.int32),
        totals=_zeros(periods, columns),
        scenario_totals=_zeros(days, tables.scenario_amounts.shape[1]),
        weight=_zeros(periods, columns),
        least_weight=_zeros(1, columns),
        most_weight=_zeros(1, columns),
        penalty=_zeros(periods),
        risk_penalty=_zeros(periods),
        broken=np.zeros(periods, dtype=bool),
        day_cost=np.zeros(days),
        day_overshoot=np.zeros(days),
        in_window=np.zeros((limits, days), dtype=np.int32),
        clashes=np.zeros(limits, dtype=np.int32),
        limit_weight=_zeros(limits),
        faults=np.zeros(1, dtype=np.int32),
        candidates=np.zeros((tables.slot.max() + 1 + tables.at_meal.shape[1], CANDIDATES), dtype=np.uint32),
        moves=np.zeros(MOVE_DRAWS, dtype=np.uint32),
        taken=_zeros(servings),
        best_served=np.zeros((days, servings), dtype=np.uint32),
        best_count=np.zeros(days, dtype=np.int32),
        best=np.full(2, np.inf),
        stale_value=np.full(1, np.inf),
    )
