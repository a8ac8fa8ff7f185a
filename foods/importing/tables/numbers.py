"""Numbers as people write them: decimal commas, thousands marks, currency signs and units."""

import re
from collections.abc import Iterable
from decimal import Decimal

from babel.numbers import get_decimal_symbol
from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, shorten
from foods.importing.tables.cells import Cell, Labelled, Percentage, cell_text, check_stated
from menuplanning.hotels.tenancy import hotel_in_scope

UNKNOWN_MARKS = frozenset(
    {"", "-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "?", "*", "n", "nd", "n.d", "n.d.", "n/d", "na"}
    | {"n.a", "n.a.", "n/a", "nan", "null", "\\n", "nv", "n.v.", "k.a.", "n.b.", "nc", "n.c.", "unknown"}
    | {"k. a.", "b.d.", "s/d", "s.d."}
)
# The currencies that each sign can stand for.
CURRENCY_SIGNS = {
    "€": {"EUR"},
    "euro": {"EUR"},
    "euros": {"EUR"},
    "ευρώ": {"EUR"},
    "$": {"USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD", "ARS", "CLP", "COP"},
    "us$": {"USD"},
    "r$": {"BRL"},
    "£": {"GBP", "EGP"},
    "¥": {"JPY", "CNY"},
    "₺": {"TRY"},
    "tl": {"TRY"},
    "₹": {"INR"},
    "₽": {"RUB"},
    "₴": {"UAH"},
    "zł": {"PLN"},
    "kč": {"CZK"},
    "ft": {"HUF"},
    "lei": {"RON"},
    "лв": {"BGN"},
    "fr": {"CHF"},
    "kr": {"SEK", "NOK", "DKK", "ISK"},
}
CURRENCY_SIGNS |= {code.lower(): {code} for codes in list(CURRENCY_SIGNS.values()) for code in codes}

_FRACTIONS = {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅓": " 1/3", "⅔": " 2/3", "⅛": " 1/8"}
_FULL_WIDTH = {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,-"}
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "} | _FRACTIONS | _FULL_WIDTH
)
_PARTS = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<before>[^\d\s.,+\-<>(]{1,4}\.?(?<![€$£]\.))? ?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-{0,2})?(?P<exponent>[eE][-+]?\d{1,3})?"
    r" ?(?P<after>[^\d\s.,][^\d]{0,15})?",
    re.ASCII,
)
_FRACTION = re.compile(r"(?:(\d{1,6}) +)?(\d)/([2348]) ?([^\d]{0,15})", re.ASCII)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN_WITH = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*)(?:\.\d+)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d+)?"),
}
_NUMERIC = re.compile(r"[-+<€$£ ]*\d[\d.,/\-: ]*[€$£%]?")
_LARGEST = Decimal("1e15")


def is_unknown(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in UNKNOWN_MARKS


def looks_numeric(cell: Cell) -> bool:
    """Whether it is some number or date, however it is to be read."""
    return not isinstance(cell, str) or bool(_NUMERIC.fullmatch(cell))


def unlabelled(cell: Cell) -> Cell:
    return float(cell) if isinstance(cell, Labelled) else cell


def reads_two_ways(digits: str) -> bool:
    return bool(_EITHER_WAY.fullmatch(digits))


class NumberReader:
    """Reads the numbers of one file. `decimal_mark` settles those such as 1,250 that can be read in two ways."""

    def __init__(self, decimal_mark: str = "", *, assumed: bool = False) -> None:
        self.decimal_mark = decimal_mark
        # No cell showed the mark, and nobody named it.
        self.assumed = assumed

    @classmethod
    def for_cells(cls, cells: Iterable[Cell], *, comma_separated: bool = False) -> "NumberReader":
        """Take the decimal mark from the cells that show it, provided that they all agree."""
        marks: set[str] = set()
        any_comma = False
        for cell in set(cells):
            if isinstance(cell, str) and (parts := _PARTS.fullmatch(cell.translate(_SIGNS).lstrip("<>≤≥= "))):
                fitting = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(parts["digits"])]
                any_comma |= "," in parts["digits"]
                if len(fitting) == 1:
                    marks.update(fitting)
        if len(marks) == 1:
            return cls(marks.pop())
        # Where commas part the cells and no number holds one, a lone 1.250 is one and a quarter,
        # unless the hotel's people write their thousands so.
        hotel = hotel_in_scope()
        points = comma_separated and not any_comma and (not hotel or get_decimal_symbol(hotel.locale) == ".")
        return cls("." if points else "", assumed=True)

    def read(self, cell: Cell) -> Decimal | None:
        """A plain number or an amount of money; None for a blank or a mark such as “-” or “n.d.”."""
        number, unit = self.read_with_unit(unlabelled(cell))
        if unit and unit.lower() not in CURRENCY_SIGNS:
            raise not_a_number(cell)
        return number

    def read_whole(self, cell: Cell) -> int | None:
        # 1,000 covers are a thousand: nobody writes a count with three decimals, unless the file shows otherwise.
        if isinstance(cell, str) and (self.assumed or not self.decimal_mark) and _EITHER_WAY.fullmatch(cell):
            return int(re.sub("[.,]", "", cell))
        number, unit = self.read_with_unit(unlabelled(cell))
        if number is None:
            return None
        if unit or number != number.to_integral_value():
            raise ValueError(_("“%(cell)s” is not a whole number.") % {"cell": shorten(cell_text(cell))})
        return int(number)

    def read_with_unit(self, cell: Cell) -> tuple[Decimal | None, str]:
        """The number, and the unit or currency written beside it. Of a number format, only the unit is given."""
        if is_unknown(cell):
            return None, ""
        check_stated(cell)
        if isinstance(cell, Labelled):
            number, unit = Decimal(cell_text(cell)), cell.label.unit
        elif isinstance(cell, float):
            number, unit = Decimal(cell_text(float(cell))), "%" if isinstance(cell, Percentage) else ""
        elif isinstance(cell, str):
            number, unit = self._parse(cell)
        else:
            raise ValueError(
                _("The spreadsheet turned this number into the date %(date)s. Format it as a number and type it again.")
                % {"date": cell.isoformat()}
            )
        if not number.is_finite() or abs(number) >= _LARGEST:
            raise not_a_number(cell)
        return number, unit

    def _parse(self, cell: str) -> tuple[Decimal, str]:
        text = cell.translate(_SIGNS).strip()
        # “6/2 kg” is a case of six, not three kilos.
        if (fraction := _FRACTION.fullmatch(text)) and fraction[2] < fraction[3]:
            whole, above, below, unit = fraction.groups()
            return int(whole or 0) + round(Decimal(above) / Decimal(below), 6), unit
        parts = _PARTS.fullmatch(text) if len(text) < 60 else None
        before = (parts["before"] or "").rstrip(".") if parts else ""
        if not parts or (before and (parts["after"] or before.lower() not in CURRENCY_SIGNS)):
            raise not_a_number(cell)
        digits = parts["digits"]
        mark = self._mark_of(digits, cell)
        plain = "".join(c for c in digits if c.isdigit() or c == mark).replace(",", ".")
        number = Decimal(plain + (parts["exponent"] or ""))
        negative = "-" in (parts["sign"], parts["late_sign"])
        return -number if negative else number, before or (parts["after"] or "").strip().rstrip(".")

    def _mark_of(self, digits: str, cell: str) -> str:
        if not _EITHER_WAY.fullmatch(digits):
            for mark, pattern in _WRITTEN_WITH.items():
                if pattern.fullmatch(digits):
                    return mark
            raise not_a_number(cell)
        if self.decimal_mark:
            return self.decimal_mark
        small, large = Decimal(digits.replace(",", ".")).normalize(), re.sub("[.,]", "", digits)
        raise Doubt(
            _("“%(cell)s” could be %(small)s or %(large)s. Say which decimal mark the file uses.")
            % {"cell": cell, "small": f"{small:f}", "large": large},
            "decimal_mark",
            [(",", _("Comma: 1,5 is one and a half")), (".", _("Point: 1.5 is one and a half"))],
        )


def not_a_number(cell: Cell) -> ValueError:
    return ValueError(_("“%(cell)s” is not a number.") % {"cell": shorten(cell_text(cell))})
