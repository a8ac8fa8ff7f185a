"""Recipes that are no spreadsheet: plain text, and schema.org's Recipe as JSON or inside a saved web page."""

import html
import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.html import strip_tags
from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.shapes.plain_rows import words
from foods.importing.shapes.recipe_words import written_line
from foods.importing.tables import Row, fold, size_limits
from foods.importing.tables.cells import Sheet, clean_text
from foods.importing.tables.decoding import decode

# A sheet of text has one cell in each row, and this as its separator.
LINE_BREAK = "\n"
_SCRIPT = re.compile(r"<script[^<>]{0,200}ld\+json[^<>]{0,200}>([^<]*(?:<(?!/script)[^<]*)*)", re.IGNORECASE)
_BINARY = (b"PK", b"\xd0\xcf", b"%PDF", b"\x89PNG", b"\xff\xd8", b"GIF8", b"\x1f\x8b", b"Rar!", b"7z\xbc", b"{\\rtf")
# The codes of UN/ECE Recommendation 20, which schema.org uses.
_UNIT_CODES = {"GRM": "g", "KGM": "kg", "MLT": "ml", "LTR": "l", "G21": "cup", "G24": "tbsp", "G25": "tsp"}


def written_recipes(content: bytes, encoding: str) -> list[Sheet] | None:
    """None for a workbook, and for text whose lines are cut into cells."""
    if content.startswith(_BINARY):
        return None
    text, note = decode(content, encoding)
    text = text.lstrip("\ufeff")
    if text.lstrip().startswith(("{", "[")):
        lines = _from_json([text])
    elif text.lstrip().startswith("<") and (scripts := _SCRIPT.findall(text)):
        lines = _from_json(scripts)
    elif "\x00" in text or not _is_prose(lines := text.splitlines()):
        return None
    size_limits.check_row_count(len(lines))
    rows = [Row(number, [cell]) for number, line in enumerate(lines, 1) if (cell := clean_text(line).strip("#_ "))]
    return [Sheet("", rows, LINE_BREAK, [note] if note else [])]


def _is_prose(lines: list[str]) -> bool:
    sample = [line for line in lines[:300] if line.strip()]
    cut = sum(bool(re.search(r"[;\t|]|,(?! )(?<!\d,)|\d,\D(?<! )|,.*,.*,", line)) for line in sample)
    return cut * 3 < len(sample) and any(map(written_line, sample)) and not all("," in line for line in sample)


def _from_json(documents: list[str]) -> list[str]:
    """Each recipe as the lines of a card."""
    try:
        recipes = [recipe for document in documents for recipe in _recipes_in(json.loads(document, strict=False))]
        lines = [line for recipe in recipes for line in _card(recipe)]
    except json.JSONDecodeError as error:
        raise TableError(_("The JSON is broken at line %(line)d.") % {"line": error.lineno}) from None
    except (RecursionError, ValueError):
        raise TableError(_("The JSON is nested too deeply, or holds an endless number.")) from None
    if not recipes:
        raise TableError(_("The JSON holds no schema.org Recipe."))
    return lines


def _recipes_in(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and any(re.search(r"(?:^|[/:])Recipe$", kind) for kind in _texts(node.get("@type"))):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _recipes_in(child)


def _card(recipe: dict[str, Any]) -> Iterator[str]:
    name = next(_texts(recipe.get("name")), "")
    lines = list(_texts(recipe.get("recipeIngredient") or recipe.get("ingredients")))
    if not name or not lines:
        raise TableError(_("A Recipe needs its “name” and its “recipeIngredient”."))
    yield f"Recipe: {name}"
    for stated in _texts(recipe.get("recipeYield") or recipe.get("yield")):
        yield f"Yield: {stated}"
    yield "Ingredients"
    yield from (f"- {line}" for line in lines if fold(line) not in words("cards", "lines"))
    yield from (f"Method: {step}" for step in _texts(recipe.get("recipeInstructions")))
    yield ""


def _texts(node: Any) -> Iterator[str]:
    """A property may be a text, a number, a list, a step, a section of steps or a quantity with its unit."""
    if isinstance(node, list):
        for child in node:
            yield from _texts(child)
    elif isinstance(node, dict) and "value" in node:
        unit = node.get("unitText") or _UNIT_CODES.get(str(node.get("unitCode")), node.get("unitCode"))
        yield " ".join(_texts([node["value"], unit, node.get("name")]))
    elif isinstance(node, dict):
        yield from _texts(
            next((node[k] for k in ("itemListElement", "item", "text", "@value", "name") if k in node), None)
        )
    elif node is not None:
        for line in strip_tags(html.unescape(str(node)[:20_000])).splitlines():
            if line.strip():
                yield " ".join(line.split())
