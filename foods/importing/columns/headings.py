"""Taking a heading apart: “Fibres alimentaires (g/100 g)” is some words, a unit and a basis."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from foods.importing import synonyms
from foods.importing.tables.cells import fold
from foods.importing.tables.numbers import CURRENCY_SIGNS

Words = frozenset[str]

# A basis that is no amount of food, such as 100 g of fatty acids or 1000 kcal.
OTHER_BASIS = "other"


@dataclass(frozen=True)
class Heading:
    every_word: Words
    words: Words  # without the unit, the basis and the currency
    unit: str = ""
    basis: str = ""
    currency: str = ""
    percent: bool = False


@cache
def _fillers() -> Words:
    return frozenset(fold(synonyms.load("words")["fillers"]).split())


def words_of(folded: str) -> Words:
    spellings = synonyms.meanings("spellings")
    return frozenset(spellings.get(word, word) for word in folded.split()) - _fillers()


@cache
def _basis_pattern() -> re.Pattern[str]:
    def either(key: str) -> str:
        return "|".join(synonyms.phrases(synonyms.load("words")[key]))

    per, named = either("per"), "|".join(synonyms.meanings("bases"))
    return re.compile(
        rf"(?:\b(?:{per}|{either('within')}) )?(?<!\d)100 ?(?P<hundred>g|gr|gm|grams?|γρ|г|ml)\b(?: of)?"
        rf"(?: (?:{either('of_the_food')})\b| (?P<other>{either('of_something_else')})\b)?"
        rf"|\b(?:{per}) (?:1 )?(?P<named>{named})\b(?: of)?(?: (?:{either('of_the_food')})\b)?"
        rf"|\b(?:{per}) (?P<odd>\d+ ?(?:kcal|kilocalories|kj|g)|g|mj|day)\b"
    )


def _basis_of(found: re.Match[str]) -> str:
    if found["named"]:
        return synonyms.meanings("bases")[found["named"]]
    return OTHER_BASIS if found["odd"] else "100ml" if found["hundred"] == "ml" else "100g"


def bases_in(remark: str, *, only_after_per: bool = False) -> set[str]:
    """Every basis that a title or a footnote mentions."""
    mentions = _basis_pattern().finditer(fold(remark[:1000].replace("/", " per ")))
    return {
        OTHER_BASIS if found["other"] else _basis_of(found)
        for found in mentions
        if not (only_after_per and found[0].startswith("100"))
    }


@cache
def _currency_words() -> dict[str, str]:
    """“Fr” and “TL” are left out: in a heading they are as often French and a teaspoon."""
    return {fold(sign): sign for sign in CURRENCY_SIGNS if sign.isalpha() and sign not in ("fr", "tl")}


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", text)
    spaced = re.sub(r"(?<=[^\W\d]) ?#$", " number", spaced)
    spaced = re.sub(r"(?<!\d)/|(?<=2)/(?!\d{4})", " per ", spaced)  # But not in “Regulation 1169/2011”.
    folded = re.sub(r"\b(k?g)? ?co2 ?(?:e|eq|aq|equivalents?)?\b", r" \1 co2", fold(spaced))
    basis, rest = "", folded
    if found := _basis_pattern().search(folded):
        # In “per 100 g fat” the fat is the basis only if something else is being measured.
        keeps_word = found["other"] and not words_of(folded[: found.start()]) - synonyms.meanings("amount_units").keys()
        rest = f"{folded[: found.start()]} {found['other'] if keeps_word else ''} {folded[found.end() :]}"
        basis = OTHER_BASIS if found["other"] and not keeps_word else _basis_of(found)

    unit_of = synonyms.meanings("amount_units")
    tokens = rest.split()
    if tokens[:1] == ["mg"] and text.startswith("M"):
        tokens[0] = "magnesium"
    units = {unit_of[token] for token in tokens if token in unit_of}
    codes = [token for token in tokens if token in _currency_words()]
    signs = [_currency_words()[code] for code in codes] or [sign for sign in "€$£¥₺₹₽₴" if sign in text]
    return Heading(
        every_word=words_of(folded),
        words=words_of(" ".join(token for token in tokens if token not in unit_of and token not in codes)),
        unit=units.pop() if len(units) == 1 else "",
        basis=basis,
        currency=signs[0] if signs else "",
        percent="%" in text,
    )
