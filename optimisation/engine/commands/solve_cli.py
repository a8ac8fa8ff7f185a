"""The `solve` command. docs/command-line.md describes it.

The engine is imported only once the arguments are read: its libraries take their settings at import.
"""

import argparse
import logging
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..process import exit_with_parent, prepare_libraries
from .arguments import add_run_arguments, between, day_numbers

HELP = "Plan a menu for a problem file. Exits 0: valid menu; 2: bad input; 3: proved impossible; 4: none found in time."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", nargs="?", type=Path, metavar="PROBLEM", help="a problem as JSON, gzipped or not")
    add_run_arguments(parser, 30.0, "the time limit (default: 30)")
    parser.add_argument("--out", type=Path, metavar="MENU", help="write the menu here")
    parser.add_argument("--result", type=Path, metavar="FILE", help="write the whole result here, menu included")
    parser.add_argument("--progress", type=Path, metavar="FILE", help="write progress here, as JSON lines")
    parser.add_argument("--write", type=Path, metavar="MODEL", help="first export the whole model, as .mps or .lp")
    parser.add_argument(
        "--confidence",
        type=between(float, 0.5, 0.999),
        metavar="SHARE",
        help="the share of days on which the allowed miss must hold on fresh draws, such as 0.95",
    )
    replanning = parser.add_argument_group("replanning")
    replanning.add_argument("--start", type=Path, metavar="MENU", help="start from this menu")
    replanning.add_argument("--fewest-changes", action="store_true", help="stay as close to the start as possible")
    replanning.add_argument("--free-days", type=day_numbers, metavar="DAYS", help="change only these, such as 3,8-14")
    replanning.add_argument(
        "--free-meals",
        type=lambda text: text.split(","),
        metavar="MEALS",
        help="change only these, such as lunch,dinner",
    )
    replanning.add_argument("--free", type=Path, metavar="FILE", help="change only these: a JSON list of [day, meal]")
    parser.add_argument("--warm-up", action="store_true", help="compile the search, and solve nothing")
    parser.add_argument("--clock-after-loading", action="store_true", help="leave start-up out of the seconds")
    parser.add_argument("--exit-with-parent", action="store_true", help="end when the process that started this ends")


def run(options: Mapping[str, Any], started: float | None = None) -> int:
    """Returns the exit code."""
    started = started or time.monotonic()
    if options["exit_with_parent"]:
        exit_with_parent()
    prepare_libraries()
    if options["warm_up"]:
        from ..solve import warm_up

        warm_up()
        return 0
    from .solve_command import solve_command

    return solve_command(options, started)


def main(argv: Sequence[str] | None = None) -> int:
    started = time.monotonic()
    # Without a root handler Pyomo prints its warnings to standard output, into the JSON.
    logging.basicConfig()
    parser = argparse.ArgumentParser(prog="manage.py solve", description=HELP)
    add_arguments(parser)
    return run(vars(parser.parse_args(argv)), started)
