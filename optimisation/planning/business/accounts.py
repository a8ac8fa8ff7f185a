"""A menu's food cost, margin and break-even point, for the guests and at the prices expected on its days."""

import datetime
import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from foods.figures import Catalogue
from foods.figures.costing import Cost
from foods.figures.price_book import PriceBook
from optimisation.kitchen.covers import Diners
from optimisation.menus.costs import total
from optimisation.menus.models import Menu
from optimisation.menus.totals import AgainstGoal
from optimisation.planning.business.ranges import Range
from optimisation.planning.models import FixedCosts, Revenue
from optimisation.publishing.cards import DayPlan
from optimisation.publishing.models import Board
from optimisation.publishing.schedule import dates_from
from optimisation.publishing.versions.meal_plans import MealPlans

Servings = dict[tuple[str, str], Decimal]  # by the codes of meal and dish


@dataclass(frozen=True)
class Takings:
    """Per guest and day. None is unknown."""

    food_cost: Range | None
    revenue: Range | None

    @property
    def food_share(self) -> Range | None:
        return self.food_cost.share_of(self.revenue) if self.food_cost and self.revenue else None

    @property
    def left_after_food(self) -> Range | None:
        return self.revenue - self.food_cost if self.food_cost and self.revenue else None


@dataclass(frozen=True)
class BoardLine:
    board: Board
    daily_guests: Decimal
    takings: Takings


@dataclass(frozen=True)
class BreakEven:
    """Guests a day. None: no number of guests is enough."""

    fewest: int | None
    expected: int | None
    most: int | None


@dataclass(frozen=True)
class Budget:
    """For a guest who comes to every meal, and by the day. It is held over each day, each week or the whole menu."""

    per: str
    dearest: AgainstGoal


class Accounts:
    def __init__(self, menu: Menu) -> None:
        self.menu, self.catalogue = menu, Catalogue()
        self._diners, self._dates = Diners(menu.start_date, menu.end_date), dates_from(menu.start_date, menu.end_date)
        eating = {board for date in self._dates for board in self._diners.boards(menu.targets_id, date)}
        self.boards = [board for board in Board.objects.all() if board in eating]
        self.revenues = {revenue.board_id: revenue.amount for revenue in Revenue.objects.all()}
        self.fixed_costs = next((costs.amount for costs in FixedCosts.objects.all()), None)
        plans = MealPlans(menu, menu.frozen.problem, self.catalogue, menu.start_date).days()
        self._days = [self._per_guest(date, meals) for date, meals in zip(self._dates, plans, strict=True)]
        self._guests = [self._diners.guests(menu.targets_id, date) for date in self._dates]
        # A day without covers is unknown, not a day without guests, so it counts in no average.
        self.days_with_covers = sum(map(bool, self._guests))
        self.guest_days = sum(sum(day.values()) for day in self._guests)

    def _per_guest(self, date: datetime.date, meals: DayPlan) -> Servings:
        """As cooked. What stays on display is shared among the meal's covers, so it costs each more on a quiet day."""
        servings = {}
        for meal in meals:
            covers = sum(self._diners.at(self.menu.targets_id, date, meal.meal.code).values())
            for dish, each in meal.servings_for(covers or None).items():
                servings[meal.meal.code, dish] = each.cooked / (covers or 1)
        return servings

    @cached_property
    def prices(self) -> dict[str, Range | None]:
        return {code: self.price_of(code) for day in self._days for _meal, code in day}

    def price_of(self, code: str) -> Range | None:
        dish = self.catalogue.dishes.get(code)
        return self.mean_of(self.catalogue.costs(dish, self.price_book)) if dish else None

    @cached_property
    def price_book(self) -> PriceBook:
        return self.catalogue.price_book(self.menu.start_date, self.menu.end_date)

    def mean_of(self, steps: list[tuple[datetime.date, Cost]]) -> Range | None:
        """Over the menu's days, as planning takes it. Unknown if it is on any of them."""
        ranges = [(day, (cost.range[0], cost.expected, cost.range[1])) for day, cost in steps if cost.range]
        if len(ranges) < len(steps):
            return None
        means = (self.price_book.mean([(day, Cost(ends[end])) for day, ends in ranges]) for end in range(3))
        return Range(*(mean.expected or Decimal(0) for mean in means))

    @property
    def unpriced(self) -> list[str]:
        return sorted(str(self.catalogue.dishes.get(code, code)) for code, price in self.prices.items() if not price)

    def _average(self, boards: list[Board] | None) -> Servings:
        """What those boards' guests eat in a day. With none expected, one guest who comes to all their meals."""
        head_count = sum(map(self._guest_days_of, boards or ()))
        average: Servings = defaultdict(Decimal)
        for servings, date in zip(self._days, self._dates, strict=True):
            eating = {meal: self._diners.at(self.menu.targets_id, date, meal) for meal in {key[0] for key in servings}}
            for (meal, dish), share in servings.items():
                if head_count:
                    average[meal, dish] += share * sum(eating[meal].get(board, 0) for board in boards or ())
                elif boards is None or any(self._diners.comes_to(board, meal) for board in boards):
                    average[meal, dish] += share
        return {key: count / (head_count or self.menu.days) for key, count in average.items() if count}

    @cached_property
    def average_day(self) -> Servings:
        return self._average(self.boards if self.guest_days else None)

    def cost_of(self, servings: Servings) -> Range | None:
        cost = Range()
        for (_meal, dish), count in servings.items():
            if (price := self.prices[dish]) is None:
                return None
            cost += price * count
        return cost

    def _guest_days_of(self, board: Board) -> int:
        return sum(day.get(board, 0) for day in self._guests)

    @property
    def board_lines(self) -> list[BoardLine]:
        return [
            BoardLine(
                board,
                Decimal(self._guest_days_of(board)) / max(self.days_with_covers, 1),
                Takings(self.cost_of(self._average([board])), self.revenues.get(board.pk)),
            )
            for board in self.boards
        ]

    @property
    def boards_without_revenue(self) -> list[Board]:
        return [board for board in self.boards if self._guest_days_of(board) and board.pk not in self.revenues]

    @cached_property
    def takings(self) -> Takings:
        revenue = None
        if self.guest_days and not self.boards_without_revenue:
            paid = (self.revenues.get(board.pk, Range()) * self._guest_days_of(board) for board in self.boards)
            revenue = sum(paid, Range()) / self.guest_days
        return Takings(self.cost_of(self.average_day), revenue)

    @property
    def budget(self) -> Budget:
        problem = self.menu.frozen.problem
        days = [None if cost is None else cost.expected for cost in map(self.cost_of, self._days)]
        spans = [days[span.start : span.stop] for span in problem.spans(problem.goals.per)]
        means = [(whole := total(span)) and whole / len(span) for span in spans]
        dearest = None if None in means else max(mean or Decimal(0) for mean in means)
        return Budget(problem.goals.per, AgainstGoal(dearest, Decimal(str(problem.goals.daily_cost))))

    @property
    def daily_guests(self) -> Decimal | None:
        return Decimal(self.guest_days) / self.days_with_covers if self.days_with_covers else None

    @property
    def daily_margin(self) -> Range | None:
        left, guests = self.takings.left_after_food, self.daily_guests
        return left * guests - self.fixed_costs if left and guests and self.fixed_costs else None

    @property
    def break_even(self) -> BreakEven | None:
        """With the boards mixed as they are expected to be."""
        left, fixed = self.takings.left_after_food, self.fixed_costs
        if left is None or fixed is None:
            return None
        cases = (fixed.low, left.high), (fixed.expected, left.expected), (fixed.high, left.low)
        # Rounding first keeps the dust of a division from adding a guest.
        return BreakEven(*(math.ceil(round(costs / each, 9)) if each > 0 else None for costs, each in cases))
