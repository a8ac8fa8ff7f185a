import csv
import io
import random
import statistics
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import transaction
from django.db.models import Q, QuerySet

from foods.library import FOODS_SHOWN, search_library
from foods.models import LibraryFood
from foods.searching import fold

STYLES = ["raw", "boiled", "frozen", "canned, drained", "sautéed", "purée", "à la crème", "grilled", "dried", "fried"]
QUERIES = ["tomato", "raw tomatoes", "puree carrot", "creme chicken breast", "ντοματες", "e", "no such food"]
REPEATS = 5


def made_up_foods(count: int) -> list[LibraryFood]:
    """Named from the starter catalogue's ingredients, with as many nutrients as a national table gives."""
    sheet = files("foods.starter").joinpath("ingredients.csv").read_text(encoding="utf-8")
    words = [row[column] for row in csv.DictReader(io.StringIO(sheet)) for column in ("name", "name_el")]
    chance = random.Random(0)
    names = (f"{chance.choice(words)}, {chance.choice(STYLES)}, with {chance.choice(words)}" for _ in range(count))
    nutrients = {f"nutrient_{number}": round(chance.uniform(0, 50), 2) for number in range(30)}
    return [
        LibraryFood(source="Benchmark", code=str(number), name=name, search_name=fold(name), nutrients=nutrients)
        for number, name in enumerate(names)
    ]


def stock_search(query: str) -> QuerySet[LibraryFood]:
    """The peer: what the Django admin does for `search_fields = ["name"]`."""
    return LibraryFood.objects.filter(*(Q(name__icontains=word) for word in query.split())).order_by("name")


def timed(search: Callable[[str], QuerySet[LibraryFood]], query: str) -> float:
    """The median milliseconds to fetch a page of results."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        list(search(query)[:FOODS_SHOWN])
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


class Command(BaseCommand):
    help = "Time the library search beside Django's stock search, among made-up foods that are removed again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--foods", type=int, default=50_000)

    def handle(self, *args: Any, foods: int, **options: Any) -> None:
        with transaction.atomic():
            LibraryFood.objects.bulk_create(made_up_foods(foods), batch_size=2000)
            self.stdout.write(f"{LibraryFood.objects.count()} foods")
            self.stdout.write(f"{'query':24}{'found':>8}{'ms':>8}{'stock found':>13}{'stock ms':>10}{'ratio':>7}")
            for query in QUERIES:
                ours, stock = timed(search_library, query), timed(stock_search, query)
                found, stock_found = search_library(query).count(), stock_search(query).count()
                self.stdout.write(f"{query:24}{found:8}{ours:8.1f}{stock_found:13}{stock:10.1f}{ours / stock:7.2f}")
            transaction.set_rollback(True)
