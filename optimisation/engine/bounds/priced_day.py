"""The best whole day at given Lagrange multipliers, as a MIP. Its dual bound is true even if it stops early."""

import numpy as np
import pyomo.environ as pyo

from ..search.clock import Clock
from .day_columns import Columns
from .day_model import DayModel

SEED_COLUMNS = 100
# The scenario rows that good days keep by less than this share of the limit are stated from the start.
NEARLY_BROKEN = 0.03


class PricedDay:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.model = columns, DayModel(columns.relaxation.day)
        for variable in (*self.model.serve, *self.model.uses):
            variable.domain = pyo.NonNegativeIntegers

    def solve(self, clock: Clock) -> tuple[float, bool]:
        """The bound at the columns' multipliers, and whether a better day or a missing row leaves more to do."""
        columns, model, session = self.columns, self.model, self.model.session
        priced, multipliers = columns.priced(), columns.multipliers
        for column in np.argsort(priced)[:SEED_COLUMNS]:
            model.add_broken_cuts(1.0 * columns.days[column], -NEARLY_BROKEN)
        model.minimise(columns.relaxation.costs(multipliers))
        best_known = float(priced.min())
        cutoff = best_known + 1e-6 * max(1.0, abs(best_known))
        session.solve(
            clock, integer=True, objective_bound=cutoff, mip_heuristic_effort=0.0, mip_rel_gap=1e-7, mip_abs_gap=1e-9
        )
        # A known day lies under the cutoff, so "infeasible" can only be a numerical failure, which proves nothing.
        least = -np.inf if session.infeasible else min(session.bound, best_known)
        improved = session.objective is not None and session.objective < best_known - 1e-7
        if improved and not model.add_broken_cuts(served := session.values(model.serve).round(), 1e-6):
            known = len(columns.days)
            columns.add((served > 0)[None])
            improved = len(columns.days) > known
        return columns.relaxation.bound(multipliers, least), improved
