"""From the rules to the kernel's arrays."""

import numpy as np

from ..problem import TOLERANCE, WEEK, Floats
from .kernel.arrays import (
    CANDIDATES,
    FIGURES,
    GOALS,
    MOVE_DRAWS,
    Integers,
    Singles,
    State,
    StationState,
    StationTables,
    Tables,
)
from .kernel.lanes import WIDTH
from .rules import Indexes, LinearRule, Rules, Stations

# The checker forgives TOLERANCE. The search takes half, and leaves the rest for its float32 rounding.
SLACK = TOLERANCE / 2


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


def _indexes(values: object) -> Integers:
    return np.array(values, dtype=np.uint32, order="C")


def _goal_rows(rules: Rules) -> list[LinearRule]:
    lengths = np.bincount(np.arange(rules.days) // rules.goal_days).astype(float)
    return [LinearRule(shares, np.full(len(lengths), -np.inf), lengths, basis="cooked") for shares in rules.goal_shares]


def tables_of(rules: Rules) -> Tables:
    days, risk, nothing = rules.days, rules.risk, rules.size
    blocks = {"day": rules.day_rows, "week": rules.week_rows, "menu": rules.menu_rows}
    blocks[rules.goals_per] = _goal_rows(rules) + blocks[rules.goals_per]
    day_end, week_end, menu_end = np.cumsum([_padded(len(rows)) for rows in blocks.values()]).tolist()
    starts = {"day": 0, "week": day_end, "menu": week_end}
    when = {"day": slice(days), "week": slice(days, -1), "menu": slice(-1, None)}
    dishes, sides, scenarios = risk.amounts.shape
    columns, periods, goal_column = menu_end + _padded(sides), days + -(-days // WEEK) + 1, starts[rules.goals_per]

    coefficients = _zeros(nothing + 1, menu_end)
    low, high, is_rule = _zeros(periods, columns), _zeros(periods, columns), _zeros(1, columns)
    low[:], high[:], is_rule[:] = -np.inf, np.inf, 1
    is_rule[0, goal_column : goal_column + GOALS] = 0
    unit, structural = np.ones(columns, dtype=np.float32), np.zeros(columns, dtype=bool)
    bases, usual = np.full(menu_end, "offered"), rules.usual_servings
    for span, rows in blocks.items():
        for column, row in enumerate(rows, starts[span]):
            coefficients[:nothing, column], bases[column] = row.coefficients, row.basis
            unit[column] = _typical(row.coefficients * (1 if row.basis == "offered" else usual))
            structural[column] = row.structural
            low[when[span], column] = row.low - SLACK * np.maximum(np.abs(row.low), unit[column] / 2)
            high[when[span], column] = row.high + SLACK * np.maximum(np.abs(row.high), unit[column] / 2)
    high[:days, menu_end : menu_end + sides] = risk.allowed + risk.tolerance / 2
    usual_of_dish = np.ones(dishes)
    usual_of_dish[rules.dish] = usual
    unit[menu_end : menu_end + sides] = [_typical(risk.amounts[:, side, 0] * usual_of_dish) for side in range(sides)]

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

    tables = Tables(
        day_end=day_end,
        week_end=week_end,
        menu_end=menu_end,
        goal_column=goal_column,
        goal_days=rules.goal_days,
        coefficients=coefficients,
        low=low,
        high=high,
        is_rule=is_rule,
        unit=unit,
        structural=structural,
        goal_shares=np.ascontiguousarray(np.vstack([rules.goal_shares.T, np.zeros(GOALS)])),
        dish=_indexes(dish),
        meal=_indexes(np.append(rules.meal, 0)),
        course=_indexes(np.append(rules.course, nothing)),
        slot=_indexes(np.append(slot, 0)),
        at_meal=_indexes(serving_at[dish]),
        scenario_amounts=scenario_amounts,
        risk_bound=risk_bound,
        probabilities=risk.probabilities.astype(np.float32),
        expected=risk.expected,
        first_limit=_indexes(first_limit),
        own_limit=_indexes(own_limit),
        limits=_indexes(limit_numbers[order]),
        most=_indexes([limit.most for limit in rules.limits] + [1]),
        span=_indexes([limit.span for limit in rules.limits] + [1]),
        distance=_indexes(np.minimum(distance, days - distance) if rules.cyclic else distance),
        stations=None,
    )
    return tables if rules.stations is None else _with_stations(tables, rules, rules.stations, bases)


def _with_stations(tables: Tables, rules: Rules, stations: Stations, bases: np.ndarray) -> Tables:
    """Split what each term adds into the part that follows its share and the part that does not."""
    pull = stations.draw * stations.take
    whole, shared = (_zeros(len(stations.serving), tables.menu_end) for _ in range(2))
    for basis, whole_servings, shared_servings in (
        ("offered", np.ones(len(pull)), np.zeros(len(pull))),
        ("eaten", stations.draw == 0, pull),
        ("cooked", stations.cooked_whole, stations.cooked_shared),
    ):
        coefficients = tables.coefficients[stations.serving][:, bases == basis]
        whole[:, bases == basis] = coefficients * whole_servings[:, None]
        shared[:, bases == basis] = coefficients * shared_servings[:, None]
    shape = (rules.days, int(tables.slot.max()) + 1)
    least, most, fixed = np.zeros(shape), np.full(shape, np.inf), np.zeros(shape, dtype=np.int32)
    for row in rules.day_rows:
        if row.structural and row.coefficients.any():
            slot = tables.slot[row.coefficients.argmax()]
            least[:, slot], most[:, slot] = row.low, row.high
    days, servings = np.nonzero(rules.required)
    np.add.at(fixed, (days, tables.slot[servings]), 1)
    goal_shares = tables.goal_shares[stations.serving]
    return tables._replace(
        coefficients=whole,
        goal_shares=goal_shares * stations.cooked_whole[:, None],
        stations=StationTables(
            term=_indexes(stations.term),
            draw=stations.draw,
            pull=pull.astype(np.float32),
            shared=shared,
            shared_goal_shares=goal_shares * stations.cooked_shared[:, None],
            least=least.clip(0, rules.size).astype(np.int32),
            most=most.clip(0, rules.size).astype(np.int32),
            fixed=fixed,
        ),
    )


def goal_periods(tables: Tables, days: Indexes) -> Indexes:
    """The period over which each of these days is held against the goals."""
    if tables.goal_column < tables.day_end:
        return days
    is_weekly = tables.goal_column < tables.week_end
    return len(tables.distance) + days // WEEK if is_weekly else np.full(len(days), len(tables.low) - 1)


def with_goals_as_rules(tables: Tables, totals: Singles) -> Tables:
    """Tables under which no menu is valid that overshoots any goal by more than the menu with these totals."""
    high, is_rule = _zeros(*tables.high.shape), _zeros(*tables.is_rule.shape)
    goals = slice(tables.goal_column, tables.goal_column + GOALS)
    high[:], is_rule[:] = tables.high, 1
    high[:, goals] = np.maximum(high[:, goals], totals[:, goals] * np.float32(1 + SLACK))
    return tables._replace(high=high, is_rule=is_rule)


def _empty_station_state(tables: Tables) -> StationState:
    places, most_members = tables.stations.least.size, int(np.bincount(tables.slot).max())
    return StationState(
        shared_cost=_zeros(len(tables.stations.draw)),
        members=np.zeros((places, most_members), dtype=np.uint32),
        sizes=np.zeros(places, dtype=np.int32),
        figures=np.zeros((places, len(FIGURES))),
        means=_zeros(places, tables.menu_end),
        totals=_zeros(places, tables.menu_end),
        scenario_totals=_zeros(places, tables.scenario_amounts.shape[1]),
        eaten=_zeros(most_members),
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
        day_goal_shares=np.zeros((days, GOALS)),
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
        stations=None if tables.stations is None else _empty_station_state(tables),
    )
