"""Which library foods an ingredient's name most likely means."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from foods.library.built_in import built_in_foods
from foods.library.vocabulary import vocabulary
from foods.models import LibraryFood, Nutrient

GUESSES = 3
_USUAL_NUTRIENTS = ("protein", "carbohydrate", "sugars", "fat", "saturated_fat", "fibre", "sodium")


class Guess(NamedTuple):
    food: LibraryFood
    # The two names speak of the same foods, and the library's adds no treatment such as frying.
    is_close: bool


class _Entry(NamedTuple):
    food: LibraryFood
    # What each word of its name costs where the ingredient's name lacks it.
    costs: dict[str, float]
    handicap: float


class Matcher:
    """A food gains for each word that it shares with a name, and loses for each that it adds."""

    def __init__(self, foods: Iterable[LibraryFood]) -> None:
        self.vocabulary = words = vocabulary()
        self.minor = words.usual | words.details | words.treatments
        self.entries = [self._entry(food) for food in foods]
        self.having: dict[str, list[int]] = defaultdict(list)
        for number, entry in enumerate(self.entries):
            for word in entry.costs:
                self.having[word].append(number)
        self.known = set(self.having)

    def _entry(self, food: LibraryFood) -> _Entry:
        words = self.vocabulary
        head = words.words(food.name.partition(",")[0])
        every = words.words(food.name)

        def cost(word: str) -> float:
            if word in words.usual:
                return 0.02
            # Pulses and pasta are “dried, raw”, which is how they are bought.
            if word in words.details or (word == "dried" and "raw" in every):
                return 0.3
            return 2 if word in head and word not in words.treatments else 0.8

        gaps = sum(code not in food.nutrients for code in _USUAL_NUTRIENTS)
        return _Entry(food, {word: cost(word) for word in every}, 0.08 * gaps)

    def guesses(self, *names: str, count: int = GUESSES) -> list[Guess]:
        """Best first. Further names are the same food's in other languages."""
        scored: dict[int, tuple[float, bool]] = {}
        for name in names:
            for number, result in self._scores(name).items():
                scored[number] = max(result, scored.get(number, result))
        best = heapq.nlargest(count, scored, key=lambda number: (scored[number][0], -number))
        return [Guess(self.entries[number].food, scored[number][1]) for number in best]

    def _scores(self, name: str) -> dict[int, tuple[float, bool]]:
        words = self.vocabulary.words(name, lambda word: self.vocabulary.guess(word, self.known))
        nouns = {word for word in words if word not in self.minor}
        needed = nouns | self.vocabulary.treatments.intersection(words) - {"frozen"}
        gains = {word: 3 if word in nouns else 0.2 if word in ("fresh", "frozen") else 1 for word in words}
        gains = {kind: 0.05 for word in nouns for kind in self.vocabulary.usually.get(word, ())} | gains
        scores = {}
        for number in {number for word in nouns for number in self.having.get(word, ())}:
            _food, costs, handicap = self.entries[number]
            added = [cost for word, cost in costs.items() if word not in gains]
            score = sum(gain for word, gain in gains.items() if word in costs) - sum(added) - handicap
            scores[number] = round(score, 6), needed <= costs.keys() and max(added, default=0) < 0.5
        return scores


@cache
def built_in_matcher() -> Matcher:
    return Matcher(built_in_foods().values())


def library_matcher() -> Matcher:
    """Over the imported tables, which win a tie, and the built-in foods."""
    imported = list(LibraryFood.objects.filter(nutrients__has_key=Nutrient.ENERGY).order_by("pk"))
    return Matcher([*imported, *built_in_foods().values()]) if imported else built_in_matcher()
