"""The benchmark's command line."""

import argparse
import json
import os
import platform
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from optimisation.engine.reading import ProblemError, read_problem

from .measuring import Measurement, warm_up_seconds
from .peers import PEERS
from .report import markdown
from .starter_problems import STARTER_PROBLEMS, draw_starter_problems
from .suites import PARTS, Bench, name_of

HELP = "Compare the engine with the whole model in HiGHS and in CP-SAT."
BAD_INPUT = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="PROBLEM", help="problem files; without any, the starter problems")
    add("--starter", nargs="+", choices=STARTER_PROBLEMS, help="draw these problems from the starter catalogue")
    add("--draw", type=int, default=0, metavar="SEED", help="the seed of the starter problems' prices and scenarios")
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="what to measure (default: all)")
    add("--seconds", nargs="+", type=float, default=[10.0, 60.0], help="the engine's time limits (default: 10 60)")
    add("--seeds", type=int, default=5, help="runs of the engine for each problem and limit (default: 5)")
    add("--dependable-seeds", type=int, default=20, help="runs up to a first menu for each problem (default: 20)")
    add("--peers", nargs="+", choices=PEERS, default=list(PEERS), help="default: both")
    add("--peer-seconds", type=float, default=300.0, help="the peers' time limit (default: 300)")
    add("--baseline", type=Path, metavar="FOLDER", help="another checkout, to compare moves a second with")
    add("--threads", type=int, default=os.cpu_count() or 1, help="for every contender (default: all cores)")
    add("--out", type=Path, default=Path("benchmark-results"), metavar="FOLDER", help="for the JSON, tables and plot")
    add("--add", action="store_true", help="keep the folder's earlier runs, except those that are measured again")


def run(options: Mapping[str, Any]) -> int:
    if faults := _faults(options):
        print("Bad input:", *faults, sep="\n  ", file=sys.stderr)
        return BAD_INPUT
    from .plot import draw

    out: Path = options["out"]
    out.mkdir(parents=True, exist_ok=True)
    record, machine = out / "runs.json", _machine(options["threads"])
    runs = (
        [Measurement(**each) for each in json.loads(record.read_text())["runs"]]
        if options["add"] and record.exists()
        else []
    )
    warm_up_seconds(cold=False)
    with tempfile.TemporaryDirectory() as scratch:
        bench = _bench(options, Path(scratch))
        for part in options["parts"]:
            for ended in PARTS[part](bench):
                print(f"{part} {ended.problem} {ended.contender} seed {ended.seed}: {ended.status}", file=sys.stderr)
                runs = [*(each for each in runs if _identity(each) != _identity(ended)), ended]
                record.write_text(json.dumps({"machine": machine, "runs": [asdict(each) for each in runs]}))
    tables = markdown(runs, machine)
    (out / "tables.md").write_text(tables, encoding="utf-8")
    draw(runs, out / "objective.png")
    print(tables)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m optimisation.benchmark", description=HELP)
    add_arguments(parser)
    return run(vars(parser.parse_args(argv)))


def _faults(options: Mapping[str, Any]) -> list[str]:
    needed = ["matplotlib", *(["ortools"] if "peers" in options["parts"] and "cp-sat" in options["peers"] else [])]
    faults = [f"{name} is missing: pip install -r requirements/benchmark.txt" for name in needed if not find_spec(name)]
    for name in ("seconds", "seeds", "dependable_seeds", "peer_seconds", "threads"):
        if not all(0 < value < 1e6 for value in (options[name] if name == "seconds" else [options[name]])):
            faults.append(f"--{name.replace('_', '-')} must be above 0 and below a million")
    if options["draw"] < 0:
        faults.append("--draw must not be negative")
    if options.get("baseline") and not (options["baseline"] / "optimisation/engine").is_dir():
        faults.append(f"--baseline: {options['baseline']} is not a checkout of this project")
    if options["out"].is_file():
        faults.append(f"--out: {options['out']} is a file, not a folder")
    if len({name_of(path) for path in options["files"]}) < len(options["files"]):
        faults.append("two problem files have the same name, which the tables could not tell apart")
    for path in options["files"]:
        try:
            read_problem(path)
        except ProblemError as error:
            faults += [f"{path}: {fault}" for fault in error.faults]
    return faults


def _bench(options: Mapping[str, Any], scratch: Path) -> Bench:
    starter = options["starter"] or (() if options["files"] else STARTER_PROBLEMS)
    drawn = draw_starter_problems(scratch, options["draw"]) if starter else {}
    return Bench(
        problems=[*options["files"], *(drawn[name] for name in starter)],
        scratch=scratch,
        baseline=options.get("baseline"),
        seeds=range(options["seeds"]),
        **{name: options[name] for name in ("threads", "seconds", "dependable_seeds", "peers", "peer_seconds")},
    )


def _identity(run: Measurement) -> tuple[object, ...]:
    return run.part, run.problem, run.contender, run.seed, run.limit_seconds


def _machine(threads: int) -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if line.startswith("model name")).partition(":")[2].strip()
    return f"{processor}, {threads} of {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
