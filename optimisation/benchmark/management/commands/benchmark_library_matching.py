"""How often the matching page offers the right food, beside RapidFuzz alone."""

import csv
import re
from collections import defaultdict
from importlib.resources import files
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rapidfuzz import fuzz, process, utils

from foods.library.built_in import built_in_foods
from foods.library.matching import GUESSES, built_in_matcher

COLUMNS = ("first", "in three", "RapidFuzz alone", "ticked", "ticked wrongly")


class Command(BaseCommand):
    help = "Match 200 model-written, model-labelled suppliers' names to the built-in library."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--misses", action="store_true", help="List the misses, of the tuning part only.")

    def handle(self, *, misses: bool, **options: Any) -> None:
        matcher, names = built_in_matcher(), [food.name for food in built_in_foods().values()]
        results: dict[str, list[list[bool]]] = defaultdict(list)
        with files("optimisation.benchmark").joinpath("supplier_names.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            is_right = re.compile(row["right_foods"], re.IGNORECASE).match
            if not any(map(is_right, names)):
                raise CommandError(f"The library has no right food for {row['name']}.")
            guesses = matcher.guesses(row["name"])
            right = [bool(is_right(guess.food.name)) for guess in guesses]
            peer = process.extract(
                row["name"], names, scorer=fuzz.token_set_ratio, processor=utils.default_process, limit=GUESSES
            )
            first, ticked = any(right[:1]), bool(guesses) and guesses[0].is_close
            result = [first, any(right), any(is_right(found[0]) for found in peer), ticked, ticked and not first]
            for group in (row["part"], f"{row['part']} {row['language']}", "all"):
                results[group].append(result)
            if misses and row["part"] == "tuning" and not first:
                self.stdout.write(f"{row['name']}: {' | '.join(guess.food.name for guess in guesses)} {result}")
        self.stdout.write(f"{'':12} names" + "".join(f"{column:>17}" for column in COLUMNS))
        for group, found in sorted(results.items()):
            shares = "".join(f"{sum(column) / len(found):17.0%}" for column in zip(*found, strict=True))
            self.stdout.write(f"{group:12} {len(found):5}{shares}")
