"""A draft's costs, carbon, nutrients and food groups over some of its days. None is unknown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from optimisation.engine.problem import TOLERANCE
from optimisation.menus.costs import choices_cost, cost_of, total
from optimisation.menus.models import Menu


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

    def _dishes(self, meals: Sequence[str] | None = None) -> list[str]:
        days = (self.plan.days[day - 1] for day in self.days)
        return [
            dish for day in days for meal, dishes in day.items() if meals is None or meal in meals for dish in dishes
        ]

    @cached_property
    def cost(self) -> AgainstGoal:
        goal = Decimal(str(self.problem.goals.daily_cost))
        return AgainstGoal(cost_of(self.problem, self._dishes()), goal * len(self.days))

    @cached_property
    def main_meals(self) -> AgainstGoal:
        dishes = self._dishes([meal.id for meal in self.problem.meals if meal.main])
        goal = Decimal(str(self.problem.goals.main_meals_cost))
        return AgainstGoal(cost_of(self.problem, dishes), goal * len(self.days))

    @cached_property
    def with_choices(self) -> Decimal | None:
        choices = [each for each in self.plan.choices if each.day in self.days]
        return total([self.cost.cost, choices_cost(self.problem, choices, self.menu.take_up)])

    @cached_property
    def empty(self) -> bool:
        return not self._dishes()

    @cached_property
    def known(self) -> bool:
        """Whether the frozen problem has figures for every dish served."""
        dishes = self._dishes()
        return self.cost.cost is not None and len(dishes) == len(self._dishes(list(self.problem.meal_index)))

    @cached_property
    def daily_carbon(self) -> float | None:
        known: dict[str, float] = self.menu.frozen.carbon
        dishes = self._dishes()
        return sum(known[dish] for dish in dishes) / len(self.days) if known.keys() >= set(dishes) else None

    def daily_amount(self, nutrient: str) -> float | None:
        if not self.known:
            return None
        return sum(self.problem.dish(dish).nutrients[nutrient] for dish in self._dishes()) / len(self.days)

    def portions(self, group: str) -> float | None:
        return sum(self.problem.dish(dish).groups.get(group, 0) for dish in self._dishes()) if self.known else None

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
        return len(set(self._dishes()))
