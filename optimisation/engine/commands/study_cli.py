"""The `study` command. docs/command-line.md describes it."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..consistency import MAX_FACTORS, MAX_ITEMS
from ..process import prepare_libraries
from ..reading import ProblemError, read_problem
from ..uncertainty import study
from .arguments import add_run_arguments, between
from .solve_command import refuse, settings_from

HELP = "Run the risk study on a problem file, and print a JSON row per limit."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", type=Path, metavar="PROBLEM", help="a problem as JSON, gzipped or not")
    parser.add_argument("--penalty", choices=list(study.LIMITS), help="default: the problem's own, or else max")
    parser.add_argument("--draws", type=between(int, 1, 1000), default=study.DRAWS, metavar="N")
    parser.add_argument(
        "--limits",
        type=lambda text: [between(float, 0.0, 1.0)(limit) for limit in text.split(",")],
        help="such as 0,0.05,0.1",
    )
    parser.add_argument("--scenarios", type=between(int, 1, MAX_ITEMS["scenarios"]), metavar="N", help="in each draw")
    add_run_arguments(parser, study.SECONDS_A_POINT, "the time for each point (default: %(default)g)")


def run(options: Mapping[str, Any]) -> int:
    """Returns the exit code."""
    prepare_libraries()
    try:
        problem, settings = read_problem(options["problem"]), settings_from(options)
        if (options["scenarios"] or 0) * problem.amounts.size > MAX_FACTORS:
            raise ProblemError([f"--scenarios: scenarios × dishes × nutrients may be at most {MAX_FACTORS:,}"])
    except ProblemError as error:
        return refuse(error)
    penalty = options["penalty"] or ("max" if problem.risk.penalty == "none" else problem.risk.penalty)
    chains = [[study.DETERMINISTIC], *study.study_points(penalty, options["draws"], options["limits"])]
    count = sum(map(len, chains))
    print(f"{count} points, at most {count * settings.seconds:.0f} s in all", file=sys.stderr)
    if settings.method == "auto":
        from ..solve import warm_up

        # A first compilation would otherwise use up the first points' time.
        warm_up(problem)
    results = {}
    for point, result in study.run_study(problem, chains, settings, options["scenarios"]):
        results[point] = result
        place = "deterministic" if point == study.DETERMINISTIC else f"draw {point.draw + 1}, limit {point.limit:g}"
        print(f"{place}: {f'total cost {result.total_cost:.2f}' if result.menu else result.status}", file=sys.stderr)
    print(json.dumps(study.table(results), indent=1))
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="manage.py study", description=HELP)
    add_arguments(parser)
    return run(vars(parser.parse_args(argv)))
