"""The dishes in one cell of a menu: “Stew + Salad”, “Pasta (V)”, “Pie, small”."""

import re
from collections.abc import Callable
from functools import cache

from foods.importing.shapes.plain_rows import words
from foods.importing.tables import fold
from foods.importing.tables.numbers import is_unknown

_BRACKETS = re.compile(r"\s*(?:[(\[]([^()\[\]]*)[)\]]|\*+)$")
_BULLET = re.compile(r"^[-–•·]\s+")
_MOST_PARTS = 12


@cache
def _joints() -> re.Pattern[str]:
    return re.compile(rf"([;,+&/]|\s(?:{'|'.join(words('grids', 'with'))}|ή|με)\s)(?![^(]*\))", re.IGNORECASE)


def without_marks(name: str) -> str:
    """Without codes for diets and allergens, such as “(V)” or “(1, 3, 7)”. “(cold)” is part of the name."""
    while found := _BRACKETS.search(name[-60:]):
        marks = [mark.strip() for mark in re.split(r"[,/;]", found[1] or "") if mark.strip()]
        if not all(
            re.fullmatch(r"\w\d?|[A-Z]{2,3}|[Vv][eg]|gf|df", mark)
            or fold(mark) in words("grids", "marks")
            or mark.isdecimal()
            for mark in marks
        ):
            break
        name = name[: -len(found[0])]
    return name


def names_in(text: str, knows: Callable[[str], bool]) -> list[str]:
    """A name may itself hold a comma or an “and”, so the longest names that the hotel knows come first."""
    if knows(text):
        return [text]
    pieces = [_BULLET.sub("", piece.strip()) for piece in re.split(r"[|\n]", text)]
    names = []
    for piece in pieces:
        if knows(piece) or not is_unknown(piece):
            parts = re.split(r"[;+](?![^(]*\))", piece[:1000])
            names += _known_names(piece, knows) or [
                name for part in parts for name in _known_names(part, knows) or [without_marks(part.strip())] if name
            ]
    return names


def _known_names(text: str, knows: Callable[[str], bool]) -> list[str] | None:
    """The text cut at some of its joints so that every part is known, or None."""
    parts = _joints().split(text[:1000], maxsplit=_MOST_PARTS)

    @cache
    def from_part(start: int) -> list[str] | None:
        if not "".join(parts[start:]).strip():
            return []
        for end in range(len(parts), start, -2):
            name = "".join(parts[start:end]).strip()
            name = name if knows(name) else without_marks(name)
            if knows(name) and (rest := from_part(end + 1)) is not None:
                return [name, *rest]
        return None

    return from_part(0)
