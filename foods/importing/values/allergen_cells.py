"""Cells that list allergens, or tick one."""

import re
from typing import Any

from django.utils.translation import gettext as _

from foods.allergens import CONTAINS, FREE, MAY_CONTAIN, PARENT, UNKNOWN
from foods.importing.faults import Doubt, shorten
from foods.importing.options import TERM, Options
from foods.importing.tables import Cell, cell_text, check_stated, fold
from foods.importing.tables.numbers import is_unknown
from foods.importing.values.allergen_remarks import is_only_lactose
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import SheetWidget, answer_of, items_of, parted

# What a list can hold besides allergens' codes.
OTHERS, NONE, NOT_KNOWN = "*", "-", "?"
# In a kitchen it means crustaceans, and may mean molluscs as well.
SHELLFISH = "shellfish"
# It warns of milk, but its absence says nothing of milk.
LACTOSE = "lactose"
# The setting that says what numbers stand for, and the prefix of the terms that give a kitchen's own key.
NUMBERS, OWN_KEY = "allergen_numbers", "allergens"
ANNEX_II = (
    *("gluten", "crustaceans", "eggs", "fish", "peanuts", "soybeans", "milk", "nuts", "celery", "mustard"),
    *("sesame", "sulphites", "lupin", "molluscs"),
)
_MARK = re.compile(r"[^\W\d_]\d?|\d{1,2}[^\W\d_]?")
_WITH_KINDS = re.compile(r"([^,;|\n()]+)\(([^()]+)\)")


def _is_blank(text: str) -> bool:
    return not text.strip("-–—−")


class AllergenList(SheetWidget):
    def __init__(self, allergens: Lookup[str], labels: dict[str, str], options: Options) -> None:
        super().__init__()
        self.allergens, self.labels, self.options = allergens, labels, options

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> list[str]:
        check_stated(value)
        text = cell_text(value)
        if _is_blank(text) or text == "0":
            return []
        if isinstance(value, float) and not value.is_integer():
            message = _("The spreadsheet turned this list into the number %(cell)s. Format the column as text.")
            raise ValueError(message % {"cell": text})
        if is_unknown(value) and not _MARK.fullmatch(text):
            return [NOT_KNOWN]
        items = items_of(_WITH_KINDS.sub(self._kinds_alone, text))
        return [code for item in items for code in self._codes(item)]

    def _kinds_alone(self, found: re.Match[str]) -> str:
        """“Gluten (barley, rye)” is barley and rye."""
        parent = self.allergens.get(found[1].strip())
        names = [name for item in items_of(found[2]) for name in parted(item, self.allergens)]
        if parent and all(PARENT.get(self.allergens.get(name) or "") == parent for name in names):
            return ("|" if "|" in found.string else ";").join(names)
        return found[0]

    def _codes(self, item: str) -> list[str]:
        if answer_of(item) == "none":
            return [NONE]
        if answer_of(item) in ("others", "all"):
            return [OTHERS]
        marks = re.findall(r"[^\s,./+()]+", item)
        if marks and all(map(_MARK.fullmatch, marks)):
            return [code for mark in marks if (code := self._meaning(mark))]
        return [self._code(name) for name in parted(item, self.allergens)]

    def _code(self, name: str) -> str:
        if fold(name) == SHELLFISH:
            return SHELLFISH
        code = self.allergens.find(name)
        return LACTOSE if code == "milk" and is_only_lactose(name) else code

    def _meaning(self, mark: str) -> str:
        """Blank for a mark that is no allergen, such as an additive's. Keys differ, so none is ever assumed."""
        told = self.options.terms.get(f"{OWN_KEY}:{mark}")
        if told == NONE or told in self.labels:
            return "" if told == NONE else str(told)
        if mark.isdecimal() and 1 <= int(mark) <= len(ANNEX_II):
            numbers = self.options.answers.get(NUMBERS)
            if numbers == "eu":
                return ANNEX_II[int(mark) - 1]
            if numbers != "own":
                eu = _("The EU's order: 1 is gluten, 2 crustaceans, 3 eggs, 7 milk, 14 molluscs")
                choices = [("eu", eu), ("own", _("A key of our own"))]
                raise Doubt(_("What do the allergens' numbers stand for?"), NUMBERS, choices)
        meanings = self.labels | {NONE: _("No allergen, such as an additive")}
        choices = [(f"{OWN_KEY}:{mark}={code}", label) for code, label in meanings.items()]
        raise Doubt(_("Which allergen does “%(mark)s” stand for?") % {"mark": mark}, TERM, choices)


def tick_status(text: str) -> str | None:
    """What an answer under an allergen's name says, or None if it is no answer."""
    statuses = {"yes": CONTAINS, "no": FREE, "none": FREE, "may_contain": MAY_CONTAIN}
    return statuses.get(answer_of(text)) or (text.lower() if text.lower() in (CONTAINS, FREE) else None)


class AllergenTick(SheetWidget):
    """None for a blank. Under “Gluten-free” or “May contain”, a yes means that, and a no leaves it unknown."""

    def __init__(self, yes: str = CONTAINS) -> None:
        super().__init__()
        self.yes = yes

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> str | None:
        check_stated(value)
        text = cell_text(value)
        if _is_blank(text):
            return None
        if is_unknown(value):
            return UNKNOWN
        if (status := tick_status(text)) is None:
            raise ValueError(_("“%(cell)s” is not yes, no or may contain.") % {"cell": shorten(text)})
        if self.yes != CONTAINS and answer_of(text):
            return {CONTAINS: self.yes, FREE: UNKNOWN}.get(status, status)
        return status
