"""A forecast's plain rows as covers."""

import datetime
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.resources.base import SheetResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.shapes.plain_rows import ShapedTable, words
from foods.importing.tables import cell_text
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import Date, One, Text, Whole
from menuplanning.hotels.dates import YEARS
from menuplanning.hotels.tenancy import current_hotel
from optimisation.kitchen.covers import set_covers
from optimisation.kitchen.models import Covers
from optimisation.publishing.models import Board
from optimisation.publishing.models.boards import MOST_GUESTS

BOARD = "board"
MOST_ROWS = 10_000


class CoversResource(SheetResource[Covers]):
    kind = "covers"
    required = (("date",), ("board",), ("guests",))

    class Meta:
        model = Covers

    def columns(self) -> list[Column]:
        columns: list[Column] = [
            SharedColumn("date", Date()),
            SharedColumn("board", One(self.boards), _("Its code or its name. Or give each board a column of its own.")),
            SharedColumn("guests", Whole(), _("Adults and children together.")),
            SharedColumn("who", Text(), label=_("Kind of guest"), rare=True),
        ]
        for column, section in zip(columns, ("grids", "covers", "covers"), strict=False):
            column.also_known_as = [*words(section, column.column_name)]
        return columns

    @cached_property
    def boards(self) -> Lookup[Board]:
        boards = Lookup.of_rows(_("board"), Board.objects.all())
        for code, board in list(boards.by_code.items()):
            boards.add(code, board, f"{board.name} {code}", f"{code} {board.name}")
        for code, line in synonyms.load("shapes")["boards"].items():
            for name in synonyms.phrases(line) if code in boards.by_code else ():
                with suppress(ValueError):
                    boards.add(code, boards.by_code[code], *[name] * (boards.get(name) is None))
        return boards

    def board_named(self, text: str) -> Board | None:
        with suppress(ValueError):
            return self.boards.get(text) if text else None
        return None

    def stored(self) -> Iterable[Covers]:
        return Covers.objects.select_related("board")

    def key_of(self, instance: Covers) -> Hashable:
        return instance.date, instance.board

    def examples(self) -> list[dict[str, object]]:
        return [
            {"date": current_hotel().today(), "board": code, "guests": 40} for code in list(self.boards.by_code)[:2]
        ]

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        table = mapping.table
        if not isinstance(table, ShapedTable):
            message = _(
                "The sheet needs the column “Date”, and either a column for each board (%(boards)s) or the columns "
                "“Board” and “Guests”. It has: %(headings)s."
            )
            yield message % {
                "boards": ", ".join(self.boards.by_code),
                "headings": shorten(", ".join(table.headings), 200),
            }
        elif len({row.number for row in table.rows}) > MOST_ROWS:
            yield _("A forecast has at most %(most)d rows.") % {"most": MOST_ROWS}

    def check(self, mappings: Sequence[TableMapping]) -> None:
        found: dict[Any, Entry] = {}
        # The counts that add up to each entry's guests, with the place of each.
        counts: dict[Hashable, dict[str, tuple[int, int]]] = {}
        for mapping in mappings:
            for row in mapping.table.rows:
                entry = Entry(row, mapping, self.preview, dict(zip(mapping.table.headings, row.cells, strict=True)))
                if (guests := self._read(entry)) is None:
                    self.entries += [entry] * entry.refused
                    continue
                first = found.setdefault(entry.key, entry)
                earlier, number = counts.setdefault(entry.key, {}).setdefault(self._who(entry), (guests, row.number))
                if earlier != guests or sum(count for count, _row in counts[entry.key].values()) > MOST_GUESTS:
                    message = _("%(board)s on %(date)s is also in row %(row)d, with another number.")
                    date, board = self._date(entry), self._board(entry)
                    self._refuse(entry, ValueError(message % {"board": board, "date": date, "row": number}))
                    first.refused = True
        for key, entry in found.items():
            date, board = key
            entry.instance = Covers(date=date, board=board, guests=sum(count for count, _row in counts[key].values()))
            stored = self.existing.get(key)
            entry.is_new = stored is None
            if stored and stored.guests != entry.instance.guests:
                entry.changes = [("guests", stored.guests, entry.instance.guests)]
            self.entries.append(entry)
        if not self.entries:
            self.preview.faults.append(SheetFault(_("The sheet holds no numbers of guests.")))

    def _who(self, entry: Entry) -> str:
        return "children" if entry.cells.get("who") == "children" else ""

    def _read(self, entry: Entry) -> int | None:
        """The row's guests, with its key set."""
        try:
            guests = self.notation.numbers.read_whole(entry.cells["guests"])
            if guests is not None and not 0 <= guests <= MOST_GUESTS:
                raise ValueError(_("Guests must be between 0 and %(most)d.") % {"most": MOST_GUESTS})
            if guests is not None:
                entry.key = self._date(entry), self._board(entry)
        except ValueError as error:
            self._refuse(entry, error)
            return None
        return guests

    def _date(self, entry: Entry) -> datetime.date:
        date = self.notation.dates.read(entry.cells["date"])
        if date is None or date.year not in YEARS:
            raise ValueError(_("Give a date in this century.") if date else _("The date is missing."))
        return date

    def _board(self, entry: Entry) -> Board:
        named = cell_text(entry.cells["board"])
        if board := self.board_named(named or self.options.answers.get(BOARD, "")):
            return board
        if named:
            raise ValueError(_("“%(cell)s” is not one of the hotel's boards.") % {"cell": shorten(named)})
        choices = [(code, board.local_name) for code, board in self.boards.by_code.items()]
        raise Doubt(_("The sheet names no board. Which one are its guests on?"), BOARD, choices)

    def _refuse(self, entry: Entry, error: ValueError) -> None:
        entry.refused = True
        fault = SheetFault(str(error), entry.row.number, getattr(entry.row, "heading", ""), entry.mapping.table.sheet)
        if isinstance(error, Doubt):
            self.preview.ask(error, fault.place if error.setting != BOARD else "")
        elif all(
            (known.row, known.message, known.sheet) != (fault.row, fault.message, fault.sheet)
            for known in self.preview.faults[-9:]
        ):
            self.preview.faults.append(fault)

    @property
    def guests(self) -> dict[tuple[datetime.date, Board], int]:
        """All that the sheet gives, changed or not."""
        read = (entry.instance for entry in self.entries if not entry.refused)
        return {(covers.date, covers.board): covers.guests for covers in read}

    def save(self) -> list[Any]:
        set_covers({(each.instance.date, each.instance.board): each.instance.guests for each in self.to_save()})
        return []
