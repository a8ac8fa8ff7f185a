"""How far today's prices have moved from those of a published menu."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from foods.figures import Catalogue
from foods.figures.contents import IngredientAmount
from foods.figures.price_book import PriceBook
from optimisation.menus.costs import total
from optimisation.publishing.cards import Label
from optimisation.publishing.models import Version
from optimisation.publishing.versions.snapshot import Snapshot, portions_per_guest

WORTH_A_WARNING = Decimal("0.02")
# Less than this a serving is what rounding leaves.
NOTICEABLE = Decimal("0.00005")


@dataclass(frozen=True)
class DishDrift:
    label: Label
    then: Decimal | None
    now: Decimal | None
    portions: Decimal  # per guest, once through the menu

    @property
    def effect(self) -> Decimal | None:
        return None if self.then is None or self.now is None else (self.now - self.then) * self.portions


@dataclass(frozen=True)
class Drift:
    """Costs per guest and day."""

    then: Decimal | None
    now: Decimal | None
    dishes: list[DishDrift]  # the greatest effect first

    @property
    def share(self) -> Decimal | None:
        return self.now / self.then - 1 if self.then and self.now is not None else None

    @property
    def matters(self) -> bool:
        return bool(self.dishes) and (self.share is None or abs(self.share) >= WORTH_A_WARNING)


def drift_of(version: Version, catalogue: Catalogue) -> Drift:
    """The published recipes at the prices now known for each day's next serving. A changed recipe plays no part."""
    snapshot, today = version.snapshot, catalogue.date
    dates = [version.start_date + datetime.timedelta(index) for index in range(version.days)]
    coming = [_next_serving(version, date, today) or today for date in dates]
    book = catalogue.price_book(min(coming), max(coming))
    served: dict[str, list[tuple[Decimal, Decimal | None, Decimal | None]]] = defaultdict(list)
    for meals, first, date in zip(snapshot.days, dates, coming, strict=True):
        for code, count in (each for meal in meals for each in portions_per_guest(meal).items() if each[1]):
            dish = snapshot.dishes[code]
            published = dish.price_on(date if today <= version.last_date else first)
            served[code].append((count, published, _price_now(snapshot, code, date, catalogue, book)))
    dishes = []
    for code, rows in served.items():
        portions = sum((count for count, _then, _now in rows), Decimal(0))
        then = total(price and price * count for count, price, _now in rows)
        now = total(price and price * count for count, _then, price in rows)
        dishes.append(
            DishDrift(snapshot.dishes[code].label, then and then / portions, now and now / portions, portions)
        )
    moved = [dish for dish in dishes if _differ(dish.then, dish.now)]
    moved.sort(key=lambda dish: (dish.effect is not None, -abs(dish.effect or Decimal(0))))
    then = total(dish.then and dish.then * dish.portions for dish in dishes)
    now = total(dish.now and dish.now * dish.portions for dish in dishes)
    return Drift(then and then / version.days, now and now / version.days, moved)


def _next_serving(version: Version, first: datetime.date, today: datetime.date) -> datetime.date | None:
    date = first if first >= today else today + datetime.timedelta((first - today).days % version.days)
    return date if date <= version.last_date else None


def _price_now(
    snapshot: Snapshot, code: str, date: datetime.date, catalogue: Catalogue, book: PriceBook
) -> Decimal | None:
    dish = snapshot.dishes[code]
    if dish.parts:
        parts = ((_price_now(snapshot, part, date, catalogue, book), count) for part, count in dish.parts.items())
        return total(price and price * count for price, count in parts)
    if not dish.recipe:
        typed = catalogue.dishes.get(dish.label.code)
        return catalogue.figures(typed).price if typed else None
    if not dish.weighed or not dish.trimmed_grams.keys() <= catalogue.ingredients_by_code.keys():
        return None
    needs: dict[int, IngredientAmount] = defaultdict(IngredientAmount)
    for used, need in dish.needs.items():
        needs[catalogue.ingredients_by_code[used].pk] += need
    return book.cost(needs, date).expected


def _differ(then: Decimal | None, now: Decimal | None) -> bool:
    return then != now if then is None or now is None else abs(then - now) >= NOTICEABLE
