"""Two drafts side by side, day by day from each one's first."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.models import Nutrient
from optimisation.engine.problem import WEEK
from optimisation.menus.costs import difference
from optimisation.menus.differences import differences, served_at
from optimisation.menus.models import Menu
from optimisation.menus.names import Names
from optimisation.menus.totals import Totals
from optimisation.menus.views.limit_rows import amount_text

Dishes = list[tuple[str, bool]]  # each name, and whether only this side serves it


@dataclass(frozen=True)
class DayPair:
    number: int
    sides: list[tuple[str, Totals | None]]  # each menu's date and totals; None where it has ended
    meals: list[tuple[str, list[Dishes]]]


class Comparison:
    def __init__(self, first: Menu, second: Menu) -> None:
        self.menus = [first, second]
        self.names = [Names(menu) for menu in self.menus]
        self.totals = [Totals(menu, range(1, menu.days + 1)) for menu in self.menus]
        self.differences = differences(first.plan, second.plan)
        self.weeks = range(1, max(first.weeks, second.weeks) + 1)

    @property
    def costs(self) -> list[tuple[str, Decimal | None, Decimal | None, Decimal | None]]:
        """Daily means, which also compare menus of different lengths, and their differences."""
        pairs = {
            _("Cost"): [each.daily_cost.cost for each in self.totals],
            _("Main meals"): [each.daily_main_meals.cost for each in self.totals],
        }
        if any(menu.plan.choices for menu in self.menus):
            pairs[_("With choices")] = [each.daily_with_choices for each in self.totals]
        return [(label, first, second, difference(second, first)) for label, (first, second) in pairs.items()]

    @property
    def nutrients(self) -> list[tuple[str, str, list[str]]]:
        known = {nutrient.id: nutrient for side in self.totals for nutrient in side.problem.nutrients}
        return [
            (
                nutrient.label,
                nutrient.unit,
                [
                    amount_text(side.daily_amount(code) if code in side.problem.nutrient_index else None)
                    for side in self.totals
                ],
            )
            for code, nutrient in known.items()
            if code != Nutrient.CARBON
        ]

    def days(self, week: int) -> list[DayPair]:
        last = min(WEEK * week, max(menu.days for menu in self.menus))
        return [self._day(number) for number in range(WEEK * (week - 1) + 1, last + 1)]

    def _day(self, number: int) -> DayPair:
        labels = {meal.id: meal.label for side in self.totals for meal in side.problem.meals}
        meals = []
        for meal, label in labels.items():
            served = [served_at(side.plan, number, meal) for side in self.totals]
            sides = [
                [(names.dish(dish), dish not in other) for dish in own]
                for names, own, other in zip(self.names, served, reversed(served), strict=True)
            ]
            meals.append((label, sides))
        dates = [
            (names.day(number), Totals(names.menu, [number]) if number <= names.menu.days else None)
            for names in self.names
        ]
        return DayPair(number, dates, meals)
