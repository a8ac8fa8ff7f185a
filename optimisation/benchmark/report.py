"""The runs as Markdown tables."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from statistics import median

from .measuring import BASELINE, ENGINE, Measurement

MISSING = "–"


def markdown(runs: Sequence[Measurement], machine: str) -> str:
    sections = [f"Measured on {machine}."]
    for part, title, rows_of in (
        ("quality", "The engine", _quality),
        ("peers", "The whole model in other solvers", _peers),
        ("dependable", "Dependability", _dependable),
        ("growth", "Growth", _growth),
        ("replan", "Replanning one day", _replan),
        ("moves", "Moves in a second of CPU time", _moves),
        ("cold-start", "Cold start", _cold_start),
    ):
        if rows := list(rows_of([run for run in runs if run.part == part], runs)):
            lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
            sections += [f"### {title}", "\n".join(f"| {' | '.join(line)} |" for line in lines)]
    return "\n\n".join(sections) + "\n"


def _grouped(runs: Iterable[Measurement], key: Callable[[Measurement], Hashable]) -> list[list[Measurement]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return list(groups.values())


def _of(runs: Iterable[Measurement], figure: str, summary: Callable[[list[float]], float]) -> float | None:
    values = [value for run in runs if (value := getattr(run, figure)) is not None]
    return summary(values) if values else None


def _shown(value: float | None, pattern: str) -> str:
    return MISSING if value is None else pattern.format(value)


def _ratio(value: float | None, base: float | None) -> float | None:
    return value / base if value is not None and base else None


def _spread(scores: list[float]) -> float:
    return (max(scores) - min(scores)) / max(abs(median(scores)), 1e-9)


def _valid(runs: list[Measurement]) -> str:
    return f"{sum(run.objective is not None for run in runs)} of {len(runs)}"


def _aim(runs: list[Measurement]) -> tuple[str, Callable[[list[float]], float], str]:
    """The figure that these runs are judged by, how to find its worst, and its bound."""
    return ("objective", max, "bound") if all(run.appeal is None for run in runs) else ("appeal", min, "appeal_bound")


def _quality(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    ordered = sorted(own, key=lambda run: (run.problem, run.limit_seconds))
    for runs in _grouped(ordered, lambda run: (run.problem, run.limit_seconds)):
        aim, worst, bound = _aim(runs)
        yield {
            "Problem": runs[0].problem + " (appeal)" * (aim == "appeal"),
            "Limit": f"{runs[0].limit_seconds:g} s",
            "Valid": _valid(runs),
            "First menu": _shown(_of(runs, "first_menu_seconds", median), "{:.1f} s"),
            "Objective": _shown(_of(runs, aim, median), "{:.4f}"),
            "Worst": _shown(_of(runs, aim, worst), "{:.4f}"),
            "Score spread": _shown(_of(runs, "score", _spread) if len(runs) > 1 else None, "{:.2%}"),
            "Bound": _shown(_of(runs, bound, median), "{:.4f}"),
            "Gap": "proved"
            if all(run.status == "optimal" for run in runs)
            else _shown(_of(runs, "gap", median), "{:.2%}"),
            "Longest run": _shown(_of(runs, "seconds", max), "{:.1f} s"),
            "Memory": _shown(_of(runs, "peak_megabytes", max), "{:.0f} MB"),
            "Most overshoot": _shown(_of(runs, "overshoot", max), "{:.4f}"),
        }


def _peers(own: list[Measurement], everything: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for run in own:
        engine = [each for each in everything if each.part == "quality" and each.problem == run.problem]
        first = _of(engine, "first_menu_seconds", median)
        aim, worst, _ = _aim([run, *engine])
        waited = run.first_menu_seconds or min(run.seconds, run.limit_seconds)
        yield {
            "Problem": run.problem,
            "Solver": run.contender,
            "Limit": f"{run.limit_seconds:g} s",
            "Status": run.status.replace("_", " "),
            "First menu": _shown(run.first_menu_seconds, "{:.1f} s"),
            "Times the engine's": _shown(_ratio(waited, first), "{:.1f}" if run.first_menu_seconds else "over {:.0f}"),
            "Objective": _shown(getattr(run, aim), "{:.4f}"),
            "Times the engine's worst": _shown(_ratio(getattr(run, aim), _of(engine, aim, worst)), "{:.2f}"),
            "Bound": _shown(run.bound, "{:.4f}"),
            "Run": f"{run.seconds:.1f} s",
            "Memory": f"{run.peak_megabytes:.0f} MB",
        }


def _dependable(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for runs in _grouped(own, lambda run: run.problem):
        yield {
            "Problem": runs[0].problem,
            "Seeds with a valid menu": _valid(runs),
            "First menu": _shown(_of(runs, "first_menu_seconds", median), "{:.1f} s"),
            "Slowest": _shown(_of(runs, "first_menu_seconds", max), "{:.1f} s"),
        }


def _growth(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for base, *others in _grouped(own, lambda run: run.problem.rpartition(",")[0]):
        for run in (base, *others):
            yield {
                "Problem": run.problem,
                "First menu": _shown(run.first_menu_seconds, "{:.1f} s"),
                "Time ratio": _shown(_ratio(run.first_menu_seconds, base.first_menu_seconds), "{:.1f}"),
                "Memory": f"{run.peak_megabytes:.0f} MB",
                "Memory ratio": _shown(_ratio(run.peak_megabytes, base.peak_megabytes), "{:.1f}"),
            }


def _replan(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for run in own:
        yield {"Problem": run.problem, "Status": run.status, "From start to exit": f"{run.seconds:.1f} s"}


def _moves(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for runs in _grouped(own, lambda run: run.problem):
        engine, baseline = (
            _of((run for run in runs if run.contender == name), "moves_per_second", max) for name in (ENGINE, BASELINE)
        )
        yield {
            "Problem": runs[0].problem,
            "Moves": _shown(engine, "{:,.0f}"),
            "Baseline": _shown(baseline, "{:,.0f}"),
            "Ratio": _shown(_ratio(engine, baseline), "{:.2f}"),
        }


def _cold_start(own: list[Measurement], _: Sequence[Measurement]) -> Iterator[dict[str, str]]:
    for run in own:
        yield {"Compiling with an empty cache": f"{run.seconds:.1f} s"}
