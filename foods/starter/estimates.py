"""Tells the starter catalogue's prices, which nobody has paid, from a hotel's own."""

import csv
import datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files

from foods.models import Ingredient, Price


@cache
def _starter_prices() -> set[tuple[str, datetime.date, Decimal]]:
    sheets = (files(__package__).joinpath(name) for name in ("prices.csv", "international/prices.csv"))
    rows = (row for sheet in sheets for row in csv.DictReader(sheet.read_text(encoding="utf-8").splitlines()))
    return {(row["ingredient"], datetime.date.fromisoformat(row["date"]), Decimal(row["price"])) for row in rows}


def is_estimate(ingredient: Ingredient, price: Price) -> bool:
    """A price that the hotel has changed or confirmed is its own."""
    return price.price > 0 and (ingredient.code, price.date, price.price) in _starter_prices()
