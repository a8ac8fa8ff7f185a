"""A draft's costs, carbon, nutrients and food groups over some of its days. None is unknown."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from optimisation.engine.problem import TOLERANCE, Dish
from optimisation.menus.budgets import budget_days
from optimisation.menus.costs import appeal_of, cooked_cost
from optimisation.menus.differences import served_at
from optimisation.menus.models import Menu
from optimisation.menus.portions import Portions, portions_at, portions_over


@dataclass(frozen=True)
class AgainstGoal:
    cost: Decimal | None
    goal: Decimal
    # False for a part of a budget's span, such as one day under a weekly budget: other days may make up for it.
    binding: bool = True

    @property
    def over(self) -> Decimal | None:
        """With the checker's tolerance, since a price that was divided may be rounded up in its last digit."""
        if not self.binding or self.cost is None or self.cost <= self.goal * (1 + Decimal(str(TOLERANCE))):
            return None
        return self.cost - self.goal

    @property
    def percent_of_goal(self) -> int:
        return min(100, round(100 * (self.cost or 0) / self.goal))


class Totals:
    """Per guest. Choices count in `with_choices` alone: goals and limits judge the day as it is served."""

    def __init__(self, menu: Menu, days: Iterable[int]) -> None:
        self.menu, self.days = menu, list(days)
        self.problem, self.plan = menu.frozen.problem, menu.plan

    @cached_property
    def _served(self) -> Portions:
        return portions_over(self.problem, self.plan, self.days)

    @cached_property
    def cost(self) -> AgainstGoal:
        return self._against(self._served, self.problem.goals.daily_cost)

    def _against(self, portions: Portions, daily_goal: float) -> AgainstGoal:
        first, last = self.days[0], self.days[-1]
        whole_spans = (budget_days(self.problem, first)[0], budget_days(self.problem, last)[-1]) == (first, last)
        return AgainstGoal(cooked_cost(self.problem, portions), Decimal(str(daily_goal)) * len(self.days), whole_spans)

    @property
    def over_a_goal(self) -> bool:
        return bool(self.cost.over or self.main_meals.over)

    @cached_property
    def main_meals(self) -> AgainstGoal:
        places = [(day, meal.id) for day in self.days for meal in self.problem.meals if meal.main]
        portions = [each for at in places for each in portions_at(self.problem, *at, served_at(self.plan, *at))]
        return self._against(portions, self.problem.goals.main_meals_cost)

    @cached_property
    def appeal(self) -> float | None:
        return appeal_of(self.problem, (dish for dish, _each in self._served)) if self.known else None

    @property
    def daily_appeal(self) -> float | None:
        return None if self.appeal is None else self.appeal / self._days_served

    @property
    def appeal_a_dish(self) -> float | None:
        return None if self.appeal is None or self.empty else self.appeal / len(self._served)

    @cached_property
    def _days_served(self) -> int:
        """What daily means are taken over: a day on which nothing is served is not a cheap day."""
        return sum(any(self.plan.days[day - 1].values()) for day in self.days) or len(self.days)

    @cached_property
    def with_choices(self) -> Decimal | None:
        return cooked_cost(self.problem, portions_over(self.problem, self.plan, self.days, self.menu.take_up))

    @cached_property
    def empty(self) -> bool:
        return not self._served

    @cached_property
    def known(self) -> bool:
        """Whether the frozen problem has figures for every dish served."""
        meals = {meal for day in self.days for meal, dishes in self.plan.days[day - 1].items() if dishes}
        return self.cost.cost is not None and meals <= self.problem.meal_index.keys()

    @cached_property
    def daily_carbon(self) -> float | None:
        known: dict[str, float] = self.menu.frozen.carbon
        if any(dish not in known for dish, _each in self._served):
            return None
        return sum(known[dish] * float(each.cooked) for dish, each in self._served) / self._days_served

    def _eaten(self) -> list[tuple[Dish, float]]:
        return [(self.problem.dish(dish), float(each.eaten)) for dish, each in self._served]

    def daily_amount(self, nutrient: str) -> float | None:
        if not self.known:
            return None
        return sum(dish.nutrients[nutrient] * eaten for dish, eaten in self._eaten()) / len(self.days)

    def portions(self, group: str) -> float | None:
        return sum(dish.groups.get(group, 0) * eaten for dish, eaten in self._eaten()) if self.known else None

    def a_day(self, amount: Decimal | None) -> Decimal | None:
        return None if amount is None else amount / self._days_served

    @property
    def daily_cost(self) -> AgainstGoal:
        return self._daily(self.cost)

    @property
    def daily_main_meals(self) -> AgainstGoal:
        return self._daily(self.main_meals)

    def _daily(self, whole: AgainstGoal) -> AgainstGoal:
        return replace(whole, cost=self.a_day(whole.cost), goal=whole.goal / len(self.days))

    @property
    def daily_with_choices(self) -> Decimal | None:
        return self.a_day(self.with_choices)

    @property
    def different_dishes(self) -> int:
        return len({dish for dish, _each in self._served})


def budget_totals(menu: Menu) -> list[Totals]:
    """One for each span that the goals are held against: each day, each week, or the whole menu."""
    problem = menu.frozen.problem
    return [Totals(menu, range(span.start + 1, span.stop + 1)) for span in problem.spans(problem.goals.per)]
