"""What `solve` does with its arguments: read, check, plan and write."""

import json
import os
import re
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any, TextIO

from ..conflicts.counting import counting_conflicts
from ..conflicts.trouble import main_trouble
from ..planner import plan
from ..problem import Menu, Problem
from ..process import beyond_capture, stopping_on_signals
from ..reading import ProblemError, read_free_meals, read_menu, read_problem
from ..result import Progress, Result, Settings

BAD_INPUT = 2
EXIT_CODES = {"optimal": 0, "valid": 0, "impossible": 3, "not_found": 4}
OUTPUTS = ("out", "result", "progress", "write")
SECONDS_BETWEEN_LINES = 1.0
MOST_FAULTS_TOLD = 10
# In a dish's name, these would be commands to the terminal.
CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# Loading the compiled search takes a fraction of this.
COMPILING_CPU_SECONDS = 4.0


def solve_command(options: Mapping[str, Any], started: float) -> int:
    try:
        problem, result = _planned(options, started)
    except ProblemError as error:
        return refuse(error)
    answer = result.to_json()
    menu = answer.pop("menu")
    _tell_why_not(problem, result)
    print(json.dumps(answer), flush=True)
    try:
        if options["result"]:
            _write_whole(options["result"], {**answer, "menu": menu})
        if options["out"] and menu:
            _write_whole(options["out"], menu)
    except OSError as error:
        return refuse(ProblemError([f"{error.filename}: cannot be written: {error.strerror}"]))
    return EXIT_CODES[result.status]


def refuse(error: ProblemError) -> int:
    print("Bad input:", *error.faults, sep="\n  ", file=sys.stderr)
    return BAD_INPUT


def settings_from(options: Mapping[str, Any]) -> Settings:
    """From the arguments that `arguments.add_run_arguments` adds."""
    if options["solver"] != "highs":
        if options["method"] != "exact":
            raise ProblemError(["--solver: another solver than highs needs --method exact"])
        from ..model.solvers import Solver

        Solver(options["solver"])
    chosen = ("seconds", "seed", "threads", "work", "method", "solver")
    return Settings(**{name: options[name] for name in chosen if options[name] is not None})


def _planned(options: Mapping[str, Any], started: float) -> tuple[Problem, Result]:
    if faults := list(_argument_faults(options)):
        raise ProblemError(faults)
    problem = read_problem(options["problem"])
    if options["confidence"] is not None:
        problem = replace(problem, risk=replace(problem.risk, confidence=options["confidence"]))
    start = read_menu(options["start"]) if options["start"] else None
    settings = replace(
        settings_from(options),
        started=started,
        start=start,
        fewest_changes=options["fewest_changes"],
        free=_free_meals(problem, start, options),
    )
    if options["write"]:
        from ..locks import with_locks_as_pins
        from ..model.whole import MenuModel

        MenuModel(with_locks_as_pins(problem, settings)).write(options["write"])
        settings = settings.restarted()
    if settings.method == "auto" and not counting_conflicts(problem):
        settings = _after_compiling(problem, settings)
    if options.get("clock_after_loading"):
        import_module("..bounds.prover", __package__)
        settings = settings.restarted()
    with ExitStack() as stack:
        lines = stack.enter_context(options["progress"].open("w", encoding="utf-8")) if options["progress"] else None
        teller = _ProgressTeller(stack.enter_context(beyond_capture(sys.stderr)), lines)
        return problem, plan(problem, replace(settings, stop=stack.enter_context(stopping_on_signals())), teller)


def _argument_faults(options: Mapping[str, Any]) -> Iterator[str]:
    if options["problem"] is None:
        yield "name a problem file"
    for name in ("fewest_changes", "free_days", "free_meals", "free"):
        if options[name] and not options["start"]:
            yield f"--{name.replace('_', '-')} needs --start"
    if options["free"] and (options["free_days"] or options["free_meals"]):
        yield "--free cannot go with --free-days or --free-meals"
    if options["write"] and options["write"].suffix not in (".mps", ".lp"):
        yield "--write: the name must end in .mps or .lp"
    taken = {options["problem"].resolve()} if options["problem"] else set()
    for name in OUTPUTS:
        if (path := options[name]) is None:
            continue
        if path.is_dir() or not path.parent.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            yield f"--{name}: {path} cannot be written"
        elif path.resolve() in taken:
            yield f"--{name}: {path} is already another file of this command"
        taken.add(path.resolve())


def _free_meals(problem: Problem, start: Menu | None, options: Mapping[str, Any]) -> frozenset[tuple[int, str]] | None:
    if start and len(start.days) != problem.days:
        raise ProblemError([f"--start: the menu has {len(start.days)} days, and the problem {problem.days}"])
    if options["free"]:
        free = read_free_meals(options["free"])
    elif options["free_days"] or options["free_meals"]:
        days = options["free_days"] or range(1, problem.days + 1)
        free = frozenset(product(days, options["free_meals"] or problem.meal_index))
    else:
        return None
    faults = {f"free days: there is no day {day} in {problem.days} days" for day, _ in free if day > problem.days}
    faults |= {f"free meals: there is no meal {meal!r}" for _, meal in free if meal not in problem.meal_index}
    if faults:
        raise ProblemError(sorted(faults))
    return free


def _after_compiling(problem: Problem, settings: Settings) -> Settings:
    """An installation's first run would otherwise spend its whole time limit on compiling the search."""
    from ..solve import warm_up

    before = time.process_time()
    warm_up(problem)
    if time.process_time() - before < COMPILING_CPU_SECONDS:
        return settings
    print(f"Compiled the search in {settings.elapsed:.0f} s, once only. Time counts from here.", file=sys.stderr)
    return settings.restarted()


def _write_whole(path: Path, content: Any) -> None:
    """A reader sees the old file or the new one, never half."""
    text = json.dumps(content)
    if path.is_symlink() or (path.exists() and not path.is_file()):
        path.write_text(text, encoding="utf-8")
        return
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def _tell_why_not(problem: Problem, result: Result) -> None:
    lines = []
    for conflict in result.conflicts:
        lines.append(f"Impossible: {conflict.message}")
        lines += [f"  - {way.message}{' (Tried: it gives a menu.)' * way.verified}" for way in conflict.suggestions]
    if result.status == "not_found":
        lines.append("No valid menu was found in time." + " The nearest breaks:" * bool(result.faults))
        lines += [f"  - {fault.message}" for fault in result.faults[:MOST_FAULTS_TOLD]]
        lines += filter(None, [main_trouble(problem, result.faults)])
    if result.confidence and not result.confidence.confirmed:
        lines.append(
            f"The confidence asked for is not confirmed: the safest menu reaches {result.confidence.reached:.1%}."
        )
    if lines:
        print(*(CONTROL_CHARACTERS.sub(" ", line) for line in lines), sep="\n", file=sys.stderr)


class _ProgressTeller:
    """Every step to the progress file; to the terminal, the first menu and then a line a second."""

    def __init__(self, terminal: TextIO, lines: TextIO | None) -> None:
        self.terminal, self.lines = terminal, lines
        self.last: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        if self.lines:
            self.lines.write(json.dumps(progress.to_json()) + "\n")
            self.lines.flush()
        last = self.last
        first_menu = last is not None and last.score is None and progress.score is not None
        if last is None or first_menu or progress.seconds - last.seconds >= SECONDS_BETWEEN_LINES:
            self.last = progress
            figures = {"objective": progress.objective, "bound": progress.bound}
            if progress.appeal is not None:
                figures = {"overshoot": progress.overshoot, "appeal": progress.appeal, "bound": progress.appeal_bound}
            told = "".join(f"  {name} {value:.4f}" for name, value in figures.items() if value is not None)
            print(f"{progress.seconds:6.1f} s  {progress.stage}{told}", file=self.terminal, flush=True)
