"""Saving many prices at once."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from foods.models import Price
from foods.upkeep.history import recording
from menuplanning.accounts.audit import record

IDENTITY = ["ingredient", "date", "supplier"]
FIGURES = ["pack_size", "pack_unit", "price", "price_low", "price_high"]
TERMS = ["until", "article_code", "minimum_order", "availability", "drained_grams"]


@dataclass(frozen=True)
class PriceUpdate:
    added: int
    changed: int
    unchanged: int


def identity_of(price: Price) -> tuple[object, ...]:
    return price.identity


def update_prices(prices: Sequence[Price], *, by: User) -> PriceUpdate:
    """Save validated prices, all or none. Each replaces the stored one for its ingredient, day and supplier."""

    def figures(price: Price) -> list[object]:
        return [getattr(price, name) for name in FIGURES + TERMS]

    with recording(prices, by=by, reason=_("Price update")):
        same_days = Price.objects.filter(
            date__in={price.date for price in prices}, ingredient__in={price.ingredient_id for price in prices}
        )
        stored = {price.identity: price for price in same_days.order_by("pk")}
        news = []
        for price in prices:
            if old := stored.get(price.identity):
                price.supplier = old.supplier  # as it was spelt, or the database would see two suppliers
            if old is None or figures(old) != figures(price):
                news.append(price)
        added = sum(price.identity not in stored for price in news)
        update = PriceUpdate(added, len(news) - added, len(prices) - len(news))
        if news:
            Price.objects.bulk_create(
                news, update_conflicts=True, unique_fields=IDENTITY, update_fields=FIGURES + TERMS
            )
            record("prices.updated", _("Prices: %(added)d added, %(changed)d changed.") % vars(update), by)
    return update
