"""Cells, rows and sheets, whatever kind of file they came from."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

# Text is trimmed, and an empty cell is "". Only workbooks hold typed numbers and dates.
Cell = str | float | datetime.date

_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# Spreadsheets translate their errors: #REF! is #BEZUG!, #¡REF! and #ΑΝΑΦ! too. Only #N/A's kin end without a mark.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/. ]{1,24}[!?]|#{3,}|(?:Err|Fehler|Errore|Σφάλμα) ?: ?5\d\d"
    r"|#(?:[^\W\d]/[^\W\d]|NV|NA|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|GETTING_DATA|DIV/0)",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W_]+")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})


class Row(NamedTuple):
    number: int
    cells: list[Cell]


class Percentage(float):
    """A workbook's cell that shows 3.5%, as 3.5."""


class FormatLabel(NamedTuple):
    """What a number format writes beside a number: “£”, “kg”, or the currency and `per` of “€/kg”."""

    currency: str = ""
    unit: str = ""
    per: str = ""


class Labelled(float):
    """A workbook's number whose format names a currency or a unit."""

    label: FormatLabel

    def __new__(cls, number: float, label: FormatLabel) -> "Labelled":
        cell = super().__new__(cls, number)
        cell.label = label
        return cell

    # Readers remember what they have parsed by the cell, and 1 g is not 1 mg.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Labelled) and (float(self), self.label) == (float(other), other.label)

    def __hash__(self) -> int:
        return hash((float(self), self.label))


class Uncalculated(str):
    """A formula whose result the workbook does not hold. The text is the cell's address."""

    @property
    def advice(self) -> str:
        message = _("Cell %(cell)s holds a formula with no saved result. Open the workbook, save it and try again.")
        return message % {"cell": self}


class NoStatement(ValueError):
    """The cell holds an error such as #N/A. It says nothing: not that the value is blank, and not that it is zero."""


class Merge(NamedTuple):
    """A cell that is merged with those below it, and with `width - 1` to its right. Columns count from 0."""

    column: int
    first_row: int
    last_row: int
    width: int = 1


@dataclass
class Sheet:
    """The filled rows of one sheet. `separator` is empty for a workbook."""

    name: str
    rows: list[Row]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def is_error(cell: Cell) -> bool:
    """Whether the cell holds an error, in any language, or a formula with no result."""
    if not isinstance(cell, str):
        return False
    return isinstance(cell, Uncalculated) or (cell[:1] in "#EFΣ" and bool(_ERROR.fullmatch(cell)))


def check_stated(cell: Cell) -> None:
    """Raise `NoStatement` for an error. A formula has a value that we cannot see, so it is a plain fault."""
    if isinstance(cell, Uncalculated):
        raise ValueError(cell.advice)
    if is_error(cell):
        raise NoStatement(_("The cell holds the error %(error)s, which says nothing.") % {"error": cell})


def clean_text(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _INVISIBLE.sub("", text).replace("\u00a0", " ").replace("\u3000", " ")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).strip()


def cell_text(cell: Cell) -> str:
    """The cell as it reads on screen: the code 11000000 comes from a workbook as 11000000.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}%" if isinstance(cell, Percentage) else f"{cell:.15g}"
    return cell.isoformat()


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, for comparing names."""
    return _folded_lately(text) if len(text) < 100 else _folded(text)


def _folded(text: str) -> str:
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_WORD.findall(text.casefold().translate(_PLAIN_LETTERS)))


_folded_lately = lru_cache(maxsize=8192)(_folded)
