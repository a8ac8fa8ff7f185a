"""The usual way: all of the model, handed to HiGHS or to CP-SAT. Run as a module, since the two clash in one process.

Both read the MPS file that `solve --write` exports, so they get the very model that the exact method solves.
"""

import argparse
import json
import math
import os
import re
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from optimisation.engine.problem import Problem
from optimisation.engine.reading import read_problem
from optimisation.engine.servable import menu_of, pinned

SERVING = re.compile(r"serve\((\d+)_(\d+)_(\d+)\)")
CP_SAT_SOLUTION = re.compile(r"#\d+\s+\S+\s+best:(\S+)")
# CP-SAT has only integers. This many steps to the unit stand in for the model's few continuous variables.
CP_SAT_STEPS = 10_000


class Answer(NamedTuple):
    values: Iterable[tuple[str, float]] | None
    bound: float
    optimal: bool


def solve_in_highs(model: Path, seconds: float, threads: int, seed: int, report: Callable[[float], None]) -> Answer:
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "time_limit": seconds, "threads": threads, "random_seed": seed}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(model))
    highs.cbMipImprovingSolution.subscribe(lambda event: report(event.data_out.objective_function_value))
    highs.run()
    solution = highs.getSolution()
    values = zip(highs.getLp().col_names_, solution.col_value, strict=True) if solution.value_valid else None
    return Answer(values, highs.getInfo().mip_dual_bound, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def solve_in_cp_sat(model: Path, seconds: float, threads: int, seed: int, report: Callable[[float], None]) -> Answer:
    from ortools.linear_solver.python import model_builder

    def read_log() -> None:
        with os.fdopen(log) as lines:
            for line in lines:
                if found := CP_SAT_SOLUTION.match(line):
                    report(float(found[1]))

    # The model builder's own log callback cannot be set from Python, so its log is read from standard output.
    log, output = os.pipe()
    os.dup2(output, 1)
    threading.Thread(target=read_log, daemon=True).start()
    built, solver = model_builder.Model(), model_builder.Solver("sat")
    if not built.import_from_mps_file(str(model)):
        raise ValueError(f"CP-SAT cannot read {model}")
    _allow_for_rounded_shares(built.helper)
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(
        f"num_workers:{threads} random_seed:{seed} mip_var_scaling:{CP_SAT_STEPS} mip_max_bound:1e10 "
        "log_search_progress:true log_to_stdout:true"
    )
    solver.enable_output(True)
    status = solver.solve(built)
    if status not in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE):
        return Answer(None, -math.inf, optimal=False)
    values = [(variable.name, solver.value(variable)) for variable in built.get_variables()]
    # With scaled variables, the bound that it reports can lie above its own optimum. So it is left out.
    return Answer(values, -math.inf, status == model_builder.SolveStatus.OPTIMAL)


def _allow_for_rounded_shares(model: Any) -> None:
    """A share such as a third lies between two steps, so the rows that define shares give way by their rounding."""
    for row in range(model.num_constraints()):
        if "station_shares" in model.constraint_name(row):
            terms = zip(model.constraint_var_indices(row), model.constraint_coefficients(row), strict=True)
            rounding = sum(abs(factor) for at, factor in terms if not model.var_is_integral(at)) / CP_SAT_STEPS
            model.set_constraint_lower_bound(row, model.constraint_lower_bound(row) - rounding)
            model.set_constraint_upper_bound(row, model.constraint_upper_bound(row) + rounding)


PEERS = {"highs": solve_in_highs, "cp-sat": solve_in_cp_sat}


def _menu_json(problem: Problem, values: Iterable[tuple[str, float]]) -> dict[str, Any]:
    mask = pinned(problem)
    for name, value in values:
        if value > 0.5 and (serving := SERVING.fullmatch(name)):
            mask[tuple(map(int, serving.groups()))] = True
    return menu_of(problem, mask).to_json()


def _main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    for name, kind in (("problem", Path), ("model", Path), ("seconds", float), ("threads", int), ("seed", int)):
        parser.add_argument(name, type=kind)
    for name in ("--progress", "--result"):
        parser.add_argument(name, type=Path, required=True)
    options = parser.parse_args()
    problem = read_problem(options.problem)
    aims_at_appeal = problem.goals.aim == "appeal"
    with options.progress.open("w") as lines:

        def report(objective: float) -> None:
            # The exported objective is then minus the appeal, unless overshoot outweighs it.
            appeal = {"appeal": max(0.0, -objective)} if aims_at_appeal else {}
            print(json.dumps({"objective": objective, **appeal}), file=lines, flush=True)

        answer = PEERS[options.peer](options.model, options.seconds, options.threads, options.seed, report)
    menu = None if answer.values is None else _menu_json(problem, answer.values)
    status = "not_found" if menu is None else "optimal" if answer.optimal else "valid"
    bound = answer.bound if math.isfinite(answer.bound) and not aims_at_appeal else None
    options.result.write_text(json.dumps({"status": status, "bound": bound, "menu": menu}))


if __name__ == "__main__":
    _main()
