"""What kitchens' recipe sheets say besides their lines: yields, quantities for one portion, prices and sums."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.importing.columns.fields import HeadingMeaning
from foods.importing.columns.mapping import MappedColumn, TableMapping
from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.options import Question
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.resources.recipes import Line, RecipeResource
from foods.importing.shapes.plain_rows import ShapedTable, words
from foods.importing.shapes.recipe_words import counts_portions, is_for_one_portion, unit_named, yield_in
from foods.importing.tables import Cell, NumberReader, cell_text, fold
from foods.importing.tables.cells import Labelled
from foods.importing.tables.numbers import is_unknown
from foods.importing.values.quantities import kitchen_unit, rounded
from foods.importing.values.widgets import Money, SheetWidget, Text
from foods.models import Price, Recipe
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel

PORTIONS = "portions"
# In grams or millilitres, which are near enough alike to show a misread unit.
_SIZES = {"g": 1, "kg": 1000, "ml": 1, "l": 1000, "tsp": 5, "tbsp": 15}
# Prices move, but not by this factor.
_FAR_APART = 3


class RecipeSheetResource(RecipeResource):
    def columns(self) -> list[Column]:
        columns = super().columns()
        asides: dict[str, tuple[SheetWidget, str]] = {
            "yield_unit": (Text(), _("Unit of the yield")),
            "quantity_for": (Text(), _("What the quantity is for")),
            "measured_by": (Text(), _("Weighed or counted")),
            "unit_price": (Money(4), _("The ingredient's price")),
            "price_unit": (Text(), _("What the price is for")),
            "line_cost": (Money(4), _("The line's cost")),
            "total_cost": (Money(4), _("The recipe's cost")),
        }
        for key, (widget, label) in asides.items():
            columns.append(SharedColumn(key, widget, label=label, rare=True))
            columns[-1].also_known_as = [*words("cards", key)] if key not in ("quantity_for", "total_cost") else []
        next(column for column in columns if column.column_name == "quantity").also_known_as = [
            *words("cards", "quantity_for_one")
        ]
        self._aside_keys = list(asides)
        # By the id of a row's entry.
        self._asides: dict[int, dict[str, Cell]] = {}
        self._yields: dict[int, dict[str, Cell]] = {}
        self._new_prices: dict[str, Price] = {}
        return columns

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        if (portions := mapping.first(PORTIONS)) and "%" in portions.heading:
            del mapping.columns[PORTIONS]
        elif portions and "yield_unit" not in mapping.columns:
            self._find_the_yields_unit(mapping, portions.index + 1)
        # Costs only check what was read, so which of two columns holds them is not worth a question.
        checks = ("=line_cost", "=unit_price")
        mapping.doubts = [doubt for doubt in mapping.doubts if not any(v.endswith(checks) for v, _t in doubt.choices)]
        yield from super().check_columns(mapping)

    def _find_the_yields_unit(self, mapping: TableMapping, index: int) -> None:
        """Units right beside the yields are theirs, if the lines have their own."""
        table, quantity = mapping.table, mapping.first("quantity")
        if quantity is None or index >= min(quantity.index - 1, len(table.headings)) or index in mapping.told:
            return
        cells = {cell_text(cell) for cell in table.cells(index)} - {""}
        unit = mapping.first("unit")
        rivals = [
            each
            for each in mapping.unread
            if self.sheet_fields.read([table.headings[each.index]]) == (unit and unit.reading)
        ]
        if not cells or not all(unit_named(cell) or counts_portions(cell) for cell in cells):
            return
        if unit and unit.index == index:
            if not rivals:
                return
            mapping.columns["unit"] = [replace(unit, index=rivals[0].index, heading=rivals[0].heading)]
            mapping.remarks.pop(rivals[0].index, None)
        mapping.doubts = [doubt for doubt in mapping.doubts if not any(v.endswith("=unit") for v, _t in doubt.choices)]
        meaning = HeadingMeaning(self.sheet_fields.by_key["yield_unit"])
        mapping.columns["yield_unit"] = [MappedColumn(index, mapping.headings[index], meaning)]

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        portions, quantity, price, cost = map(mapping.first, (PORTIONS, "quantity", "unit_price", "line_cost"))
        for_one = quantity is not None and is_for_one_portion(quantity.heading)
        for_one = for_one or any(is_for_one_portion(title, in_a_title=True) for title in mapping.table.titles)
        for row in super().rows_of(mapping):
            aside = self._asides[id(row)] = {key: row.cells.pop(key, "") for key in self._aside_keys}
            aside["quantity_for"] = "portion" if for_one else aside["quantity_for"]
            if cost and cost.reading.basis:
                aside |= {"line_cost": ""} | ({} if price else {"unit_price": aside["line_cost"]})
            aside["price_unit"] = aside["price_unit"] or next((c.reading.basis for c in (price, cost) if c), "")
            if portions and row.cells[PORTIONS] != "" and (unit := aside["yield_unit"] or portions.reading.unit):
                stated = row.cells[PORTIONS]
                row.cells[PORTIONS] = f"{_unambiguous(stated)} {cell_text(unit)}" if _is_bare(stated) else stated
            self._settle_unit(row, aside)
            if any(cell != "" for cell in row.cells.values()):
                self._kept.append(row)
                yield row

    @cached_property
    def _kept(self) -> list[Entry]:
        """Holds on to the rows, so that their ids stay their own."""
        return []

    def _settle_unit(self, row: Entry, aside: dict[str, Cell]) -> None:
        """A line with no unit that is “counted” is in pieces. Another takes its price's unit, if its cost agrees."""
        unit = fold(cell_text(row.cells.get("unit", "")))
        how = unit if unit in words("cards", "weighed") | words("cards", "counted") and len(unit) > 1 else ""
        column = row.mapping.first("quantity")
        if (unit and not how) or column is None or not _is_bare(row.cells["quantity"]):
            return
        how = how or fold(cell_text(aside["measured_by"]))
        found = column.reading.unit
        if how in words("cards", "counted") or unit_named(how) == "piece":
            found, aside["price_unit"] = "piece", "piece"
        elif not found and (per := unit_named(cell_text(aside["price_unit"]))) in ("kg", "l"):
            quantity, price, cost = map(self._figure, (row.cells["quantity"], aside["unit_price"], aside["line_cost"]))
            for size, name in ((1, per), (1000, "g" if per == "kg" else "ml")):
                if quantity and price and cost and abs(quantity * price / size - cost) <= cost / 20 + Decimal("0.01"):
                    found = name
        if found != column.reading.unit or (unit and found):
            row.cells["unit"] = found

    def _figure(self, cell: Cell) -> Decimal | None:
        if cell == "":
            return None
        with suppress(ValueError):
            return self.notation.numbers.read(cell)
        return None

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        recipes, lacking = super().gather(mappings), []
        stand_in = self._stand_in()
        for recipe in recipes:
            self._refuse_second_card(recipe)
            found = self._stated_yield(recipe, stand_in)
            if PORTIONS not in found:
                found[PORTIONS] = self._unstated_portions(recipe, stand_in, weighed=bool(found))
            if found[PORTIONS] == "":
                lacking.append(recipe)
            recipe.cells[PORTIONS] = found[PORTIONS] or 1.0
            self._yields[id(recipe)] = found
        self._ask_for_portions(lacking, of=len(recipes))
        return recipes

    def _stated_yield(self, recipe: Entry, stand_in: Cell) -> dict[str, Cell]:
        stated = recipe.cells.get(PORTIONS, "")
        if isinstance(stated, Labelled):
            stated = f"{_unambiguous(float(stated))} {stated.label.unit}".strip()
        if is_unknown(stated) or not isinstance(stated, str):
            return {} if is_unknown(stated) else {PORTIONS: stated}
        found = yield_in(stated)
        if (
            PORTIONS not in found
            or not isinstance(recipe.mapping.table, ShapedTable)
            or re.fullmatch(r"[\d.,]+(?:[eE][-+]?\d+)?", cell_text(found[PORTIONS]))
        ):
            return found
        # A card may yield “12 pancakes”, “one tray” or “8-10”.
        count = re.fullmatch(r"([2-9]|\d{2,4}) [^\W\d]+", cell_text(found.pop(PORTIONS)))
        if count and not stand_in:
            message = _("“%(cell)s” was taken as that many portions.")
            found[PORTIONS] = count[1]
        else:
            message = _("“%(cell)s” is no number of portions.")
        recipe.warn(PORTIONS, message % {"cell": shorten(stated)})
        return found

    def _stand_in(self) -> Cell:
        told = self.options.answers.get(PORTIONS, "").strip()
        if told and not (re.fullmatch(r"[0-9]{1,5}(?:[.,][0-9]{1,2})?", told) and NumberReader().read(told)):
            self.preview.faults.append(SheetFault(_("“%(cell)s” is no number of portions.") % {"cell": shorten(told)}))
            return ""
        return told

    def _unstated_portions(self, recipe: Entry, stand_in: Cell, *, weighed: bool) -> Cell:
        if stand_in:
            return stand_in
        if stored := self.existing.get(recipe.key):
            return float(stored.portions)
        if any(self._asides[id(row)]["quantity_for"] for row in recipe.parts):
            return 1.0
        if weighed or recipe.cells.get("cooked_grams") or recipe.cells.get("cooked_litres"):
            recipe.warn("", _("The recipe gives its yield but no portions, so the whole batch counts as one."))
            return 1.0
        return ""

    def _ask_for_portions(self, lacking: list[Entry], of: int) -> None:
        """Where some recipes give theirs, the others can be skipped instead."""
        if not lacking:
            return
        need = _("A new recipe needs its number of portions (a column “portions”).")
        question = _("How many portions are the quantities for, where a recipe does not say?")
        if len(lacking) == of:
            self.preview.ask(Doubt(f"{need} {question}", PORTIONS, []))
            return
        self.preview.questions.append(Question(question, PORTIONS, [], optional=True))
        for recipe in lacking:
            recipe.refuse(PORTIONS, need)

    def _refuse_second_card(self, recipe: Entry) -> None:
        cards: dict[tuple[str, str], list[Entry]] = {}
        for row in recipe.parts:
            cards.setdefault((row.mapping.table.sheet, getattr(row.row, "heading", "")), []).append(row)
        first, *others = cards.values()
        for rows in others:
            lines = [
                [[row.cells.get(key) for key in ("ingredient", "quantity", "unit")] for row in card]
                for card in (first, rows)
            ]
            place = {"place": first[0].fault("", "").place}
            if lines[0] == lines[1]:
                rows[0].warn("", _("This recipe stands twice, and counts once. The first: %(place)s.") % place)
                recipe.parts = [row for row in recipe.parts if all(row is not each for each in rows)]
            else:
                rows[0].refuse("", _("Another recipe has the same name. Rename one. The other: %(place)s.") % place)

    def complete(self, instance: Recipe, entry: Entry) -> None:
        for key, cell in self._yields[id(entry)].items():
            if (key == PORTIONS and PORTIONS in entry.mapping.columns) or (key != PORTIONS and entry.cells.get(key)):
                continue
            try:
                setattr(instance, key, self.fields[key].clean({key: entry.cells.get(key) or cell}))
            except ValueError as error:
                entry.refuse(PORTIONS, error)
        super().complete(instance, entry)
        self._check_total(entry)

    def _line(self, row: Entry, recipe: Entry) -> Line | None:
        line, aside = super()._line(row, recipe), self._asides[id(row)]
        if line is None or line.quantity is None:
            return line
        self._check_cost(row, line, line.quantity)
        if aside["quantity_for"] and recipe.instance.portions:
            self.preview.note(_("Quantities for one portion were multiplied by the recipe's portions."))
            batch = rounded(line.quantity * recipe.instance.portions, 4)
            if batch >= 10**8:
                row.refuse("quantity", _("The quantity is too large."))
            return line._replace(quantity=batch)
        return line

    # The file's own sums.

    @cached_property
    def _prices(self) -> dict[int, Price]:
        return dict(Catalogue().prices)

    def _check_cost(self, row: Entry, line: Line, quantity: Decimal) -> None:
        aside, ingredient = self._asides[id(row)], self.ingredients.by_code.get(line.ingredient)
        cost, price = self._figure(aside["line_cost"]), self._figure(aside["unit_price"])
        pack = self._stated_price(aside, price, line) if price else None
        if pack and ingredient and ingredient.pk is None:
            pack.ingredient = ingredient
            self._new_prices.setdefault(ingredient.code, pack)
        if not cost or cost < 0:
            return
        pack = pack or (self._prices.get(ingredient.pk) if ingredient and ingredient.pk else None)
        if pack is None or not pack.price or (line.unit == "piece") != (pack.pack_unit == "piece"):
            return
        ours = quantity * _SIZES.get(line.unit, 1) * pack.price / (pack.pack_size * _SIZES.get(pack.pack_unit, 1))
        if line.ingredient and abs(ours - cost) > Decimal("0.05") and not 1 / _FAR_APART < ours / cost < _FAR_APART:
            message = _(
                "The sheet says that this line costs %(theirs)s, but as read it costs %(ours)s. Check its unit."
            )
            row.warn("line_cost", message % {"theirs": formats.money(cost), "ours": formats.money(ours)})

    def _stated_price(self, aside: dict[str, Cell], price: Decimal, line: Line) -> Price | None:
        """A price that names no unit is for the line's own, if the line's cost bears that out."""
        per, cost = cell_text(aside["price_unit"]), self._figure(aside["line_cost"])
        if not per and cost and line.quantity and abs(line.quantity * price - cost) <= cost / 50 + Decimal("0.005"):
            per = line.unit
        try:
            size, unit = kitchen_unit(per)
            price = self.fields["unit_price"].widget.clean(aside["unit_price"])
        except ValueError:
            return None
        if not 0 < price < 10**6 or unit not in ("g", "kg", "ml", "l", "piece"):
            return None
        return Price(date=current_hotel().today(), pack_size=rounded(size, 4), pack_unit=unit, price=price)

    def _check_total(self, recipe: Entry) -> None:
        asides = [self._asides[id(row)] for row in recipe.parts]
        costs = [cost for aside in asides if (cost := self._figure(aside["line_cost"]))]
        total = self._figure(asides[0]["total_cost"])
        if total and costs and abs(sum(costs) - total) > total / 50 + Decimal("0.005") * len(costs):
            message = _("The sheet's total is %(theirs)s, but the lines that were read add up to %(ours)s.")
            recipe.warn("", message % {"theirs": formats.money(total), "ours": formats.money(sum(costs, Decimal(0)))})

    def save(self) -> list[Any]:
        prices = [price for price in self._new_prices.values() if price.ingredient.pk]
        return [*super().save(), *Price.objects.bulk_create(prices)]


def _is_bare(cell: Cell) -> bool:
    return cell != "" and not any(map(str.isalpha, cell_text(cell))) and not isinstance(cell, Labelled)


def _unambiguous(number: Cell) -> str:
    """A workbook's 1.125 must not become text that could be a thousand."""
    return f"{number:.4f}" if isinstance(number, float) else cell_text(number)
