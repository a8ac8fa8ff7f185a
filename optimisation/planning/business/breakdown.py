"""Where the average guest's day goes: by meal, food group and ingredient, and in carbon. Each list is complete."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from foods.models import Dish, Meal, Nutrient
from optimisation.planning.business.accounts import Accounts
from optimisation.planning.business.ranges import Range

INGREDIENTS_NAMED = 15

# A dish's price at a meal, split among named parts.
Split = Callable[[str, Dish, Range], Iterator[tuple[str, Range]]]


@dataclass(frozen=True)
class CostPart:
    name: str
    cost: Range
    share: Decimal


class Breakdown:
    def __init__(self, accounts: Accounts) -> None:
        self.accounts, self.catalogue = accounts, accounts.catalogue

    @cached_property
    def _cooked(self) -> list[tuple[str, Dish, Range, Decimal]]:
        """Each meal's dishes with their prices and servings. A plate counts by its parts."""
        cooked = []
        for (meal, code), count in self.accounts.average_day.items():
            dish = self.catalogue.dishes[code]
            for part, servings in self.catalogue.parts_of(dish) or [(dish, Decimal(1))]:
                price = self.accounts.prices.get(part.code) or self.accounts.price_of(part.code) or Range()
                cooked.append((meal, self.catalogue.dishes[part.code], price, count * servings))
        return cooked

    def _parts(self, split: Split) -> list[CostPart]:
        whole = self.accounts.takings.food_cost
        if whole is None or not whole.expected:
            return []
        costs: dict[str, Range] = defaultdict(Range)
        for meal, dish, price, count in self._cooked:
            for name, cost in split(meal, dish, price):
                costs[name] += cost * count
        parts = (CostPart(name, cost, cost.expected / whole.expected) for name, cost in costs.items())
        return sorted(parts, key=lambda part: -part.share)

    def by_meal(self) -> list[CostPart]:
        names = {meal.code: str(meal) for meal in Meal.objects.all()}
        return self._parts(lambda meal, _dish, price: iter([(names.get(meal, meal), price)]))

    def by_group(self) -> list[CostPart]:
        def by_portions(_meal: str, dish: Dish, price: Range) -> Iterator[tuple[str, Range]]:
            groups = dish.group_portions.all()
            if portions := sum(each.portions for each in groups):
                yield from ((str(each.group), price * each.portions / portions) for each in groups)
            else:
                yield _("In no group"), price

        return self._parts(by_portions)

    def by_ingredient(self) -> list[CostPart]:
        parts = self._parts(self._ingredients)
        named, rest = parts[:INGREDIENTS_NAMED], parts[INGREDIENTS_NAMED:]
        if len(rest) < 2:
            return parts
        cost, share = sum((part.cost for part in rest), Range()), sum((part.share for part in rest), Decimal())
        return [*named, CostPart(_("%(count)d others") % {"count": len(rest)}, cost, share)]

    def _ingredients(self, _meal: str, dish: Dish, price: Range) -> Iterator[tuple[str, Range]]:
        """A dish that is typed in stands for itself."""
        if not dish.recipe_id:
            yield dish.name, price
        for key, need in self.catalogue.figures(dish).contents.needs.items():
            if need and (cost := self.accounts.mean_of(self.accounts.price_book.costs({key: need}))):
                yield self.catalogue.ingredients[key].name, cost

    def carbon_kg(self) -> float | None:
        total = 0.0
        for (_meal, code), count in self.accounts.average_day.items():
            dish = self.catalogue.dishes.get(code)
            if dish is None or (carbon := self.catalogue.figures(dish).nutrients.get(Nutrient.CARBON)) is None:
                return None
            total += carbon * float(count)
        return total
