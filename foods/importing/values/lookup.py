"""Finding what a cell refers to."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.faults import shorten
from foods.importing.tables import fold
from foods.models import Dish, Ingredient, Recipe
from foods.models.naming import Coded
from foods.searching import spelling

Value = TypeVar("Value")
Row = TypeVar("Row", bound=Coded)


class Lookup(Generic[Value]):
    """Finds a value by its code or, failing that, by a name that only it has.

    A look-alike of a food's name can be quite another food, so accents count unless the look-up is `lenient`.
    """

    def __init__(self, what: str, *, lenient: bool = False) -> None:
        self.what, self.lenient = what, lenient
        self._by_spelling: dict[str, set[str]] = {}
        self.by_code: dict[str, Value] = {}
        self._by_name: dict[str, set[str]] = {}
        self.missing: dict[str, str] = {}
        # Asked before a name is refused. What it returns, unless None, is the answer.
        self.when_missing: Callable[[str], Value | None] | None = None
        self._misses = 0

    @classmethod
    def of_rows(cls, what: str, rows: Iterable[Row], section: str = "") -> "Lookup[Row]":
        lookup: Lookup[Row] = Lookup(what)
        merged: dict[str, str] = {}
        for row in rows:
            lookup.lenient = not isinstance(row, Ingredient | Recipe | Dish)
            lookup.add(row.code, row, row.name, *row.names.values())
            merged |= dict.fromkeys(getattr(row, "former_codes", ()), row.code)
        for former, code in merged.items():
            lookup._by_spelling.setdefault(spelling(former), {code})
        lookup.add_synonyms(section)
        return lookup

    @classmethod
    def of_choices(cls, what: str, choices: Iterable[tuple[Any, Any]], section: str = "") -> "Lookup[Any]":
        lookup: Lookup[Any] = Lookup(what, lenient=True)
        for value, label in choices:
            lookup.add(str(value), value, str(label))
        lookup.add_synonyms(section)
        return lookup

    def add(self, code: str, value: Value, *names: str) -> None:
        self.by_code[code] = value
        unpadded = code.lstrip("0") if code.isdecimal() else ""  # A spreadsheet takes the zeros off 0042.
        for name in filter(None, (code, unpadded, *names)):
            self._by_name.setdefault(fold(name) or name, set()).add(code)
            self._by_spelling.setdefault(spelling(name), set()).add(code)

    def add_synonyms(self, section: str) -> None:
        for phrase, code in synonyms.meanings(section).items():
            if code in self.by_code:
                self._by_name.setdefault(phrase, {code})

    def _named(self, text: str) -> set[str]:
        return self._by_name.get(fold(text) or text, set())

    def get(self, text: str) -> Value | None:
        if text in self.by_code:
            return self.by_code[text]
        codes = sorted(self._named(text) if self.lenient else self._by_spelling.get(spelling(text), ()))
        if len(codes) > 1:
            names = {"name": shorten(text), "codes": shorten(", ".join(codes))}
            raise ValueError(_("“%(name)s” could be any of %(codes)s. Give the code.") % names)
        return self.by_code[codes[0]] if codes else None

    def find(self, text: str) -> Value:
        found = self.get(text)
        if found is None and self.when_missing:
            found = self.when_missing(text)
        if found is not None:
            return found
        # Looking for a near miss is slow, so only the first few faults get one.
        self._misses += 1
        self.missing.setdefault(fold(text), text)
        message = _("There is no %(what)s “%(name)s”.") % {"what": self.what, "name": shorten(text)}
        if twins := self._named(text):
            message += " " + _("Did you mean “%(name)s”?") % {"name": self.by_code[min(twins)]}
        elif 0 < len(self.by_code) <= 16:
            message += " " + _("Use one of: %(codes)s.") % {"codes": ", ".join(self.by_code)}
        elif self._misses <= 50 and (close := get_close_matches(fold(text[:80]), self._by_name, 1, 0.8)):
            message += " " + _("Did you mean “%(name)s”?") % {"name": min(self._by_name[close[0]])}
        raise ValueError(message)
