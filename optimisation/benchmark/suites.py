"""The parts of the benchmark. Each yields its runs as they end."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from optimisation.engine.problem import Menu
from optimisation.engine.reading import read_problem
from optimisation.engine.search.rules import rules_of

from .growth import grown
from .measuring import BASELINE, ENGINE, Measurement, engine_command, measure, warm_up_seconds
from .starter_problems import write_problem

DEPENDABLE_SECONDS = 30.0
# Long enough for the search, the LP and a re-solved part all to have taken their memory.
GROWTH_SECONDS = 12.0
REPLAN_START_SECONDS = 10.0
EXPORT = (
    "import sys, pathlib; from optimisation.engine import reading; from optimisation.engine.model import whole; "
    "whole.MenuModel(reading.read_problem(sys.argv[1])).write(pathlib.Path(sys.argv[2]))"
)


@dataclass(frozen=True)
class Bench:
    problems: list[Path]
    scratch: Path
    threads: int
    seconds: list[float]
    seeds: range
    dependable_seeds: int
    peers: list[str]
    peer_seconds: float
    baseline: Path | None = None

    def run_engine(self, run: Measurement, path: Path, *more: str, until_first_menu: bool = False) -> Menu | None:
        command = [*engine_command(path, run, self.threads), *more]
        return measure(run, read_problem(path), command, until_first_menu=until_first_menu)


def name_of(path: Path) -> str:
    return path.name.removesuffix(".gz").removesuffix(".json")


def quality(bench: Bench) -> Iterator[Measurement]:
    for path in bench.problems:
        for seconds in bench.seconds:
            for seed in bench.seeds:
                bench.run_engine(run := Measurement("quality", name_of(path), ENGINE, seed, seconds), path)
                yield run


def peers(bench: Bench) -> Iterator[Measurement]:
    """Exporting the model is not counted against the peers."""
    model = bench.scratch / "model.mps"
    for path in bench.problems:
        subprocess.run([sys.executable, "-c", EXPORT, path, model], check=True)
        for peer in bench.peers:
            run = Measurement("peers", name_of(path), peer, bench.seeds[0], bench.peer_seconds)
            arguments = map(str, (peer, path, model, run.limit_seconds, bench.threads, run.seed))
            measure(run, read_problem(path), [sys.executable, "-m", f"{__package__}.peers", *arguments])
            yield run


def dependable(bench: Bench) -> Iterator[Measurement]:
    """A run never gives up a valid menu, so each is stopped at its first."""
    for path in bench.problems:
        for seed in range(bench.dependable_seeds):
            run = Measurement("dependable", name_of(path), ENGINE, seed, DEPENDABLE_SECONDS)
            bench.run_engine(run, path, until_first_menu=True)
            yield run


def growth(bench: Bench) -> Iterator[Measurement]:
    path, seed = bench.problems[0], bench.seeds[0]
    for size, problem in grown(read_problem(path), seed).items():
        run = Measurement("growth", f"{name_of(path)}, {size}", ENGINE, seed, GROWTH_SECONDS)
        bench.run_engine(run, write_problem(problem, bench.scratch / "grown.json.gz"))
        yield run


def replan(bench: Bench) -> Iterator[Measurement]:
    path, start = bench.problems[0], bench.scratch / "start.json"
    menu = bench.run_engine(Measurement("replan", name_of(path), ENGINE, bench.seeds[0], REPLAN_START_SECONDS), path)
    if menu is not None:
        start.write_text(json.dumps(menu.to_json()))
        run = Measurement("replan", name_of(path), ENGINE, bench.seeds[0], DEPENDABLE_SECONDS)
        bench.run_engine(run, path, "--start", str(start), "--free-days", str(len(menu.days) // 2 + 1))
        yield run


def moves(bench: Bench) -> Iterator[Measurement]:
    """The source trees take turns, so that both meet the same machine. The baseline gets only the set menus."""
    here = Path(__file__)
    for path in bench.problems:
        trees = {ENGINE: here.parents[2]}
        if bench.baseline and rules_of(read_problem(path)).is_linear_by_day:
            trees[BASELINE] = bench.baseline.resolve()
        for turn, (name, tree) in product(bench.seeds, trees.items()):
            settings = {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1", "NUMBA_CACHE_DIR": str(bench.scratch)}
            command = [sys.executable, "-BP", "-Wignore::DeprecationWarning", here.with_name("move_rate.py"), path]
            rate = float(subprocess.check_output(list(map(str, command)), env=os.environ | settings))
            yield Measurement("moves", name_of(path), name, turn, 0.0, status="measured", moves_per_second=rate)


def cold_start(bench: Bench) -> Iterator[Measurement]:
    yield Measurement("cold-start", "", ENGINE, 0, 0.0, status="compiled", seconds=warm_up_seconds(cold=True))


PARTS: dict[str, Callable[[Bench], Iterator[Measurement]]] = {
    "quality": quality,
    "peers": peers,
    "dependable": dependable,
    "growth": growth,
    "replan": replan,
    "moves": moves,
    "cold-start": cold_start,
}
