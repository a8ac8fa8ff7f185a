from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from foods.importing.kinds import Kind
from foods.importing.lookup import Lookup
from foods.importing.mapping import TableMapping
from foods.importing.quantities import kitchen_unit, measured
from foods.importing.resources.base import SheetResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.tables.numbers import is_unknown
from foods.importing.widgets import Date, Money, Number, One, Text, check_currency
from foods.models import Ingredient, Price
from foods.models.ingredients import PACK_UNITS
from foods.price_moves import moves_from
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel

_PACK_OF_BASIS = {"kg": (1, "kg"), "l": (1, "l"), "piece": (1, "piece"), "100g": (100, "g"), "100ml": (100, "ml")}


def price_range_columns() -> list[Column]:
    return [Column("price_low", Money(4), rare=True), Column("price_high", Money(4), rare=True)]


def currency_faults(mapping: TableMapping) -> Iterator[str]:
    if column := mapping.first("price"):
        try:
            check_currency(column.reading.currency)
        except ValueError as error:
            yield f"“{column.heading}”: {error}"


class PriceResource(SheetResource[Price]):
    kind = Kind.PRICES
    required = (("ingredient", "ingredient_name"), ("price",))

    class Meta:
        model = Price

    @cached_property
    def ingredients(self) -> Lookup[Ingredient]:
        return Lookup.of_rows(_("ingredient"), Ingredient.objects.all())

    def columns(self) -> list[Column]:
        return [
            SharedColumn("ingredient", One(self.ingredients), _("Its code or its name.")),
            SharedColumn("ingredient_name", Text(), label=_("Name of the ingredient"), rare=True),
            SharedColumn("date", Date(), _("From when the price holds. Blank means today."), label=_("Date")),
            SharedColumn("pack_size", Number(4), _("A number, or with its unit: 25 kg, 6 x 1 l.")),
            SharedColumn("pack_unit", Text(), _("g, kg, ml, l or piece.")),
            Column("price", Money(4), _("For the whole pack, without tax.")),
            *price_range_columns(),
            Column("supplier", Text()),
            SharedColumn("currency", Text(), label=_("Currency"), rare=True),
        ]

    def stored(self) -> Iterable[Price]:
        return Price.objects.select_related("ingredient").order_by("ingredient__code", "date", "supplier")

    def key_of(self, instance: Price) -> Hashable:
        return instance.ingredient_id, instance.date, instance.supplier

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        yield from super().check_columns(mapping)
        yield from currency_faults(mapping)
        price = mapping.first("price")
        if (
            price
            and price.reading.basis not in _PACK_OF_BASIS
            and not {"pack_size", "pack_unit"} & set(mapping.columns)
        ):
            yield _(
                "Nothing says what the prices are for. Add “pack_size” and “pack_unit”, or say that they are per kg."
            )
        if "date" not in mapping.columns:
            self.preview.note(_("The sheet has no dates, so its prices hold from today."))

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        for entry in super().rows_of(mapping):
            if is_unknown(entry.cells["price"]):
                entry.warn("price", _("The row has no price. It was left out."))
            else:
                yield entry

    def _ingredient(self, entry: Entry) -> Ingredient:
        code, name = (cell_text(entry.cells.get(key, "")) for key in ("ingredient", "ingredient_name"))
        if not (code or name):
            raise ValueError(_("The row names no ingredient."))
        # A supplier's list has the supplier's codes, so the name gets its turn.
        return (self.ingredients.get(code) if code else None) or self.ingredients.find(name or code)

    def identify(self, entry: Entry) -> None:
        ingredient = date = None
        try:
            ingredient = self._ingredient(entry)
        except ValueError as error:
            entry.refuse("ingredient_name" if entry.cells.get("ingredient_name") else "ingredient", error)
        try:
            date = self.fields["date"].widget.clean(entry.cells.get("date", "")) or current_hotel().today()
        except ValueError as error:
            entry.refuse("date", error)
        if ingredient and date:
            entry.key = ingredient.pk, date, self.cell_value(entry, "supplier") or ""

    def repeat_fault(self, entry: Entry, rows: str) -> tuple[str, str]:
        message = _("Rows %(rows)s price “%(name)s” for the same day and supplier. Keep one of them.")
        return "price", message % {"name": self._ingredient(entry).code, "rows": rows}

    def complete(self, instance: Price, entry: Entry) -> None:
        instance.ingredient = self._ingredient(entry)
        instance.date = entry.key[1]  # type: ignore[index]
        try:
            check_currency(cell_text(entry.cells.get("currency", "")))
        except ValueError as error:
            entry.refuse("currency", error)
        try:
            size, instance.pack_unit = self._pack(entry)
            instance.pack_size = self.fields["pack_size"].checked(size)
        except ValueError as error:
            entry.refuse("pack_size" if "pack_size" in entry.cells else "pack_unit", error)

    def _pack(self, entry: Entry) -> tuple[Decimal | None, str]:
        price, pack = entry.mapping.columns["price"][0], entry.mapping.first("pack_size")
        size_cell, unit_cell = entry.cells.get("pack_size", ""), entry.cells.get("pack_unit", "")
        size: Decimal | None
        if price.reading.basis in _PACK_OF_BASIS:
            count, unit = _PACK_OF_BASIS[price.reading.basis]
            size = Decimal(count)
        elif size_cell == "" and cell_text(unit_cell)[:1].isdigit():
            size, unit = measured(self.notation.numbers, unit_cell, "", "")
        elif pack is None and unit_cell != "":
            size, unit = kitchen_unit(cell_text(unit_cell))
        elif isinstance(size_cell, str) and size_cell.isalpha() and unit_cell == "":
            size, unit = kitchen_unit(size_cell)
        else:
            size, unit = measured(self.notation.numbers, size_cell, unit_cell, pack.reading.unit if pack else "")
        if unit not in PACK_UNITS:
            raise ValueError(_("A pack is measured in g, kg, ml, l or piece."))
        return size, unit

    def moved_dishes(self) -> list[tuple[str, str, str, str]]:
        return [
            (
                move.dish.name,
                formats.money(move.before, 3),
                formats.money(move.after, 3),
                _change(move.before, move.after),
            )
            for move in moves_from([entry.instance for entry in self.to_save()])
        ]

    def examples(self) -> list[dict[str, object]]:
        today = current_hotel().today()
        return [
            {"ingredient": "potato", "date": today, "pack_size": 10, "pack_unit": "kg", "price": 8.5},
            {"ingredient": "milk", "date": today, "pack_size": 1, "pack_unit": "l", "price": 1.2},
        ]


def _change(old: Decimal | None, new: Decimal | None) -> str:
    if not old or new is None:
        return ""
    return ("+" if new > old else "") + formats.percent(new / old - 1, 1)
