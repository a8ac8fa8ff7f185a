"""Cells, rows and sheets, whatever kind of file they came from."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

# Text is trimmed, and an empty cell is "". Only workbooks hold typed numbers and dates.
Cell = str | float | datetime.date

_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_WORD = re.compile(r"[^\W_]+")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})


class Row(NamedTuple):
    number: int
    cells: list[Cell]


class Percentage(float):
    """A workbook's cell that shows 3.5%, as 3.5."""


class Merge(NamedTuple):
    """A cell that is merged with those below it. Columns count from 0."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Sheet:
    """The filled rows of one sheet. `separator` is empty for a workbook."""

    name: str
    rows: list[Row]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def clean_text(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _INVISIBLE.sub("", text).replace("\u00a0", " ").replace("\r\n", "\n").replace("\r", "\n")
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
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_WORD.findall(text.casefold().translate(_PLAIN_LETTERS)))
