"""What a menu's days add up to. Dishes and meals that the problem lacks count for nothing, and are faults."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..problem import ENERGY, OVERSHOOT_WEIGHT, TOLERANCE, Day, Floats, Goals, Nutrient, Problem, spans_of
from ..servings import Servings, meal_servings


def broken_limit(value: float, low: float | None, high: float | None) -> float | None:
    """The limit that a value is on the wrong side of, if any."""
    slack = TOLERANCE * max(1.0, abs(value))
    if low is not None and low - value > slack:
        return low
    return high if high is not None and value - high > slack else None


@dataclass(frozen=True)
class NutrientFigure:
    """A nutrient on one day. Limits on a week's or the menu's mean are not judged here, so they hold."""

    nutrient: Nutrient
    total: float
    # Over the scenarios; both equal `total` when none apply.
    lowest: float
    highest: float
    # The penalties that the risk limit bounds; with no scenarios, the nominal miss.
    shortfall: float
    excess: float
    min_holds: bool
    max_holds: bool
    energy_share: float | None
    share_holds: bool

    @property
    def holds(self) -> bool:
        return self.min_holds and self.max_holds and self.share_holds


@dataclass(frozen=True)
class DayFigures:
    """Per guest. Costs are of what is cooked, nutrients and groups of what the average guest eats.

    `overshoot` is the day's own. Under goals by week or menu, only `MenuFigures.spans` say what counts.
    """

    day: int
    cost: float
    main_meals_cost: float
    overshoot: float
    score: float
    energy: float
    meal_costs: Mapping[str, float]
    meal_energy: Mapping[str, float]
    nutrients: Mapping[str, NutrientFigure]
    groups: Mapping[str, float]
    uses: Mapping[str, int]
    family_uses: Mapping[str, int]
    appeal: float = 0.0
    servings: Mapping[str, Mapping[str, Servings[float]]] = field(default_factory=dict)  # by meal and dish


@dataclass(frozen=True)
class SpanFigures:
    """The days over which cost is held against the goals, and their cost in all."""

    days: tuple[int, ...]
    cost: float
    main_meals_cost: float
    overshoot: float


@dataclass(frozen=True)
class MenuFigures:
    days: tuple[DayFigures, ...]
    goals: Goals | None = None

    @property
    def spans(self) -> list[SpanFigures]:
        goals = self.goals
        if goals is None or goals.per == "day":
            return [SpanFigures((day.day,), day.cost, day.main_meals_cost, day.overshoot) for day in self.days]
        spans = []
        for span in spans_of(len(self.days), goals.per):
            days = self.days[span.start : span.stop]
            cost, main_cost = sum(day.cost for day in days), sum(day.main_meals_cost for day in days)
            overshoot = _overshoot(goals, cost, main_cost, len(days))
            spans.append(SpanFigures(tuple(day.day for day in days), cost, main_cost, overshoot))
        return spans

    @property
    def overshoot(self) -> float:
        return sum(span.overshoot for span in self.spans)

    @property
    def appeal(self) -> float:
        return sum(day.appeal for day in self.days)

    @property
    def score(self) -> float:
        return sum(day.score for day in self.days)

    @property
    def objective(self) -> float:
        return OVERSHOOT_WEIGHT * self.overshoot + self.score

    @property
    def total_cost(self) -> float:
        return sum(day.cost for day in self.days)

    @property
    def main_meals_cost(self) -> float:
        return sum(day.main_meals_cost for day in self.days)

    @property
    def distinct_dishes(self) -> int:
        return len({dish for day in self.days for dish in day.uses})


def day_figures(problem: Problem, number: int, day: Day) -> DayFigures:
    servings = {meal.id: meal_servings(problem, number, meal.id, day.get(meal.id, ())) for meal in problem.meals}
    meals = {
        meal: [(problem.dish(dish), found[dish]) for dish in day.get(meal, ()) if dish in found]
        for meal, found in servings.items()
    }
    served = [each for dishes in meals.values() for each in dishes]
    at_main_meals = [each for meal in problem.meals if meal.main for each in meals[meal.id]]
    cost = sum(dish.price * its.cooked for dish, its in served)
    main_cost = sum(dish.price * its.cooked for dish, its in at_main_meals)
    goals = problem.goals
    groups: dict[str, float] = defaultdict(float)
    for dish, its in served:
        for group, portions in dish.groups.items():
            groups[group] += portions * its.eaten
    meal_energy = {
        meal: sum(dish.nutrients.get(ENERGY, 0.0) * its.eaten for dish, its in dishes) for meal, dishes in meals.items()
    }
    indexes, eaten = [problem.dish_index[dish.id] for dish, _ in served], np.array([its.eaten for _, its in served])
    return DayFigures(
        day=number,
        cost=cost,
        main_meals_cost=main_cost,
        overshoot=_overshoot(goals, cost, main_cost, 1),
        score=(cost - sum(dish.liking * its.cooked for dish, its in served)) / goals.daily_cost
        + (main_cost - sum(dish.liking * its.cooked for dish, its in at_main_meals)) / goals.main_meals_cost,
        energy=sum(meal_energy.values()),
        meal_costs={meal: sum(dish.price * its.cooked for dish, its in dishes) for meal, dishes in meals.items()},
        meal_energy=meal_energy,
        nutrients=_nutrient_figures(problem, indexes, eaten),
        groups=dict(groups),
        uses=Counter(dish.id for dish, _ in served),
        family_uses=Counter(family for dish, _ in served for family in dish.families),
        appeal=sum(dish.appeal for dish, _ in served),
        servings=servings,
    )


def _overshoot(goals: Goals, cost: float, main_cost: float, days: int) -> float:
    return max(0.0, cost / goals.daily_cost - days) + max(0.0, main_cost / goals.main_meals_cost - days)


def _nutrient_figures(problem: Problem, served: list[int], eaten: Floats) -> dict[str, NutrientFigure]:
    totals = (problem.amounts[served] * eaten[:, None]).sum(axis=0).tolist()
    energy = totals[problem.nutrient_index[ENERGY]] if ENERGY in problem.nutrient_index else 0.0
    spread = _spread(problem, served, eaten) if problem.risk.penalty != "none" and problem.nutrients else None
    figures = {}
    for index, (nutrient, total) in enumerate(zip(problem.nutrients, totals, strict=True)):
        if spread and nutrient.uncertain:
            lowest, highest, shortfall, excess = spread[index]
            shortfall, excess = shortfall * nutrient.shortfall_penalty, excess * nutrient.excess_penalty
            min_holds, max_holds = _allowed(problem, shortfall, nutrient.min), _allowed(problem, excess, nutrient.max)
        else:
            low, high = (nutrient.min, nutrient.max) if nutrient.per == "day" else (None, None)
            lowest = highest = total
            shortfall = 0.0 if low is None else max(0.0, low - total)
            excess = 0.0 if high is None else max(0.0, total - high)
            min_holds, max_holds = broken_limit(total, low, None) is None, broken_limit(total, None, high) is None
        share, share_holds = None, True
        if nutrient.kcal_per_unit is not None:
            kcal = total * nutrient.kcal_per_unit
            share = kcal / energy if energy else None
            share_holds = broken_share(kcal, energy, nutrient.energy_share or (None, None)) is None
        figures[nutrient.id] = NutrientFigure(
            nutrient, total, lowest, highest, shortfall, excess, min_holds, max_holds, share, share_holds
        )
    return figures


def broken_share(part: float, whole: float, shares: tuple[float | None, float | None]) -> float | None:
    low, high = shares
    if low is not None and broken_limit(part, low * whole, None) is not None:
        return low
    return high if high is not None and broken_limit(part, None, high * whole) is not None else None


def _allowed(problem: Problem, penalty: float, limit: float | None) -> bool:
    return limit is None or penalty - problem.risk.limit * limit <= TOLERANCE * max(1.0, limit)


def _spread(problem: Problem, served: list[int], eaten: Floats) -> list[list[float]]:
    """Per nutrient: the lowest and highest total over the scenarios, and the miss of each limit."""
    totals = (problem.scenario_amounts[served] * eaten[:, None, None]).sum(axis=0)
    lows = np.array([[nutrient.min or 0.0] for nutrient in problem.nutrients])
    highs = np.array([[np.inf if nutrient.max is None else nutrient.max] for nutrient in problem.nutrients])
    misses = np.maximum(0.0, np.stack([lows - totals, totals - highs]))
    shortfall, excess = misses.max(axis=2) if problem.risk.penalty == "max" else misses @ problem.probabilities
    rows: list[list[float]] = np.array([totals.min(axis=1), totals.max(axis=1), shortfall, excess]).T.tolist()
    return rows
