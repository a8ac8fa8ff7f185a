"""The fields that a kind of sheet has, and which of them a heading names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.headings import OTHER_BASIS, Heading, Words, parse_heading, words_of
from foods.importing.columns.nutrients import SheetNutrient, unit_label
from foods.importing.tables.cells import fold
from foods.models import Nutrient

ENDS = ("low", "high")
# In a price list, whatever would be a row's code or name says which ingredient is meant.
_BORROWED = {"prices": {"ingredient": "code", "ingredient_name": "name"}}
_MONEY = ("price", "price_low", "price_high", "reduced_price")
_TRANSLATION = re.compile(r"name_[a-z]{2,3}")
_CALORIES = {"calories", "calorie", "calorias", "kalorien", "kalorier", "kalorie", "kalori", "θερμιδεσ", "enercc"}


@dataclass(frozen=True)
class SheetField:
    key: str
    label: str
    nutrient: SheetNutrient | None = None
    end: str = ""  # "low" or "high" for the ends of a nutrient's range


@dataclass(frozen=True)
class HeadingMeaning:
    """What a column is taken to hold. Of rival columns, the lowest rank is preferred."""

    field: SheetField
    unit: str = ""
    basis: str = ""
    currency: str = ""
    rank: tuple[int, ...] = ()

    @property
    def measure(self) -> str:
        return f"{self.unit}/{self.basis}" if self.basis else self.unit


@cache
def synonym_ranks(kind: str, key: str) -> dict[Words, int]:
    table = synonyms.load("columns")
    own = table.get(kind, {}).get(key, [])
    shared = table["any"].get(_BORROWED.get(kind, {}).get(key, key), [])
    lines = [(2 * rank, line) for rank, line in enumerate(own)]
    lines += [(2 * rank + 1 + 2 * (key in _BORROWED.get(kind, {})), line) for rank, line in enumerate(shared)]
    return {words_of(phrase): rank for rank, line in sorted(lines, reverse=True) for phrase in synonyms.phrases(line)}


@cache
def _qualifiers(kind: str, key: str) -> Words:
    """The words that may stand beside a field's synonyms."""
    table, borrowed = synonyms.load("columns")["qualifiers"], _BORROWED.get(kind, {}).get(key, key)
    return words_of(fold(f"{table['any'].get(borrowed, '')} {table.get(kind, {}).get(key, '')}"))


class Fields:
    """`basis` is what this kind's nutrients are stored per: "100g" or "serving"."""

    def __init__(
        self,
        kind: str,
        labels: Mapping[str, str],
        nutrients: Sequence[SheetNutrient] = (),
        basis: str = "100g",
        also_known_as: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        self.basis = basis
        # Given the mapping so far, each field's candidates and these fields, it may move columns between fields.
        self.refine: Callable[..., None] | None = None
        self._qualifiers = {key: words for key in labels if (words := _qualifiers(kind, key))}
        self.nutrients = nutrients
        self.by_key = {key: SheetField(key, label) for key, label in labels.items()}
        self._plain: dict[Words, list[tuple[int, str]]] = defaultdict(list)
        for key in labels:
            others = {words_of(fold(name)): 0 for name in (also_known_as or {}).get(key, ())}
            own = {} if _TRANSLATION.fullmatch(key) else {words_of(fold(key)): 0}
            for words, rank in (own | others | synonym_ranks(kind, key)).items():
                if words:
                    self._plain[words].append((rank, key))
        for nutrient in nutrients:
            key = self.key_of(nutrient)
            self.by_key[key] = SheetField(key, nutrient.label, nutrient)
            for end, label in zip(ENDS, (_("%(nutrient)s, lowest"), _("%(nutrient)s, highest")), strict=True):
                self.by_key[f"{key}_{end}"] = SheetField(
                    f"{key}_{end}", label % {"nutrient": nutrient.label}, nutrient, end
                )

    def usual_basis(self, nutrient: SheetNutrient) -> str:
        """Footprints of foods are published per kg, though they are stored per 100 g like everything else."""
        return "kg" if nutrient.code == Nutrient.CARBON and self.basis == "100g" else self.basis

    def unit_of(self, nutrient: SheetNutrient) -> str:
        """The unit of our own column, for people."""
        if nutrient.code == Nutrient.CARBON:
            return f"{nutrient.unit} CO2e" + ("/kg" if self.basis == "100g" else "")
        return unit_label(nutrient.unit)

    def key_of(self, nutrient: SheetNutrient) -> str:
        if nutrient.code == Nutrient.CARBON:
            return f"carbon_{nutrient.unit}_co2e" + ("_per_kg" if self.basis == "100g" else "")
        return nutrient.column

    def recognises(self, text: str) -> bool:
        return self.read([text]) is not None

    def read(self, parts: Sequence[str]) -> HeadingMeaning | None:
        """The field that a column's headings name, together or singly, with the unit that any of them gives."""
        # “de” and “en” are fillers anywhere but in the heading of a translation.
        key = fold(" ".join(parts)).replace(" ", "_")
        if _TRANSLATION.fullmatch(key) and key in self.by_key:
            return HeadingMeaning(self.by_key[key], rank=(0,))
        headings = [parse_heading(part) for part in parts]
        if len(headings) > 1:
            headings.insert(0, parse_heading(" ".join(parts)))
        measure = measure_of(parts)
        for heading in headings:
            if heading.words or len(headings) == 1 or heading is headings[0]:
                whole = replace(measure, every_word=heading.every_word, words=heading.words)
                if reading := self._plain_field(whole) or self._nutrient(whole):
                    return reading
        return None

    def _plain_field(self, heading: Heading) -> HeadingMeaning | None:
        reading = self._named_by_words(heading)
        # “Food cost %” is a share of the selling price, but “Price 0 % VAT” is a price.
        is_share = heading.percent and not heading.currency and "0" not in heading.words
        return None if reading and is_share and reading.field.key in _MONEY else reading

    def _named_by_words(self, heading: Heading) -> HeadingMeaning | None:
        if found := self._plain.get(heading.every_word):
            rank, key = min(found)
            unit = heading.unit if heading.words else ""
            return HeadingMeaning(self.by_key[key], unit, "", heading.currency, (rank,))
        if heading.basis == OTHER_BASIS:
            return None
        ranked = [(rank, False, key) for rank, key in self._plain.get(heading.words, ())] or [
            (rank, True, key)
            for key, qualifiers in self._qualifiers.items()
            for rank, named in self._plain.get(heading.words - qualifiers, ())
            if named == key
        ]
        if not heading.words and heading.currency and heading.basis and "price" in self.by_key:  # “€/kg”
            ranked = [(9, True, "price")]
        if not ranked:
            return None
        rank, qualified, key = min(ranked)
        preference = (rank, bool(heading.basis), qualified)
        return HeadingMeaning(self.by_key[key], heading.unit, heading.basis, heading.currency, preference)

    def _nutrient(self, heading: Heading) -> HeadingMeaning | None:
        if heading.basis in (OTHER_BASIS, "l", "piece") or (heading.percent and (self.basis != "100g" or heading.unit)):
            return None
        end_of = synonyms.meanings("ends")
        ends = [end_of[word] for word in heading.words if word in end_of]
        words = heading.words - end_of.keys()
        ranked = [(rank, nutrient) for nutrient in self.nutrients if (rank := nutrient.rank(heading, words))]
        if not ranked or len(ends) > 1:
            return None
        (closeness, extra_words), nutrient = min(ranked, key=lambda pair: pair[0])
        unit = heading.unit or _implied_unit(nutrient, words, heading)
        if unit is None:
            return None
        key = "_".join([self.key_of(nutrient), *ends])
        other_basis = heading.basis not in ("", self.usual_basis(nutrient))
        return HeadingMeaning(
            self.by_key[key], unit, heading.basis, rank=(other_basis, closeness, unit != nutrient.unit, extra_words)
        )

    def named(self, target: str, parts: Sequence[str]) -> HeadingMeaning | None:
        """What a person said that a column holds. Unless they name a unit too, the heading's own comes first."""
        name, _colon, stated = target.partition(":")
        if name in self.by_key:
            field = self.by_key[name]
            nutrient = field.nutrient
            reading = HeadingMeaning(field, nutrient.unit if nutrient else "")
        elif found := self.read([name]):
            reading = found
        else:
            return None
        heading, nutrient = measure_of(parts), reading.field.nutrient
        unit = heading.unit if nutrient is None or heading.unit in nutrient.units else ""
        basis = "" if heading.basis == OTHER_BASIS else heading.basis
        stated_unit, _slash, stated_basis = stated.lower().replace("µ", "u").replace(" ", "").partition("/")
        if nutrient and stated_unit and stated_unit not in nutrient.units:
            return None
        if stated_basis not in ("", "100g", "100ml", "pack", "unit", *synonyms.load("words")["bases"]):
            return None
        unit, basis = stated_unit or unit or reading.unit, stated_basis or basis or reading.basis
        return HeadingMeaning(reading.field, unit, basis, heading.currency, rank=(-9,))


def measure_of(parts: Sequence[str]) -> Heading:
    """The unit, basis and currency that any of a column's headings gives."""
    headings = [parse_heading(part) for part in parts]
    bases = [heading.basis for heading in headings if heading.basis]
    return Heading(
        frozenset(),
        frozenset(),
        unit=next((heading.unit for heading in reversed(headings) if heading.unit), ""),
        basis=OTHER_BASIS if OTHER_BASIS in bases else next(reversed(bases), ""),
        currency=next((heading.currency for heading in headings if heading.currency), ""),
        percent=any(heading.percent for heading in headings),
    )


def _implied_unit(nutrient: SheetNutrient, words: Words, heading: Heading) -> str | None:
    """The unit of a heading that names none: "" if it has to be asked, None if the heading is not this nutrient."""
    if heading.percent:
        if nutrient.is_kind_of_fat:
            return ""
        return "g" if nutrient.unit == "g" and nutrient.usual else None
    if nutrient.code == Nutrient.ENERGY:
        return "kcal" if words & _CALORIES else "kj" if "enercj" in words else ""
    if nutrient.code == Nutrient.CARBON and heading.basis == "100g":
        return ""  # As often in grams as in kilograms.
    if nutrient.is_tagged(words):
        return nutrient.unit if max(map(len, words)) > 1 else None  # INFOODS fixes a unit for each of its codes.
    return nutrient.unit if nutrient.usual else ""
