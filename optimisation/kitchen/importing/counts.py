"""The shape of a forecast: dates down the side or across the top, and a count for each board or kind of guest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from django.utils.translation import gettext as _

from foods.importing.faults import SheetFault
from foods.importing.shapes.day_words import day_number_in, is_date, weekday_in
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, cell_at, filled, words
from foods.importing.tables import Cell, Row, cell_text, fold
from foods.importing.tables.cells import Sheet
from foods.importing.tables.dates import month_numbers
from foods.importing.tables.numbers import looks_numeric

# `who` tells apart the counts that add up to a board's guests: adults and children.
COVERS_KEYS = ("date", "board", "who", "guests")
_ROWS_SEARCHED = 40


@dataclass(frozen=True)
class _Count:
    """What a column counts."""

    heading: str
    board: str
    # "guests", "adults", "children", "rooms", "" for a board's bare name, or "other".
    what: str


def guests_by_date(sheet: Sheet, vocabulary: SheetWords) -> ShapedTable | None:
    """The kind's resource says which words are the hotel's boards, by `board_named`."""
    for index, row in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        if sum(map(is_date, row.cells)) > 2 or (
            sum(map(is_date, row.cells)) > 1
            and not any(isinstance(c, float) or cell_text(c).isdecimal() for c in row.cells)
        ):
            turned = zip_longest(*(each.cells for each in sheet.rows[index:]), fillvalue="")
            rows = [Row(row.number, list(cells)) for cells in turned if any(cell != "" for cell in cells)]
            if table := _Forecast(sheet, vocabulary, [each.number for each in sheet.rows[index:]]).read(rows):
                return table
    return _Forecast(sheet, vocabulary).read(sheet.rows)


class _Forecast:
    def __init__(self, sheet: Sheet, vocabulary: SheetWords, true_rows: Sequence[int] = ()) -> None:
        """`true_rows` is for a sheet that was turned: the row that each of its columns was."""
        self.vocabulary, self.true_rows = vocabulary, true_rows
        self.table = ShapedTable.of(sheet, _("guests by date"), COVERS_KEYS)
        self.month = _month_in(sheet.name)
        self.counts: dict[int, _Count] = {}
        self.headings: dict[int, str] = {}
        self.columns: dict[str, int] = {}
        self.date: Cell = ""

    def read(self, rows: Sequence[Row]) -> ShapedTable | None:
        above: list[Row] = []
        for row in rows:
            cells = [cell for _column, cell in filled(row)]
            if not self._holds_figures(row):
                self.month = _month_in(" ".join(map(cell_text, cells))) or self.month
                above.append(row)
                continue
            if above:
                self._take_headings(above, row)
                above = []
            if self.counts:
                self._take_row(row)
            else:
                self._leave_out(row)
        if above and not self.counts:
            self._take_headings(above, Row(0, []))
        else:
            for row in above:
                self._leave_out(row)
        return self.table if self.counts else None

    def _holds_figures(self, row: Row) -> bool:
        cells = [cell for _column, cell in filled(row)]
        if self.counts and is_date(cell_at(row, self.columns["date"])) and len(cells) > 1:
            return True
        if any(cell_at(row, column) != "" and looks_numeric(cell_at(row, column)) for column in self.counts):
            return True
        return (len(cells) > 1 and any(map(looks_numeric, cells))) or (len(cells) > 1 and is_date(cells[0]))

    def _leave_out(self, row: Row) -> None:
        if not self.true_rows:
            self.table.leave_out(row.number, filled(row))

    def _count_of(self, parts: Sequence[str]) -> _Count:
        heading, resource = " ".join(parts), self.vocabulary.resource
        if self.vocabulary.is_told(heading):
            own = next(filter(None, map(resource.board_named, parts)), None)
            return _Count(
                heading, own.code if own else "", "guests" if self.vocabulary.key(heading) == "guests" else "other"
            )
        board, kinds = "", set()
        for part in parts:
            if whole := resource.board_named(part):
                board = whole.code
                continue
            tokens = fold(part).split()
            said = {what for what in ("rooms", "adults", "children", "guests") if words("covers", what) & set(tokens)}
            rest = [t for t in tokens if all(t not in words("covers", what) for what in (*said, "fillers"))]
            if named := resource.board_named(" ".join(rest)):
                board = named.code
            elif rest and "rooms" not in said:
                said = {"other"}
            kinds |= said
        what = next((what for what in ("other", "rooms", "adults", "children", "guests") if what in kinds), "")
        return _Count(heading, board, what if what or board else "other")

    def _take_headings(self, above: list[Row], first: Row) -> None:
        """From the last rows of text over the figures. A heading over several columns stands at one end of them."""
        wide = [row for row in above if len(filled(row)) > 1 or (row is above[-1] and self.true_rows)][-2:]
        if len(wide) == 2 and not any(self._says_something(cell) for cell in wide[0].cells):
            wide = wide[1:]
        if len(wide) == 1 and len(above) > 1 and above[-1] is wide[0] and self._spans(above[-2]):
            wide.insert(0, above[-2])
        parts: dict[int, list[str]] = {}
        spanning: Cell = ""
        across = range(max((len(row.cells) for row in wide), default=0))
        for column in reversed(across) if len(wide) == 2 and _heads_from_the_right(*wide) else across:
            upper, lower = cell_at(wide[0], column) if len(wide) == 2 else "", cell_at(wide[-1], column)
            is_spanned = lower != "" and self._says_something(spanning) and self.vocabulary.key(lower) != "date"
            spanning = upper or (spanning if is_spanned else "")
            if texts := [cell_text(cell) for cell in (spanning, lower) if cell != ""]:
                parts[column] = list(dict.fromkeys(texts))
        parts = dict(sorted(parts.items()))
        columns = self._placing_columns(parts, first)
        counts = {column: self._count_of(texts) for column, texts in parts.items() if column not in columns.values()}
        used = _guests_among(counts)
        if used and "date" in columns:
            self.columns, self.counts, self.all_counts = columns, used, counts
            self.headings = {column: " ".join(texts) for column, texts in parts.items()}
        for row in above:
            if not (used and "date" in columns and any(row is each for each in wide)):
                self._leave_out(row)

    def _says_something(self, cell: Cell) -> bool:
        return cell != "" and (
            self._count_of([cell_text(cell)]).what != "other"
            or fold(cell_text(cell)) in words("cards", "total")
            or 0 < len(cell_text(cell)) <= 3
        )

    def _spans(self, row: Row) -> bool:
        return row.cells[0] == "" and self._says_something(filled(row)[0][1])

    def _placing_columns(self, parts: dict[int, list[str]], first: Row) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column, texts in parts.items():
            for key in {self.vocabulary.key(text) for text in texts} & {"date", "board"}:
                columns.setdefault(key, column)
        # A sheet with both Date and Day has weekdays under the second.
        days = [column for column, texts in parts.items() if fold(texts[-1]) in words("grids", "day")]
        dated = [column for column, cell in filled(first) if is_date(cell)]
        if "date" not in columns and (found := [c for c in days if weekday_in(cell_at(first, c)) is None] or dated):
            columns["date"] = found[0]
        return columns

    def _take_row(self, row: Row) -> None:
        date, board = cell_at(row, self.columns["date"]), cell_at(row, self.columns.get("board"))
        label = [cell for _column, cell in filled(row)[:2] if isinstance(cell, str)]
        if any(set(fold(cell).split()) & words("covers", "sums") for cell in label):
            self._leave_out(row)
            return
        if self.month and (day := day_number_in(date)):
            date = f"{self.month}-{day:02d}"
        # In a list, people write a date once for its boards.
        self.date = self.date if date == "" and "board" in self.columns else date
        keys = {column: key for key, column in self.columns.items()} | dict.fromkeys(self.counts, "guests")
        for column, heading in self.headings.items():
            self.table.account_for(heading, keys.get(column, ""), cell_at(row, column))
        if not self.true_rows:
            self.table.leave_out(row.number, [pair for pair in filled(row) if pair[0] not in {*self.headings, *keys}])
        for column, count in self.counts.items():
            if (guests := cell_at(row, column)) != "":
                named = count.board or board or ("–" if "board" in self.columns else "")
                cells = {"date": self.date, "board": named, "who": count.what, "guests": guests}
                place = (self.true_rows[column], cell_text(date)) if self.true_rows else (row.number, count.heading)
                self.table.add(place[0], cells, place[1])
        self._check_total(row)

    def _check_total(self, row: Row) -> None:
        totals = [
            c
            for c, count in self.all_counts.items()
            if c not in self.counts
            and not count.board
            and (count.what == "guests" or fold(count.heading) in words("cards", "total"))
        ]
        figures = [cell_text(cell_at(row, column)) or "0" for column in (*totals[:1], *self.counts)]
        if totals and not self.true_rows and all(map(str.isdecimal, figures)) and cell_at(row, totals[0]) != "":
            total, *others = map(int, figures)
            if total != sum(others):
                message = _("The sheet's total is %(theirs)s, but the guests that were read add up to %(ours)s.")
                fault = SheetFault(message % {"theirs": total, "ours": sum(others)}, row.number, sheet=self.table.sheet)
                self.table.shape_warnings.append(fault)


def _guests_among(counts: dict[int, _Count]) -> dict[int, _Count]:
    """For each board its column of guests, or else those of its adults and children. Rooms never count."""
    people = {column: count for column, count in counts.items() if count.what not in ("rooms", "other")}
    boards = {count.board for count in people.values()}
    used: dict[int, _Count] = {}
    for board in boards - {""} or boards:
        own = {column: count for column, count in people.items() if count.board == board}
        kinds = {count.what for count in own.values()}
        wanted = {"guests"} if "guests" in kinds else {"adults", "children"} if "adults" in kinds else kinds
        used |= {column: count for column, count in own.items() if count.what in wanted}
    return dict(sorted(used.items()))


def _month_in(text: str) -> str:
    """“2027-03” for “March 2027”."""
    tokens = fold(text[:100]).split()
    years = [token for token in tokens if re.fullmatch(r"20\d\d", token)]
    months = {month_numbers()[token] for token in tokens if token in month_numbers()}
    return f"{years[0]}-{months.pop():02d}" if len(years) == len(months) == 1 else ""


def _heads_from_the_right(upper: Row, lower: Row) -> bool:
    """Whether each upper heading ends its columns: the lower ones repeat, and begin before the first of them."""
    heads = [column for column, _cell in filled(upper)]
    repeated = [column for column, cell in filled(lower) if lower.cells.count(cell) > 1]
    heads = [column for column in heads if column in repeated]
    return len(heads) > 1 and repeated[0] < heads[0] and repeated[-1] == heads[-1]
