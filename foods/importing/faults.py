"""What can be wrong with a file, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _


@dataclass(frozen=True)
class SheetFault:
    """A message with its place. Rows count from 1, as in a spreadsheet; a fault with no row is about the whole file."""

    message: str
    row: int | None = None
    column: str = ""
    sheet: str = ""

    @property
    def place(self) -> str:
        parts = [
            _("sheet “%(sheet)s”") % {"sheet": self.sheet} if self.sheet else "",
            _("row %(row)d") % {"row": self.row} if self.row else "",
            _("column “%(column)s”") % {"column": self.column} if self.column else "",
        ]
        text = ", ".join(part for part in parts if part)
        return text[:1].upper() + text[1:]

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class TableError(ValueError):
    """The file cannot be read as a table at all."""


class Doubt(ValueError):
    """Something can be read in several ways. Giving `setting` one of `choices` (value, label) settles it."""

    def __init__(self, message: str, setting: str, choices: Sequence[tuple[str, str]]) -> None:
        super().__init__(message)
        self.setting = setting
        self.choices = list(choices)


class EncodingDoubt(Doubt, TableError):
    """The file's letters differ between encodings that fit it about equally well."""


def shorten(text: object, length: int = 60) -> str:
    """A cell as it is quoted in a message."""
    line = " ".join(str(text).split())
    return line if len(line) <= length else line[: length - 1] + "…"
