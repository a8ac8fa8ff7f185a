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


@dataclass(frozen=True)
class PriceUpdate:
    added: int
    changed: int
    unchanged: int


def identity_of(price: Price) -> tuple[object, ...]:
    return price.ingredient_id, price.date, price.supplier


def update_prices(prices: Sequence[Price], *, by: User) -> PriceUpdate:
    """Save validated prices, all or none. Each replaces the stored one for its ingredient, day and supplier."""

    def figures(price: Price) -> list[object]:
        return [getattr(price, name) for name in FIGURES]

    with recording(prices, by=by, reason=_("Price update")):
        same_days = Price.objects.filter(date__in={price.date for price in prices})
        stored = {identity_of(price): figures(price) for price in same_days}
        news = [price for price in prices if stored.get(identity_of(price)) != figures(price)]
        added = sum(identity_of(price) not in stored for price in news)
        update = PriceUpdate(added, len(news) - added, len(prices) - len(news))
        if news:
            Price.objects.bulk_create(news, update_conflicts=True, unique_fields=IDENTITY, update_fields=FIGURES)
            record("prices.updated", _("Prices: %(added)d added, %(changed)d changed.") % vars(update), by)
    return update
