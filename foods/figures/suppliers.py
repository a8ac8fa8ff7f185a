"""Which of an ingredient's prices counts on a day, and how many of its packs an amount takes."""

import datetime
import math
from collections.abc import Callable, Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.figures.contents import ONE, ZERO, IngredientAmount
from foods.models import Ingredient, Price, Unit
from foods.models.ingredients import MILLILITRES_IN, supplier_key
from foods.starter.estimates import is_estimate
from menuplanning.hotels import formats

PRICES_STAY_FRESH = datetime.timedelta(days=90)
A_GRAM, A_MILLILITRE, A_PIECE = (
    IngredientAmount(grams=ONE),
    IngredientAmount(millilitres=ONE),
    IngredientAmount(pieces=ONE),
)


def packs_for(need: IngredientAmount, ingredient: Ingredient, price: Price) -> Decimal | None:
    """Not rounded. None if that takes a density or the weight of a piece, and the ingredient has none."""
    packs, grams, kept = ZERO, need.grams, ingredient.yield_percent / Decimal(100)
    if need.millilitres:
        if price.pack_unit in MILLILITRES_IN and not price.drained_grams:
            packs += need.millilitres / (price.pack_size * MILLILITRES_IN[price.pack_unit] * kept)
        elif ingredient.density_g_per_ml:
            grams += need.millilitres * ingredient.density_g_per_ml
        else:
            return None
    if need.pieces:
        if price.pack_unit == Unit.PIECE:
            packs += need.pieces / price.pack_size
        elif ingredient.piece_grams:
            grams += need.pieces * ingredient.piece_grams * kept
        else:
            return None
    if not grams:
        return packs
    # A drained weight takes the place of the yield, which a kitchen may have set for the same brine.
    if price.drained_grams:
        return packs + grams / price.drained_grams
    pack_grams = ingredient.grams_in(price.pack_size, price.pack_unit)
    return packs + grams / (pack_grams * kept) if pack_grams else None


def whole_packs(packs: Decimal) -> int:
    # Thirds of a batch leave a trace in the last places, which must not open another pack.
    return math.ceil(packs - Decimal("5e-8"))


def offers_on(prices: Iterable[Price], day: datetime.date) -> list[Price]:
    """Each supplier's newest price that holds on the day or, failing that, its last one that has ended."""
    by_supplier: dict[str, list[Price]] = {}
    for price in prices:
        if price.date <= day:
            by_supplier.setdefault(supplier_key(price.supplier), []).append(price)
    offers = []
    for own in by_supplier.values():
        own.sort(key=lambda price: (not price.has_ended(day), price.date, price.pk or math.inf))
        offers.append(newest := own[-1])
        if newest.until and newest.minimum_order and newest.available:
            # An order too small for the special offer can still be had at the regular price.
            offers += [price for price in own if not price.until][-1:]
    return offers


def choose(
    ingredient: Ingredient,
    offers: Iterable[Price],
    day: datetime.date,
    need: IngredientAmount | None,
    *,
    ordering: bool = False,
) -> Price | None:
    """Each preference narrows the offers down, unless it would leave none. Of those left, the cheapest counts.

    `need` is the quantity of an order if `ordering`. Otherwise it only tells the measure to compare in.
    """
    left = [price for price in offers if price.available]
    if len(left) < 2:
        return left[0] if left else None

    def prefer(test: Callable[[Price], object]) -> None:
        left[:] = [price for price in left if test(price)] or left

    def is_chosen(price: Price) -> bool:
        return bool(ingredient.supplier) and supplier_key(price.supplier) == supplier_key(ingredient.supplier)

    def packs(price: Price) -> Decimal | None:
        return packs_for(need, ingredient, price) if need else None

    prefer(lambda price: price.price > 0 or is_chosen(price))
    if ordering:
        prefer(lambda price: whole_packs(packs(price) or ONE) >= (price.minimum_order or 0))
    prefer(lambda price: not is_estimate(ingredient, price))
    prefer(lambda price: not price.has_ended(day))
    prefer(is_chosen)
    # A price without a supplier is simply "the price": it replaces older ones, and any newer one replaces it.
    newest = max(price.date for price in left)
    prefer(lambda price: price.supplier or price.date == newest)
    if any(not price.supplier for price in left):
        prefer(lambda price: price.date == newest)
    prefer(lambda price: newest - price.date <= PRICES_STAY_FRESH or (price.until and not price.has_ended(day)))
    if not need:
        measures = (A_GRAM, A_MILLILITRE, A_PIECE)
        need = next((each for each in measures if any(packs_for(each, ingredient, price) for price in left)), None)
    prefer(packs)
    if not ordering:
        prefer(lambda price: (price.minimum_order or 0) <= 1)
    return min(left, key=lambda price: ((packs(price) or ONE) * price.price, supplier_key(price.supplier)))


def doubts_about(ingredient: Ingredient, offers: list[Price], chosen: Price | None, day: datetime.date) -> list[str]:
    """What a chef should know about the price that counts, its age aside."""
    doubts = []
    if any(price.price > 0 for price in offers):
        for price in offers:
            if price.price == 0 and price.available:
                message = (
                    _("The price of 0 from %(date)s counts, though another supplier charges for %(name)s.")
                    if price is chosen
                    else _("The price of 0 from %(date)s is passed over, since another supplier charges for %(name)s.")
                )
                doubts.append(message % {"date": formats.day(price.date), "name": ingredient})
    if chosen and chosen.until and chosen.has_ended(day):
        message = _("The price of %(name)s ended on %(date)s. It is used until there is another.")
        doubts.append(message % {"name": ingredient, "date": formats.day(chosen.until)})
    if chosen and ingredient.supplier and supplier_key(chosen.supplier) != supplier_key(ingredient.supplier):
        message = _("%(supplier)s has no current price for %(name)s, so another supplier's counts.")
        doubts.append(message % {"name": ingredient, "supplier": ingredient.supplier})
    return doubts
