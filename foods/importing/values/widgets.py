"""Strict widgets: where the stock ones would change or drop a value silently, these raise `ValueError`."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from import_export.widgets import Widget

from foods.importing import synonyms
from foods.importing.columns.fields import HeadingMeaning
from foods.importing.columns.headings import bases_in
from foods.importing.faults import shorten
from foods.importing.tables import Cell, DateReader, NumberReader, cell_text, check_stated, fold
from foods.importing.tables.cells import Labelled
from foods.importing.tables.dates import month_numbers
from foods.importing.tables.numbers import CURRENCY_SIGNS, is_unknown, not_a_number
from foods.importing.values.lookup import Lookup
from foods.importing.values.quantities import kitchen_unit, rounded
from foods.models.naming import Coded
from menuplanning.hotels.tenancy import current_hotel

_GARBLED = re.compile("\ufffd|Ã[\u00a1-\u00bf]|â€|(?:[ÎÏÐÑ][\u0080-\u00bf\u0152-\u0192\u2013-\u2122]){2}")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN_MONTHS = {name: number for number, name in enumerate(_ROMAN, 1)}
_GRAMS_IN = {"": 1, "g": 1, "kg": 1000}


@dataclass
class Notation:
    """How the file that is being read writes its numbers and dates."""

    numbers: NumberReader = field(default_factory=NumberReader)
    dates: DateReader = field(default_factory=DateReader)


class SheetWidget(Widget):
    """`clean` gives None for an unknown. `render` keeps numbers and dates typed, for the writer to format."""

    numeric = False

    def __init__(self) -> None:
        super().__init__(coerce_to_string=False)
        self.notation = Notation()
        self.reading: HeadingMeaning | None = None

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Any:
        check_stated(value)
        return None if is_unknown(value) else self.parse(value)

    def parse(self, cell: Cell) -> Any:
        raise NotImplementedError

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> Any:
        return value.normalize() + 0 if isinstance(value, Decimal) else value


class Text(SheetWidget):
    def __init__(self, *, lines: bool = False) -> None:
        super().__init__()
        self.lines = lines

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> str | None:
        check_stated(value)
        text = cell_text(value)
        if not text.isascii() and _GARBLED.search(text):
            raise ValueError(
                _("“%(cell)s” has garbled letters, from being saved in the wrong encoding. Type it again.")
                % {"cell": shorten(text)}
            )
        return (text if self.lines else re.sub(r"\s*[\n\t]\s*", " ", text)) or None


class CodeText(Text):
    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> str | None:
        if isinstance(value, datetime.date) or (isinstance(value, str) and re.fullmatch(r"\d[.,]\d+E\+\d\d", value)):
            raise ValueError(
                _("The spreadsheet turned this code into “%(cell)s”. Format the column as text and type it again.")
                % {"cell": cell_text(value)}
            )
        return super().clean(value)


class Number(SheetWidget):
    numeric = True

    def __init__(self, places: int) -> None:
        super().__init__()
        self.places = places

    def parse(self, cell: Cell) -> Decimal | None:
        number, unit = self.notation.numbers.read_with_unit(cell)
        return None if number is None else rounded(self.convert(number, unit, cell), self.places)

    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        if unit and not isinstance(cell, Labelled):
            raise not_a_number(cell)
        return number


class PortionCount(Number):
    """“10”, or “10 covers”."""

    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        names_servings = (
            fold(unit) in synonyms.wording("people") or synonyms.meanings("units").get(fold(unit)) == "portion"
        )
        if unit and not names_servings:  # Also where only the number format says “kg”.
            raise not_a_number(f"{cell_text(cell)} {unit}" if isinstance(cell, Labelled) else cell)
        return number


class Grams(Number):
    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        unit = unit or (self.reading.unit if self.reading else "")
        factor, unit = kitchen_unit(unit) if unit else (Decimal(1), "")
        if unit not in _GRAMS_IN:
            raise ValueError(_("“%(cell)s” is no weight. Give it in g or kg.") % {"cell": shorten(cell_text(cell))})
        return number * factor * _GRAMS_IN[unit]


class Percent(Number):
    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        if unit == "%":
            return number
        if 0 < number <= 1 and not unit:
            if isinstance(cell, float):
                return number * 100  # An xls workbook gives a cell that shows 80% as 0.8.
            raise ValueError(_("Give a percentage, such as 80 and not 0.8."))
        return super().convert(number, unit, cell)


class Money(Number):
    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        if isinstance(cell, Labelled):
            unit, per = cell.label.currency, cell.label.per
            if cell.label.unit or bases_in(f"per {per}") - {"serving", "piece"}:
                shown = f"{cell_text(cell)} {unit or cell.label.unit}" + (f"/{per}" if per else "")
                raise ValueError(_("The cell shows “%(cell)s”, which is not the price asked for.") % {"cell": shown})
        if unit and unit.lower() not in CURRENCY_SIGNS:
            raise not_a_number(cell)
        check_currency(unit)
        return number


def check_currency(sign: str) -> None:
    currency = current_hotel().currency
    if sign and currency not in CURRENCY_SIGNS.get(sign.lower(), {sign.upper()}):
        raise ValueError(
            _("This is in %(sign)s, but the hotel counts in %(currency)s. Convert it first.")
            % {"sign": shorten(sign.upper()), "currency": currency}
        )


class Whole(SheetWidget):
    numeric = True

    def parse(self, cell: Cell) -> int | None:
        return self.notation.numbers.read_whole(cell)


class Basis(SheetWidget):
    def parse(self, cell: Cell) -> str:
        bases = bases_in(f"per {cell_text(cell)}")
        if len(bases) != 1 or not bases <= {"100g", "100ml", "kg", "serving"}:
            message = _("Figures can be per 100 g, 100 ml, kg or serving, but not per “%(cell)s”.")
            raise ValueError(message % {"cell": shorten(cell_text(cell))})
        return bases.pop()


class Date(SheetWidget):
    def parse(self, cell: Cell) -> datetime.date | None:
        return self.notation.dates.read(cell)


def items_of(cell: Cell) -> list[str]:
    """The items of a list. Commas and semicolons part them too, unless the cell uses “|”."""
    text = cell_text(cell)
    parts = text.split("|") if "|" in text else re.split(r"[;\n]|(?<!\d),|,(?!\d)", text)
    return [part.strip() for part in parts if part.strip()]


def parted(item: str, lookup: Lookup[Any]) -> list[str]:
    """“Lunch and dinner” and “milk/egg” are two items each, unless the whole is known."""
    parts = [part.strip() for part in re.split(rf"[/+&]| (?:{_either('and')}) ", item, flags=re.IGNORECASE)]
    return parts if len(parts) > 1 and lookup.get(item) is None and all(map(lookup.get, parts)) else [item]


@cache
def _either(key: str) -> str:
    return "|".join(word.strip() for word in synonyms.load("words")[key].split("|"))


def answer_of(text: str) -> str:
    return synonyms.meanings("answers").get(fold(text) or text, "")


class One(SheetWidget):
    def __init__(self, lookup: Lookup[Any]) -> None:
        super().__init__()
        self.lookup = lookup

    def clean(self, value: Cell, row: Any = None, **kwargs: Any) -> Any:
        check_stated(value)
        text = cell_text(value)
        return None if is_unknown(value) and text not in self.lookup.by_code else self.lookup.find(text)

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> Any:
        return value.code if isinstance(value, Coded) else value


class Several(SheetWidget):
    """A set of codes."""

    def __init__(self, lookup: Lookup[Any]) -> None:
        super().__init__()
        self.lookup = lookup

    def parse(self, cell: Cell) -> frozenset[str]:
        if cell_text(cell) in self.lookup.by_code:
            return frozenset([cell_text(cell)])
        if answer_of(cell_text(cell)) in ("all", "others") and self.lookup.get(cell_text(cell)) is None:
            return frozenset(self.lookup.by_code)
        return frozenset(self.code_of(item) for listed in items_of(cell) for item in parted(listed, self.lookup))

    def code_of(self, item: str) -> str:
        return str(self.lookup.find(item).code)

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        order = list(self.lookup.by_code)
        return "|".join(sorted(value or (), key=lambda code: order.index(code) if code in order else len(order)))


class Portions(Several):
    """“cereals:1|dairy:0.5” as the portions of each code. A code alone counts as one portion."""

    def parse(self, cell: Cell) -> Any:
        portions: dict[str, Decimal] = {}
        for item in items_of(cell):
            name, colon, count = item.rpartition(":")
            code = self.code_of(name.strip() if colon else item)
            number = self.notation.numbers.read(count.strip()) if colon else Decimal(1)
            if number is None or not 0 < rounded(number, 2) < 1000 or code in portions:
                raise ValueError(_("Name each group once, with its portions above zero, such as cereals:1.5."))
            portions[code] = rounded(number, 2)
        return portions

    def render(self, value: Mapping[str, Decimal] | None, obj: Any = None, **kwargs: Any) -> str:
        return "|".join(f"{code}:{portions.normalize():f}" for code, portions in (value or {}).items())


class Months(SheetWidget):
    """“6|7|8”, “June-August” or “11-2”."""

    def parse(self, cell: Cell) -> list[int]:
        if answer_of(cell_text(cell)) in ("all", "others"):
            return []
        months: set[int] = set()
        for item in re.split(r"[|,;]", cell_text(cell)):
            ends = [
                self._month(end, cell) for end in re.split(rf"[-–]|\.\.| (?:{_either('until')}) ", item, flags=re.I)
            ]
            if len(ends) > 2:
                raise self._fault(cell)
            months.update((ends[0] + step - 1) % 12 + 1 for step in range((ends[-1] - ends[0]) % 12 + 1))
        return sorted(months)

    def _month(self, text: str, cell: Cell) -> int:
        name = " ".join(word for word in fold(text).split() if word not in synonyms.wording("since"))
        named = month_numbers().get(name) or _ROMAN_MONTHS.get(name, 0)
        month = int(name) if re.fullmatch("[0-9]{1,2}", name) else named
        if not 1 <= month <= 12:
            raise self._fault(cell)
        return month

    def _fault(self, cell: Cell) -> ValueError:
        message = _("“%(cell)s” is no list of months. Write it like 6|7|8 or June-August.")
        return ValueError(message % {"cell": shorten(cell_text(cell))})

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return "|".join(map(str, sorted(value or ())))


class YesNo(SheetWidget):
    def parse(self, cell: Cell) -> bool:
        answer = answer_of(cell_text(cell))
        if answer not in ("yes", "no", "none"):
            raise ValueError(_("“%(cell)s” is neither yes nor no.") % {"cell": shorten(cell_text(cell))})
        return answer == "yes"

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return "yes" if value else ""
