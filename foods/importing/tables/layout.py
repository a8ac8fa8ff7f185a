"""Finding the table on a sheet: its headings, under any titles, and its rows."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from django.utils.translation import gettext as _

from foods.importing.faults import SheetFault
from foods.importing.tables.cells import Cell, Merge, Row, Sheet, cell_text, fold, is_error
from foods.importing.tables.dates import DateReader
from foods.importing.tables.numbers import NumberReader, looks_numeric
from foods.importing.tables.total_rows import TotalsDetector

Recogniser = Callable[[str], bool]

_ROWS_SEARCHED = 60
_MEASURE = re.compile(
    r"(?:\b(?:k?g|mg|μg|ug|mcg|ml|l|kcal|kj|iu|re|rae|dfe|co2 ?eq?|eur|usd|gbp|per|pro|par|pour|por|je|ανα"
    r"|100 ?(?:g|ml)|serving|portion|μεριδα|units?)\b ?)*"
)
_TICK = re.compile(r"[xχ✓✔✗✘×√●•■☑☒✅❌+]\ufe0f?|yes|ja|oui|s[iìí]|ναι|nein|non|[οό]χι", re.IGNORECASE)
_BROKEN_WORD = re.compile(r"[^\W\d]-$")
_BASIS = re.compile(
    r"\b100 ?(?:g|gr|ml)\b|\b(?:per|pro|par|por|je) (?:serving|portion|porzione|raci[oó]n|portie)\b", re.I
)


@dataclass
class Table:
    """Every row has one cell for each heading. Rows that do not fit the headings are in `faults` instead."""

    headings: list[str]
    rows: list[Row]
    # For each column, what stands in each of the heading rows.
    heading_parts: list[list[str]]
    sheet: str = ""
    separator: str = ""
    recognised: int = 0
    titles: list[str] = field(default_factory=list)
    # The lines of text that end the table. They are among its rows too, since one may be a row with only a name.
    footnotes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[SheetFault] = field(default_factory=list)
    # The titles cell by cell, as in an address block's “Supplier:”, “Hill Farm”.
    title_rows: list[Row] = field(default_factory=list)
    # By column, a heading that is merged across several, such as “May contain” over three allergens.
    groups: dict[int, str] = field(default_factory=dict)
    hidden: bool = False
    # Hidden rows are among `rows`: a filter hides rows that still hold.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def column(self, *names: str) -> int | None:
        """The position of the first of these headings that the table has, whatever its case and accents."""
        folded = [fold(heading) for heading in self.headings]
        return next((folded.index(fold(name)) for name in names if fold(name) in folded), None)

    def cells(self, *columns: int) -> Iterator[Cell]:
        return (row.cells[column] for column in columns for row in self.rows)

    def number_reader(self, *columns: int) -> NumberReader:
        return NumberReader.for_cells(self.cells(*columns), comma_separated=self.separator == ",")

    def date_reader(self, *columns: int) -> DateReader:
        return DateReader.for_cells(self.cells(*columns))


def find_table(sheet: Sheet, recognises: Recogniser) -> Table:
    top = sheet.rows[:_ROWS_SEARCHED]
    counts = [0 if _is_ticked(row) else len({text for text in _words(row) if recognises(text)}) for row in top]
    widest = max(len(_filled(row)) for row in top)
    # A title such as “Prices” is a known word too, so a row must be about as wide as the table to head it.
    wide = [index for index, row in enumerate(top) if len(_filled(row)) >= min(widest, max(2, widest // 3))]
    main = max(wide, key=lambda index: (counts[index] if counts[index] > 1 else 0, not _has_numbers(top[index])))
    main = next((index for index in wide if counts[index] > 1 and _heads_lists(top, index, main, recognises)), main)
    first = last = main
    while first > 0 and main - first < 3 and _stands_above(top[first - 1], top[first], recognises):
        first -= 1
    while last + 1 < len(top) and last - main < 4 and _continues(top[last + 1], top[main], counts[last + 1]):
        last += 1
    heading_rows = top[first : last + 1]
    if last + 1 < len(top) and (rest := _remaining_headings(top[last + 1], heading_rows, recognises)):
        heading_rows.append(rest)

    body = sheet.rows[first + len(heading_rows) :]
    parts = _heading_parts(heading_rows, main - first, max(len(row.cells) for row in heading_rows))
    table = Table(
        headings=[_label(column) for column in parts],
        rows=[],
        heading_parts=parts,
        sheet=sheet.name,
        separator=sheet.separator,
        recognised=counts[main],
        titles=[" ".join(map(cell_text, _filled(row))) for row in top[:first]],
        notes=list(sheet.notes),
        title_rows=top[:first],
        groups=_groups(top[: last + 1][max(first - 1, 0) : -1], sheet.merges, len(parts)),
        hidden=sheet.hidden,
        hidden_columns=sheet.hidden_columns,
    )
    if counts[main] < 2 and _has_numbers(top[main]):
        note = _("Row %(row)d was taken as the headings. If it is data, add a row of headings above it.")
        table.notes.append(note % {"row": top[main].number})
    _add_rows(table, body, heading_rows)
    _fill_merged(table, sheet.merges)
    table.hidden_rows = sheet.hidden_rows & {row.number for row in table.rows} if sheet.hidden_rows else set()
    if table.hidden_rows:
        numbers = ", ".join(map(str, sorted(table.hidden_rows)[:10])) + ("…" if len(table.hidden_rows) > 10 else "")
        table.notes.append(_("The sheet has hidden rows: %(rows)s.") % {"rows": numbers})
    closing = takewhile(lambda filled: len(filled) == 1, map(_filled, reversed(table.rows[-10:])))
    table.footnotes = [cell_text(filled[0]) for filled in closing]
    return table


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _words(row: Row) -> list[str]:
    return [cell for cell in row.cells if isinstance(cell, str) and cell and len(cell) < 300]


def _has_numbers(row: Row) -> bool:
    return any(map(looks_numeric, row.cells))


def _is_measure(text: str) -> bool:
    """A unit or a basis with no name: “kcal”, “(g)”, “per 100 g”, “€”."""
    return len(text) < 40 and bool(_MEASURE.fullmatch(fold(text)) if fold(text) else re.search("[€$£¥₺₹₽₴%]", text))


def _is_ticked(row: Row) -> bool:
    return any(_TICK.fullmatch(word) or is_error(word) for word in _words(row)[1:]) and not _is_heading_like(row)


def _is_heading_like(row: Row) -> bool:
    """Headings may have an “x” between count and size, or a broken cell, among many words."""
    words = _words(row)
    return sum(len(word) > 2 and not (_TICK.fullmatch(word) or is_error(word)) for word in set(words)) >= 4


def _heads_lists(rows: list[Row], index: int, best: int, recognises: Recogniser) -> bool:
    """Under “Dish, Contains, May”, a row such as “Satay, peanuts, gluten, soya” has more known words than they."""
    if index >= best or len(_filled(rows[index])) < len(_filled(rows[best])) or any(map(_has_numbers, rows[index:])):
        return False
    heading, name = cell_text(rows[index].cells[0]), cell_text(rows[best].cells[0])
    return bool(heading and name) and recognises(heading) and not recognises(name)


def _groups(rows: list[Row], merges: list[Merge], width: int) -> dict[int, str]:
    """A merge that starts in the first column is a title."""
    cells = {row.number: row.cells for row in rows}
    return {
        column: cell_text(cells[merge.first_row][merge.column])
        for merge in merges
        if merge.width > 1 and 0 < merge.column < len(cells.get(merge.first_row, ()))
        for column in range(merge.column, min(merge.column + merge.width, width))
    }


def _stands_above(row: Row, below: Row, recognises: Recogniser) -> bool:
    """Whether the row holds headings that span, or stand in for, those below it."""
    if row.number + 1 != below.number or _has_numbers(row):
        return False
    words = _words(row)
    if words and all(map(_BROKEN_WORD.search, words)):
        return True
    fills_gaps = any(upper != "" and lower == "" for upper, lower in zip(row.cells, below.cells, strict=False))
    if row.cells[0] == "" and any(_is_measure(word) or _BASIS.search(word) or recognises(word) for word in words):
        return True
    if any(":" in word for word in words) or (len(words) == 2 and not fills_gaps and row.cells[:2] == words):
        return False  # A label and its value, such as “Supplier”, “Hill Farm”.
    return len(words) > 1 and (fills_gaps or len(words) * 2 > len(_filled(below))) and any(map(recognises, words))


def _continues(row: Row, headings: Row, recognised: int) -> bool:
    """Whether the row under the headings holds more of them: units, codes or long names."""
    if _has_numbers(row) or _is_ticked(row):
        return False
    words = _words(row)
    measures = sum(map(_is_measure, words))
    if measures and measures >= len(words) - max(len(words) > 3, recognised if measures > 1 else 0):
        return True
    under_headings = [cell for cell, above in zip(row.cells, headings.cells, strict=False) if "" not in (cell, above)]
    if measures > 1 and all(_is_measure(cell_text(cell)) for cell in under_headings):
        return True
    if all(cell == "" for cell in row.cells[:2]) and len(words) > 1:
        return recognised + measures > 1
    return recognised >= 4 and recognised * 2 > len(words) and len(words) * 2 > len(_filled(headings))


def _remaining_headings(row: Row, headings: list[Row], recognises: Recogniser) -> Row | None:
    """Some tables head their code and name last, in a row that gives the other columns' reference numbers."""
    headed = {column for above in headings for column, cell in enumerate(above.cells) if cell != ""}
    rest = Row(row.number, ["" if column in headed else cell for column, cell in enumerate(row.cells)])
    return rest if sum(map(recognises, _words(rest))) > 1 else None


def _heading_parts(rows: list[Row], main: int, width: int) -> list[list[str]]:
    grid = [[" ".join(cell_text(cell).split()) for cell in row.cells] + [""] * (width - len(row.cells)) for row in rows]
    for level, (upper, lower) in enumerate(pairwise(grid)):
        for column in range(1, width):
            if _BROKEN_WORD.search(upper[column]) and lower[column][:1].islower():  # “Carbo-” over “hydrate”
                upper[column] = lower[column] = upper[column][:-1] + lower[column]
            # A merged cell is saved in its first column only: “Energy” over kJ and kcal, “per 100 g” over several.
            if upper[column] or not lower[column]:
                continue
            if _is_measure(lower[column]) or (_is_measure(upper[column - 1]) and level < main):
                upper[column] = upper[column - 1]
            elif (level < main or not lower[0]) and (basis := _BASIS.search(upper[column - 1])):
                upper[column] = basis[0]
    return [list(dict.fromkeys(line[column] for line in grid if line[column])) for column in range(width)]


def _label(parts: list[str]) -> str:
    names = [part for part in parts if not _is_measure(part)][:1]
    measures = [part for part in parts if _is_measure(part) and not (names and f"({part.lower()})" in names[0].lower())]
    return " ".join(names + measures)


def _add_rows(table: Table, body: list[Row], headings: list[Row]) -> None:
    width = len(table.headings)
    named = max((index + 1 for index, heading in enumerate(table.headings) if heading), default=0)
    lengths = Counter(len(row.cells) for row in body)
    longest = max([width, *(length for length, count in lengths.items() if count * 2 > len(body))])
    totals, repeated = TotalsDetector(), [row.cells for row in headings]
    for row in body:
        cells = row.cells
        if cells in repeated:
            continue  # The headings again, at the top of a printed page.
        if totals.are_in(row):
            table.notes.append(_("Row %(row)d holds totals and was left out.") % {"row": row.number})
        elif table.separator and (len(cells) > longest or _spills(cells, named, width)):
            message = _(
                "The row has more cells than there are headings. A cell that holds “%(separator)s” needs quotes."
            )
            table.faults.append(SheetFault(message % {"separator": table.separator}, row.number))
        else:
            table.rows.append(row if len(cells) == width else Row(row.number, (cells + [""] * width)[:width]))


def _spills(cells: list[Cell], named: int, width: int) -> bool:
    """Whether something stands past the last heading, other than a remark in a column that has none."""
    return any(cells[width:]) or any(map(looks_numeric, cells[named:width]))


def _fill_merged(table: Table, merges: list[Merge]) -> None:
    """A merged cell holds for each row and headed column that it spans, but is saved in the first only."""
    numbers = [row.number for row in table.rows]
    for column, first_row, last_row, width in merges:
        spanned = table.rows[bisect_left(numbers, first_row) : bisect_left(numbers, last_row + 1)]
        if not spanned or spanned[0].number != first_row or column >= len(table.headings):
            continue
        # Text that is alone in its row is a caption, however far it runs.
        end = column + 1 if len(_filled(spanned[0])) == 1 else min(column + width, len(table.headings))
        for row in spanned:
            for index in range(column, end):
                if row.cells[index] == "" and (index == column or table.headings[index]):
                    row.cells[index] = spanned[0].cells[column]
