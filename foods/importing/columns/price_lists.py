"""The columns of a price list whose meaning shows only beside the others, or in their cells."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.fields import Fields
from foods.importing.columns.headings import parse_heading
from foods.importing.columns.mapping import Candidates, MappedColumn, TableMapping, UnreadColumn
from foods.importing.faults import Doubt
from foods.importing.options import MAPPING
from foods.importing.tables import NumberReader, cell_text, fold, is_error
from foods.importing.tables.numbers import is_unknown, looks_numeric

_SIZE = re.compile(r"#? ?[\d.,]+(?:[eE][-+]?\d+)? ?[^\d/-]{0,12}")
_MEASURES = {"kg", "kilo", "l", "lt", "litre", "liter", "lb", "κιλο"}


@cache
def terms(key: str) -> re.Pattern[str]:
    """Matches, in folded text, the phrases of one entry of price_terms.toml."""
    phrases = sorted(synonyms.phrases(synonyms.load("price_terms")[key]), key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b")


def says(text: str, key: str) -> bool:
    return bool(terms(key).search(fold(text)))


def includes_tax(text: str) -> bool | None:
    """What a heading or a sentence says of tax in the prices; None if nothing."""
    if says(text, "tax") and not re.search(rf"{terms('tax').pattern} (?:id|idnr|number|nr|reg)\b", fold(text)):
        if says(text, "excluding") or re.search(r"\+ ?[\d.,% ]*[^\W\d]", text):
            return False
        beside = rf"{terms('with').pattern} (?:\d+ )*{terms('tax').pattern}"
        if says(text, "including") or re.search(beside, fold(text)):
            return True
    if says(text, "before_tax") or (says(text, "net") and says(text, "prices")):
        return False
    return True if says(text, "gross") and (says(text, "prices") or says(text, "tax") or " " not in text) else None


def refine(mapping: TableMapping, candidates: Candidates, fields: Fields) -> None:
    """Move columns between fields, before the best of each field's candidates is chosen."""
    columns = _Columns(mapping, candidates, fields)
    columns.find_pricing_unit()
    columns.find_price()
    columns.part_count_from_size()
    columns.part_article_from_ingredient()


class _Columns:
    def __init__(self, mapping: TableMapping, candidates: Candidates, fields: Fields) -> None:
        self.mapping, self.candidates, self.fields = mapping, candidates, fields
        self.free = {
            index: heading for index, heading in enumerate(mapping.table.headings) if index not in mapping.told
        }

    def texts(self, index: int) -> list[str]:
        cells = self.mapping.table.cells(index)
        return [cell_text(cell) for cell in cells if not (is_unknown(cell) or is_error(cell))]

    def filled(self, key: str) -> list[MappedColumn]:
        rivals = [column for column in self.candidates.get(key, ()) if self.texts(column.index)]
        return sorted(rivals, key=self.mapping.preference)

    def take(self, index: int, key: str) -> None:
        self.drop(index)
        reading = self.fields.named(key, self.mapping.table.heading_parts[index])
        assert reading is not None
        self.candidates[key].append(MappedColumn(index, self.mapping.headings[index], replace(reading, rank=(0,))))

    def drop(self, index: int) -> None:
        for rivals in self.candidates.values():
            rivals[:] = [column for column in rivals if column.index != index]

    def find_pricing_unit(self) -> None:
        """“Price/unit” heads prices in one list, and “kg” and “case” in another."""
        for index, heading in self.free.items():
            if terms("per").fullmatch(fold(heading)) or (
                terms("price_per").fullmatch(fold(heading))
                and any(text[0].isalpha() and not re.search(r"\d", text) for text in self.texts(index)[:1])
            ):
                self.take(index, "pricing_unit")

    def find_price(self) -> None:
        """A price without tax is preferred to one that does not say, and that to one with tax."""
        hidden = self.mapping.table.hidden_columns
        for column in self.candidates.get("price", ()):
            if column.index in self.free:
                is_net = includes_tax(column.heading) is False or says(column.heading, "net")
                rank, *rest = column.reading.rank
                column.reading = replace(column.reading, rank=(max(rank, 1), not is_net, *rest))
        for column in self.filled("reduced_price"):
            if not self.filled("price"):
                self.take(column.index, "price")
            elif column.index in hidden and column.index in self.free:
                self.drop(column.index)
        for index, heading in self.free.items():
            if includes_tax(heading) and (texts := self.texts(index)):
                if not re.search(r"\d", texts[0]):
                    self.take(index, "tax_included")
                elif all(column.index in hidden for column in self.filled("price")) and _names_a_price(heading):
                    self.take(index, "price")

    def part_count_from_size(self) -> None:
        """In “Pack 4, Size 2.5, UOM kg” the pack is a count. In “Pack sack, Size 25 kg” it is only a name."""
        rivals = self.filled("pack_size")
        if len(rivals) < 2 or any(column.index not in self.free for column in rivals):
            return
        first, second = rivals[:2]
        counts, sizes = self.texts(first.index), self.texts(second.index)
        if counts == sizes or sum(bool(_SIZE.fullmatch(text)) for text in sizes) * 2 <= len(sizes):
            return
        is_quantity = parse_heading(second.heading).words <= synonyms.wording("quantity")
        if not any(re.search(r"\d", text) for text in counts):
            if not (is_quantity or all(fold(text) in synonyms.meanings("units") for text in counts)):
                self.drop(first.index)
            return
        if sum(map(_is_count, counts)) * 2 <= len(counts) or first.reading.unit or self.filled("pack_count"):
            return
        if is_quantity and all(map(looks_numeric, sizes)):
            return  # How many were ordered.
        if is_quantity or says(second.heading, "weight") or "size" in fold(first.heading):
            names = {"first": first.heading, "second": second.heading}
            choices = [
                (f"{first.heading}=pack_count", _("Yes, multiply them")),
                (f"{second.heading}=", _("No, “%(first)s” is the whole pack") % names),
            ]
            message = _("Does “%(first)s” count items that each hold what “%(second)s” says?") % names
            self.mapping.doubts.append(Doubt(message, MAPPING, choices))
        self.take(first.index, "pack_count")

    def part_article_from_ingredient(self) -> None:
        """A lone column of codes may hold the hotel's. Beside the hotel's own, it holds the supplier's."""
        ours, articles = self.filled("ingredient"), self.filled("article_code")
        if not ours and articles and articles[0].index in self.free and fold(articles[0].heading) == "article code":
            self.take(articles[0].index, "ingredient")
        for column in [] if articles else ours[1:]:
            if column.index in self.free and "ingredient" not in fold(column.heading) and column.reading.rank[0] > 2:
                self.take(column.index, "article_code")
                return


def _is_count(text: str) -> bool:
    try:
        return NumberReader().read_whole(text) is not None
    except ValueError:
        return False


def _names_a_price(heading: str) -> bool:
    return says(heading, "prices") or bool(terms("gross").fullmatch(" ".join(parse_heading(heading).words)))


def doubts_about_unread(mapping: TableMapping, fields: Fields) -> Iterator[Doubt]:
    """A question for each column that was not read, though it could change what a price means."""
    for column in mapping.unread:
        if keys := [] if column.hidden else _possible_fields(mapping, column):
            choices = [(f"{column.heading}={key}", fields.by_key[key].label) for key in keys]
            message = _("“%(heading)s” was not read, but could change what the prices mean. What does it hold?")
            yield Doubt(
                message % {"heading": column.heading}, MAPPING, [*choices, (f"{column.heading}=", _("Leave it out"))]
            )


def _possible_fields(mapping: TableMapping, column: UnreadColumn) -> list[str]:
    heading, price = column.heading, mapping.first("price")
    texts = {cell_text(cell) for cell in mapping.table.cells(column.index) if not is_unknown(cell)}
    has_figures = any(re.search(r"[1-9]", text) for text in texts)
    if price and price.index in mapping.table.hidden_columns and has_figures and says(heading, "prices"):
        return ["price"]
    cues = {
        "offer": ["reduced_price"],
        "discount": ["reduced_price" if says(heading, "prices") else "discount"],
        "validity": ["date", "until"],
        "minimum_order": ["minimum_order"],
        "drained": ["drained_grams"],
    }
    keys = [key for cue, keys in cues.items() if has_figures and says(heading, cue) for key in keys]
    words = {fold(text) for text in texts}
    units = synonyms.meanings("units").keys() | synonyms.meanings("packaging").keys() | _MEASURES
    if price and not price.reading.basis and words & _MEASURES and words <= units:
        keys += ["pricing_unit"] if "pack_unit" in mapping.columns else ["pricing_unit", "pack_unit"]
    return [key for key in keys if key not in mapping.columns]
