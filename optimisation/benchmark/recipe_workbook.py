"""How long the preview of a kitchen's recipe workbook takes beside reading its cells, and how its memory grows."""

import io
import random
import statistics
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import pandas as pd
from django.db import transaction
from openpyxl import Workbook

from foods.importing.batches.records import BatchAnswers, File
from foods.importing.batches.running import BatchRun
from foods.importing.batches.sorting import sort_out
from foods.importing.tables.file_types import read_sheets
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

WORKSHEETS = 40
_FOODS = ("onion", "carrot", "rice", "butter", "flour", "leek", "lentils", "cream", "salmon", "veal", "apple", "sugar")
_STATES = ("fresh", "frozen", "dried", "diced", "sliced", "whole", "organic", "local", "smoked", "small")


def measure_preview(recipes: int, repeats: int) -> dict[str, Any]:
    """In CPU time, in a new hotel that is rolled back. The preview includes finding what each worksheet holds."""
    content = made_up_workbook(recipes)
    with transaction.atomic():
        with hotel_scope(Hotel.objects.create(name="Import benchmark", slug="import-benchmark")):
            found = _preview(content)
            actions: list[Callable[[], object]] = [
                lambda: pd.read_excel(io.BytesIO(content), sheet_name=None, header=None, engine="openpyxl"),
                lambda: read_sheets(content),
                lambda: _preview(content),
            ]
            rounds = [[_cpu_seconds(action) for action in actions] for _round in range(repeats)]
            peer, reader, preview = (statistics.median(seconds) for seconds in zip(*rounds, strict=True))
            peak, doubled, spread = map(
                _peak_bytes, (content, made_up_workbook(2 * recipes), made_up_workbook(recipes, 10))
            )
        transaction.set_rollback(True)
    return {
        "worksheets": min(WORKSHEETS, recipes),
        "recipes": found,
        "filled_cells": sum(cell != "" for sheet in read_sheets(content) for row in sheet.rows for cell in row.cells),
        "pandas_read_seconds": round(peer, 3),
        "own_read_seconds": round(reader, 3),
        "preview_seconds": round(preview, 3),
        "preview_to_pandas_read_ratio": round(preview / peer, 2),
        "preview_to_own_read_ratio": round(preview / reader, 2),
        "peak_megabytes": round(peak / 1e6, 1),
        "memory_ratio_for_twice_the_cells": round(doubled / peak, 2),
        "memory_ratio_for_ten_times_the_area": round(spread / peak, 2),
    }


def _preview(content: bytes) -> int:
    answers = BatchAnswers(create=True)
    run = BatchRun(sort_out([File("Recipes.xlsx", content)], answers, {}), answers, lambda part: lambda headings: None)
    return sum(part.preview.added for part in run.preview().parts)


def _cpu_seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _peak_bytes(content: bytes) -> int:
    """Of Python's own allocations."""
    tracemalloc.start()
    try:
        _preview(content)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def made_up_workbook(recipes: int, spread: int = 1) -> bytes:
    """Cards of eight lines, one under another. Blank rows make each take `spread` times the room."""
    chance, book = random.Random(1), Workbook(write_only=True)
    foods = [f"{food.capitalize()}, {state}" for food in _FOODS for state in _STATES]
    sheets = [book.create_sheet(f"Section {number + 1}") for number in range(min(WORKSHEETS, recipes))]
    for number in range(recipes):
        lines = [[food, round(chance.uniform(0.05, 2), 2), "kg"] for food in chance.sample(foods, 8)]
        card = [[f"House dish {number + 1}"], ["Portions", 10], ["Ingredient", "Quantity", "Unit"], *lines, []]
        for row in [*card, *[[]] * (len(card) * (spread - 1))]:
            sheets[number % len(sheets)].append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
