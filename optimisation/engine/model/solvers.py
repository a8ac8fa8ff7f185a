"""One way to call any solver that Pyomo knows."""

import logging
import math
import time
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from ..reading import ProblemError

ABSOLUTE_GAP = 1e-7


@dataclass(frozen=True)
class SolverOutcome:
    """When `solved`, the model's variables hold the solution. `finished` means within the gap asked for."""

    solved: bool = False
    finished: bool = False
    infeasible: bool = False
    bound: float = -math.inf


class Solver:
    """Keeps one solver object, so that a model solved again is sent only its changes."""

    def __init__(self, name: str = "highs", seed: int = 0, *, watch_variables: bool = True) -> None:
        """Without `watch_variables`, bounds may change only through `set_upper_bounds`, and solves start sooner."""
        self.name, self.seed = name, seed
        self.solves = 0
        self._highs_seconds = 0.0
        self._results: Any = None
        self._current = name in SolverFactory
        # Pyomo logs a page of trace for a solver that it cannot find.
        logging.disable(logging.WARNING)
        try:
            self._solver = SolverFactory(name) if self._current else pyo.SolverFactory(name)
            available = self._solver.available() if self._current else self._solver.available(exception_flag=False)
        finally:
            logging.disable(logging.NOTSET)
        if not available:
            raise ProblemError([f"--solver: Pyomo finds no solver {name!r} on this machine; highs is always there"])
        if name == "highs":
            scans = self._solver.config.auto_updates
            scans.update_constraints = scans.update_parameters = scans.update_named_expressions = False
            scans.check_for_new_or_removed_params = False
            scans.update_vars = watch_variables

    def set_upper_bounds(self, bounds: list[tuple[Any, float | None]]) -> None:
        moved = [(variable, bound) for variable, bound in bounds if variable.ub != bound]
        for variable, bound in moved:
            variable.setub(bound)
        if self.solves and moved:
            self._solver.update_variables([variable for variable, _ in moved])

    def solve(self, model: Any, seconds: float, *, integer: bool, gap: float = 0.0) -> SolverOutcome:
        """Minimise the model's objective, which is bounded below. Integer variables' values are the start."""
        if seconds <= 0:
            return SolverOutcome()
        self.solves += 1
        if not self._current:
            return self._solve_by_older_interface(model, seconds)
        options: dict[str, Any] = {}
        if self.name == "highs":
            # HiGHS takes one thread count per process, and times an LP from this object's first solve.
            options = {"threads": 1, "warmstart_discrete_vars": integer}
            options["solver_options"] = {
                "random_seed": self.seed % 2**31,
                "mip_feasibility_tolerance": 1e-7,
                "output_flag": False,
            }
            seconds += 0 if integer else self._highs_seconds
        if "rel_gap" in self._solver.config:
            options |= {"rel_gap": gap, "abs_gap": ABSOLUTE_GAP}
        results = self._solver.solve(
            model, time_limit=seconds, load_solutions=False, raise_exception_on_nonoptimal_result=False, **options
        )
        self._highs_seconds = getattr(results.timing_info, "highs_time", 0.0)
        self._results = results
        ending = results.termination_condition
        if ending in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
            return SolverOutcome(infeasible=True)
        finished = ending == TerminationCondition.convergenceCriteriaSatisfied
        solved = results.incumbent_objective is not None and (integer or finished)
        if solved:
            results.solution_loader.load_vars()
        bound = results.objective_bound if integer else results.incumbent_objective if finished else None
        return SolverOutcome(solved, finished, bound=-math.inf if bound is None else bound)

    def reduced_costs(self, variables: list[Any]) -> list[float]:
        """Of the LP just solved."""
        costs = self._results.solution_loader.get_reduced_costs()
        return [float(costs.get(variable, 0.0)) for variable in variables]

    def _solve_by_older_interface(self, model: Any, seconds: float) -> SolverOutcome:
        results = self._solver.solve(model, load_solutions=False, timelimit=max(1, int(seconds)))
        ending = results.solver.termination_condition
        if ending in (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded):
            return SolverOutcome(infeasible=True)
        finished = ending == pyo.TerminationCondition.optimal
        solved = len(results.solution) > 0
        if solved:
            model.solutions.load_from(results)
        bound = results.problem.lower_bound
        return SolverOutcome(solved, finished, bound=bound if finished and isinstance(bound, float) else -math.inf)


def share_of(deadline: float, share: float) -> float:
    """An earlier deadline, that leaves the rest of the time for later steps."""
    now = time.monotonic()
    return now + share * (deadline - now)
