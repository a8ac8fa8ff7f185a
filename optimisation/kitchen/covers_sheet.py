"""Covers from a hotel's forecast sheet: a row per day and a column per board, or a row per day and board."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.importing.faults import shorten
from foods.importing.tables import DateReader, Fault, Row, Table, TableError, cell_text, fold, read_table
from menuplanning.accounts.audit import record
from menuplanning.hotels.dates import YEARS
from optimisation.kitchen.covers import set_covers
from optimisation.publishing.models import Board
from optimisation.publishing.models.boards import MOST_GUESTS

# In order of preference: a sheet with both Date and Day has weekdays under the second.
DATE_HEADINGS = ("date", "stay date", "business date", "ημερομηνία", "datum", "fecha", "data", "day", "ημέρα")
BOARD_HEADINGS = ("board", "board basis", "meal plan", "arrangement", "όρος", "διατροφή")
GUESTS_HEADINGS = ("guests", "covers", "pax", "persons", "άτομα", "επισκέπτες")
MOST_ROWS = 10_000
FAULTS_SHOWN = 20


@dataclass(frozen=True)
class Forecast:
    guests: dict[tuple[datetime.date, Board], int]
    notes: list[str]

    @property
    def dates(self) -> list[datetime.date]:
        return sorted({date for date, _board in self.guests})


def import_forecast(content: bytes, *, by: User | None, date_order: str = "") -> Forecast:
    """All of it or nothing. A blank cell leaves the figure as it was."""
    forecast = read_forecast(content, date_order=date_order)
    with transaction.atomic():
        set_covers(forecast.guests)
        summary = _("Covers from %(first)s to %(last)s.") % {"first": forecast.dates[0], "last": forecast.dates[-1]}
        record(action="covers.imported", summary=summary, by=by)
    return forecast


def read_forecast(content: bytes, *, date_order: str = "") -> Forecast:
    """`date_order`, dmy or mdy, settles dates such as 01/02/2027. Raises ValidationError, naming rows and columns."""
    boards = list(Board.objects.all())
    named = {fold(name): board for board in boards for name in (board.name, *board.names.values())}
    named |= {fold(name): board for board in boards for name in (f"{board.name} {board.code}", board.code)}
    try:
        table = read_table(content, [*DATE_HEADINGS, *BOARD_HEADINGS, *GUESTS_HEADINGS, *named])
    except TableError as error:
        raise ValidationError(str(error)) from None
    if len(table.rows) > MOST_ROWS:
        raise ValidationError(_("A forecast has at most %(most)d rows.") % {"most": MOST_ROWS})
    reader = _Reader(table, named, date_order)
    guests = reader.read()
    if faults := [str(fault) for fault in sorted(reader.faults, key=lambda fault: fault.row or 0)]:
        more = len(faults) - FAULTS_SHOWN
        raise ValidationError(faults[:FAULTS_SHOWN] + [_("And %(count)d more.") % {"count": more}] * (more > 0))
    if not guests:
        raise ValidationError(_("The sheet holds no numbers of guests."))
    return Forecast(guests, table.notes + reader.unused_columns())


class _Reader:
    def __init__(self, table: Table, boards: dict[str, Board], date_order: str) -> None:
        self.table, self.boards, self.faults = table, boards, list(table.faults)
        date, self.board_column = table.column(*DATE_HEADINGS), table.column(*BOARD_HEADINGS)
        guests = table.column(*GUESTS_HEADINGS)
        self.counts: dict[int, Board | None] = {guests: None} if None not in (self.board_column, guests) else {}  # type: ignore[dict-item]
        if not self.counts:
            self.board_column = None
            self.counts = {index: board for index in range(len(table.headings)) if (board := self._heads(index))}
        if date is None or not self.counts:
            message = _(
                "The sheet needs the column “Date”, and either a column for each board (%(boards)s) or the columns "
                "“Board” and “Guests”. It has: %(headings)s."
            )
            codes = ", ".join(dict.fromkeys(board.code for board in boards.values()))
            raise ValidationError(message % {"boards": codes, "headings": shorten(", ".join(table.headings), 200)})
        self.date_column = date
        self.dates = DateReader(date_order) if date_order else table.date_reader(date)
        self.numbers = table.number_reader(*self.counts)

    def _heads(self, column: int) -> Board | None:
        """Also of a heading such as “HB guests”."""
        counting = {fold(heading) for heading in GUESTS_HEADINGS}
        for text in (self.table.headings[column], *self.table.heading_parts[column]):
            if board := self.boards.get(" ".join(word for word in fold(text).split() if word not in counting)):
                return board
        return None

    def unused_columns(self) -> list[str]:
        used = {self.date_column, self.board_column, *self.counts}
        unused = [heading for index, heading in enumerate(self.table.headings) if heading and index not in used]
        return [_("These columns were not used: %s.") % shorten(", ".join(unused), 200)] if unused else []

    def read(self) -> dict[tuple[datetime.date, Board], int]:
        found: dict[tuple[datetime.date, Board], tuple[int, int]] = {}
        for row in self.table.rows:
            for date, board, column, count in self._counts_in(row):
                earlier, number = found.setdefault((date, board), (count, row.number))
                if earlier != count:
                    message = _("%(board)s on %(date)s is also in row %(row)d, with another number.")
                    self._refuse(message % {"board": board, "date": date, "row": number}, row, column)
        return {key: count for key, (count, _row) in found.items()}

    def _counts_in(self, row: Row) -> Iterator[tuple[datetime.date, Board, int, int]]:
        counts = {column: count for column in self.counts if (count := self._count(row, column)) is not None}
        if counts and (date := self._date(row)):
            for column, count in counts.items():
                if board := self.counts[column] or self._board(row):
                    yield date, board, column, count

    def _count(self, row: Row, column: int) -> int | None:
        try:
            count = self.numbers.read_whole(row.cells[column])
        except ValueError as error:
            self._refuse(str(error), row, column)
            return None
        if count is not None and not 0 <= count <= MOST_GUESTS:
            self._refuse(_("Guests must be between 0 and %(most)d.") % {"most": MOST_GUESTS}, row, column)
        return count

    def _date(self, row: Row) -> datetime.date | None:
        try:
            date = self.dates.read(row.cells[self.date_column])
        except ValueError as error:
            self._refuse(str(error), row, self.date_column)
            return None
        if date is None:
            self._refuse(_("The date is missing."), row, self.date_column)
        elif date.year not in YEARS:
            self._refuse(_("Give a date in this century."), row, self.date_column)
        return date

    def _board(self, row: Row) -> Board | None:
        assert self.board_column is not None
        text = cell_text(row.cells[self.board_column])
        if (board := self.boards.get(fold(text))) is None:
            self._refuse(
                _("“%(cell)s” is not one of the hotel's boards.") % {"cell": shorten(text)}, row, self.board_column
            )
        return board

    def _refuse(self, message: str, row: Row, column: int) -> None:
        self.faults.append(Fault(message, row.number, self.table.headings[column]))
