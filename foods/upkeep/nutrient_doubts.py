"""Stored nutrient figures that data health lists. They are never changed unasked."""

from collections.abc import Iterator

from foods.figures import Catalogue
from foods.plausibility import carbohydrate_doubt, contradictions
from foods.upkeep.health import Doubt


def doubts(catalogue: Catalogue) -> Iterator[Doubt]:
    for food in catalogue.ingredients.values():
        if not food.archived:
            for message in contradictions(food.nutrients):
                yield Doubt(food, "id_nutrients-energy", message)
            if message := carbohydrate_doubt(food.nutrients, f"{food.source} {food.note}"):
                yield Doubt(food, "id_nutrients-carbohydrate", message)
