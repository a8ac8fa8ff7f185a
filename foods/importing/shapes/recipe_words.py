"""What a recipe says in words: “800 g of rice”, “Serves 10”, “Total cost”."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from foods.importing import synonyms
from foods.importing.shapes.plain_rows import words
from foods.importing.tables import Cell, cell_text, fold
from foods.importing.values.quantities import is_to_taste, kitchen_unit

# The columns of the plain rows that every shape of recipes gives.
RECIPE_KEYS = (
    *(
        "name",
        "code",
        "portions",
        "cooked_grams",
        "cooked_litres",
        "ingredient",
        "sub_recipe",
        "quantity",
        "unit",
        "quantity_for",
    ),
    *("measured_by", "unit_price", "price_unit", "line_cost", "total_cost", "method", "note"),
)
# The unit of a line that has no amount.
TO_TASTE = "to taste"

_ONE_NUMBER = r"(?:\d+ )?\d+[/⁄]\d+|\d* ?[½¼¾⅓⅔⅛]|\d+(?:[.,]\d+)*"
_NUMBER = rf"(?:{_ONE_NUMBER})(?: ?[-–x×] ?(?:{_ONE_NUMBER}))?"
_AMOUNT_FIRST = re.compile(rf"({_NUMBER}) ?([^\d.)%:].*)")
_AMOUNT_LAST = re.compile(rf"(.*?[^\W\d][.)%]?)[\s:,–.-]+({_NUMBER}) ?([^\d]{{0,15}})")
_MEASURE = re.compile(rf"(?<![\w.,])({_NUMBER}) ?([^\W\d]+\.?)?")
_WORD = re.compile(r"[^\W\d]+")
_BULLET = re.compile(r"^[-–•*·▢□]\s*")


class WrittenLine(NamedTuple):
    ingredient: str
    quantity: str
    unit: str


@lru_cache(maxsize=4096)
def unit_named(text: str) -> str:
    """The stored unit that a word stands for, or ""."""
    try:
        return kitchen_unit(text)[1] if 0 < len(text) < 25 else ""
    except ValueError:
        return ""


def counts_portions(word: str) -> bool:
    return fold(word) in synonyms.wording("people") or unit_named(word) == "portion"


def is_for_one_portion(text: str, *, in_a_title: bool = False) -> bool:
    """Whether a heading such as “Qty per portion”, or a title such as “Quantities per person”, says so."""
    said = fold(text[:200].replace("/", " per "))
    if in_a_title and not set(said.split()) & words("cards", "amounts"):
        return False
    one = "|".join(words("cards", "one_portion"))
    return bool(
        re.search(rf"\b(?:{'|'.join(synonyms.wording('per'))}|for|fur|a) (?:1 |one )?(?:{one})\b|^(?:{one}) \w+$", said)
    )


def is_amount(cell: Cell) -> bool:
    """A number, alone or with its unit."""
    if not isinstance(cell, str):
        return True
    found = re.fullmatch(rf"(?:{_NUMBER}) ?(\D{{0,15}})", cell[:40])
    return found is not None and (not found[1] or bool(unit_named(found[1])))


def without_bullet(text: str) -> str:
    return _BULLET.sub("", " ".join(text.split()))


def written_line(text: str) -> WrittenLine | None:
    """A line with an amount, before or after the ingredient. A bare number counts pieces."""
    text = without_bullet(text)
    if len(text) > 200:
        return None
    if found := _AMOUNT_FIRST.fullmatch(text):
        rest = found[2].split()
        length = next((n for n in (3, 2, 1) if len(rest) > n and unit_named(" ".join(rest[:n]))), 0)
        unit, rest = " ".join(rest[:length]) or "piece", rest[length:]
        name = " ".join(rest[1:] if len(rest) > 1 and fold(rest[0]) in words("cards", "of") else rest)
        return WrittenLine(re.sub(r"^d['’]", "", name), found[1].strip().replace("⁄", "/"), unit)
    if (found := _AMOUNT_LAST.fullmatch(text)) and (unit_named(found[3]) or (not found[3] and ":" in text)):
        return WrittenLine(found[1], found[2].strip(), found[3] or "piece")
    return None


def without_preparation(name: str) -> tuple[str, str]:
    """“onions, finely chopped” as the ingredient and what is done to it."""
    found = re.fullmatch(r"(?:\(.*?\) ?)?([^,(]+)([,(].*)?", name)
    ingredient = found[1].strip() if found else name
    return ingredient[:1].upper() + ingredient[1:], name.replace(ingredient, "", 1).strip(" ,")


@cache
def _number_words() -> dict[str, str]:
    return {word: number for number in synonyms.load("shapes")["numbers"] for word in words("numbers", number)}


def in_figures(text: str) -> str:
    """“Serves ten” as “Serves 10”. Several numbers, as in “twenty five”, stay words."""
    found = [word for word in _WORD.findall(text[:80]) if fold(word) in _number_words()]
    if len(found) != 1 or re.search(r"[\d-]", text) or len(text.split()) > 3:
        return text
    return re.sub(rf"\b{found[0]}\b", _number_words()[fold(found[0])], text)


def without_to_taste(text: str) -> str:
    """“A pinch of sugar” and “sugar to taste” as “sugar”."""
    said = text.replace(",", " ").split()
    for count in range(min(3, len(said) - 1), 0, -1):
        if is_to_taste(" ".join(said[:count]), ""):
            return " ".join(said[count + (len(said) > count + 1 and fold(said[count]) in words("cards", "of")) :])
        if is_to_taste(" ".join(said[-count:]), ""):
            return " ".join(said[:-count])
    return text


def yield_in(text: str) -> dict[str, Cell]:
    """The fields in “10”, “10 portions”, “about 2 kg” or “2 kg (10 portions)”. What is unclear stays as written."""
    found: dict[str, Cell] = {}
    if not any(map(str.isalpha, text)):
        return {"portions": text}
    text = in_figures(text)
    measures = _MEASURE.findall(text[:200])
    for number, word in measures:
        if counts_portions(word) or (not word and len(measures) == 1):
            found.setdefault("portions", number.strip())
    weights = [f"{number} {word}" for number, word in measures if unit_named(word) in ("g", "kg", "ml", "l")]
    # In “10 portions of 250 g” the weight is one portion's.
    if weights and (not found or text.find(weights[0].split()[0]) < text.find(cell_text(found["portions"]))):
        found["cooked_grams" if unit_named(weights[0].split()[-1]) in ("g", "kg") else "cooked_litres"] = weights[0]
    return found or {"portions": text}


@lru_cache(maxsize=4096)
def split_off_yield(text: str) -> tuple[str, str]:
    """“Pilaf (for 10 people)” as “Pilaf” and “10 people”."""
    if (figures := in_figures(text)) != text and (parts := split_off_yield(figures))[1]:
        return parts
    for found in _MEASURE.finditer(text[:200]):
        before = text[: found.start()].rstrip(" :=")
        lead = re.search(r"[^\W\d]+$", before)
        led = lead is not None and fold(lead[0]) in words("cards", "yield") | {"serves"}
        if counts_portions(found[2] or "") or (led and lead and fold(lead[0]) == "serves"):
            title = before[: lead.start()] if led and lead else before
            return title.rstrip(" (-–,:/"), found[0]
    return text, ""


@lru_cache(maxsize=4096)
def sums_up(cell: Cell) -> str:
    """ "total" for the label of a card's total, "summary" for one such as “Cost per portion”, or else ""."""
    label = set(fold(cell).split()) if isinstance(cell, str) and len(cell) < 60 else set()
    totals = words("cards", "total")
    if not label or not all(word in totals or word in words("cards", "summary") or word.isdigit() for word in label):
        return ""
    if all(map(str.isdigit, label)) or any(map(counts_portions, label)):
        return "summary" if len(label) > 1 and not any(map(str.isdigit, label)) else ""
    return "total" if label & totals and len(label) <= 3 else "summary"
