"""How long a library import takes beside pandas just reading the same workbook, and how that grows with the rows."""

import io
import json
import platform
import random
import statistics
import time
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from django.core.management import BaseCommand, CommandError
from django.db import connection, transaction

from foods.importing import synonyms
from foods.importing.importer import ImportRefused, check_import
from foods.importing.kinds import Kind
from foods.importing.management.hotel_choice import BAD_INPUT
from foods.importing.options import Options
from foods.importing.registry import RESOURCES
from foods.importing.sources import tables_in
from foods.importing.tables import cell_text
from foods.importing.tables.writing import write_xlsx
from optimisation.benchmark.recipe_workbook import measure_preview

SOURCE = "Import benchmark"
MADE_UP_COLUMNS = 69


class Command(BaseCommand):
    help = "Time a library import against pandas with openpyxl. Prints JSON, and leaves the library as it was."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="An xlsx food table. Without one, a table is made up.")
        parser.add_argument("--rows", type=int, default=7083, help="Of the made-up table.")
        parser.add_argument("--times", type=int, default=10, help="How many times the rows the larger table has.")
        parser.add_argument("--repeats", type=int, default=3, help="The median is reported.")
        parser.add_argument(
            "--recipes", type=int, metavar="N", help="Instead, preview a workbook of 40 worksheets with N recipe cards."
        )

    def handle(self, *args: Any, file: Path | None, rows: int, times: int, repeats: int, **given: Any) -> None:
        if (recipes := given.get("recipes")) is not None:
            if min(recipes, repeats) < 1:
                raise CommandError("Give counts of 1 or more.", returncode=BAD_INPUT)
            self.stdout.write(json.dumps(measure_preview(recipes, repeats), indent=2))
            return
        if min(rows, times, repeats) < 1 or (file and not (file.is_file() and file.suffix == ".xlsx")):
            raise CommandError("Give an xlsx file, and counts of 1 or more.", returncode=BAD_INPUT)
        content = file.read_bytes() if file else made_up_table(rows)

        def median_seconds(*actions: Callable[[], object]) -> list[float]:
            """The actions take turns, so that a busy spell on the machine slows them alike."""
            rounds = [[seconds_of(action) for action in actions] for _round in range(repeats)]
            return [round(statistics.median(seconds), 3) for seconds in zip(*rounds, strict=True)]

        try:
            foods = import_and_undo(content)
        except ImportRefused as error:
            raise CommandError(error.messages[0], returncode=BAD_INPUT) from None
        peer, ours = median_seconds(
            lambda: pd.read_excel(io.BytesIO(content), engine="openpyxl"), lambda: import_and_undo(content)
        )
        # Both sizes are written anew, so that they differ in nothing but their rows.
        once, repeated = repeated_table(content, 1), repeated_table(content, times)
        small, large = median_seconds(lambda: import_and_undo(once), lambda: import_and_undo(repeated))
        report = {
            "table": file.name if file else "made up",
            "foods": foods,
            "pandas_read_seconds": peer,
            "import_seconds": ours,
            "import_to_read_ratio": round(ours / peer, 2),
            "times_the_rows": times,
            "small_seconds": small,
            "large_seconds": large,
            "growth_ratio": round(large / small, 2),
            "database": connection.vendor,
            "machine": f"{platform.machine()}, Python {platform.python_version()}",
        }
        self.stdout.write(json.dumps(report, indent=2))


def seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def import_and_undo(content: bytes) -> int:
    """All of an import's work, with a rollback in place of its commit."""
    checked = check_import(Kind.LIBRARY, content, Options(source=SOURCE))
    with transaction.atomic():
        checked.save()
        transaction.set_rollback(True)
    return checked.preview.added


def made_up_table(rows: int) -> bytes:
    """As wide as USDA's FNDDS table."""
    chance = random.Random(1)
    headings = [
        f"{entry['label']} ({entry['unit']})" for code, entry in synonyms.load("nutrients").items() if code != "salt"
    ]
    headings += [f"Fatty acid {number} (g)" for number in range(MADE_UP_COLUMNS - 2 - len(headings))]
    foods = [[row + 1, f"Food {row}", *(round(chance.uniform(5, 6), 3) for _ in headings)] for row in range(rows)]
    return write_xlsx({"Foods": [["Food code", "Food name", *headings], *foods]})


def repeated_table(content: bytes, times: int) -> bytes:
    fields = RESOURCES[Kind.LIBRARY]().sheet_fields
    table = max(tables_in(content, Kind.LIBRARY, fields, ""), key=lambda table: table.recognised)
    readings = [fields.read(parts) for parts in table.heading_parts]
    naming = {index for index, reading in enumerate(readings) if reading and reading.field.key in ("code", "name")}
    rows = [
        [f"{cell_text(cell)}-{copy}" if index in naming else cell for index, cell in enumerate(row.cells)]
        for copy in range(times)
        for row in table.rows
    ]
    return write_xlsx({"Foods": [table.headings, *rows]})
