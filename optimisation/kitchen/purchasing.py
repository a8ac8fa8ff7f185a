"""What to buy for some dates, by supplier, and how its cost squares with the menu's."""

import datetime
from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue, suppliers
from foods.figures.contents import ZERO, IngredientAmount
from foods.figures.price_book import PriceBook
from foods.models import Ingredient, Unit
from foods.models.ingredients import supplier_key
from foods.searching import fold
from optimisation.kitchen.covers import covers_of
from optimisation.menus.costs import difference, total
from optimisation.publishing.cards import Label
from optimisation.publishing.phrasing import runs_of
from optimisation.publishing.schedule import dates_from, days_between, versions_of
from optimisation.publishing.versions.proof import LONGEST_SPAN_DAYS
from optimisation.publishing.versions.snapshot import FrozenDish, Pack, Snapshot
from optimisation.publishing.versions.taking_snapshots import pack_at

Dated = dict[datetime.date, IngredientAmount]


@dataclass(frozen=True)
class Purchase:
    label: Label
    grams: Decimal | None  # as bought, before trimming; None for what has no weight
    pack: Pack | None  # as it is sold on the first day that needs it, at the mean price of the days that do
    current_pack: Pack | None  # the same
    packs_used: Decimal | None = None
    fewest_packs: int = 0
    unweighed: tuple[Decimal, str] | None = None  # the quantity and unit, where there is neither a weight nor a pack

    @property
    def _used(self) -> Decimal:
        if self.packs_used is None and self.grams and self.pack and self.pack.grams:
            return self.grams / self.pack.grams
        return self.packs_used or ZERO

    @property
    def unit(self) -> str:
        return self.pack.unit if self.pack else self.unweighed[1] if self.unweighed else Unit.GRAM

    @property
    def quantity(self) -> Decimal | None:
        """In the unit that it is sold by."""
        if self.pack:
            return _without_dust(self._used * self.pack.size)
        return self.unweighed[0] if self.unweighed else self.grams

    @property
    def packs(self) -> int | None:
        return max(suppliers.whole_packs(self._used), self.fewest_packs) if self.pack else None

    @property
    def is_minimum_order(self) -> bool:
        return self.fewest_packs > suppliers.whole_packs(self._used)

    @property
    def cost(self) -> Decimal | None:
        return (self.packs or 0) * self.pack.price if self.pack else None

    current_cost = cost

    @property
    def rounding(self) -> Decimal | None:
        """The cost of what is left over."""
        return difference(self.cost, _without_dust(self._used * self.pack.price)) if self.pack else None


def _without_dust(amount: Decimal) -> Decimal:
    """Dividing by a pack's size and multiplying again leaves a trace in the last places."""
    return Decimal(f"{amount:.18g}")


@dataclass(frozen=True)
class Order:
    supplier: str  # blank where none is recorded
    purchases: list[Purchase]

    @property
    def cost(self) -> Decimal | None:
        return total(purchase.cost for purchase in self.purchases)

    @property
    def current_cost(self) -> Decimal | None:
        return self.cost


@dataclass(frozen=True)
class DishWithoutRecipe:
    label: Label
    portions: Decimal
    cost: Decimal | None
    current_cost: Decimal | None


@dataclass(frozen=True)
class PurchasingList:
    """`cost` = `menu_cost` - `without_recipe_cost` + `price_change` + `rounding`."""

    first: datetime.date
    last: datetime.date
    orders: list[Order]
    without_recipe: list[DishWithoutRecipe]
    menu_cost: Decimal | None  # from the dishes' own published costs
    dates_without_menu: list[datetime.date]
    dates_without_covers: list[datetime.date]
    not_fully_weighed: list[Label]
    whole_portions_cost: Decimal | None = ZERO  # of rounding portions up, as published

    @property
    def cost(self) -> Decimal | None:
        return total(order.cost for order in self.orders)

    @property
    def current_cost(self) -> Decimal | None:
        return self.cost

    @property
    def rounding(self) -> Decimal | None:
        """To whole portions, whole packs and minimum orders."""
        return total([self.whole_portions_cost, *(each.rounding for order in self.orders for each in order.purchases)])

    @property
    def price_change(self) -> Decimal | None:
        """What prices that have moved since publication add."""
        change = difference(total([self.cost, self.without_recipe_cost]), total([self.menu_cost, self.rounding]))
        return None if change is None else round(change, 4) + 0

    @property
    def without_recipe_cost(self) -> Decimal | None:
        return total(dish.cost for dish in self.without_recipe)


@dataclass(frozen=True)
class _Cooked:
    """A dish at one meal. A plate counts by its parts."""

    date: datetime.date
    snapshot: Snapshot
    dish: FrozenDish
    portions: Decimal
    expected: Decimal  # before rounding up

    def published_cost(self, portions: Decimal) -> Decimal | None:
        price = self.dish.price_on(self.date)
        return price and price * portions


def purchasing_list(first: datetime.date, last: datetime.date, *, guests: int | None = None) -> PurchasingList:
    """For all menus in force on those dates, both included. `guests` stands in for the covers of every meal."""
    if last < first:
        raise ValidationError(_("The last day is before the first."))
    if (last - first).days >= LONGEST_SPAN_DAYS:
        raise ValidationError(_("A list covers two years at most."))
    days = list(days_between(first, last))
    covers, versions = covers_of(days, guests), versions_of(days)
    cooked = []
    for day in days:
        snapshot = versions[day.version_id].snapshot
        for meal in day.meals:
            for code, each in snapshot.to_cook(meal, (covers[day.pk] or Counter())[meal.meal.code]).items():
                if not (dish := snapshot.dishes[code]).parts:
                    cooked.append(_Cooked(day.date, snapshot, dish, each.portions, each.exact))
    catalogue = Catalogue()
    extra = [(each, each.portions - each.expected) for each in cooked if each.dish.recipe]
    return PurchasingList(
        first=first,
        last=last,
        orders=_by_supplier(_purchases(cooked, catalogue, catalogue.price_book(first, last))),
        without_recipe=_without_recipe([each for each in cooked if not each.dish.recipe], catalogue),
        menu_cost=total(each.published_cost(each.expected) for each in cooked),
        dates_without_menu=sorted(set(dates_from(first, last)) - {day.date for day in days}),
        dates_without_covers=sorted({day.date for day in days if covers[day.pk] is None}),
        not_fully_weighed=list({c.dish.label.code: c.dish.label for c in cooked if not c.dish.weighed}.values()),
        whole_portions_cost=total(each.published_cost(more) for each, more in extra if more),
    )


def _purchases(cooked: list[_Cooked], catalogue: Catalogue, book: PriceBook) -> list[Purchase]:
    """Ingredients that have been merged are one. One that has been deleted is bought as it was published."""
    needs: dict[Ingredient, Dated] = defaultdict(lambda: defaultdict(IngredientAmount))
    deleted: dict[str, Purchase] = {}
    for each in cooked:
        for code, need in each.dish.needs.items():
            if not need:
                continue
            need *= each.portions
            if ingredient := catalogue.ingredients_by_code.get(code):
                turns = book.turns(ingredient.pk)
                needs[ingredient][turns[bisect_right(turns, each.date) - 1]] += need
            else:
                frozen = each.snapshot.ingredients[code]
                grams = total(
                    [deleted[code].grams if code in deleted else ZERO, need.grams * 100 / frozen.yield_percent]
                )
                pack = frozen.pack if frozen.pack and frozen.pack.grams and need.grams else None
                deleted[code] = Purchase(frozen.label, grams if need.grams else None, pack, pack)
    return [*deleted.values(), *(line for food, dated in needs.items() for line in _lines(food, dated, book))]


def _lines(ingredient: Ingredient, dated: Dated, book: PriceBook) -> list[Purchase]:
    """One, unless recipes measure the ingredient in ways that no pack lets us add up."""
    if priced := _priced(ingredient, dated, book):
        return [priced]
    lines, bought = [], 100 / ingredient.yield_percent
    for measure, unit in (("grams", Unit.GRAM), ("millilitres", Unit.MILLILITRE), ("pieces", Unit.PIECE)):
        part = {
            day: IngredientAmount(**{measure: amount})
            for day, need in dated.items()
            if (amount := getattr(need, measure))
        }
        if part:
            quantity = getattr(sum(part.values(), IngredientAmount()), measure) * (1 if unit == Unit.PIECE else bought)
            unpriced = Purchase(Label.of(ingredient), None, None, None, unweighed=(quantity, unit))
            unpriced = replace(unpriced, grams=quantity, unweighed=None) if unit == Unit.GRAM else unpriced
            lines.append(_priced(ingredient, part, book) or unpriced)
    return lines


def _priced(ingredient: Ingredient, dated: Dated, book: PriceBook) -> Purchase | None:
    whole, quotes, value = sum(dated.values(), IngredientAmount()), [], ZERO
    for day, need in sorted(dated.items()):
        if not (quote := book.quote(ingredient.pk, day, whole)):
            return None
        quotes.append(quote)
        value += (suppliers.packs_for(need, ingredient, quote.price) or ZERO) * quote.price.price
    first, pack = quotes[0], pack_at(quotes[0].price, ingredient)
    if any(quote.price is not first.price for quote in quotes):
        pack = replace(pack, price=value / first.packs_used)
    grams = _without_dust(first.packs_used * pack.grams) if pack.grams else None
    return Purchase(Label.of(ingredient), grams, pack, pack, first.packs_used, first.packs)


def _by_supplier(purchases: list[Purchase]) -> list[Order]:
    orders: dict[str, Order] = {}
    for each in sorted(purchases, key=lambda each: fold(str(each.label))):
        supplier = each.pack.supplier if each.pack else ""
        order = orders.get(supplier_key(supplier), Order(supplier, []))
        # Of two spellings, the one with the capital.
        orders[supplier_key(supplier)] = Order(min(order.supplier, supplier), [*order.purchases, each])
    return sorted(orders.values(), key=lambda order: (not order.supplier, fold(order.supplier)))


def _without_recipe(cooked: list[_Cooked], catalogue: Catalogue) -> list[DishWithoutRecipe]:
    def code_of(each: _Cooked) -> str:
        return each.dish.label.code

    dishes = []
    for code, group in groupby(sorted(cooked, key=code_of), code_of):
        rows = list(group)
        portions = sum((each.portions for each in rows), ZERO)
        now = catalogue.figures(catalogue.dishes[code]).price if code in catalogue.dishes else None
        cost = total(each.published_cost(each.expected) for each in rows)
        dishes.append(DishWithoutRecipe(rows[-1].dish.label, portions, cost, now and now * portions))
    return sorted(dishes, key=lambda dish: fold(str(dish.label)))


def gaps_in(needs: PurchasingList) -> list[str]:
    """What a purchasing list leaves out, in sentences."""
    gaps = {
        _("No menu is published for: %s."): runs_of(needs.dates_without_menu),
        _("Left out, as they have no covers: %s."): runs_of(needs.dates_without_covers),
        _("Some quantities are missing for: %s."): ", ".join(map(str, needs.not_fully_weighed)),
    }
    return [sentence % names for sentence, names in gaps.items() if names]
