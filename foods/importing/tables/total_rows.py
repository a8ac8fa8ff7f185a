"""Telling a row of totals from a row of data."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from foods.importing.tables.cells import Cell, Row, fold, is_error
from foods.importing.tables.numbers import NumberReader, is_unknown, looks_numeric

# The translations are model-made.
_SUM = (
    "(?:grand |sub ?|sous |μερικο |γενικο )?(?:totals?|totale|totali|totaal|totalt|totaux|συνολο)(?: general)?"
    "|(?:zwischen|gesamt)?summe|gesamt|sum|summa|suma|razem|celkem|yhteensa|i alt|итого"
)
_MEAN = "average|mean|durchschnitt|mittelwert|moyenne|media|promedio|gemiddelde|srednia|μεσοσ οροσ"
_LABEL = re.compile(f"{_SUM}|{_MEAN}")
_LABEL_OF_A_SECTION = re.compile(f"(?:{_SUM}) .+|.+ (?:{_SUM})")
_READERS = (NumberReader("."), NumberReader(","))


class TotalsDetector:
    """Is asked about each row of a table in turn."""

    def __init__(self) -> None:
        self._section: list[Row] = []

    def are_in(self, row: Row) -> bool:
        opening = next(cell for cell in row.cells if cell != "")
        label = fold(opening) if isinstance(opening, str) and len(opening) < 60 and not opening[0].isdigit() else ""
        if not (_LABEL.fullmatch(label) or _LABEL_OF_A_SECTION.fullmatch(label)) or not _only_figures(row):
            self._section.append(row)
            return False
        section, self._section = self._section, []
        if _LABEL.fullmatch(label):
            return True
        # “Total soups” is a total and “Total yogurt” is a food: only their figures tell them apart.
        summed = [_rows_summed(row, section, column) for column, cell in enumerate(row.cells) if looks_numeric(cell)]
        # One figure that repeats the one above it is no evidence.
        if sum(map(bool, summed)) * 2 > len(summed) and sum(summed) > 1:
            return True
        self._section.append(row)
        return False


def _only_figures(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return all(looks_numeric(cell) or is_unknown(cell) or is_error(cell) for cell in filled[1:])


def _rows_summed(row: Row, above: Sequence[Row], column: int) -> int:
    """How many rows directly above add up to the row's figure, as far as rounding shows; 0 if none do."""
    for reader in _READERS:
        stated, running = _figure(reader, row.cells[column]), Decimal(0)
        for count, earlier in enumerate(reversed(above if stated else ()), 1):
            running += _figure(reader, earlier.cells[column]) if column < len(earlier.cells) else 0
            if abs(running - stated) <= abs(stated) / 200:
                return count
    return 0


def _figure(reader: NumberReader, cell: Cell) -> Decimal:
    with suppress(ValueError):
        return reader.read(cell) or Decimal(0)
    return Decimal(0)
