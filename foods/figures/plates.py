"""A plate's figures, as the sum of its parts'."""

import datetime
from collections.abc import Iterable, Sequence
from decimal import Decimal

from foods.figures.contents import ZERO, Contents
from foods.figures.costing import COST_PRECISION, Cost

Steps = list[tuple[datetime.date, Cost]]


def summed_contents(parts: Iterable[tuple[Contents, Decimal]]) -> Contents:
    plate = Contents()
    for contents, servings in parts:
        plate.add(contents, servings)
    return plate


def summed_cost(parts: Sequence[tuple[Cost, Decimal]]) -> Cost:
    expected = low = high = ZERO
    for cost, servings in parts:
        if cost.expected is None or cost.range is None:
            return Cost(gaps=list(dict.fromkeys(gap for each, _servings in parts for gap in each.gaps)))
        expected += cost.expected * servings
        low, high = low + cost.range[0] * servings, high + cost.range[1] * servings
    return Cost(expected.quantize(COST_PRECISION), (low.quantize(COST_PRECISION), high.quantize(COST_PRECISION)))


def summed_steps(parts: Sequence[tuple[Steps, Decimal]]) -> Steps:
    """The plate's cost changes whenever a part's does."""

    def on(day: datetime.date, steps: Steps) -> Cost:
        return next(cost for first, cost in reversed(steps) if first <= day)

    days = sorted({day for steps, _servings in parts for day, _cost in steps})
    return [(day, summed_cost([(on(day, steps), servings) for steps, servings in parts])) for day in days]


def summed_amount(parts: Sequence[tuple[float | None, Decimal]]) -> float | None:
    known = [amount * float(servings) for amount, servings in parts if amount is not None]
    return round(sum(known), 9) if len(known) == len(parts) else None
