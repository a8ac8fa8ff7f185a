"""Recipe cards: one to a worksheet, in blocks down it, side by side, or as lines of text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.shapes.card_rows import CardPart, CardRows, LineHeadings, Says, line_headings, line_without_amount
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, filled, words
from foods.importing.shapes.recipe_words import RECIPE_KEYS, without_preparation
from foods.importing.tables import Cell, Row, cell_text, fold
from foods.importing.tables.cells import Sheet

NAME_LINE = "name_line"
_UNNAMED_WORKSHEET = re.compile(r"(?:sheet|tabelle|feuil|feuille|foglio|hoja|folha|planilha|blad|arkusz|φυλλο)? ?\d*")
_WORDS_IN_A_NAME = 10


@dataclass
class RecipeCard:
    name: str
    row: int
    is_labelled: bool = False
    # What it says of the whole recipe.
    values: dict[str, Cell] = field(default_factory=dict)
    lines: list[CardPart] = field(default_factory=list)
    method: list[str] = field(default_factory=list)


def recipe_cards(sheet: Sheet, vocabulary: SheetWords) -> ShapedTable | None:
    every = [(row, headings) for row in sheet.rows if (headings := line_headings(row, vocabulary))]
    if any(headings.naming is not None for _row, headings in every):
        return None
    if not every and any(
        len({vocabulary.key(cell) for cell in row.cells} & {"ingredient", "quantity", "unit"}) > 1
        for row in sheet.rows[:20]
    ):
        return None
    table = ShapedTable.of(sheet, _("recipe cards"), RECIPE_KEYS)
    cards: list[RecipeCard] = []
    for rows in _side_by_side(sheet.rows, [row for row, _headings in every], vocabulary):
        cards += _Assembly(table, vocabulary).cards(CardRows(table, vocabulary, headed=bool(every)).marks(rows))
    if not cards:
        return None
    if not any(card.is_labelled or card.values.keys() - {"total_cost"} for card in cards):
        # With no label and no yield, this may be a table whose column of recipes has a heading that we do not know.
        if every and len(cards) == 1 and _has_unknown_first_column(every[0][1]):
            return None
        if not every and not (sheet.separator == "\n" or (len(cards) > 1 and not table.shape_doubts)):
            return None
        names = {word for card in cards for word in fold(card.name or sheet.name).split()}
        table.is_certain = all(card.name for card in cards) and not names & words("cards", "lists")
    if len(cards) == 1 and not cards[0].name and not _UNNAMED_WORKSHEET.fullmatch(fold(sheet.name)):
        cards[0].name = sheet.name
    if not any(card.name for card in cards):
        return None
    for card in cards:
        add_card(table, card, vocabulary)
    return table


def _has_unknown_first_column(headings: LineHeadings) -> bool:
    return min(headings.texts) not in headings.columns.values()


def add_card(table: ShapedTable, card: RecipeCard, vocabulary: SheetWords) -> None:
    if not card.name:
        table.faults.append(SheetFault(_("These lines have no recipe's name above them."), card.row, sheet=table.sheet))
        return
    own: dict[str, Cell] = {**card.values, "method": "\n".join(filter(None, card.method))}
    for line in card.lines:
        values = {**line.values, "name": card.name}
        values["quantity_for"] = values.get("quantity_for") or card.values.get("quantity_for", "")
        name = cell_text(values.get("ingredient", ""))
        if "written" in values and not _is_known(name, vocabulary):
            values["ingredient"], preparation = without_preparation(name)
            values["note"] = name if preparation else ""
        table.add(
            line.row, values | own | {"quantity_for": values["quantity_for"]}, f"{card.row} {card.lines[0].column}"
        )
        own = {}


def _is_known(name: str, vocabulary: SheetWords) -> bool:
    try:
        return vocabulary.resource.ingredients.get(name) is not None
    except ValueError:
        return True


def _side_by_side(rows: Sequence[Row], heading_rows: Sequence[Row], vocabulary: SheetWords) -> Iterator[list[Row]]:
    """Each column of cards as rows of its own. Cells keep their columns."""
    edges: set[int] = set()
    for row in heading_rows:
        cells = filled(row)
        first = vocabulary.key(cells[0][1]) or cells[0][1]
        starts = [column for column, cell in cells if (vocabulary.key(cell) or cell) == first]
        bands = [Row(row.number, row.cells[left:right]) for left, right in pairwise([*starts, None])]
        if len(starts) > 1 and all(line_headings(band, vocabulary) for band in bands):
            edges.update(
                start - min(starts[0], start - 1 - max(c for c, _cell in cells if c < start)) for start in starts[1:]
            )
    if not edges:
        yield list(rows)
        return
    for left, right in pairwise([0, *sorted(edges), None]):
        assert left is not None
        band = (Row(row.number, [*[""] * left, *row.cells[left:right]]) for row in rows)
        yield [row for row in band if filled(row)]


class _Assembly:
    """Puts marks together into cards. What stands between two lists ends one card, starts the next, or does both."""

    def __init__(self, table: ShapedTable, vocabulary: SheetWords) -> None:
        self.table, self.vocabulary = table, vocabulary
        self._cards: list[RecipeCard] = []

    def cards(self, marks: Iterator[CardPart]) -> list[RecipeCard]:
        between: list[CardPart] = []
        for mark in marks:
            if mark.role is not Says.LINE:
                between.append(mark)
                continue
            if between or not self._cards:
                self._settle(between, mark.row)
                between = []
            self._cards[-1].lines.append(mark)
            self._cards[-1].method.append(cell_text(mark.values.pop("method", "")))
        for mark in between:
            self._give(self._cards[-1] if self._cards else None, mark)
        return self._cards

    def _settle(self, between: list[CardPart], first_line: int) -> None:
        previous = self._cards[-1] if self._cards else None
        title = self._title(between, previous)
        if title is None and previous and not self._starts_nameless(between, previous):
            for mark in between:
                self._give(previous, mark)
            return
        card = RecipeCard(title.text if title else "", title.row if title else first_line)
        card.is_labelled = title is not None and title.role is Says.NAME
        self._cards.append(card)
        above = title is not None
        for mark in between:
            if mark is title:
                above = False
            elif mark.role is Says.YIELD and above and (not previous or mark.values.keys() & previous.values.keys()):
                self._give(card, mark)
            else:
                self._give(previous if above else card, mark)

    def _starts_nameless(self, between: list[CardPart], previous: RecipeCard) -> bool:
        """A second yield over more lines is another recipe, even if its name is missing."""
        return any(mark.role is Says.YIELD and mark.values.keys() & previous.values.keys() for mark in between)

    def _give(self, card: RecipeCard | None, mark: CardPart) -> None:
        if card and mark.role in (Says.YIELD, Says.TOTAL):
            for key, value in mark.values.items():
                if key == "total_cost" and value != "":
                    card.values[key] = value
                elif value != "" and card.values.setdefault(key, value) != value:
                    self.table.leave_out(mark.row, [(mark.column, value)])
        elif card and (mark.role is Says.METHOD or (card.lines and _is_sentence(mark.text))):
            card.method.append(mark.text)
        elif card and mark.continues_list and not _heads_a_part(mark.text):
            card.lines.append(line_without_amount(mark))
            message = _("“%(name)s” has no amount. It is kept as a line without one.") % {"name": shorten(mark.text)}
            self.table.shape_warnings.append(SheetFault(message, mark.row, sheet=self.table.sheet))
        else:
            self.table.leave_out(mark.row, [(mark.column, mark.text or " ".join(map(cell_text, mark.values.values())))])

    def _title(self, between: list[CardPart], previous: RecipeCard | None) -> CardPart | None:
        if labelled := [mark for mark in between if mark.role is Says.NAME]:
            return labelled[-1]
        if previous and previous.is_labelled:
            return None
        roles = [mark.role for mark in between]
        end = len(roles) - roles[::-1].index(Says.HEADINGS) if Says.HEADINGS in roles else len(roles)
        # Where the headings stand once for all the cards, the first card's name and yield follow them.
        if not previous and roles[end : end + 2] == [Says.TEXT, Says.YIELD] and Says.YIELD not in roles[:end]:
            return between[end]
        candidates: list[CardPart] = []
        fresh = False
        for index, mark in enumerate(between[:end]):
            fresh = fresh or mark.opens_paragraph
            if mark.role is not Says.TEXT or _is_sentence(mark.text) or _heads_a_part(mark.text):
                continue
            announced = {Says.HEADINGS, Says.YIELD} & set(roles[index:])
            if previous and not (announced or not mark.continues_list):
                continue
            # Of the text between two lists, the last paragraph is the next card's.
            candidates = (
                [mark]
                if previous and (fresh or (candidates[-1:] and candidates[-1].continues_list))
                else [*candidates, mark]
            )
            fresh = False
        return self._choose(candidates)

    def _choose(self, candidates: list[CardPart]) -> CardPart | None:
        worksheet = fold(self.table.sheet)
        named = worksheet and not _UNNAMED_WORKSHEET.fullmatch(worksheet)
        own = [mark for mark in candidates if not set(fold(mark.text).split()) & words("cards", "stationery")]
        if named and not own and not self._cards:
            return None
        candidates = own or candidates
        if len(candidates) > 1:
            candidates = [mark for mark in candidates if named and fold(mark.text).startswith(worksheet)] or candidates
            candidates = [mark for mark in candidates if ":" not in mark.text] or candidates
            candidates = [mark for mark in candidates if mark.text not in self.vocabulary.repeated] or candidates
        told = self.vocabulary.answers.get(NAME_LINE, "")
        if len(candidates) > 1 and told.isdecimal():
            return candidates[min(max(int(told), 1), len(candidates)) - 1]
        if len(candidates) > 1 and self.table.separator != "\n" and not self.table.shape_doubts:
            choices = [(str(number), shorten(mark.text)) for number, mark in enumerate(candidates[:5], 1)]
            question = _("Which is the recipe's name: %(texts)s?") % {"texts": ", ".join(f"“{t}”" for _n, t in choices)}
            self.table.shape_doubts.append(Doubt(question, NAME_LINE, choices))
        return candidates[0] if candidates else None


def _is_sentence(text: str) -> bool:
    count = len(text.split())
    return count > _WORDS_IN_A_NAME or (count > 1 and text.endswith((".", "!")) and not re.search(r"\b\w\.$", text))


def _heads_a_part(text: str) -> bool:
    return text.endswith(":") or any(fold(text).startswith(f"{opening} ") for opening in words("cards", "part"))
