"""A menu put together from the columns, for problems such as the paper's, whose days only weekly rules couple."""

import numpy as np
import pyomo.environ as pyo

from ..problem import WEEK
from ..search.clock import Clock
from ..search.rules import Assignment, Rules
from .day_columns import Columns
from .highs import HighsSession, weighted_sum

MOST_COLUMNS = 400
MOST_NODES = 2000


def has_interchangeable_days(rules: Rules) -> bool:
    """Whether any valid day may stand anywhere, as often as the weekly rules allow."""
    by_day = [rules.allowed, rules.required, *(ends for row in rules.day_rows for ends in (row.low, row.high))]
    return all(limit.span == 1 for limit in rules.limits) and all((each == each[0]).all() for each in by_day)


def compose(rules: Rules, columns: Columns, clock: Clock) -> tuple[Assignment | None, int]:
    """The best choice of columns for each week, if there is one, and how many solves it took."""
    days = np.array([columns.days[column] for column in np.argsort(columns.priced())[:MOST_COLUMNS]])
    weeks: dict[int, Assignment] = {}
    lengths = [min(WEEK, rules.days - first) for first in range(0, rules.days, WEEK)]
    for week, length in enumerate(lengths):
        if length in weeks:
            continue
        model = pyo.ConcreteModel("week")
        model.times = pyo.Var(range(len(days)), domain=pyo.NonNegativeIntegers, bounds=(0, length))
        times = list(model.times.values())
        model.rows = pyo.ConstraintList()
        model.rows.add(sum(times) == length)
        for row in rules.week_rows:
            ends = [None if np.isinf(end) else float(end) for end in (row.low[week], row.high[week])]
            if ends != [None, None]:
                use = weighted_sum(np.einsum("cs,s->c", days, row.coefficients), times)
                model.rows.add((ends[0], use, ends[1]))
        model.objective = pyo.Objective(expr=weighted_sum(rules.objectives(days), times))
        session = HighsSession(model)
        session.solve(clock, integer=True, mip_rel_gap=1e-7, mip_max_nodes=MOST_NODES)
        if session.objective is None:
            return None, len(weeks) + 1
        weeks[length] = np.repeat(days, session.values(times).round().astype(int), axis=0)
    return np.concatenate([weeks[length] for length in lengths]), len(weeks)
