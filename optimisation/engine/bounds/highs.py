"""HiGHS through Pyomo, as the bounds need it: with duals, and stopping when the run does."""

import logging
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..problem import Floats
from ..search.clock import Clock

# Pyomo takes our own interrupt for an unknown status, and warns of it.
logging.getLogger(Highs.__module__).addFilter(lambda record: "kInterrupt" not in record.getMessage())


def weighted_sum(coefficients: Floats, variables: Iterable[Any]) -> LinearExpression:
    """Always an expression, even when every coefficient is zero, so that a row made of it is still a row."""
    terms = [term for term in zip(coefficients.tolist(), variables, strict=True) if term[0]]
    return LinearExpression([MonomialTermExpression(term) for term in terms])


class HighsSession:
    """One model in one solver object, which is sent only the changes between solves."""

    def __init__(self, model: Any) -> None:
        self.model, self.solves = model, 0
        self._solver = Highs()
        updates = self._solver.config.auto_updates
        updates.update_constraints = updates.update_named_expressions = False
        self._clock: Clock | None = None
        self._results: Any = None

    def solve(self, clock: Clock, *, integer: bool = False, **options: Any) -> bool:
        """Whether the solve finished. On a repeatable clock only `options` limit it."""
        if not self.solves:
            self._solver.set_instance(self.model)
            # Pyomo offers no way to interrupt a solve, so this goes to the highspy object behind it.
            highs = self._solver._solver_model
            for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
                callback.subscribe(self._interrupt_when_due)
        self._clock = clock
        self.solves += 1
        # HiGHS times an LP from this object's first solve.
        spent = 0.0 if integer else self._solver._solver_model.getRunTime()
        self._results = self._solver.solve(
            self.model,
            time_limit=math.inf if clock.repeatable else spent + clock.left,
            threads=1,  # a process may only ever ask for one number
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            warmstart_discrete_vars=options.pop("warm_start", False),
            solver_options={"output_flag": False, **options},
        )
        return bool(self._results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied)

    def _interrupt_when_due(self, event: Any) -> None:
        if self._clock is not None and self._clock.stopped:
            event.interrupt()

    @property
    def infeasible(self) -> bool:
        endings = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)
        return self._results.termination_condition in endings

    @property
    def objective(self) -> float | None:
        return self._results.incumbent_objective

    @property
    def bound(self) -> float:
        """Of an integer solve, finished or not."""
        return -math.inf if self._results.objective_bound is None else self._results.objective_bound

    def values(self, variables: Sequence[Any]) -> Floats:
        found = self._results.solution_loader.get_vars(variables)
        return np.array([found.get(variable, 0.0) for variable in variables])

    def duals(self, constraints: Sequence[Any]) -> Floats:
        found = self._results.solution_loader.get_duals(constraints) if constraints else {}
        return np.array([found[constraint] for constraint in constraints])
