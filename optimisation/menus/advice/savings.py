"""The few swaps that save most without breaking a rule or making a broken one worse."""

import copy
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from optimisation.engine.problem import Dish
from optimisation.engine.problem import Menu as Plan
from optimisation.menus.advice.alternatives import SwapTrials
from optimisation.menus.broken_rules import broken_by
from optimisation.menus.costs import change_in_appeal, cooked_cost, difference
from optimisation.menus.differences import served_at
from optimisation.menus.edits.dishes import Editor
from optimisation.menus.edits.steps import Step
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.portions import portions_at
from optimisation.menus.storing import rule_shares, take_up_for

SWAPS_SHOWN = 6
# A well-planned menu has thousands of cheaper swaps that all break something.
MOST_TRIED = 2500
# What is less would show as nothing.
LEAST_SAVING = Decimal("0.005")


@dataclass(frozen=True)
class Saving:
    serving: PlacedDish
    other: Dish
    amount: Decimal
    mends: int
    extra_appeal: float | None = None  # under the aim appeal


@dataclass(frozen=True)
class Savings:
    swaps: list[Saving]
    complete: bool  # False when smaller savings were left untried

    @property
    def total(self) -> Decimal:
        return sum((swap.amount for swap in self.swaps), Decimal(0))


@dataclass(frozen=True)
class _Outcome:
    """A draft's dishes and choices, as the calendar's own swap would leave them."""

    plan: Plan
    take_up: dict[str, float]

    def after_swap(self, trials: SwapTrials, serving: PlacedDish, other: str, shares: dict[str, float]) -> "_Outcome":
        draft = copy.copy(trials.menu)
        draft.take_up = dict(self.take_up)
        editor = Editor(draft, Step(self.plan, trials.holds))
        editor.swap(serving, other)
        editor.attach_needed_choices([serving._replace(dish=other)])
        return _Outcome(editor.step.plan, take_up_for(draft, editor.step.plan, shares))

    def saving_by(self, after: "_Outcome", trials: SwapTrials, serving: PlacedDish) -> Decimal | None:
        """None if it is unknown, or the swap breaks a rule."""
        problem, (day, meal, _dish) = trials.problem, serving
        if broken_by(*(trials.checker.faults_on_day(each.plan, day) for each in (self, after))):
            return None
        meals = (
            portions_at(problem, day, meal, served_at(each.plan, day, meal), each.plan.choices, each.take_up)
            for each in (self, after)
        )
        known = ([(dish, its) for dish, its in portions if dish in problem.dish_index] for portions in meals)
        return difference(*(cooked_cost(problem, portions) for portions in known))


def best_swaps(menu: Menu, count: int = SWAPS_SHOWN) -> Savings:
    """Within the same course, with choices and rivals' shares counted. Each saves its amount alone and with the others.

    The largest come first. Under the aim appeal, those that lose no appeal do, and then the largest for what they lose.
    """
    trials, shares = SwapTrials(menu), rule_shares(menu)
    now = together = _Outcome(menu.plan, menu.take_up)
    swaps, complete = list[Saving](), True
    for tried, (serving, other) in enumerate(_cheaper_dishes(trials)):
        if len(swaps) == count or tried == MOST_TRIED:
            complete = len(swaps) == count
            break
        is_taken = other.id in served_at(together.plan, serving.day, serving.meal)
        if is_taken or any(swap.serving == serving for swap in swaps):
            continue
        if (trial := trials.judge(*serving, other)).breaks:
            continue
        amount = now.saving_by(now.after_swap(trials, serving, other.id, shares), trials, serving)
        if amount is None or amount < LEAST_SAVING:
            continue
        joined = together.after_swap(trials, serving, other.id, shares)
        # Two swaps at one station move each other's shares, and their savings would not add up.
        with_the_others = together.saving_by(joined, trials, serving)
        if with_the_others is not None and round(with_the_others - amount, 6) == 0:
            together = joined
            swaps.append(Saving(serving, other, amount, len(trial.mends), trial.extra_appeal))
    return Savings(sorted(swaps, key=lambda swap: _order(float(swap.amount), swap.extra_appeal)), complete)


def _order(saved: float, extra_appeal: float | None) -> tuple[bool, float]:
    lost = max(0.0, -(extra_appeal or 0))
    return lost > 0, -saved / (lost or 1)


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
    for serving in (each for each in servings if not trials.holds.locks(each) and each.meal in problem.meal_index):
        day, meal, old = serving
        beside = trials.plan.days[day - 1][meal]
        for dish in of_course[meal, problem.dish(old).course]:
            # Most dishes are already served too near, which takes no checker to see.
            if dish.id in beside or (
                dish.min_gap > 1 and any(abs(d - day) < dish.min_gap for d in days_served[dish.id])
            ):
                continue
            saved = -trials.rough_extra_cost(*serving, dish)
            if saved > 0 and not trials.holds.bans(serving._replace(dish=dish.id)):
                found.append((_order(saved, change_in_appeal(problem, [old], [dish.id])), serving, dish))
    found.sort(key=lambda each: each[0])
    return [(serving, dish) for _rank, serving, dish in found]
