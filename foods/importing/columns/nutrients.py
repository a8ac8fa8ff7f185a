"""The nutrients that a sheet can hold: their headings, units and limits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from foods.importing import synonyms
from foods.importing.columns.headings import Heading, Words, words_of
from foods.importing.tables.cells import fold
from foods.models import Nutrient

SALT, SODIUM = "salt", "sodium"
KJ_PER_KCAL = 4.184
_GRAMS_IN = {"kg": 1000.0, "g": 1.0, "mg": 1e-3, "ug": 1e-6}
_KCAL_IN = {"kcal": 1.0, "kj": 1 / KJ_PER_KCAL}
_TRACE = {"g": 0.1, "mg": 0.01, "ug": 0.1, "kcal": 1.0}
# A person says which carbohydrate a column holds by naming one of these as its unit.
WITH_FIBRE, WITHOUT_FIBRE = "g_with_fibre", "g_without_fibre"
_UNIT_LABELS = {"ug": "µg", "kj": "kJ", "iu": "IU", WITH_FIBRE: "g, with fibre", WITHOUT_FIBRE: "g, without fibre"}
# A heading in kcal or kJ is energy whatever else it says, unless it says one of these.
_PART_OF_ENERGY = {"from", "aus", "fat", "protein", "carbohydrate", "alcohol", "ri", "share"}
_BY_DIFFERENCE = {"difference", "chocdf", "chot", "carbohydrt"}
_AVAILABLE = {"available", "disponibles", "disponibili", "verfugbar", "choavl", "choavldf", "choavlm"}


def includes_fibre(carbohydrate: str, fibre: str) -> bool | None:
    """Whether the carbohydrate under this heading is the US's, by it and the heading of fibre. None is in doubt."""
    words, beside = (set(re.findall(r"[^\W\d_]+", fold(heading))) for heading in (carbohydrate, fibre))
    if words & _AVAILABLE:
        return False
    if words & _BY_DIFFERENCE:
        return True
    is_total = any(word.startswith(("tot", "gesamt")) for word in words)
    if "fiber" in beside and (is_total or beside & {"dietary", "td"}):
        return True
    return None if is_total and fibre else False


def unit_label(unit: str) -> str:
    return _UNIT_LABELS.get(unit, unit)


@dataclass(frozen=True)
class SheetNutrient:
    code: str
    label: str
    unit: str
    column: str
    names: tuple[tuple[Words, int], ...]  # each synonym with its rank
    tags: tuple[Words, ...] = ()
    vocabulary: Words = frozenset()
    usual: bool = False
    most_per_100g: float = float("inf")
    trace: float = 0.1

    @property
    def units(self) -> dict[str, float]:
        """The units that a sheet may give it in, each as a multiple of its own."""
        for family in (_GRAMS_IN, _KCAL_IN):
            if self.unit in family:
                sizes = family | ({WITH_FIBRE: 1.0, WITHOUT_FIBRE: 1.0} if self.code == "carbohydrate" else {})
                return {unit: size / family[self.unit] for unit, size in sizes.items()}
        return {self.unit: 1.0}

    def is_tagged(self, words: Words) -> bool:
        return words in self.tags

    @property
    def is_kind_of_fat(self) -> bool:
        """A percentage of it is as often a share of the fat as of the food."""
        return self.code.endswith("saturated_fat")

    def rank(self, heading: Heading, words: Words) -> tuple[int, int] | None:
        """How well the words name this nutrient, lowest first; None if they do not."""
        if heading.unit and heading.unit not in self.units:
            return None
        is_energy = self.code == Nutrient.ENERGY and bool(heading.unit)
        fitting = [(-len(name), rank) for name, rank in self.names if name <= words]
        if fitting and words <= self.vocabulary:
            length, rank = min(fitting)
            return rank, len(words) + length
        if self.is_tagged(words):
            return 0, 1 + self.tags.index(words)
        if is_energy and not words:
            return 0, 0
        if is_energy and fitting and not words & _PART_OF_ENERGY:
            return 9, len(words)
        return None


@cache
def _listed() -> dict[str, SheetNutrient]:
    listed = {}
    for code, entry in synonyms.load("nutrients").items():
        unit = entry["unit"]
        names = [(words_of(name), rank) for rank, line in enumerate(entry["names"]) for name in synonyms.phrases(line)]
        tags = [words_of(tag) for tag in synonyms.phrases(entry.get("tags", ""))]
        listed[code] = SheetNutrient(
            code=code,
            label=entry["label"],
            unit=unit,
            column=f"{code}_{unit}",
            names=tuple(names),
            tags=tuple(tags),
            vocabulary=words_of(fold(entry.get("qualifiers", ""))).union(*tags, *(name for name, _rank in names)),
            usual=entry.get("usual", False),
            most_per_100g=entry.get("most") or 100.5 / _GRAMS_IN[unit],
            trace=entry.get("trace") or _TRACE[unit],
        )
    return listed


def _tracked(nutrient: Nutrient) -> SheetNutrient:
    """The installation's own name and unit, with the synonym table's headings where it has any."""
    unit = fold(nutrient.unit).partition(" ")[0]
    unit = synonyms.meanings("amount_units").get(unit, unit)
    own = {words_of(fold(name)) for name in (nutrient.code, nutrient.name, *nutrient.names.values())} - {frozenset()}
    known = _listed().get(nutrient.code)
    if known is None or unit not in known.units:
        known = SheetNutrient(nutrient.code, "", unit, "", (), trace=_TRACE.get(unit, 0.1))
    size = known.units[unit]
    return replace(
        known,
        label=nutrient.local_name,
        unit=unit,
        column=nutrient.column,
        names=known.names + tuple((name, 0) for name in own - {name for name, _rank in known.names}),
        vocabulary=known.vocabulary.union(*own),
        most_per_100g=known.most_per_100g / size,
        trace=known.trace / size,
    )


def sheet_nutrients(tracked: Iterable[Nutrient], *, every: bool) -> list[SheetNutrient]:
    """The installation's nutrients, and salt. The library keeps `every` nutrient that the synonym table knows."""
    nutrients = {nutrient.code: _tracked(nutrient) for nutrient in tracked}
    extra = [n for code, n in _listed().items() if code not in nutrients and (every or code == SALT)]
    return [*nutrients.values(), *extra]
