"""Which dishes a change of prices moves, and by how much."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal

from foods.figures import Catalogue
from foods.models import Dish, Price
from menuplanning.hotels.tenancy import current_hotel


@dataclass(frozen=True)
class PriceMove:
    """The cost of one serving. None is unknown."""

    dish: Dish
    before: Decimal | None
    after: Decimal | None

    @property
    def change(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before

    @property
    def share(self) -> Decimal | None:
        return self.change / self.before if self.change is not None and self.before else None


def moves_from(prices: Collection[Price]) -> list[PriceMove]:
    """What saving these prices would do, once the last of them is in force. Nothing is written."""
    on = max([current_hotel().today(), *(price.date for price in prices)])
    after = Catalogue(on)
    after.add_prices(prices)
    return _moves(Catalogue(on), after)


def moves_between(first: datetime.date, last: datetime.date) -> list[PriceMove]:
    """Today's recipes at the prices of two days."""
    return _moves(Catalogue(first), Catalogue(last))


def _moves(before: Catalogue, after: Catalogue) -> list[PriceMove]:
    dishes = Dish.objects.filter(archived=False, recipe__isnull=False)
    moves = [PriceMove(dish, before.figures(dish).price, after.figures(dish).price) for dish in dishes]
    return sorted(
        (move for move in moves if move.before != move.after), key=lambda move: -abs(move.change or Decimal(0))
    )
