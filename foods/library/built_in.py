"""The foods that come with the package. They are read from a file, so no database has to be filled or upgraded."""

import csv
from functools import cache
from importlib.resources import files

from foods.models import LibraryFood
from foods.searching import fold

SOURCES = {"cofid": "CoFID (built in)", "fndds": "USDA FNDDS (built in)", "sr28": "USDA SR28 (built in)"}
_TABLES = {source: table for table, source in SOURCES.items()}


@cache
def built_in_foods() -> dict[str, LibraryFood]:
    """By their keys. They are never saved, and all requests share them: change none."""
    foods = {}
    with files(__package__).joinpath("built_in.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            source, code, name = SOURCES[row.pop("table")], row.pop("code"), row.pop("name")
            nutrients = {nutrient: float(amount) for nutrient, amount in row.items() if amount}
            food = LibraryFood(source=source, code=code, name=name, search_name=fold(name), nutrients=nutrients)
            foods[key_of(food)] = food
    return foods


def key_of(food: LibraryFood) -> str:
    """What links and forms call a food, built in or imported."""
    return str(food.pk) if food.pk else f"{_TABLES[food.source]}-{food.code}"
