"""What amounts of ingredients cost at given prices."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from foods.figures.contents import ZERO, IngredientAmount
from foods.figures.gaps import Gap, impossible_price, no_conversion
from foods.figures.suppliers import packs_for
from foods.models import Dish, Ingredient, Price, Unit
from foods.models.ingredients import GRAMS_IN

# Far finer than any coin, and coarse enough to clear what dividing by 3 leaves behind.
COST_PRECISION = Decimal("1e-10")
# In any currency this much for a serving is a slip, and a menu of dearer ones would not fit its column.
IMPOSSIBLE_COST = 10**8


@dataclass(frozen=True)
class Cost:
    """None is unknown."""

    expected: Decimal | None = None
    range: tuple[Decimal, Decimal] | None = None
    gaps: list[Gap] = field(default_factory=list)


@dataclass(frozen=True)
class MeanCost:
    """Over the days on which the cost is known. `gaps` says why it is not on the others."""

    expected: Decimal | None
    unknown_on: frozenset[datetime.date]
    gaps: list[Gap]


def price_range(row: Price | Dish, price: Decimal) -> tuple[Decimal, Decimal]:
    return (price if row.price_low is None else row.price_low, price if row.price_high is None else row.price_high)


def cost_of(bought: Iterable[tuple[Ingredient, IngredientAmount | None, Price | Gap]]) -> Cost:
    """Of each ingredient, in its amount, at its price or with the reason why it has none."""
    expected = low = high = ZERO
    gaps, known = [], True
    for ingredient, need, price in bought:
        if isinstance(price, Gap):
            gaps.append(price)
        elif need is None:
            known = False
        elif (packs := packs_for(need, ingredient, price)) is None:
            gaps.append(no_conversion("price", ingredient, _unweighed_unit(need, ingredient, price)))
        elif packs * (ends := price_range(price, price.price))[1] >= IMPOSSIBLE_COST:
            gaps.append(impossible_price(ingredient))
        else:
            expected, low, high = expected + packs * price.price, low + packs * ends[0], high + packs * ends[1]
    if gaps or not known:
        return Cost(gaps=gaps)
    return Cost(expected.quantize(COST_PRECISION), (low.quantize(COST_PRECISION), high.quantize(COST_PRECISION)))


def _unweighed_unit(need: IngredientAmount, ingredient: Ingredient, price: Price) -> str:
    if need.pieces and price.pack_unit != Unit.PIECE and not ingredient.piece_grams:
        return Unit.PIECE
    weighed_pack = price.drained_grams or price.pack_unit in GRAMS_IN or ingredient.grams_in(ZERO, price.pack_unit) == 0
    return Unit.LITRE if weighed_pack else price.pack_unit
