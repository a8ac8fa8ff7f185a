"""One contender on one problem, in a process of its own, timed and weighed from outside."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from optimisation.engine.checker import Checker
from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import Menu, Problem
from optimisation.engine.reading import parse_menu
from optimisation.engine.result import gap_of

ENGINE = "engine"
BASELINE = "baseline"  # the engine of another source tree
POLL_SECONDS = 0.02
POLLS_PER_WEIGHING = 5
# A contender that is still running this long after its limit is ended, and counts as having found nothing.
GRACE_SECONDS = 60


@dataclass
class Measurement:
    """Times count from the start of the process. The objective is the independent checker's, not the contender's."""

    part: str
    problem: str
    contender: str
    seed: int
    limit_seconds: float
    status: str = "not_found"
    seconds: float = 0.0
    first_menu_seconds: float | None = None
    objective: float | None = None
    overshoot: float | None = None
    score: float | None = None
    bound: float | None = None
    peak_megabytes: float = 0.0
    curve: list[tuple[float, float]] = field(default_factory=list)  # (seconds, objective or appeal)
    # Under the aim appeal.
    appeal: float | None = None
    appeal_bound: float | None = None
    moves_per_second: float | None = None

    @property
    def gap(self) -> float | None:
        return gap_of(self.objective, self.bound) if self.appeal is None else gap_of(self.appeal_bound, self.appeal)


def engine_command(problem: Path, run: Measurement, threads: int) -> list[str]:
    limits = ["--seconds", str(run.limit_seconds), "--seed", str(run.seed), "--threads", str(threads)]
    return [sys.executable, "-m", "optimisation.engine", str(problem), *limits]


def measure(
    run: Measurement, problem: Problem, command: Sequence[str], *, until_first_menu: bool = False
) -> Menu | None:
    """Fill in the run from a command that takes `--progress` and `--result`, and return its menu if that is valid."""
    with tempfile.TemporaryDirectory() as folder:
        progress, result, errors = (Path(folder, name) for name in ("progress", "result", "errors"))
        progress.touch()
        with errors.open("w") as stderr:
            started = time.monotonic()
            files = ["--progress", str(progress), "--result", str(result)]
            with subprocess.Popen([*command, *files], stdout=subprocess.DEVNULL, stderr=stderr) as child:
                try:
                    _watch(run, child, progress, started, until_first_menu)
                finally:
                    child.kill()
        if not result.exists():
            run.status = "failed"
            print(errors.read_text()[-2000:], file=sys.stderr)
            return None
        answer = json.loads(result.read_text())
    run.status, run.bound, run.appeal_bound = answer["status"], answer["bound"], answer.get("appeal_bound")
    return _judge(run, problem, parse_menu(answer["menu"])) if answer["menu"] else None


def _watch(
    run: Measurement, child: "subprocess.Popen[bytes]", progress: Path, started: float, until_first_menu: bool
) -> None:
    process, polls, unread = psutil.Process(child.pid), 0, ""
    with progress.open() as lines:
        while True:
            ended = child.poll() is not None
            run.seconds = time.monotonic() - started
            *whole, unread = (unread + lines.read()).split("\n")
            for figure in (step.get("appeal", step["objective"]) for step in map(json.loads, whole)):
                if figure is not None and (not run.curve or figure != run.curve[-1][1]):
                    run.curve.append((round(run.seconds, 3), figure))
            if run.curve and run.first_menu_seconds is None:
                run.first_menu_seconds = run.seconds
                if until_first_menu:
                    child.terminate()  # the engine then finishes with the menu it has
            if ended or run.seconds > run.limit_seconds + GRACE_SECONDS:
                return
            if polls % POLLS_PER_WEIGHING == 0:
                with suppress(psutil.Error):
                    resident = sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
                    run.peak_megabytes = max(run.peak_megabytes, resident / 1e6)
            polls += 1
            time.sleep(POLL_SECONDS)


def _judge(run: Measurement, problem: Problem, menu: Menu) -> Menu | None:
    checker, menu = Checker(problem), attach_choices(problem, menu)
    if checker.faults(menu):
        run.status, run.first_menu_seconds = "invalid", None
        return None
    figures = checker.figures(menu)
    run.objective, run.overshoot, run.score = figures.objective, figures.overshoot, figures.score
    run.appeal = figures.appeal if problem.goals.aim == "appeal" else None
    run.first_menu_seconds = run.first_menu_seconds or run.seconds
    return menu


def warm_up_seconds(*, cold: bool) -> float:
    """How long `solve --warm-up` takes; when `cold`, with an empty compile cache."""
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache} if cold else None
        started = time.monotonic()
        subprocess.run([sys.executable, "-m", "optimisation.engine", "--warm-up"], env=environment, check=True)
        return time.monotonic() - started
