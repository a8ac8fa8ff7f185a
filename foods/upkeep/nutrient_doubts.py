"""Stored nutrient figures that data health lists. They are never changed unasked."""

from collections.abc import Iterator

from foods.figures import Catalogue
from foods.models import Ingredient, LibraryFood
from foods.nutrition import BY_DIFFERENCE
from foods.plausibility import carbohydrate_doubt, contradictions
from foods.upkeep.health import DoubtfulFigure


def doubts(catalogue: Catalogue) -> Iterator[DoubtfulFigure]:
    converted = LibraryFood.objects.filter(
        code__in=Ingredient.objects.values("source_code"), nutrients__has_key=BY_DIFFERENCE
    )
    in_library = {(food.source, food.code): food.nutrients.get("carbohydrate") for food in converted}
    for food in catalogue.ingredients.values():
        if not food.archived:
            for message in contradictions(food.nutrients):
                yield DoubtfulFigure(food, "id_nutrients-energy", message)
            message = carbohydrate_doubt(food.nutrients, f"{food.source} {food.note}")
            if message and food.nutrients["carbohydrate"] != in_library.get((food.source, food.source_code)):
                yield DoubtfulFigure(food, "id_nutrients-carbohydrate", message)
