"""What a price is for, from the ways in which suppliers write it: “Sack à 25 kg”, “6 x 1,5 l”, a unit of sale."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.fields import synonym_ranks
from foods.importing.columns.headings import bases_in, parse_heading
from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.price_lists import says
from foods.importing.faults import Doubt, shorten
from foods.importing.options import MAPPING
from foods.importing.tables import Cell, NumberReader, cell_text, check_stated, fold
from foods.importing.tables.numbers import is_unknown
from foods.importing.values.order_guides import PackNotation
from foods.importing.values.quantities import contradiction, kitchen_unit, rounded
from foods.models.ingredients import PACK_UNITS

# Among a row's cells: what follows the stroke in a price such as “0,78 €/kg”.
PER = "per"
_FIGURE = re.compile(r"((?:\d+ )?\d/\d|\d?[½¼¾]|-?[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]\d+)?)")
_TIMES = re.compile(r"[×*]|[xχх](?=\s*$)|^\s*[xχх]\b", re.IGNORECASE)
_FULL_WIDTH = str.maketrans("．，／", ".,/")
_BY_WEIGHT = re.compile(r"\b(?:(?:kilo|kg|liter|litre) ?(?:preis|prijs|prijzen|price)|τιμ(?:η|εσ) (?:κιλου|λιτρου))")
_DECILITRE = 100
# The unit that goods of each measure are priced by.
_PRICED_BY = {"g": "kg", "kg": "kg", "ml": "l", "l": "l", "piece": "piece"}


@dataclass(frozen=True)
class PackSize:
    """`count` items of `size` each. The unit is empty for a bare number."""

    size: Decimal
    unit: str
    count: Decimal = Decimal(1)

    @property
    def total(self) -> Decimal:
        return rounded(self.size * self.count, 4)

    def share_of(self, other: "PackSize") -> Decimal | None:
        """How many of the other this is; None if they are measured differently."""
        if _PRICED_BY.get(self.unit) != _PRICED_BY.get(other.unit) or not other.total:
            return None
        ours, theirs = (pack.size * pack.count * (1000 if pack.unit in ("kg", "l") else 1) for pack in (self, other))
        return ours / theirs


PACK_OF_BASIS = {
    "kg": PackSize(Decimal(1), "kg"),
    "l": PackSize(Decimal(1), "l"),
    "piece": PackSize(Decimal(1), "piece"),
    "lb": PackSize(Decimal("453.59237"), "g"),
    "100g": PackSize(Decimal(100), "g"),
    "100ml": PackSize(Decimal(100), "ml"),
}


def read_pack(numbers: NumberReader, cell: Cell) -> PackSize | None:
    """None if the cell is blank or names only a container."""
    if is_unknown(cell):
        return None
    check_stated(cell)
    if not isinstance(cell, str):
        number, unit = numbers.read_with_unit(cell)
        factor, unit = kitchen_unit(unit) if unit else (Decimal(1), "")
        return PackSize((number or Decimal(0)) * factor, unit)
    opening, *rest = _FIGURE.split(cell[:200].translate(_FULL_WIDTH))
    figures, after = [numbers.read(figure) or Decimal(0) for figure in rest[::2]], rest[1::2]
    try:
        leading, *units = map(_unit_in, (opening, *after))
    except ValueError:
        raise _no_pack(cell) from None
    if any(figure < 0 for figure in figures):
        raise _no_pack(cell)
    if leading:  # “kg”, or “kg 25”
        if len(figures) > 1 or any(units):
            raise _no_pack(cell)
        return PackSize(leading[0] * math.prod(figures), leading[1])
    if not figures:
        return None
    measures = [index for index, unit in enumerate(units) if unit and unit[1] != "piece"]
    only_containers = not any(units) and any(word != "x" for text in (opening, *after) for word in _words(text))
    if only_containers or len(measures) > 1 or len(figures) > 3 or not all(map(_multiplies, figures, after[:-1])):
        raise _no_pack(cell)
    amounts = [figure * (unit[0] if unit else 1) for figure, unit in zip(figures, units, strict=True)]
    size = amounts.pop(measures[0] if measures else -1)
    names = [unit[1] for unit in units if unit]
    unit_name = next((name for name in names if name != "piece"), "piece" if names else "")
    return PackSize(size, unit_name, math.prod(amounts, start=Decimal(1)))


def _words(text: str) -> list[str]:
    return fold(_TIMES.sub(" x ", text)).split()


def _unit_in(text: str) -> tuple[Decimal, str] | None:
    wrapping = synonyms.meanings("packaging")
    rest = [word for word in _words(text) if word not in wrapping]
    return kitchen_unit(" ".join(rest)) if rest else None


def _packaging(cell: Cell) -> set[str]:
    """Which sections of the packaging words the cell draws on."""
    meanings = synonyms.meanings("packaging")
    return {meanings[word] for word in _words(cell_text(cell)) if word in meanings}


def _multiplies(figure: Decimal, between: str) -> bool:
    """“6 bottles 1 l” is six litres, but “5 kg box of 20” and “20 pcs ca. 5 kg” are five kilos."""
    if "x" in _words(between):
        return True
    kinds, unit = _packaging(between) - {"about"}, _unit_in(between)
    if unit:
        return unit[1] == "piece" and kinds == {"x"}
    return bool(kinds & {"x", "item"}) or (figure == 1 and bool(kinds))


def _may_be_a_part(cell: Cell) -> bool:
    return bool(_packaging(cell) & {"item", "either"})


def _has_figures(cell: Cell) -> bool:
    return bool(_FIGURE.search(cell_text(cell)))


def _no_pack(cell: Cell) -> ValueError:
    message = _("“%(cell)s” is no size of a pack. Write it like 25 kg or 6 x 1.5 l.")
    return ValueError(message % {"cell": shorten(cell_text(cell))})


class PackReader:
    """Beside “25 kg”, a price may be for the sack or for a kilo. Where the sheet hints at the kilo, it asks."""

    def __init__(self, mapping: TableMapping, numbers: NumberReader, notation: PackNotation | None = None) -> None:
        self.numbers, self.notation = numbers, notation or PackNotation()
        self.price = mapping.columns["price"][0]
        self.basis = price_basis(mapping)
        pack = mapping.first("pack_size")
        self.heading_unit = pack.reading.unit if pack else ""
        self.is_unit_price = bool(parse_heading(self.price.heading).words & synonyms.wording("unit_price"))
        # “Quantity: 25, unit: kg” is as often what was delivered as what a pack holds.
        self.is_quantity = bool(pack and parse_heading(pack.heading).words <= synonyms.wording("quantity"))
        remarks = [*mapping.table.titles, *mapping.table.footnotes]
        self.titled_by_weight = any(
            bases_in(remark) & {"kg", "l"} or _BY_WEIGHT.search(fold(remark)) for remark in remarks
        )
        # The trade's “Pack 4, Size 2.5 kg” describes the case that is priced.
        count = parse_heading(mapping.heading_of("pack_count")).words
        self.counts_the_pack = count in synonym_ranks("prices", "pack_size") and not self.is_unit_price

    def bought(self, cells: Mapping[str, Cell]) -> tuple[PackSize, Decimal]:
        """The pack that is ordered, and how many times the listed price it costs: 20, for 20 kg priced by the kg."""
        check_stated(cells.get("pack_size", ""))
        cells = self._plain(cells)
        priced = self._priced(cells)
        if priced.unit != "piece" and self._is_priced_by_measure(cells) and not self.is_quantity:
            with suppress(ValueError):  # The price is known, even if the pack is not.
                stated = {key: cell for key, cell in cells.items() if key != "pack_unit" or not self._is_per(cells)}
                whole, _doubtful = self._whole_pack(stated, read_pack(self.numbers, stated.get("pack_unit", "")))
                if not is_unknown(cells.get("pack_size", "")) and (times := whole.share_of(priced)):
                    return whole, times
        return priced, Decimal(1)

    def read(self, cells: Mapping[str, Cell]) -> PackSize:
        """The amount that the listed price is for."""
        return self._priced(self._plain(cells))

    def _plain(self, cells: Mapping[str, Cell]) -> dict[str, Cell]:
        plain = dict(cells)
        size, unit = (cell_text(cells.get(key, "")) for key in ("pack_size", "pack_unit"))
        if "/" in size and size[-1].isdecimal() and unit.isalpha() and not _packaging(unit):  # “4/5”, “LB”
            plain |= {"pack_size": f"{size} {unit}", "pack_unit": ""}
        for key in plain.keys() & {"pack_size", "pack_unit", "pricing_unit", PER}:
            try:
                plain[key] = self.notation.plain(plain[key])
            except Doubt:
                if self.basis not in PACK_OF_BASIS:
                    raise
        return plain

    def _is_per(self, cells: Mapping[str, Cell]) -> bool:
        """Beside a pack that has its own unit, an order guide's “LB” says what the price is for."""
        by_the_pound = fold(cell_text(cells.get("pack_unit", ""))) in ("lb", "lbs")
        return self.notation.is_order_guide and by_the_pound and cell_text(cells.get("pack_size", ""))[-1:].isalpha()

    def _is_priced_by_measure(self, cells: Mapping[str, Cell]) -> bool:
        """And not by the bottle, which may be sold singly."""
        if stated := cells.get(PER) or cells.get("pricing_unit", ""):
            per = read_pack(self.numbers, stated)
            return bool(per and per.unit and per.unit != "piece") or (self.basis in PACK_OF_BASIS and PER not in cells)
        return self.basis in PACK_OF_BASIS or self.titled_by_weight or self._is_per(cells)

    def _priced(self, cells: Mapping[str, Cell]) -> PackSize:
        if self.basis in PACK_OF_BASIS and PER not in cells:
            return PACK_OF_BASIS[self.basis]
        if self.basis == "case" and PER not in cells:
            return self._whole_pack(cells, read_pack(self.numbers, cells.get("pack_unit", "")))[0]
        if self._is_per(cells) and not (cells.get(PER) or cells.get("pricing_unit")) and self.basis != "pack":
            return PACK_OF_BASIS["lb"]
        stated, unit_cell = cells.get(PER) or cells.get("pricing_unit", ""), cells.get("pack_unit", "")
        per, sold_by = read_pack(self.numbers, stated), read_pack(self.numbers, unit_cell)
        has_size = not is_unknown(cells.get("pack_size", ""))
        if per and not per.unit and not has_size:  # So many of the unit beside it.
            return _measured(replace(sold_by, count=sold_by.count * per.total) if sold_by else None)
        if per and per.unit and (per.unit != "piece" or per.total != 1 or not has_size):
            return _measured(per)
        if per and per.total != 1:
            message = _("Say what “%(cell)s” counts, such as 100 g.")
            raise ValueError(message % {"cell": shorten(cell_text(stated))})
        whole, doubtful = self._whole_pack(cells, sold_by)
        one = _one_of(whole, unit_cell, sold_by)
        if per and per.unit:  # A piece may be the pack, one of its bottles or one of its melons.
            return self._either(whole, replace(whole, count=Decimal(1)) if _is_case(whole) else per)
        if per:
            return self._either(whole, one)
        if not is_unknown(stated):
            one = _one_of(whole, "", None)
            if _packaging(stated) == {"item"} and whole.unit != "piece":
                return one
            return self._either(whole, one) if _may_be_a_part(stated) else whole
        if self.titled_by_weight:
            return self._either(whole, PACK_OF_BASIS[_PRICED_BY[whole.unit]])
        if not (sold_by or is_unknown(unit_cell) or _may_be_a_part(unit_cell)):
            return whole  # Sold by the case.
        return self._either(whole, one) if doubtful or self.is_unit_price or self.basis == "unit" else whole

    def _either(self, whole: PackSize, one: PackSize) -> PackSize:
        if self.basis == "unit":
            return one
        if self.basis == "pack" or _same(whole, one):
            return whole
        heading = self.price.heading
        raise Doubt(
            _("The price could be for the whole pack (%(whole)s) or for %(one)s. Which is it in this list?")
            % {"whole": f"{whole.total.normalize():f} {whole.unit}", "one": f"{one.total.normalize():f} {one.unit}"},
            MAPPING,
            [
                (f"{heading}=price:/pack", _("The whole pack")),
                (f"{heading}=price:/unit", _("One kilo, litre, bottle or piece")),
            ],
        )

    def _whole_pack(self, cells: Mapping[str, Cell], sold_by: PackSize | None) -> tuple[PackSize, bool]:
        """And whether anything suggests that the price is for a part of it."""
        size_cell, unit_cell = cells.get("pack_size", ""), cells.get("pack_unit", "")
        pack = read_pack(self.numbers, size_cell)
        if pack and not pack.unit and self.heading_unit and not (sold_by and sold_by.unit in ("g", "ml")):
            factor, unit = kitchen_unit(self.heading_unit)
            pack = PackSize(pack.size * factor, unit, pack.count)
        if pack is None:
            if "pack_size" in cells and not (_has_figures(unit_cell) or self.is_unit_price or self.basis == "unit"):
                raise ValueError(_("Say how much the pack holds, such as 25 kg."))
            pack, doubtful = _measured(sold_by), False
        elif not pack.unit:
            sold_by = _measured(sold_by)
            doubtful = _has_figures(unit_cell) or self.is_quantity or pack.count > 1
            if _has_figures(unit_cell):
                pack = replace(sold_by, count=sold_by.count * pack.total)
            else:
                pack = PackSize(pack.size * sold_by.size, sold_by.unit, pack.count)
        elif sold_by and sold_by.unit != "piece":
            if _PRICED_BY.get(sold_by.unit) != _PRICED_BY[_measured(pack).unit]:
                raise contradiction(size_cell, unit_cell)
            doubtful = True
        else:
            doubtful = bool(sold_by) or _may_be_a_part(unit_cell)
        if (count := self.numbers.read_whole(cells.get("pack_count", ""))) not in (None, 1, pack.count):
            if not count or count < 0:
                raise ValueError(_("A case holds at least one item."))
            pack, doubtful = replace(pack, count=pack.count * count), doubtful or not self.counts_the_pack
        return _measured(pack), doubtful


def price_basis(mapping: TableMapping) -> str:
    """“Price (kg)” is a price per kg."""
    column = mapping.columns["price"][0]
    reading, words = column.reading, fold(column.heading).split()
    named = "lb" if "lb" in words or "per pound" in " ".join(words) else "case" if says(column.heading, "case") else ""
    return reading.basis or (reading.unit if reading.unit in PACK_OF_BASIS else named)


def _measured(pack: PackSize | None) -> PackSize:
    if pack is None or pack.unit not in PACK_UNITS:
        raise ValueError(_("A pack is measured in g, kg, ml, l or piece."))
    return pack


def _is_case(pack: PackSize) -> bool:
    return pack.count > 1 and pack.unit != "piece"


def _one_of(whole: PackSize, unit_cell: Cell, sold_by: PackSize | None) -> PackSize:
    """The unit of sale, or else one of the pack's items. Nothing is sold by the gram or the centilitre."""
    if sold_by and sold_by.unit == "piece":
        if whole.unit == "piece" or sold_by.total > 1:
            return sold_by
    elif sold_by and (sold_by.unit in PACK_OF_BASIS or _has_figures(unit_cell) or sold_by.size > _DECILITRE):
        return sold_by
    if whole.unit == "piece" and whole.count == 1:
        return PACK_OF_BASIS["piece"]
    return replace(whole, count=Decimal(1))


def _same(first: PackSize, second: PackSize) -> bool:
    return first.share_of(second) == 1
