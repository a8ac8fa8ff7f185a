"""Dishes that could replace a served one or join a meal, best first by the menu's aim, with what each would break."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from optimisation.engine.problem import Dish, Problem
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.result import Fault
from optimisation.engine.servings import meal_servings
from optimisation.menus.advice.narrowing import Narrowing
from optimisation.menus.broken_rules import broken_by, mended_by
from optimisation.menus.budgets import budget_days
from optimisation.menus.costs import change_in_appeal, change_in_cost, price_of
from optimisation.menus.differences import served_at
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.stations import course_of, station_at
from optimisation.menus.totals import Totals

# Each needs a check of the menu, so only this many are judged. Searching reaches the others.
MOST_JUDGED = 150


@dataclass(frozen=True)
class Alternative:
    dish: Dish
    price: Decimal | None
    extra_cost: Decimal | None
    breaks: list[Fault]
    mends: list[Fault]
    remaining: list[Fault]  # all that involve the day afterwards
    extra_appeal: float | None = None  # under the aim appeal
    share: float | None = None  # what it would get of its station
    over_budget: Decimal | None = None  # by how much its extra cost would leave its day, week or menu over a goal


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
        self.menu, self.checker, self.holds = menu, menu.frozen.checker, menu.holds
        self.problem: Problem = self.checker.problem
        # Choices are attached after a swap, so they play no part in judging it.
        self.plan = Plan(menu.plan.days)
        self._faults: dict[int, list[Fault]] = {}
        self._budgets: dict[range, Totals] = {}
        self._costs: dict[tuple[int, str, str, str], tuple[list[str], float]] = {}

    def candidates(self, day: int, meal: str, course: str = "", search: str = "", diet: str = "") -> Iterator[Dish]:
        served, narrowing = served_at(self.plan, day, meal), Narrowing(search, diet)
        for dish in self.problem.dishes:
            fits = meal in dish.meals and course in ("", dish.course) and dish.id not in served
            if fits and not self.holds.bans(PlacedDish(day, meal, dish.id)) and narrowing.admits(dish):
                yield dish

    def rough_extra_cost(self, day: int, meal: str, old: str, new: Dish) -> float:
        """In floats, to put thousands of swaps in order. At a station the cheapest dish need not add least."""
        problem = self.problem
        if not problem.has_stations or meal not in problem.meal_index:
            return new.price - (problem.dish(old).price if old in problem.dish_index else 0)

        def cost(dishes: list[str]) -> float:
            found = meal_servings(problem, day, meal, dishes)
            return sum(problem.dish(dish).price * each.cooked for dish, each in found.items())

        if (key := (day, meal, old, new.course)) not in self._costs:
            courses = {course_of(problem, old), new.course}
            rivals = [dish for dish in served_at(self.plan, day, meal) if course_of(problem, dish) in courses]
            self._costs[key] = [dish for dish in rivals if dish != old], cost(rivals)
        staying, before = self._costs[key]
        return round(cost([*staying, new.id]) - before, 9)

    def judge(self, day: int, meal: str, old: str, new: Dish) -> Alternative:
        if day not in self._faults:
            self._faults[day] = self.checker.faults_on_day(self.plan, day, choices=False)
        before = self._faults[day]
        plan = swapped(self.plan, day, meal, old, new.id)
        after = self.checker.faults_on_day(plan, day, choices=False)
        price = price_of(self.problem, new.id)
        extra_cost = change_in_cost(self.problem, self.plan, plan, day, meal)
        at_station = station_at(self.problem, day, meal, new.id)
        return Alternative(
            new,
            price,
            extra_cost,
            broken_by(before, after),
            mended_by(before, after),
            after,
            extra_appeal=change_in_appeal(self.problem, [old], [new.id]),
            share=self.checker.day_figures(plan, day).servings[meal][new.id].share if at_station else None,
            over_budget=self._over_budget(day, meal, extra_cost) if extra_cost and extra_cost > 0 else None,
        )

    def _over_budget(self, day: int, meal: str, extra_cost: Decimal) -> Decimal | None:
        days = budget_days(self.problem, day)
        totals = self._budgets.setdefault(days, Totals(self.menu, days))
        is_main = meal in self.problem.meal_index and self.problem.meal(meal).main
        goals = [totals.cost, totals.main_meals] if is_main else [totals.cost]
        overs = (replace(each, cost=each.cost + extra_cost).over for each in goals if each.cost is not None)
        return max(filter(None, overs), default=None)


def alternatives(
    menu: Menu, day: int, meal: str, old: str = "", *, course: str = "", search: str = "", diet: str = ""
) -> Alternatives:
    """Those that add least to the cost come first; under the aim appeal, the most appealing."""
    trials = SwapTrials(menu)
    by_appeal = trials.problem.goals.aim == "appeal"
    dishes = sorted(
        trials.candidates(day, meal, course, search, diet),
        key=lambda dish: (-dish.appeal * by_appeal, trials.rough_extra_cost(day, meal, old, dish), dish.label),
    )
    judged = [trials.judge(day, meal, old, dish) for dish in dishes[:MOST_JUDGED]]
    return Alternatives(judged, len(dishes) - len(judged))
