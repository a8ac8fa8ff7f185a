"""The rules and a thread's state as the flat arrays that the kernel reads.

Rows of all kinds share one axis of *columns*, in four blocks that are each padded to whole vectors: the rows of a day,
of a week and of the menu, and the risk sides. The two goals come first in the block of their span. Days, then weeks,
then the whole menu share one axis of *periods*. One more serving than the rules have, all zeros, stands for "nothing",
so that adding and dropping are replacements too.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problem import Floats

Flags = NDArray[np.bool_]
Singles = NDArray[np.float32]
Integers = NDArray[np.integer[Any]]  # unsigned where they index, which spares numba the test for negative indexes

GOALS = 2
CANDIDATES = 256  # in each candidate list
MOVE_DRAWS = 256
# A slot's figures: its sum of draws, the part of its cost that depends on shares, its cost, and its goal shares.
DRAWS, MEAN_COST, COST, DAILY, MAIN = FIGURES = range(5)


class StationTables(NamedTuple):
    """A *term* is a serving under one entry of its course. Off stations a serving's term has its own number.

    `Tables.coefficients` and `Tables.goal_shares` are then by term, and hold what a dish adds whatever its share.
    The arrays here named `shared` hold what it would add on top with all the guests, times its draw.
    """

    term: Integers  # [day, serving]
    draw: Floats  # [term]
    pull: Singles  # [term]: the draw times the servings eaten with all the guests
    shared: Singles  # [term, column]
    shared_goal_shares: Floats  # [term, goal]
    least: Integers  # [day, slot]: dishes on offer
    most: Integers
    fixed: Integers  # [day, slot]: required servings


class StationState(NamedTuple):
    """Each slot's servings and sums. A *place* is a slot on a day."""

    shared_cost: Singles  # [term]
    members: Integers  # [place, member], the required servings first
    sizes: Integers  # [place]
    figures: Floats  # [place, FIGURES]
    means: Singles  # [place, column]: the part of the totals that depends on shares
    totals: Singles
    scenario_totals: Singles
    eaten: Singles  # [member]: scratch space


class Tables(NamedTuple):
    """The rules, which no walk changes."""

    day_end: int  # where the block of day rows ends
    week_end: int
    menu_end: int
    goal_column: int  # the first of the two
    goal_days: int  # the length of their span
    coefficients: Singles  # [serving, column], up to menu_end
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
    stations: Any  # StationTables, or None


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
    penalty: Singles  # [period]: of its rows
    risk_penalty: Singles  # [day]
    broken: Flags  # [period]
    day_cost: Floats
    day_goal_shares: Floats  # [day, goal]
    day_overshoot: Floats  # [day]: an equal part of its span's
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
    stations: Any  # StationState, or None


class Replacement(NamedTuple):
    """On `day`, the serving `new` takes the place of `old`. Either may be nothing."""

    day: int
    old: int
    new: int
