"""What each row of a recipe card is: its name, its yield, the headings, a line, a total, the method or other text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache

from foods.importing.columns.headings import bases_in, parse_heading
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, cell_at, filled, words
from foods.importing.shapes.recipe_words import (
    TO_TASTE,
    counts_portions,
    is_amount,
    is_for_one_portion,
    split_off_yield,
    sums_up,
    unit_named,
    without_bullet,
    without_to_taste,
    written_line,
    yield_in,
)
from foods.importing.tables import Cell, Row, cell_text, fold
from foods.importing.tables.cells import Labelled
from foods.importing.tables.numbers import looks_numeric

_LINE_KEYS = ("ingredient", "sub_recipe", "quantity", "unit", "measured_by", "unit_price", "price_unit", "line_cost")
_LABELLED = re.compile(r"([^\d:=]{2,40}?)\s*(?:[:=]\s*(\S.*)|\s(\d.*))", re.DOTALL)
_ABOUT = re.compile(
    r" (?:about|approx\.?|approximately|ca\.?|circa|env\.?|environ|aprox\.?|περίπου) (?=\d)", re.IGNORECASE
)
# The ranks that columns.toml gives the headings “Recipe”, “Name” and “Dish”, ahead of “Item” and “Description”.
_RECIPES_OWN_NAME = 2


class Says(Enum):
    NAME = auto()
    YIELD = auto()
    HEADINGS = auto()
    LINE = auto()
    TOTAL = auto()
    METHOD = auto()
    TEXT = auto()


@dataclass
class CardPart:
    """Something that a card says, and where."""

    role: Says
    row: int
    column: int = 0
    values: dict[str, Cell] = field(default_factory=dict)
    text: str = ""
    # Under a blank row.
    opens_paragraph: bool = False
    # Where the next line of the list above would stand.
    continues_list: bool = False


@dataclass
class LineHeadings:
    columns: dict[str, int]
    texts: dict[int, str]
    # What the headings say of every line, such as the unit in “Qty (g)”.
    implied: dict[str, Cell]
    # From a heading such as “10 portions” over the quantities.
    stated_yield: str = ""
    # The column that names the recipe on each row, which makes these a table's headings.
    naming: int | None = None


def line_headings(row: Row, vocabulary: SheetWords) -> LineHeadings | None:
    if (
        not all(isinstance(cell, str) and not looks_numeric(cell) for cell in row.cells)
        or len(cells := filled(row)) < 2
    ):
        return None
    found = LineHeadings({}, {column: cell_text(cell) for column, cell in cells}, {})
    meanings = {column: meaning for column, cell in cells if (meaning := vocabulary.meaning(cell))}
    names = []
    for column, meaning in sorted(meanings.items(), key=lambda item: item[1].rank):
        key = meaning.field.key
        key = {"cooked_grams": "", "portions": ""}.get(key, key)
        if key == "line_cost" and meaning.basis in ("kg", "l", "piece"):
            key = "unit_price"
        elif key == "line_cost" and meaning.basis:
            key = ""
        if key == "unit" and "unit" in found.columns:
            key = "price_unit"
        if key == "name":
            names.append(column)
        elif key in (*_LINE_KEYS, "method", "note") and key not in found.columns:
            found.columns[key] = column
            if key == "quantity":
                found.implied["unit"] = meaning.unit or ("g" if fold(found.texts[column]) == "grams" else "")
                found.implied["quantity_for"] = "portion" if is_for_one_portion(found.texts[column]) else ""
            elif key == "unit_price":
                found.implied["price_unit"] = meaning.basis
    if names and "ingredient" not in found.columns:
        found.columns["ingredient"] = names[0]
    elif names and (meanings[names[0]].rank[0] <= _RECIPES_OWN_NAME or names[0] < found.columns["ingredient"]):
        found.naming = names[0]
    unknown = {column: text for column, text in found.texts.items() if column not in meanings}
    for column, text in sorted(unknown.items(), key=lambda item: fold(item[1]) not in words("cards", "net")):
        if not vocabulary.is_told(text):
            _guess_heading(found, column, text)
    return found if {"ingredient", "quantity"} <= found.columns.keys() else None


def _guess_heading(found: LineHeadings, column: int, text: str) -> None:
    """Cards head their columns more freely than tables: “Net”, “10 portions”, “Weight (g) or units”."""
    said, measure = set(fold(text).split()), parse_heading(text)
    if fold(text) in words("cards", "total"):
        found.columns.setdefault("line_cost", column)
    elif said & words("cards", "price_words"):
        if "unit_price" not in found.columns and (basis := min(bases_in(text) & {"kg", "l", "piece"}, default="")):
            found.columns["unit_price"], found.implied["price_unit"] = column, basis
    elif "quantity" not in found.columns and "%" not in text:
        found.stated_yield = split_off_yield(text)[1]
        named = fold(text) in words("cards", "quantity") | words("cards", "net") or said & words(
            "cards", "quantity_words"
        )
        if named or found.stated_yield or unit_named(text) in ("g", "kg"):
            found.columns["quantity"] = column
            found.implied["unit"] = text if unit_named(text) else measure.unit
            found.implied["quantity_for"] = "portion" if is_for_one_portion(text) else ""


class CardRows:
    """Reads the rows of one column of cards, top down. What it cannot place goes into the table's account."""

    def __init__(self, table: ShapedTable, vocabulary: SheetWords, *, headed: bool) -> None:
        self.table, self.vocabulary, self.headed = table, vocabulary, headed
        self.headings: LineHeadings | None = None
        # The last thing read that opens or goes on with a list or a method.
        self.within: Says | None = None
        # Each row asks several times, and the same words come on every card.
        self._label, self._inline = cache(self._read_label), cache(self._read_inline)

    def marks(self, rows: Sequence[Row]) -> Iterator[CardPart]:
        every_headings = [line_headings(row, self.vocabulary) for row in rows] + [None]
        last, taken = 0, -1
        for index, row in enumerate(rows):
            opens, last = row.number > last + 1, row.number
            if index == taken:
                continue
            below = rows[index + 1] if index + 1 < len(rows) else Row(0, [])
            if headings := every_headings[index]:
                found = self._open_list(row, headings)
            elif not every_headings[index + 1] and (found := self._labels_over_values(row, below)):
                taken = index + 1
            else:
                found = self._read(row, opens, may_be_title=opens or every_headings[index + 1] is not None)
            if found:
                found[0].opens_paragraph = opens
            yield from found

    def _open_list(self, row: Row, headings: LineHeadings) -> list[CardPart]:
        self.headings, self.within = headings, Says.HEADINGS
        stated = [CardPart(Says.YIELD, row.number, 0, yield_in(headings.stated_yield))] * bool(headings.stated_yield)
        return [CardPart(Says.HEADINGS, row.number), *stated]

    def _read_label(self, cell: Cell) -> str:
        """The field of the whole recipe that a label such as “Portions:” names."""
        if not isinstance(cell, str) or len(cell) > 40:
            return ""
        text, meaning = fold(cell), self.vocabulary.meaning(cell)
        for key, own in (("name", "name"), ("portions", "yield"), ("method", "method"), ("lines", "lines")):
            if text in words("cards", own):
                return key
        if meaning is None or "%" in cell or (meaning.field.key == "name" and meaning.rank[0] > _RECIPES_OWN_NAME + 1):
            return ""
        return meaning.field.key if meaning.field.key in ("name", "portions", "cooked_grams", "method") else ""

    def _labels_over_values(self, row: Row, below: Row) -> list[CardPart]:
        cells = filled(row)
        if len(cells) < 2 or not all(isinstance(cell, str) and not is_amount(cell) for _column, cell in cells):
            return []
        labels = {self._label(cell): column for column, cell in cells}
        if not {"name", "portions"} <= labels.keys() or not is_amount(cell_at(below, labels["portions"])):
            return []
        used = (labels["name"], labels["portions"])
        for each in (row, below):
            self.table.leave_out(each.number, [pair for pair in filled(each) if pair[0] not in used])
        self.within = None
        return [
            mark
            for key in ("name", "portions")
            for mark in self._stated(key, cell_text(cell_at(below, labels[key])), below.number, labels[key])
        ]

    def _read(self, row: Row, opens: bool, *, may_be_title: bool) -> list[CardPart]:
        cells = filled(row)
        listing = self.within is Says.HEADINGS or (self.within is Says.LINE and not opens)
        if self.within is Says.METHOD and opens:
            self.within = Says.TEXT
        first = cells[0][1]
        if self.within is Says.METHOD and not self._label(first) and not self._inline(first)[0]:
            return [CardPart(Says.METHOD, row.number, text=" ".join(cell_text(cell) for _column, cell in cells))]
        if line := self._line(row, listing, may_be_title and self.within is not Says.HEADINGS):
            self.within = Says.LINE
            known = self.headings.texts if self.headings else range(len(row.cells))
            return [line, *self._labels(row.number, [pair for pair in cells if pair[0] not in known], beside=True)]
        columns = self.headings.columns if self.headings else {}
        beside = []
        if self.within in (Says.LINE, Says.HEADINGS) and (step := cell_at(row, columns.get("method"))) != "":
            beside = [CardPart(Says.METHOD, row.number, text=cell_text(step))]
            cells = [pair for pair in cells if pair[0] != columns["method"]]
        if cells and (summary := sums_up(cells[0][1])) and not self._label(cells[0][1]):
            return beside + self._sums(row, cells, summary)
        marks = self._labels(row.number, cells)
        if len(marks) == len(cells) == 1 and marks[0].role is Says.TEXT and listing:
            marks[0].continues_list = marks[0].column == columns.get("ingredient", marks[0].column)
        elif any(mark.role in (Says.NAME, Says.YIELD) for mark in marks) and self.within not in (
            Says.METHOD,
            Says.HEADINGS,
        ):
            self.within = None
        return beside + marks

    def _sums(self, row: Row, cells: list[tuple[int, Cell]], summary: str) -> list[CardPart]:
        column = self.headings.columns.get("line_cost") if self.headings else None
        total = cell_at(row, column) if summary == "total" else ""
        if total == "" or total == cells[0][1]:
            self.table.leave_out(row.number, cells)
        self.within = None
        return [CardPart(Says.TOTAL, row.number, values={"total_cost": total} if total != cells[0][1] else {})]

    def _read_inline(self, cell: Cell) -> tuple[str, str]:
        """The field and the value of “Portions: 10” or “Serves 10”."""
        found = _LABELLED.fullmatch(_ABOUT.sub(" ", cell)) if isinstance(cell, str) else None
        key = self._label(found[1]) if found else ""
        if not found or key in ("", "lines") or (found[3] and key != "portions"):
            return "", ""
        value = found[2] or found[3]
        # “For 10 minutes” and “Per 100 g” are no yields.
        if found[3] and len(fold(found[1])) <= 4 and not (value.isdecimal() or split_off_yield(value)[1]):
            return "", ""
        return key, value

    def _labels(self, number: int, cells: list[tuple[int, Cell]], *, beside: bool = False) -> list[CardPart]:
        marks: list[CardPart] = []
        while cells:
            (column, cell), *cells = cells
            key, value = self._inline(cell)
            if not key and (key := self._label(cell)) and key != "lines" and cells and not self._label(cells[0][1]):
                value, cells = _as_written(cells[0][1]), cells[1:]
            elif not key and is_amount(cell) and cells and self._label(cells[0][1]) == "portions":
                key, value, cells = "portions", cell_text(cell), cells[1:]
            if key in ("portions", "cooked_grams") and value and cells and unit_named(cell_text(cells[0][1])):
                value, cells = f"{value} {cell_text(cells[0][1])}", cells[1:]
            if key in ("method", "lines") and not beside:
                self.within = Says.METHOD if key == "method" else Says.HEADINGS
                marks.append(CardPart(self.within, number, column, text=value))
            elif key:
                marks += self._stated(key, value, number, column, label=cell_text(cell))
            elif beside or not isinstance(cell, str) or looks_numeric(cell):
                self.table.leave_out(number, [(column, cell)] * (cell not in (0.0, "0", "0.00", "0,00")))
            elif cells and (cell.endswith(":") or (looks_numeric(cells[0][1]) and marks)):
                self.table.leave_out(number, [(column, cell), cells.pop(0)])
            else:
                marks += self._text(cell, number, column)
        return marks

    def _text(self, text: str, number: int, column: int) -> list[CardPart]:
        if is_for_one_portion(text, in_a_title=True):
            return [CardPart(Says.YIELD, number, column, {"quantity_for": "portion"})]
        title, stated = split_off_yield(text) if len(text.split()) <= 12 else (text, "")
        if stated and self._label(title) == "lines":
            self.within = Says.HEADINGS
            return [CardPart(Says.HEADINGS, number), CardPart(Says.YIELD, number, column, yield_in(stated))]
        marks = [CardPart(Says.TEXT, number, column, text=title)] if title else []
        return marks + [CardPart(Says.YIELD, number, column, yield_in(stated if title else text))] * bool(stated)

    def _stated(self, key: str, value: str, number: int, column: int, label: str = "") -> list[CardPart]:
        if not value or key == "lines":
            return []
        if key == "name":
            name, stated = split_off_yield(value)
            yields = [CardPart(Says.YIELD, number, column, yield_in(stated))] * bool(name and stated)
            return [CardPart(Says.NAME, number, column, text=name or value), *yields]
        if key == "method":
            return [CardPart(Says.METHOD, number, column, text=value)]
        meaning = self.vocabulary.meaning(label)
        value += f" {meaning.unit}" if meaning and meaning.unit and looks_numeric(value) else ""
        return [CardPart(Says.YIELD, number, column, yield_in(value) if key == "portions" else {key: value})]

    def _line(self, row: Row, listing: bool, may_be_title: bool) -> CardPart | None:
        first = filled(row)[0][1]
        if self._label(first) or self._inline(first)[0]:
            return None
        if self.headed:
            values = self._under_headings(row) if self.headings else {}
        else:
            values = self._unheaded(row) if listing or self.within is not Says.TEXT else {}
        name = values.get("ingredient", "")
        if not values or sums_up(name) or (name == "" and sums_up(first)):
            return None
        # “Pilaf, 10 portions” heads a card, but in a list it is a sub-recipe.
        amount = f"{cell_text(values.get('quantity', ''))} {cell_text(values.get('unit', ''))}"
        if (may_be_title or not listing) and split_off_yield(amount)[1]:
            return None
        self._account_for(row, values)
        return CardPart(Says.LINE, row.number, filled(row)[0][0], values)

    def _under_headings(self, row: Row) -> dict[str, Cell]:
        assert self.headings is not None
        values = {key: cell for key, column in self.headings.columns.items() if (cell := cell_at(row, column)) != ""}
        name, quantity = values.get("ingredient", values.get("sub_recipe", "")), values.get("quantity", "")
        if isinstance(name, str) and name.endswith(":") and self.within is not Says.LINE and not values.get("unit"):
            return {}
        if name == "" and not (is_amount(quantity) and quantity not in (0.0, "0")):
            return {}
        if quantity == "" and "unit" not in values:
            return {}
        if self.within is None and not (is_amount(quantity) and "unit" in values) and isinstance(quantity, str):
            return values if unit_named(re.sub(r"^[\d.,\s]+", "", quantity)) else {}
        implied = self.headings.implied
        how = fold(cell_text(values.get("measured_by", "")))
        if how in words("cards", "counted") or unit_named(how) == "piece":
            implied = {**implied, "unit": ""}
        return ({**implied, "unit": ""} if re.search(r"[^\W\d]", cell_text(quantity)) else implied) | values

    def _unheaded(self, row: Row) -> dict[str, Cell]:
        cells = [cell for _column, cell in filled(row)]
        if len(cells) == 1:
            line = written_line(cell_text(cells[0]))
            return {**line._asdict(), "written": "yes"} if line and not counts_portions(line.ingredient) else {}
        at = next((index for index, cell in enumerate(cells) if is_amount(cell)), None)
        if at is None:
            return {}
        unit = cells[at + 1] if at + 1 < len(cells) and unit_named(cell_text(cells[at + 1])) else ""
        names = [cell for cell in cells if cell != unit and not is_amount(cell)]
        if not names or (not unit and looks_numeric(cells[at]) and self.within not in (Says.LINE, Says.HEADINGS)):
            return {}
        return {"ingredient": names[0], "quantity": cells[at], "unit": unit}

    def _account_for(self, row: Row, values: dict[str, Cell]) -> None:
        if self.headings:
            keys = {column: key for key, column in self.headings.columns.items()}
            for column, heading in self.headings.texts.items():
                self.table.account_for(heading, keys.get(column, ""), cell_at(row, column))
        elif "written" not in values:
            self.table.leave_out(row.number, [pair for pair in filled(row) if pair[1] not in values.values()])


def _as_written(cell: Cell) -> str:
    """With the unit that its number format shows. A workbook's 1.125 must not pass for a thousand."""
    text = cell_text(cell)
    text += "0" if isinstance(cell, float) and re.search(r"\.\d{3}$", text) else ""
    return f"{text} {cell.label.unit}".strip() if isinstance(cell, Labelled) else text


def line_without_amount(mark: CardPart) -> CardPart:
    return CardPart(
        Says.LINE,
        mark.row,
        values={"ingredient": without_to_taste(without_bullet(mark.text)), "unit": TO_TASTE, "written": "yes"},
    )
