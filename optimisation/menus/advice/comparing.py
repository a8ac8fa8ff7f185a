"""Two drafts side by side, day by day from each one's first."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.models import Nutrient
from menuplanning.hotels.formats import percent
from optimisation.engine.problem import WEEK
from optimisation.menus.costs import cooked_cost, difference, meal_cost, price_of
from optimisation.menus.differences import MealDifference, differences, dishes_named, served_at
from optimisation.menus.models import Menu
from optimisation.menus.names import Names
from optimisation.menus.portions import portions_at, portions_over
from optimisation.menus.stations import is_standing_item, station_at
from optimisation.menus.totals import Totals
from optimisation.menus.views.limit_rows import amount_text

Dishes = list[tuple[str, bool]]  # each name with its share or choices, and whether only this side has it


@dataclass(frozen=True)
class DayPair:
    number: int
    sides: list[tuple[str, Totals | None]]  # each menu's date and totals; None where it has ended
    meals: list[tuple[str, list[Dishes]]]
    meal_costs: list[list[Decimal | None]] = field(default_factory=list)  # for each of `meals`, on each side

    @property
    def rows(self) -> list[tuple[str, list[tuple[Dishes, Decimal | None]]]]:
        both = zip(self.meals, self.meal_costs, strict=True)
        return [(label, list(zip(sides, costs, strict=True))) for (label, sides), costs in both]


class Comparison:
    def __init__(self, first: Menu, second: Menu) -> None:
        self.menus = [first, second]
        self.names = [Names(menu) for menu in self.menus]
        self.totals = [Totals(menu, range(1, menu.days + 1)) for menu in self.menus]
        self.differences = differences(first.plan, second.plan)
        differing = {(each.day, each.meal) for each in self.differences}
        choices = {(each.day, each.meal) for each in set(first.plan.choices) ^ set(second.plan.choices)}
        self.differences += [MealDifference(day, meal, (), ()) for day, meal in sorted(choices - differing)]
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
    def shows_appeal(self) -> bool:
        return any(side.problem.goals.aim == "appeal" for side in self.totals)

    @property
    def has_stations(self) -> bool:
        return any(side.problem.has_stations for side in self.totals)

    @property
    def repriced(self) -> list[str]:
        """The dishes on either menu that the two were costed with at different prices."""
        problems = [side.problem for side in self.totals]
        codes = set().union(*(dishes_named(side.plan) for side in self.totals))
        prices = {code: {price_of(problem, code) for problem in problems} - {None} for code in codes}
        return sorted(self.names[0].dish(code) for code, both in prices.items() if len(both) > 1)

    @property
    def first_at_the_seconds_prices(self) -> Decimal | None:
        """Per guest and day, without choices."""
        first, second = self.totals
        return first.a_day(cooked_cost(second.problem, portions_over(first.problem, first.plan, first.days)))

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
        meals, costs = [], []
        for meal, label in labels.items():
            offers = [self._offers(names, number, meal) for names in self.names]
            sides = [
                [
                    (text, offer not in other)
                    for offer, (text, standing) in own.items()
                    if not (standing and offer in other)
                ]
                for own, other in zip(offers, reversed(offers), strict=True)
            ]
            meals.append((label, sides))
            costs.append([meal_cost(s.problem, number, meal, served_at(s.plan, number, meal)) for s in self.totals])
        dates = [
            (names.day(number), Totals(names.menu, [number]) if number <= names.menu.days else None)
            for names in self.names
        ]
        return DayPair(number, dates, meals, costs)

    def _offers(self, names: Names, day: int, meal: str) -> dict[tuple[str, str], tuple[str, bool]]:
        """By (dish, choice): the words for it, and whether it is a standing item."""
        problem, plan = names.problem, names.menu.plan
        offers = {}
        for dish, servings in portions_at(problem, day, meal, served_at(plan, day, meal)):
            is_standing = is_standing_item(problem, dish)
            share = f" {percent(servings.share)}" if station_at(problem, day, meal, dish) and not is_standing else ""
            offers[dish, ""] = names.dish(dish) + share, is_standing
            for each in plan.choices:
                if (each.day, each.meal, each.dish) == (day, meal, dish):
                    offers[dish, each.choice] = _("or %(dish)s") % {"dish": names.dish(each.choice)}, False
        return offers
