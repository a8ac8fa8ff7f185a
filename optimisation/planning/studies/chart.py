"""Where the marks of a study's chart go. The template draws it as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from django.utils.translation import gettext as _

from menuplanning.hotels import formats
from optimisation.planning.studies.findings import Findings, StudyFinding

WIDTH, HEIGHT = 900, 420
LEFT, RIGHT, TOP, BOTTOM = 80, 860, 20, 360
ABOUT_THIS_MANY_TICKS = 6
LABEL_WIDTH, LABEL_HEIGHT = 46, 15
RISK_MEASURES = {"size": "average_miss", "days": "days_outside_limits"}


@dataclass(frozen=True)
class Mark:
    x: int
    y: int
    text: str
    penalty: str = ""
    finding: StudyFinding | None = None


class Axis:
    def __init__(self, values: Sequence[float], start: int, end: int) -> None:
        low, high = min(values), max(values)
        rough = max(high - low, 0.01 * high, 0.001) / ABOUT_THIS_MANY_TICKS
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        first = math.floor(low / step)
        self.ticks = [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
        self.places = max(0, -math.floor(math.log10(step) + 1e-9))
        self.start, self.end = start, end

    def at(self, value: float) -> int:
        return round(self.start + (self.end - self.start) * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]))


class _Plot:
    width, height, left, right, top, bottom = WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM

    def __init__(self, findings: Findings, solved: list[StudyFinding]) -> None:
        self.findings, self.solved = findings, solved
        self.y = Axis([self.outcome(point) for point in solved] or [0], BOTTOM, TOP)

    def outcome(self, point: StudyFinding) -> float:
        """What the menus aim at. One that aims at appeal spends its budget, so its cost would tell nothing."""
        figure = point.daily_appeal if self.findings.aims_at_appeal else point.daily_cost
        assert figure is not None
        return figure

    def outcome_text(self, point: StudyFinding) -> str:
        if self.findings.aims_at_appeal:
            return _("appeal %(change)s") % {"change": formats.number(point.daily_appeal, 1)}
        return formats.money(point.daily_cost)

    @property
    def y_ticks(self) -> list[Mark]:
        if self.findings.aims_at_appeal:
            return [Mark(LEFT, self.y.at(tick), formats.number(tick, self.y.places)) for tick in self.y.ticks]
        return [Mark(LEFT, self.y.at(tick), _money(tick, self.y)) for tick in self.y.ticks]


def _money(tick: float, axis: Axis) -> str:
    return formats.money(tick, axis.places if axis.places > 2 else None)


class BudgetChart(_Plot):
    """Appeal against the budget."""

    def __init__(self, findings: Findings) -> None:
        self.charted = [(row.charted_at, row) for row in findings.budget_rows if row.charted_at]
        super().__init__(findings, [row.point for _at, row in self.charted])
        self.x = Axis([at for at, _row in self.charted] or [0], LEFT, RIGHT)

    @property
    def x_ticks(self) -> list[Mark]:
        return [Mark(self.x.at(tick), BOTTOM, _money(tick, self.x)) for tick in self.x.ticks]

    @property
    def points(self) -> list[Mark]:
        return [
            Mark(
                self.x.at(at),
                self.y.at(self.outcome(row.point)),
                f"{formats.money(at)}: {self.outcome_text(row.point)}",
                "none" if row.is_present_budget and not row.point.over_budget else "max",
                row.point,
            )
            for at, row in self.charted
        ]

    @property
    def means(self) -> dict[str, list[Mark]]:
        return {"max": self.points}


class Chart(_Plot):
    """Cost, or appeal, against risk."""

    def __init__(self, findings: Findings, measure: str) -> None:
        super().__init__(findings, _solved(findings.points))
        self.risk: Callable[[StudyFinding], float] = lambda point: getattr(point, RISK_MEASURES[measure])
        self.x = Axis([0, *map(self.risk, self.solved)], LEFT, RIGHT)

    @property
    def x_ticks(self) -> list[Mark]:
        return [Mark(self.x.at(tick), BOTTOM, formats.percent(tick, 2)) for tick in self.x.ticks]

    @property
    def points(self) -> list[Mark]:
        return [
            Mark(
                self.x.at(self.risk(point)),
                self.y.at(self.outcome(point)),
                f"{point.label}: {self.outcome_text(point)}, {formats.percent(self.risk(point), 2)}",
                point.place.penalty,
                point,
            )
            for point in self.solved
        ]

    @property
    def means(self) -> dict[str, list[Mark]]:
        """For each penalty, the mean of each limit's draws."""
        return {
            penalty: [
                Mark(
                    self.x.at(fmean(map(self.risk, draws))),
                    self.y.at(fmean(map(self.outcome, draws))),
                    formats.percent(row.limit, 2),
                    penalty,
                )
                for row in rows
                if (draws := _solved(row.draws))
            ]
            for penalty, rows in self.findings.tables.items()
        }

    @property
    def labels(self) -> list[Mark]:
        """The limits beside their means, but for those that would overprint another."""
        placed: list[Mark] = []
        for mark in (mark for line in self.means.values() for mark in line):
            if all(abs(mark.x - other.x) > LABEL_WIDTH or abs(mark.y - other.y) > LABEL_HEIGHT for other in placed):
                placed.append(mark)
        return placed


def _solved(points: Sequence[StudyFinding]) -> list[StudyFinding]:
    return [point for point in points if point.daily_cost is not None]
