"""Objective or appeal over time, a panel for each problem."""

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from .measuring import ENGINE, Measurement

COLOURS = {ENGINE: "#0072b2", "highs": "#d55e00", "cp-sat": "#009e73"}
PANELS_ACROSS = 3


def draw(runs: Sequence[Measurement], path: Path) -> None:
    runs = [run for run in runs if run.part in ("quality", "peers")]
    problems = sorted({run.problem for run in runs})
    if not problems:
        return
    across = min(PANELS_ACROSS, len(problems))
    down = math.ceil(len(problems) / across)
    figure = Figure(figsize=(4.2 * across, 3 * down), layout="constrained")
    for place, problem in enumerate(problems, 1):
        own = [run for run in runs if run.problem == problem]
        aim = "objective" if all(run.appeal is None for run in own) else "appeal"
        panel = figure.add_subplot(down, across, place, title=problem, xscale="log", xlabel="seconds", ylabel=aim)
        for run in own:
            points = [*run.curve, (run.seconds, getattr(run, aim))] if run.objective is not None else []
            label = run.contender if points else f"{run.contender}: none in {run.limit_seconds:g} s"
            times, objectives = [point[0] for point in points], [point[1] or 0.0 for point in points]
            panel.step(times, objectives, where="post", color=COLOURS[run.contender], linewidth=1, label=label)
        if bounds := [run.bound for run in own if run.bound is not None and run.contender == ENGINE]:
            panel.axhline(max(bounds), color="grey", linestyle="--", linewidth=1, label="proved bound")
        if bounds := [run.appeal_bound for run in own if run.appeal_bound is not None]:
            panel.axhline(min(bounds), color="grey", linestyle="--", linewidth=1, label="proved bound")
        low, high = panel.dataLim.intervaly
        if low > 0 and high > 10 * low:
            panel.set_yscale("log")
        panel.xaxis.set_major_formatter(ScalarFormatter())
        panel.xaxis.set_minor_formatter(NullFormatter())
        lines = dict(zip(*reversed(panel.get_legend_handles_labels()), strict=True))
        panel.legend(lines.values(), lines.keys(), fontsize="small", frameon=False)
    figure.savefig(path, dpi=110)
