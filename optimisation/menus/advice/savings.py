"""The few swaps that save most without breaking a rule or making a broken one worse."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from optimisation.engine.problem import Dish
from optimisation.menus.advice.alternatives import SwapTrials, swapped
from optimisation.menus.broken_rules import broken_by
from optimisation.menus.costs import change_in_cost
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu

SWAPS_SHOWN = 6
# A well-planned menu has thousands of cheaper swaps that all break something.
MOST_TRIED = 2500


@dataclass(frozen=True)
class Saving:
    serving: PlacedDish
    other: Dish
    amount: Decimal
    mends: int


@dataclass(frozen=True)
class Savings:
    swaps: list[Saving]
    complete: bool  # False when smaller savings were left untried

    @property
    def total(self) -> Decimal:
        return sum((swap.amount for swap in self.swaps), Decimal(0))


def best_swaps(menu: Menu, count: int = SWAPS_SHOWN) -> Savings:
    """Largest saving first, within the same course. Each holds alone, and so do all of them together."""
    trials = SwapTrials(menu)
    together, swaps = trials.plan, list[Saving]()
    for tried, (serving, other) in enumerate(_cheaper_dishes(trials)):
        if len(swaps) == count or tried == MOST_TRIED:
            return Savings(swaps, complete=len(swaps) == count)
        if any(swap.serving == serving for swap in swaps):
            continue
        alone = trials.judge(*serving, other)
        if alone.breaks or alone.extra_cost is None or alone.extra_cost >= 0:
            continue
        joined = swapped(together, *serving, other.id)
        before, after = (trials.checker.faults_on_day(plan, serving.day, choices=False) for plan in (together, joined))
        # Two swaps at one station move each other's shares, and the savings must add up.
        extra = change_in_cost(trials.problem, together, joined, serving.day, serving.meal)
        if extra is not None and extra < 0 and not broken_by(before, after):
            together = joined
            swaps.append(Saving(serving, other, -extra, len(alone.mends)))
    return Savings(swaps, complete=True)


def _cheaper_dishes(trials: SwapTrials) -> list[tuple[PlacedDish, Dish]]:
    problem = trials.problem
    servings = [PlacedDish(*each) for each in sorted(trials.plan.servings()) if each[2] in problem.dish_index]
    days_served: dict[str, list[int]] = defaultdict(list)
    for serving in servings:
        days_served[serving.dish].append(serving.day)
    of_course: dict[tuple[str, str], list[Dish]] = defaultdict(list)
    for dish in problem.dishes:
        for meal in dish.meals:
            of_course[meal, dish.course].append(dish)
    found = []
    for serving in (each for each in servings if not trials.holds.locks(each)):
        old, beside = problem.dish(serving.dish), trials.plan.days[serving.day - 1][serving.meal]
        for dish in of_course[serving.meal, old.course]:
            if dish.price >= old.price or dish.id in beside or trials.holds.bans(serving._replace(dish=dish.id)):
                continue
            # Most cheaper dishes are already served too near; that needs no checker to see.
            if dish.min_gap < 2 or all(abs(day - serving.day) >= dish.min_gap for day in days_served[dish.id]):
                found.append((old.price - dish.price, serving, dish))
    found.sort(key=lambda each: -each[0])
    return [(serving, dish) for _saved, serving, dish in found]
