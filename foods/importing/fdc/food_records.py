"""FoodData Central's downloads and replies as an ordinary sheet, with a column for each nutrient."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cells import Cell, Row, Sheet, clean_text
from foods.importing.tables.decoding import decode

SOURCE = "USDA FoodData Central"
# The other rows of food.csv are the samples and purchases behind these.
_FOOD_TYPES = ["foundation_food", "sr_legacy_food", "survey_fndds_food", "branded_food"]
# Nutrients 1063 and 2000 now have the same words for a name; the first is the one that USDA used to mark “NLEA”.
_RENAMED = {"Sugars, Total": "Sugars, Total NLEA"}
# The API at times leaves out units. The preview then asks for each, but “Energy” is the name of two nutrients.
_ENERGY_UNITS = {"208": "kcal", "268": "kJ"}
_TABLES = ("food.csv", "food_nutrient.csv", "nutrient.csv")
_FOOD_LISTS = ("foods", "FoundationFoods", "SRLegacyFoods", "SurveyFoods", "BrandedFoods")


def is_download(archive: zipfile.ZipFile) -> bool:
    return set(_TABLES) <= {PurePosixPath(name).name for name in archive.namelist()}


def read_download(archive: zipfile.ZipFile) -> Sheet:
    """Rows are numbered as in food.csv."""
    import pandas as pd  # Here, so that web servers and workers start without it.

    paths = {PurePosixPath(name).name: name for name in archive.namelist()}

    def chunks(name: str, columns: list[str]) -> Iterator[pd.DataFrame]:
        try:
            with archive.open(paths[name]) as file:
                yield from pd.read_csv(
                    file,
                    usecols=columns,
                    dtype=str,
                    keep_default_na=False,
                    encoding_errors="replace",
                    chunksize=100_000,
                )
        except ValueError:
            message = _("%(file)s is not as FoodData Central writes it: it needs the columns %(columns)s.")
            raise TableError(message % {"file": name, "columns": ", ".join(columns)}) from None

    kept = []
    for chunk in chunks("food.csv", ["fdc_id", "data_type", "description"]):
        kept.append(chunk[chunk["data_type"].isin(_FOOD_TYPES)])
        size_limits.check_row_count(sum(map(len, kept)))
    foods = pd.concat(kept)
    if "foundation_food.csv" in paths:
        # food.csv also holds the earlier versions of these.
        current = pd.concat(chunks("foundation_food.csv", ["fdc_id"]))["fdc_id"]
        foods = foods[(foods["data_type"] != "foundation_food") | foods["fdc_id"].isin(current)]
    nutrients = pd.concat(chunks("nutrient.csv", ["id", "name", "unit_name", "nutrient_nbr"]))
    headings = nutrients["name"].replace(_RENAMED) + " (" + nutrients["unit_name"] + ")"
    # Survey downloads point at a nutrient's old number, the others at its id.
    heading_of = dict(zip(nutrients["nutrient_nbr"], headings, strict=True))
    heading_of |= dict(zip(nutrients["id"], headings, strict=True))

    amounts: dict[str, dict[str, Cell]] = {code: {} for code in foods["fdc_id"]}
    for chunk in chunks("food_nutrient.csv", ["fdc_id", "nutrient_id", "amount"]):
        wanted = chunk[chunk["fdc_id"].isin(foods["fdc_id"]) & chunk["nutrient_id"].isin(list(heading_of))]
        numbers = pd.to_numeric(wanted["amount"], errors="coerce")
        for code, nutrient, text, number in zip(
            wanted["fdc_id"], wanted["nutrient_id"], wanted["amount"], numbers, strict=True
        ):
            amounts[code][heading_of[nutrient]] = text if pd.isna(number) else _amount(number)
    if "branded_food.csv" in paths:
        for chunk in chunks("branded_food.csv", ["fdc_id", "serving_size_unit"]):
            for code, unit in zip(chunk["fdc_id"], chunk["serving_size_unit"], strict=True):
                amounts.get(code, {}).update(_basis(unit))
    return _sheet(
        (index + 2, code, name, amounts[code])
        for index, code, name in zip(foods.index, foods["fdc_id"], foods["description"], strict=True)
    )


def is_reply(content: bytes) -> bool:
    start = content[:200].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") or (start.startswith(b"[") and start[1:].lstrip().startswith((b"{", b"]")))


def read_reply(content: bytes) -> Sheet:
    """A saved search, food or list of foods, in the abridged or the full format. Row 2 is the first food."""
    try:
        reply = json.loads(decode(content)[0])
    except (json.JSONDecodeError, RecursionError) as error:
        raise TableError(
            _("The file is not valid JSON (line %(line)d).") % {"line": getattr(error, "lineno", 1)}
        ) from None
    if isinstance(reply, dict):
        reply = next((reply[key] for key in _FOOD_LISTS if key in reply), [reply])
    try:
        foods = [food for food in reply if food is not None]
        size_limits.check_row_count(len(foods))
        return _sheet(
            (row, str(food["fdcId"]), food_name(food), food_amounts(food) | _basis(food.get("servingSizeUnit")))
            for row, food in enumerate(foods, 2)
        )
    except (KeyError, TypeError, AttributeError, OverflowError):
        raise TableError(_("This JSON is not a list of foods from FoodData Central.")) from None


def food_name(food: dict[str, Any]) -> str:
    """With the brand, since dozens of branded foods share a description."""
    brand = food.get("brandName") or food.get("brandOwner")
    return clean_text(f"{food['description']} ({brand})" if brand else food["description"])


def food_amounts(food: dict[str, Any]) -> dict[str, Cell]:
    amounts: dict[str, Cell] = {}
    for entry in food.get("foodNutrients") or ():
        nutrient = entry.get("nutrient") or entry
        name, amount = nutrient.get("nutrientName") or nutrient.get("name"), entry.get("amount", entry.get("value"))
        if name and amount is not None:  # Entries with no amount head a section, such as “Proximates”.
            cell = amount if isinstance(amount, str) else _amount(amount)
            number = str(nutrient.get("nutrientNumber") or nutrient.get("number"))
            unit = nutrient.get("unitName") or _ENERGY_UNITS.get(number, "")
            amounts.setdefault(f"{_RENAMED.get(name, name)} ({unit})", cell)
    return amounts


def _basis(serving_unit: str | None) -> dict[str, Cell]:
    """A branded food's figures are per 100 of whatever its serving is measured in."""
    return {"basis": "100 ml"} if (serving_unit or "").lower() in ("ml", "mlt") else {}


def _amount(number: float) -> float:
    """Carbohydrate “by difference” comes out a little below zero for some meat and fish."""
    return 0.0 if -1 < number < 0 else float(number)


def _sheet(foods: Iterable[tuple[int, str, str, dict[str, Cell]]]) -> Sheet:
    listed = list(foods)
    if not listed:
        raise TableError(_("The file holds no foods."))
    headings = list(dict.fromkeys(heading for *_food, amounts in listed for heading in amounts))
    size_limits.check_extent(len(listed), len(headings))
    rows = [Row(1, ["fdc_id", "description", "source", *headings])]
    for number, code, name, amounts in listed:
        rows.append(Row(number, [code, clean_text(name), SOURCE, *(amounts.get(heading, "") for heading in headings)]))
    return Sheet("", rows)
