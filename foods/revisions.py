"""Telling whether an ingredient, a recipe or a dish has changed since somebody read it."""

import hashlib
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from foods.models import Dish, Ingredient
from foods.parts import value_fields


def revision_of(food: Ingredient | Dish) -> str:
    """A digest of the row's own fields. It needs no upkeep by writers, and is the same for a copy in another hotel."""
    names = [field.name for field in value_fields(type(food)) if field.editable and not field.is_relation]
    values = {name: getattr(food, name) for name in names}
    if isinstance(food, Dish):
        values |= {"course": food.course.code, "recipe": food.recipe and food.recipe.code}
    filled = {name: value for name, value in values.items() if value not in (None, "", [], {})}
    return _digest(filled)


def revision_of_lines(lines: Iterable[Sequence[Any]]) -> str:
    """A recipe's. Each line is the codes of its ingredient and its sub-recipe, its quantity and its unit."""
    return _digest(sorted(_plain([each or "" for each in line[:4]]) for line in lines))


def _digest(values: Any) -> str:
    # The letter keeps a spreadsheet from taking it for a number.
    return "r" + hashlib.sha256(repr(_plain(values)).encode()).hexdigest()[:10]


def _plain(value: Any) -> Any:
    """The same whichever database or sheet it came through."""
    if isinstance(value, dict):
        return sorted((key, _plain(each)) for key, each in value.items())
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return f"{float(value):.9g}" if isinstance(value, int | float | Decimal) else " ".join(str(value).split())
