"""A draft's costs, carbon, nutrients and food groups over some of its days. None is unknown."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from optimisation.engine.problem import TOLERANCE, Dish
from optimisation.menus.costs import cooked_cost
from optimisation.menus.differences import served_at
from optimisation.menus.models import Menu
from optimisation.menus.portions import Portions, portions_at, portions_over


@dataclass(frozen=True)
class AgainstGoal:
    cost: Decimal | None
    goal: Decimal

    @property
    def over(self) -> Decimal | None:
        """Judged as the checker does: three thirds of a pack may come to a trace more than the pack."""
        if self.cost is None or self.cost <= self.goal * (1 + Decimal(str(TOLERANCE))):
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
        goal = Decimal(str(self.problem.goals.daily_cost))
        return AgainstGoal(cooked_cost(self.problem, self._served), goal * len(self.days))

    @cached_property
    def main_meals(self) -> AgainstGoal:
        places = [(day, meal.id) for day in self.days for meal in self.problem.meals if meal.main]
        portions = [each for at in places for each in portions_at(self.problem, *at, served_at(self.plan, *at))]
        goal = Decimal(str(self.problem.goals.main_meals_cost))
        return AgainstGoal(cooked_cost(self.problem, portions), goal * len(self.days))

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
        return sum(known[dish] * float(each.cooked) for dish, each in self._served) / len(self.days)

    def _eaten(self) -> list[tuple[Dish, float]]:
        return [(self.problem.dish(dish), float(each.eaten)) for dish, each in self._served]

    def daily_amount(self, nutrient: str) -> float | None:
        if not self.known:
            return None
        return sum(dish.nutrients[nutrient] * eaten for dish, eaten in self._eaten()) / len(self.days)

    def portions(self, group: str) -> float | None:
        return sum(dish.groups.get(group, 0) * eaten for dish, eaten in self._eaten()) if self.known else None

    def a_day(self, amount: Decimal | None) -> Decimal | None:
        return None if amount is None else amount / len(self.days)

    @property
    def daily_cost(self) -> AgainstGoal:
        return AgainstGoal(self.a_day(self.cost.cost), self.cost.goal / len(self.days))

    @property
    def daily_main_meals(self) -> AgainstGoal:
        return AgainstGoal(self.a_day(self.main_meals.cost), self.main_meals.goal / len(self.days))

    @property
    def daily_with_choices(self) -> Decimal | None:
        return self.a_day(self.with_choices)

    @property
    def different_dishes(self) -> int:
        return len({dish for dish, _each in self._served})
