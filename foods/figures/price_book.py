"""The one answer to what an ingredient costs on a date."""

import datetime
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from django.db.models import Min, OuterRef, Q, QuerySet, Subquery

from foods.figures import gaps
from foods.figures.contents import ZERO, IngredientAmount
from foods.figures.costing import COST_PRECISION, Cost, MeanCost, cost_of
from foods.figures.suppliers import choose, doubts_about, offers_on, packs_for, whole_packs
from foods.models import Ingredient, Price

A_DAY = datetime.timedelta(days=1)
# Naming more ingredients than this in a query takes longer than reading the prices of them all.
MOST_NAMED = 500
Needs = Mapping[int, IngredientAmount | None]


@dataclass(frozen=True)
class Quote:
    """An order of one ingredient."""

    price: Price
    packs_used: Decimal

    @property
    def packs(self) -> int:
        """To buy: whole ones, and no fewer than the minimum order."""
        return max(whole_packs(self.packs_used), whole_packs(self.price.minimum_order or ZERO))

    @property
    def cost(self) -> Decimal:
        return self.packs * self.price.price


def prices_that_matter(first: datetime.date, last: datetime.date, only: Collection[int] | None) -> QuerySet[Price]:
    """Those that begin or may hold in these days. The rest of the history stays in the database."""
    prices = Price.objects.order_by()
    if only is not None and len(only) <= MOST_NAMED:
        prices = prices.filter(ingredient__in=only)
    one_for_each_supplier = prices.values("ingredient", "supplier").annotate(one=Min("pk")).values("one")
    earlier = Price.objects.filter(ingredient=OuterRef("ingredient"), supplier=OuterRef("supplier"), date__lte=first)

    def newest(rows: QuerySet[Price]) -> Q:
        key = Subquery(rows.order_by("-date").values("pk")[:1])
        return Q(pk__in=Price.objects.filter(pk__in=one_for_each_supplier).annotate(key=key).values("key"))

    later = prices.filter(Q(date__gt=first) | Q(until__gte=first), date__lte=last).values("pk")
    return Price.objects.order_by().filter(newest(earlier) | newest(earlier.filter(until=None)) | Q(pk__in=later))


class PriceBook:
    """The prices from `first` to `last`, both included, read in one query. Ingredients go by their ids.

    A day before `known_on` on which an ingredient had no price yet takes that of `known_on`: a hotel that enters its
    first prices on Wednesday can still cost the menu that began on Monday.
    """

    def __init__(
        self,
        ingredients: Mapping[int, Ingredient],
        first: datetime.date,
        last: datetime.date,
        *,
        known_on: datetime.date | None = None,
        only: Collection[int] | None = None,
        unsaved: Iterable[Price] = (),
    ) -> None:
        self.ingredients, self.first, self.last, self.known_on = ingredients, first, last, known_on or first
        rows = {price.identity: price for price in prices_that_matter(first, last, only).order_by("pk")}
        rows |= {price.identity: price for price in unsaved}
        self._prices: dict[int, list[Price]] = defaultdict(list)
        for price in rows.values():
            self._prices[price.ingredient_id].append(price)
        self._only = only
        self._turns: dict[int, list[datetime.date]] = {}
        self._offers: dict[tuple[int, datetime.date], list[Price]] = {}

    def turns(self, key: int) -> list[datetime.date]:
        """The first day, and each later one on which the ingredient's price may change."""
        if key not in self._turns:
            days = {price.date for price in self._prices[key]}
            days |= {price.until + A_DAY for price in self._prices[key] if price.until and price.until < self.last}
            self._turns[key] = [self.first, *sorted(day for day in days if self.first < day <= self.last)]
        return self._turns[key]

    def offers(self, key: int, day: datetime.date) -> list[Price]:
        """Each supplier's price on the day."""
        if not self.first <= day <= self.last:
            raise ValueError(f"{day} is not among the days from {self.first} to {self.last}.")
        turns = self.turns(key)
        since = turns[bisect_right(turns, day) - 1]
        if (key, since) not in self._offers:
            offers = offers_on(self._prices[key], since)
            if not offers and since < self.known_on:
                offers = self._as_known.offers(key, self.known_on)
            self._offers[key, since] = offers
        return self._offers[key, since]

    @cached_property
    def _as_known(self) -> "PriceBook":
        return PriceBook(self.ingredients, self.known_on, self.known_on, only=self._only)

    def price(self, key: int, day: datetime.date, need: IngredientAmount | None = None) -> Price | None:
        """The price that costs are worked out with. `need` only tells the measure: grams, litres or pieces."""
        return choose(self.ingredients[key], self.offers(key, day), day, need)

    def quote(self, key: int, day: datetime.date, need: IngredientAmount) -> Quote | None:
        """An order of this much. None if there is no price, or none in a measure that the amount can be put in."""
        ingredient = self.ingredients[key]
        price = choose(ingredient, self.offers(key, day), day, need, ordering=True)
        packs = packs_for(need, ingredient, price) if price else None
        return None if price is None or packs is None else Quote(price, packs)

    def doubts(self, key: int, day: datetime.date) -> list[str]:
        return doubts_about(self.ingredients[key], self.offers(key, day), self.price(key, day), day)

    def why_no_price(self, key: int, day: datetime.date) -> gaps.Gap:
        return (gaps.not_available if self.offers(key, day) else gaps.no_price)(self.ingredients[key])

    def cost(self, needs: Needs, day: datetime.date) -> Cost:
        """Of exactly these amounts, not of whole packs."""
        return cost_of(
            (self.ingredients[key], need, self.price(key, day, need) or self.why_no_price(key, day))
            for key, need in needs.items()
            if need or need is None
        )

    def costs(self, needs: Needs) -> list[tuple[datetime.date, Cost]]:
        """The cost on the first day, and from each day on which it changes."""
        steps: list[tuple[datetime.date, Cost]] = []
        for day in sorted({self.first}.union(*map(self.turns, needs))):
            cost = self.cost(needs, day)
            if not steps or cost != steps[-1][1]:
                steps.append((day, cost))
        return steps

    def mean(self, steps: list[tuple[datetime.date, Cost]]) -> MeanCost:
        """Of what `costs` gave, each day counting once."""
        total, counted = ZERO, 0
        unknown: set[datetime.date] = set()
        lengths = [(after - day).days for (day, _cost), (after, _next) in pairwise(steps)]
        for (day, cost), days in zip(steps, [*lengths, (self.last - steps[-1][0]).days + 1], strict=True):
            if cost.expected is None:
                unknown.update(day + A_DAY * offset for offset in range(days))
            else:
                total, counted = total + cost.expected * days, counted + days
        why = list(dict.fromkeys(gap for _day, cost in steps for gap in cost.gaps))
        return MeanCost((total / counted).quantize(COST_PRECISION) if counted else None, frozenset(unknown), why)
