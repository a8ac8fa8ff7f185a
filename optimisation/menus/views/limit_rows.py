"""The calendar's rows of nutrients and food groups, each figure beside its limits. The checker says what holds."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from django.utils.html import format_html
from django.utils.translation import gettext as _

from foods.models import Nutrient as CatalogueNutrient
from menuplanning.hotels import formats
from optimisation.engine.checker import NutrientFigure
from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import WEEK, Group, Nutrient
from optimisation.engine.result import Fault
from optimisation.menus.broken_rules import days_of
from optimisation.menus.totals import Totals

# A gauge is 100 wide, and the allowed range lies between these two places on it.
ALLOWED_FROM, ALLOWED_TO = 18, 82


@dataclass(frozen=True)
class Gauge:
    allowed_from: int
    allowed_width: int
    lowest: int
    spread: int
    at: int

    @property
    def svg(self) -> str:
        """Built here for speed: a week has hundreds of these numbers, and a template localises each one."""
        return format_html(
            '<svg class="gauge" viewBox="0 0 100 10" preserveAspectRatio="none" aria-hidden="true">'
            '<rect class="allowed" x="{}" y="1" width="{}" height="8"/>'
            '<rect class="range" x="{}" y="3" width="{}" height="4"/>'
            '<rect class="at" x="{}" width="2" height="10"/></svg>',
            self.allowed_from,
            self.allowed_width,
            self.lowest,
            self.spread,
            self.at - 1,
        )


@dataclass(frozen=True)
class LimitFigure:
    text: str
    miss: str = ""  # "low" or "high" when the rule is broken
    gauge: Gauge | None = None
    note: str = ""
    only_in_scenarios: bool = False  # the amount in the tables is itself within the limits

    @property
    def verdict(self) -> str:
        if self.only_in_scenarios:
            return _("may be too low") if self.miss == "low" else _("may be too high")
        return _("too low") if self.miss == "low" else _("too high")


# An empty day misses every minimum. Its heading says so once, and its figures stay unmarked.
NOTHING_YET = LimitFigure("–")


@dataclass(frozen=True)
class LimitRow:
    label: str
    limits: str
    readings: list[LimitFigure]


def limits_text(low: float | None, high: float | None, unit: str = "", *, shares: bool = False) -> str:
    least, most = (formats.percent(each, 1) if shares else formats.number(each, 2) for each in (low, high))
    if low is None and high is None:
        return unit
    text = f"≤ {most}" if low is None else f"≥ {least}" if high is None else least if low == high else f"{least}–{most}"
    return f"{text} {unit}".strip()


def amount_text(amount: float | None) -> str:
    return formats.number(amount, 0 if amount is None or amount >= 20 else 1 if amount >= 5 else 2)


def gauge_of(value: float, lowest: float, highest: float, low: float | None, high: float | None) -> Gauge | None:
    if low is None and high is None:
        return None
    # With one limit, the other end of the scale is put at half or one and a half times it.
    start = low if low is not None else (high or 0) / 2
    end = high if high is not None else start * 1.5
    if end <= start:
        return None

    def place(amount: float) -> int:
        return max(2, min(98, round(ALLOWED_FROM + (ALLOWED_TO - ALLOWED_FROM) * (amount - start) / (end - start))))

    left, right = 0 if low is None else ALLOWED_FROM, 100 if high is None else ALLOWED_TO
    return Gauge(left, right - left, place(lowest), place(highest) - place(lowest), place(value))


def daily_nutrient_rows(days: list[Totals]) -> list[LimitRow]:
    menu, problem, plan = days[0].menu, days[0].problem, days[0].plan
    figures = [
        menu.frozen.checker.day_figures(plan, day.days[0]) if day.known and not day.empty else None for day in days
    ]
    blanks = [NOTHING_YET if day.empty else LimitFigure(_("unknown")) for day in days]
    rows = []
    for nutrient in problem.nutrients:
        cells = [each.nutrients[nutrient.id] if each else None for each in figures]
        has_amounts = nutrient.min is not None or nutrient.max is not None
        if nutrient.per == "day" and (has_amounts or not nutrient.energy_share):
            readings = [_amount_reading(each) if each else blank for each, blank in zip(cells, blanks, strict=True)]
            rows.append(LimitRow(nutrient.label, limits_text(nutrient.min, nutrient.max, nutrient.unit), readings))
        if nutrient.energy_share:
            limits = limits_text(*nutrient.energy_share, _("of energy"), shares=True)
            readings = [_share_reading(each) if each else blank for each, blank in zip(cells, blanks, strict=True)]
            rows.append(LimitRow(nutrient.label, limits, readings))
    return rows


def _amount_reading(figure: NutrientFigure) -> LimitFigure:
    nutrient, note = figure.nutrient, ""
    if figure.lowest < figure.highest:
        ends = {"low": amount_text(figure.lowest), "high": amount_text(figure.highest), "unit": nutrient.unit}
        note = _("%(low)s to %(high)s %(unit)s across the scenarios") % ends
    return LimitFigure(
        amount_text(figure.total),
        "low" if not figure.min_holds else "high" if not figure.max_holds else "",
        gauge_of(figure.total, figure.lowest, figure.highest, nutrient.min, nutrient.max),
        note,
        only_in_scenarios=(nutrient.min or 0) <= figure.total <= (math.inf if nutrient.max is None else nutrient.max),
    )


def _share_reading(figure: NutrientFigure) -> LimitFigure:
    share, (low, high) = figure.energy_share or 0.0, figure.nutrient.energy_share or (None, None)
    miss = "" if figure.share_holds else "low" if low is not None and share < low else "high"
    return LimitFigure(formats.percent(share), miss, gauge_of(share, share, share, low, high))


def group_rows(spans: list[Totals], per: str, faults: Collection[Fault]) -> list[LimitRow]:
    """Portions of the food groups limited by the day, the week or the menu, with a reading for each span of days."""

    def reading(group: Group, span: Totals) -> LimitFigure:
        if span.empty:
            return NOTHING_YET
        portions = span.portions(group.id)
        partial = per == "week" and len(span.days) < WEEK and group.min is not None
        miss = "" if portions is None else _miss(faults, FaultKind.GROUP, group.id, span)
        return LimitFigure(formats.number(portions, 2), miss, note=_("A short week has no minimum") if partial else "")

    return [
        LimitRow(group.label, limits_text(group.min, group.max), [reading(group, span) for span in spans])
        for group in spans[0].problem.groups
        if group.per == per
    ]


def weekly_nutrient_rows(weeks: list[Totals], faults: Collection[Fault], per: str = "week") -> list[LimitRow]:
    """Daily means of the nutrients limited by the week or, with `per`, over the whole menu."""
    kind = FaultKind.NUTRIENT_WEEK if per == "week" else FaultKind.NUTRIENT_MENU

    def reading(nutrient: Nutrient, week: Totals) -> LimitFigure:
        mean = week.daily_amount(nutrient.id)
        return LimitFigure(amount_text(mean), "" if mean is None else _miss(faults, kind, nutrient.id, week))

    return [
        LimitRow(each.label, limits_text(each.min, each.max, each.unit), [reading(each, week) for week in weeks])
        for each in weeks[0].problem.nutrients
        if each.per == per
    ]


def carbon_rows(spans: list[Totals], *, unless_capped: bool = False) -> list[LimitRow]:
    """No row at all when no span's carbon is known."""
    capped = CatalogueNutrient.CARBON in spans[0].problem.nutrient_index
    if (unless_capped and capped) or not any(span.daily_carbon for span in spans):
        return []
    return [LimitRow(_("Carbon"), _("kg CO2e a day"), [LimitFigure(amount_text(span.daily_carbon)) for span in spans])]


def _miss(faults: Collection[Fault], rule: FaultKind, subject: str, span: Totals) -> str:
    for fault in faults:
        if (fault.rule, fault.subject) == (rule, subject) and list(days_of(fault)) == span.days:
            return "low" if (fault.value or 0) < (fault.limit or 0) else "high"
    return ""
