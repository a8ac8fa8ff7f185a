"""Derives the built-in food library from the published tables that foods/library/README.md names."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from python_calamine import load_workbook

from foods import library, starter
from foods.nutrition import MACRONUTRIENTS, energy_of, without_fibre
from foods.plausibility import contradictions

Food = tuple[str, str, str, dict[str, float | None]]

# Each nutrient's heading in CoFID and in FNDDS.
HEADINGS = {
    "energy": ("Energy (kcal) (kcal)", "Energy (kcal)"),
    "protein": ("Protein (g)", "Protein (g)"),
    "carbohydrate": ("Carbohydrate (g)", "Carbohydrate (g)"),
    "sugars": ("Total sugars (g)", "Sugars, total (g)"),
    "fat": ("Fat (g)", "Total Fat (g)"),
    "saturated_fat": ("Satd FA /100g fd (g)", "Fatty acids, total saturated (g)"),
    "fibre": ("AOAC fibre (g)", "Fiber, total dietary (g)"),
    "alcohol": ("Alcohol (g)", "Alcohol (g)"),
    "sodium": ("Sodium (mg)", "Sodium (mg)"),
    "calcium": ("Calcium (mg)", "Calcium (mg)"),
    "iron": ("Iron (mg)", "Iron (mg)"),
    "potassium": ("Potassium (mg)", "Potassium (mg)"),
}
# Prepared dishes, and foods weighed with their waste: an ingredient's figures are for what is left after trimming.
NOT_PLAIN = re.compile(
    r"homemade|takeaway|weighed |made up|own brand|^(sandwich|curry,|bhaji|casserole)|fat added|made with|baby|toddler|"
    r"restaurant|fast food|school|NS as to|for use|as ingredient",
    re.IGNORECASE,
)
COFID_DISHES, COFID_FLESH = ("MR", "DR", "JR"), ("MA", "MC", "ME", "MG", "JA", "JC", "JK", "JM", "OC", "OA")
# The survey's categories of single foods: milk, cheese, yogurt, cured meat, nuts, bread, fruit, fats, sauces, sugars.
FNDDS_PLAIN = {1002, 1004, 1006, 1008, 1404, 1602, 1604, 1820, 1822, 2602, 2604, 2608, 2804, 2806, 4202, 4204, 4208}
FNDDS_PLAIN |= {6016, 7002, 7004, 7006, 8002, 8004, 8006, 8008, 8010, 8012, 8402, 8404, 8406, 8408, 8802, 8806, 9999}
FNDDS_PRODUCE = range(6000, 6500)


def number(cell: Any) -> float | None:
    """A trace counts as none. N, which is an unknown amount, and a blank stay unknown."""
    text = str(cell).strip().strip("()")
    return 0.0 if text == "Tr" else None if text in ("", "N") else float(text)


def records(rows: list[list[Any]]) -> list[dict[str, Any]]:
    headings = [" ".join(str(heading).split()) for heading in rows[0]]
    return [dict(zip(headings, row, strict=False)) for row in rows[1:]]


def cofid(proximates: Path, inorganics: Path) -> Iterator[Food]:
    book = load_workbook(inorganics)
    sheets = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    minerals = {
        (row[0], row[1]): dict(zip(sheet[0], row, strict=True))
        for sheet in sheets
        if "Sodium (mg)" in sheet[0]
        for row in sheet
    }
    with proximates.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = records(list(csv.reader(file)))[2:]
    for row in rows:
        code, name, group = row["Food Code"], row["Food Name"], row["Group"]
        # Alcoholic drinks are given per 100 ml.
        if group in COFID_DISHES or group.startswith("Q"):
            continue
        cells = minerals.get((code, name), {}) | row
        amounts = {nutrient: number(cells.get(heading, "")) for nutrient, (heading, _other) in HEADINGS.items()}
        if amounts["fibre"] is None:
            amounts["fibre"] = number(row["NSP (g)"])
        if amounts["fibre"] is None and group.startswith(COFID_FLESH) and amounts["carbohydrate"] == 0:
            amounts["fibre"] = 0
        if amounts["saturated_fat"] is None and amounts["fat"] == 0:
            amounts["saturated_fat"] = 0
        # CoFID weighs carbohydrate as monosaccharides, which adds 10 % to starch and 5 % to disaccharides.
        in_sugars = sum(number(row[f"{sugar} (g)"]) or 0 for sugar in ("Sucrose", "Maltose", "Lactose")) * 0.05 / 1.05
        in_starch = (number(row["Starch (g)"]) or 0) * 0.1 / 1.1
        for nutrient, added in (("sugars", in_sugars), ("carbohydrate", in_sugars + in_starch)):
            if amount := amounts[nutrient]:
                amounts[nutrient] = round(max(amount - added, 0), 1)
        yield "cofid", code, name, amounts


def fndds(workbook: Path) -> Iterator[Food]:
    for row in records(load_workbook(workbook).get_sheet_by_index(0).to_python()[1:]):
        name, category = row["Main food description"], int(row["WWEIA Category number"] or 0)
        is_produce = category in FNDDS_PRODUCE and name.endswith(", raw")
        if (category in FNDDS_PLAIN or is_produce or name.startswith("Wine, ")) and "toasted" not in name:
            amounts = {nutrient: number(row[heading]) for nutrient, (_other, heading) in HEADINGS.items()}
            amounts["carbohydrate"] = without_fibre(amounts["carbohydrate"] or 0, amounts["fibre"] or 0)
            yield "fndds", str(int(row["Food code"])), name.replace("NFS", "average"), amounts


def spices() -> Iterator[Food]:
    """CoFID gives no carbohydrate or energy for these. The starter catalogue holds USDA's figures, without fibre."""
    with Path(starter.__file__).with_name("ingredients.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["code"] in ("pepper", "oregano", "cinnamon", "cumin", "paprika"):
                figures = {heading.rpartition("_")[0]: cell for heading, cell in row.items()}
                yield "sr28", row["source_code"], row["name"], {key: number(figures.get(key, "")) for key in HEADINGS}


class Command(BaseCommand):
    help = "Rewrite foods/library/built_in.csv from CoFID's Proximates (CSV) and Inorganics (xlsx), and FNDDS (xlsx)."

    def add_arguments(self, parser: CommandParser) -> None:
        for name in ("proximates", "inorganics", "survey"):
            parser.add_argument(name, type=Path)
        parser.add_argument("--out", type=Path, default=Path(library.__file__).with_name("built_in.csv"))

    def handle(self, *, proximates: Path, inorganics: Path, survey: Path, out: Path, **options: Any) -> None:
        kept: dict[tuple[str, str], list[str]] = {}
        for table, code, name, amounts in (*cofid(proximates, inorganics), *fndds(survey), *spices()):
            if amounts["energy"] is None:
                amounts["energy"] = energy_of(amounts)
            is_known = all(amounts[nutrient] is not None for nutrient in MACRONUTRIENTS)
            if is_known and not NOT_PLAIN.search(name) and not contradictions(amounts):
                figures = ["" if amount is None else f"{amount:g}" for amount in amounts.values()]
                kept.setdefault((table, code), [table, code, " ".join(name.split()), *figures])
        with out.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([["table", "code", "name", *HEADINGS], *kept.values()])
        self.stdout.write(f"{len(kept)} foods")
