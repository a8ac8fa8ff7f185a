"""Dishes that could replace a served one or join a meal, cheapest first, with what each would break."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from foods.searching import fold
from optimisation.engine.problem import Dish, Problem
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.result import Fault
from optimisation.menus.broken_rules import broken_by, mended_by
from optimisation.menus.costs import change_in_cost, price_of
from optimisation.menus.differences import served_at
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu

# Each takes the checker about half a millisecond, and a large catalogue is narrowed by searching.
MOST_JUDGED = 150


@dataclass(frozen=True)
class Alternative:
    dish: Dish
    price: Decimal | None
    extra_cost: Decimal | None
    breaks: list[Fault]
    mends: list[Fault]
    remaining: list[Fault]  # all that involve the day afterwards


@dataclass(frozen=True)
class Alternatives:
    judged: list[Alternative]
    not_judged: int

    @property
    def sections(self) -> list[list[Alternative]]:
        """Those that break no rule, one rule, and several; of the last, the nearest to fitting come first."""
        nearest_first = sorted(self.judged, key=lambda each: len(each.breaks))
        return [[each for each in nearest_first if min(len(each.breaks), 2) == count] for count in range(3)]


def swapped(plan: Plan, day: int, meal: str, old: str, new: str) -> Plan:
    """With `old` empty, `new` is added."""
    return plan.with_meal(day, meal, (*(dish for dish in served_at(plan, day, meal) if dish != old), new))


class SwapTrials:
    """Tries dishes in a draft without changing it."""

    def __init__(self, menu: Menu) -> None:
        self.checker, self.holds = menu.frozen.checker, menu.holds
        self.problem: Problem = self.checker.problem
        # Choices are attached after a swap, so they play no part in judging it.
        self.plan = Plan(menu.plan.days)
        self._faults: dict[int, list[Fault]] = {}

    def candidates(self, day: int, meal: str, course: str = "", search: str = "") -> Iterator[Dish]:
        served, words = served_at(self.plan, day, meal), fold(search).split()
        for dish in self.problem.dishes:
            fits = meal in dish.meals and course in ("", dish.course) and dish.id not in served
            if fits and not self.holds.bans(PlacedDish(day, meal, dish.id)):
                text = fold(f"{dish.label} {dish.id}") if words else ""
                if all(word in text for word in words):
                    yield dish

    def judge(self, day: int, meal: str, old: str, new: Dish) -> Alternative:
        if day not in self._faults:
            self._faults[day] = self.checker.faults_on_day(self.plan, day, choices=False)
        before = self._faults[day]
        plan = swapped(self.plan, day, meal, old, new.id)
        after = self.checker.faults_on_day(plan, day, choices=False)
        price = price_of(self.problem, new.id)
        extra_cost = change_in_cost(self.problem, self.plan, plan, day, meal)
        return Alternative(new, price, extra_cost, broken_by(before, after), mended_by(before, after), after)


def alternatives(menu: Menu, day: int, meal: str, old: str = "", *, course: str = "", search: str = "") -> Alternatives:
    trials = SwapTrials(menu)
    dishes = sorted(trials.candidates(day, meal, course, search), key=lambda dish: (dish.price, dish.label))
    judged = [trials.judge(day, meal, old, dish) for dish in dishes[:MOST_JUDGED]]
    return Alternatives(judged, len(dishes) - len(judged))
