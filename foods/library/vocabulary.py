"""Turns a food's name, as a supplier or a table writes it, into the library's English words."""

import re
import tomllib
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files

from rapidfuzz import fuzz, process

from foods.searching import fold

Words = tuple[str, ...]

_LONGEST_PHRASE = 3
_LONGEST_WORD = 40
_SHORTEST_PART = 4
_LEAST_LIKENESS = 85
_ENDING = re.compile(r"(?<=\w{3})(?:ι?(?:ων|ου|εσ|ασ|οσ|οι|α|ο)|ησ|[ιηευ]|e[nrs]?|[ns])$")


def _singular(word: str) -> str:
    return re.sub(r"(?<=\w\w)(?:(?<=o|h)es|(?<![su])s)$", "", re.sub(r"(?<=\w\w)ies$", "y", word))


@lru_cache(maxsize=50_000)
def _plain(word: str) -> str:
    return _singular(fold(word))


def _split(text: str) -> Words:
    return tuple(map(_plain, re.findall(r"[^\W\d_]+|\d+", text[:400].replace("'s", ""))))


class Vocabulary:
    def __init__(self) -> None:
        table = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
        self.ignored, self.usual, self.details, self.treatments = (
            set(map(_plain, table[key].split())) for key in ("ignored", "usual", "details", "treatments")
        )
        self.usually = {word: _split(kind) for word, kind in table["usually"].items()}
        self.phrases = {
            _split(other): _split(english) for english, others in table["words"].items() for other in others.split("|")
        }
        self.single = {phrase[0]: english for phrase, english in self.phrases.items() if len(phrase) == 1}
        self.stems = {_ENDING.sub("", word): english for word, english in reversed(self.single.items())}

    def words(self, name: str, otherwise: Callable[[str], Words] = lambda word: (word,)) -> Words:
        """Each word once, in order. `otherwise` answers for a word that the vocabulary lacks."""
        written, found, at = _split(name), list[str](), 0
        while at < len(written):
            phrases = (written[at : at + size] for size in range(_LONGEST_PHRASE, 0, -1))
            if phrase := next((each for each in phrases if each in self.phrases), ()):
                found += self.phrases[phrase]
            elif len(word := written[at]) > 1 and word not in self.ignored and not word.isdigit():
                found += otherwise(word)
            at += len(phrase) or 1
        return tuple(word for word in dict.fromkeys(found) if word not in self.ignored)

    def guess(self, word: str, known: set[str]) -> Words:
        """What an inflected, misspelt or compound word means. `known` are the words of the library's names."""
        if found := self._inflected(word, known):
            return found
        if not _SHORTEST_PART < len(word) <= _LONGEST_WORD:
            return ()
        # A compound ends in what it is: Rapsöl is an oil.
        first, last = self._parts(word, known)
        if first:
            return first + last
        choices = [*self.single, *sorted(known)]
        if like := process.extractOne(word, choices, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS):
            return self._inflected(like[0], known)
        starts = (self._inflected(word[:cut], set()) for cut in range(len(word) - 2, _SHORTEST_PART - 1, -1))
        return last or next(filter(None, starts), ())

    def _parts(self, word: str, known: set[str]) -> tuple[Words, Words]:
        for cut in range(3, len(word) - 1):
            end = word[cut:]
            if (len(end) >= _SHORTEST_PART or end in self.single) and (last := self._inflected(end, known)):
                return self.guess(word[:cut], known), last
        return (), ()

    def _inflected(self, word: str, known: set[str]) -> Words:
        if found := self.single.get(word) or self.single.get(_singular(word)):
            return found
        return (word,) if word in known else self.stems.get(word) or self.stems.get(_ENDING.sub("", word), ())


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary()
