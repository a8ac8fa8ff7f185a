"""What stands between a listed price and what the hotel pays: tax, discounts, minimum orders and availability."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.price_lists import includes_tax, says, terms
from foods.importing.faults import Doubt, shorten
from foods.importing.options import YES
from foods.importing.tables import Cell, NumberReader, Row, cell_text, check_stated, fold
from foods.importing.tables.cells import Labelled
from foods.importing.tables.numbers import CURRENCY_SIGNS, is_unknown
from foods.importing.values.packs import PackSize, read_pack
from foods.importing.values.price_titles import Titles, percentages
from foods.importing.values.quantities import rounded
from foods.importing.values.widgets import SheetWidget, answer_of, check_currency

TAX, DISCOUNT, UNCLEAR_AVAILABILITY = "tax_included", "discount", "unclear_availability"
PERCENT, AMOUNT, NONE = "percent", "amount", "none"
_HIGHEST_TAX = 40
_CATCH_WEIGHT = re.compile(r"c ?w|(?:catch|random|variable) ?(?:weight|wt|wgt)(?: item| flag)?")
_CENT = Decimal("0.01")


class Availability(SheetWidget):
    def render(self, value: object, obj: object = None, **kwargs: object) -> str:
        return "no" if value else ""


class PriceTerms:
    """`answers` are the options' answers. The readers raise `Doubt` where a row needs one that is missing."""

    def __init__(
        self, mapping: TableMapping, titles: Titles, numbers: NumberReader, answers: Mapping[str, str]
    ) -> None:
        self.mapping, self.titles, self.numbers, self.answers = mapping, titles, numbers, answers
        self.heading = mapping.heading_of("price")
        self.heading_includes_tax = includes_tax(self.heading)
        self.unread = [column.index for column in mapping.unread]
        self.catch_weights = [each.index for each in mapping.unread if _CATCH_WEIGHT.fullmatch(fold(each.heading))]
        self.is_net = says(self.heading, "net")
        # What was taken off, for the preview.
        self.notes: dict[str, None] = {}

    def without_tax(self, price: Decimal, cells: Mapping[str, Cell]) -> Decimal:
        if not (rate := self._tax_in(cells)):
            return price
        self.notes[_("Tax of %(rate)s%% was taken out of the prices that include it.") % {"rate": f"{rate:f}"}] = None
        return price / (1 + rate / 100)

    def _tax_in(self, cells: Mapping[str, Cell]) -> Decimal:
        included = self.titles.includes_tax if self.heading_includes_tax is None else self.heading_includes_tax
        if not is_unknown(stated := cells.get("tax_included", "")):
            check_stated(stated)
            included = answer_of(cell_text(stated)) not in ("no", "none")
        if not included:
            return Decimal(0)
        # Under a plain “VAT”, 2.60 is an amount and 13 is a rate.
        rate = cells.get("tax_percent", "")
        marked = "%" in cell_text(rate) + self.mapping.heading_of("tax_percent")
        if not is_unknown(rate) and (marked or re.fullmatch(r"\d\d?([.,]\d)?", cell_text(rate))):
            return self._rate(rate, self.numbers)
        if len(rates := percentages(self.heading) or self.titles.tax_rates) == 1:
            return min(rates)
        if answer := self.answers.get(TAX):
            try:
                return self._rate(answer.replace(",", "."), NumberReader("."))
            except ValueError as error:
                raise Doubt(str(error), TAX, []) from None
        message = _("No column was recognised as “price” without tax. What rate, in %%, does “%(heading)s” include?")
        raise Doubt(message % {"heading": self.heading}, TAX, [])

    def _rate(self, cell: Cell, numbers: NumberReader) -> Decimal:
        rate, unit = numbers.read_with_unit(cell)
        if rate is None or unit not in ("", "%") or not (rate == 0 or 1 <= rate <= _HIGHEST_TAX):
            message = _("“%(cell)s” is no rate of tax. Give a percentage, such as 13.")
            raise ValueError(message % {"cell": shorten(cell_text(cell))})
        return rate.normalize()

    def after_discount(self, price: Decimal, cells: Mapping[str, Cell], row: Row) -> Decimal:
        answer, cell = self.answers.get(DISCOUNT, ""), cells.get("discount", "")
        if answer not in ("", PERCENT, AMOUNT, NONE):
            raise self._discount_doubt(_("“%(answer)s” is no kind of discount.") % {"answer": shorten(answer)})
        if answer == NONE or says(self.heading, "discount") or answer_of(cell_text(cell)) in ("no", "none"):
            return price
        if is_unknown(cell) and self.titles.discount:
            sentence, percent = self.titles.discount
            if not answer:
                message = _("The sheet says “%(text)s”. Is that still to be taken off?") % {"text": shorten(sentence)}
                raise self._discount_doubt(message, (PERCENT, NONE))
            return self._reduced(price, price * percent / 100)
        figure, unit = self.numbers.read_with_unit(cell)
        if not figure:
            return price
        figure, unit = abs(figure), cell.label.currency if isinstance(cell, Labelled) else unit
        column = self.mapping.columns["discount"][0]
        if unit != "%":
            check_currency(unit := unit or column.reading.currency)
        kind = PERCENT if unit == "%" else AMOUNT if unit else answer or (PERCENT if "%" in column.heading else "")
        if not answer and self._lists_the_price_before(price, figure, row):
            return price
        if not kind:
            raise self._discount_doubt(_("What does “%(heading)s” hold?") % {"heading": column.heading})
        if self.is_net and not answer:
            message = _("Is the discount still to be taken off “%(heading)s”?") % {"heading": self.heading}
            raise self._discount_doubt(message, (kind, NONE))
        if kind == PERCENT and figure < 1 and not unit:
            raise ValueError(_("Give a percentage, such as 80 and not 0.8."))
        return self._reduced(price, price * figure / 100 if kind == PERCENT else figure)

    def _lists_the_price_before(self, price: Decimal, discount: Decimal, row: Row) -> bool:
        """Whether another column shows that the discount is off already."""
        for index in self.unread:
            with suppress(ValueError):
                listed = self.numbers.read(row.cells[index])
                if listed and min(abs(listed - off - price) for off in (discount, listed * discount / 100)) < _CENT:
                    return includes_tax(self.mapping.headings[index]) is not True or self.is_net
        return False

    def _reduced(self, price: Decimal, discount: Decimal) -> Decimal:
        if discount > price:
            raise ValueError(_("The discount is more than the price."))
        self.notes[_("Discounts were taken off the prices.")] = None
        return price - discount

    def _discount_doubt(self, message: str, kinds: tuple[str, ...] = (PERCENT, AMOUNT, NONE)) -> Doubt:
        labels = {
            PERCENT: _("A percentage to take off"),
            AMOUNT: _("An amount to take off"),
            NONE: _("Nothing is to be taken off"),
        }
        return Doubt(message, DISCOUNT, [(kind, labels[kind]) for kind in kinds])

    def remarks(self, row: Row) -> Iterator[str]:
        """The row's short texts that no field took, folded."""
        cells = (row.cells[index] for index in self.unread)
        return (fold(cell) for cell in cells if isinstance(cell, str) and 0 < len(cell) < 60)

    def is_catch_weight(self, row: Row) -> bool:
        ticked = any(answer_of(cell_text(row.cells[index])) == "yes" for index in self.catch_weights)
        return ticked or any(map(_CATCH_WEIGHT.fullmatch, self.remarks(row)))

    def is_available(self, cells: Mapping[str, Cell], row: Row) -> bool | None:
        """None if the sheet does not say."""
        if any(terms("unavailable").fullmatch(remark) for remark in self.remarks(row)):
            return False
        if "availability" not in cells:
            return None
        check_stated(cell := cells["availability"])
        text = cell_text(cell)
        if text.lower() == "n" or (not is_unknown(cell) and answer_of(text) in ("no", "none")):
            return says(self.mapping.heading_of("availability"), "unavailable")
        if is_unknown(cell):
            return True
        if answer_of(text) in ("yes", "all") or re.fullmatch(r"[>+ ]*[1-9][\d.,]*\+?", text):
            return not says(self.mapping.heading_of("availability"), "unavailable")
        if says(text, "unavailable") or terms("available").fullmatch(fold(text)):
            return not says(text, "unavailable")
        if answer := self.answers.get(UNCLEAR_AVAILABILITY):
            return answer == YES
        message = _("Can what is marked “%(cell)s”, or in other unclear words, be ordered?") % {"cell": shorten(text)}
        raise Doubt(message, UNCLEAR_AVAILABILITY, [(YES, _("Yes")), ("no", _("No"))])

    def names_money(self, cell: Cell) -> bool:
        """Whether a minimum order is a sum, which holds for a whole delivery."""
        if isinstance(cell, Labelled):
            return bool(cell.label.currency)
        column = self.mapping.columns["minimum_order"][0]
        return bool(column.reading.currency) or re.sub(r"[\d.,\s]", "", cell_text(cell)).lower() in CURRENCY_SIGNS

    def minimum_packs(self, cell: Cell, pack: PackSize) -> Decimal | None:
        """“3”, “3 cases” or “30 kg”."""
        words = fold(re.sub(r"[\d.,]", " ", cell_text(cell))).split()
        if words and all(synonyms.meanings("packaging").get(word) in ("case", "either") for word in words):
            return self.numbers.read_with_unit(cell)[0] or None
        least = self._amount("minimum_order", cell)
        if least is None or not least.total:
            return None
        share = least.share_of(pack) if least.unit else least.total
        if share is None and least.unit == "piece":
            share = least.total / pack.count
        if share is None:
            message = _("“%(cell)s” cannot be counted in packs. Give the number of packs.")
            raise ValueError(message % {"cell": shorten(cell_text(cell))})
        return max(rounded(share, 2), _CENT)

    def drained_grams(self, cell: Cell, pack: PackSize) -> Decimal | None:
        """Of the whole pack. A list gives it for each tin of a case, and sometimes with no unit."""
        drained = self._amount("drained_grams", cell)
        if drained is None or not drained.total:
            return None
        if drained.unit not in ("", "g", "kg"):
            raise ValueError(_("“%(cell)s” is no weight. Give it in g or kg.") % {"cell": shorten(cell_text(cell))})
        item = pack.size * (1000 if pack.unit in ("kg", "l") else 1)
        in_kg = drained.unit == "kg" or (not drained.unit and drained.total * 1000 <= item * pack.count)
        grams = drained.total * (1000 if in_kg else 1)
        return rounded(grams * pack.count if pack.unit != "piece" and grams <= item else grams, 2)

    def _amount(self, key: str, cell: Cell) -> PackSize | None:
        amount, unit = read_pack(self.numbers, cell), self.mapping.columns[key][0].reading.unit
        if amount is None and not is_unknown(cell) and answer_of(cell_text(cell)) not in ("no", "none"):
            raise ValueError(_("“%(cell)s” is not a number.") % {"cell": shorten(cell_text(cell))})
        return PackSize(amount.total, unit) if amount and not amount.unit else amount
