"""A Pyomo model copied into HiGHS, so that columns can be added to it, which Pyomo's own interface cannot do."""

from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.repn import generate_standard_repn

from ..problem import Floats

Status = highspy.HighsModelStatus
# So that a run that is limited by work, not by time, comes to an end.
MOST_NODES = 100_000


class MasterProblem:
    """Minimises. Pyomo's variables are continuous here unless `make_integer` says otherwise."""

    def __init__(self, model: Any, objective: Any, seconds_left: Callable[[], float]) -> None:
        self.model, self.seconds_left, self.solves = model, seconds_left, 0
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)  # a process may only ever ask for one number
        self.highs.setOptionValue("mip_rel_gap", 1e-7)
        self.highs.setOptionValue("mip_max_nodes", MOST_NODES)
        for callback in (self.highs.cbMipInterrupt, self.highs.cbSimplexInterrupt):
            callback.subscribe(lambda event: event.interrupt() if seconds_left() <= 0 else None)
        self._columns, self._copied = ComponentMap(), ComponentSet()
        columns, costs, constant = self._linear(objective)
        self.highs.changeColsCost(len(columns), columns, costs)
        self.highs.changeObjectiveOffset(constant)
        self.copy_new_rows()

    def column_of(self, variable: Any) -> int:
        if variable not in self._columns:
            self._columns[variable] = self.add_column((), (), 0, *_ends(*variable.bounds))
        return int(self._columns[variable])

    def copy_new_rows(self) -> None:
        for row in self.model.component_data_objects(pyo.Constraint):
            if row not in self._copied:
                self._copied.add(row)
                low, body, high = row.to_bounded_expression(evaluate_bounds=True)
                columns, coefficients, constant = self._linear(body)
                self.add_row(columns, coefficients, *(end - constant for end in _ends(low, high)))

    def add_row(self, columns: Iterable[int], coefficients: Iterable[float], low: float, high: float) -> int:
        self.highs.addRow(low, high, *_sparse(columns, coefficients))
        return int(self.highs.getNumRow()) - 1

    def add_column(
        self, rows: Iterable[int], coefficients: Iterable[float], cost: float = 0, low: float = 0, high: float = np.inf
    ) -> int:
        self.highs.addCol(cost, low, high, *_sparse(rows, coefficients))
        return int(self.highs.getNumCol()) - 1

    def make_integer(self, variables: Iterable[Any]) -> None:
        for column in map(self.column_of, variables):
            self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)

    def solve(self) -> bool:
        """Whether it was solved to the end."""
        self.solves += 1
        self.highs.run()
        return bool(self.highs.getModelStatus() == Status.kOptimal)

    @property
    def infeasible(self) -> bool:
        return bool(self.highs.getModelStatus() == Status.kInfeasible)

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def stopped_early(self) -> bool:
        return self.highs.getModelStatus() in (Status.kInterrupt, Status.kSolutionLimit)

    @property
    def integer_bound(self) -> float:
        return float(self.highs.getInfo().mip_dual_bound)

    def duals(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)

    def load_values(self) -> Floats:
        """Every column's value. Pyomo's variables are set to theirs."""
        values = self.highs.getSolution().col_value
        for variable, column in self._columns.items():
            variable.set_value(values[column], skip_validation=True)
        return np.array(values)

    def _linear(self, expression: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        return [self.column_of(each) for each in terms.linear_vars], list(terms.linear_coefs), float(terms.constant)


def _ends(low: float | None, high: float | None) -> tuple[float, float]:
    return -np.inf if low is None else low, np.inf if high is None else high


def _sparse(indexes: Iterable[int], values: Iterable[float]) -> tuple[int, np.ndarray, Floats]:
    positions = np.fromiter(indexes, dtype=np.int32)
    return len(positions), positions, np.fromiter(values, dtype=float)
