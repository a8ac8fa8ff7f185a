"""Prices that data health asks a chef to look at again."""

from collections.abc import Iterator

from foods.figures import Catalogue
from foods.upkeep.health import DoubtfulFigure


def doubts(catalogue: Catalogue) -> Iterator[DoubtfulFigure]:
    for key, ingredient in catalogue.ingredients.items():
        if not ingredient.archived:
            for message in catalogue.todays_book.doubts(key, catalogue.date):
                yield DoubtfulFigure(ingredient, "prices-group", message)
