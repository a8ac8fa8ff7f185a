import re
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import shorten
from foods.importing.kinds import Kind
from foods.importing.resources.base import SheetResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text, fold
from foods.importing.tables.numbers import is_unknown
from foods.importing.values.lookup import Lookup
from foods.importing.values.packs import PACK_OF_BASIS, PER, PackReader, price_basis
from foods.importing.values.widgets import Date, Money, Number, One, Text, Whole, check_currency
from foods.models import Ingredient, Price
from foods.upkeep.price_moves import moves_from
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel

_PRICE_PER = re.compile(r"(.*\d[^/]{0,6})/ ?(\d* ?[^\W\d].*)")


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
            SharedColumn("pack_count", Whole(), label=_("Items in a case"), rare=True),
            Column("price", Money(4), _("For the whole pack, without tax.")),
            SharedColumn("pricing_unit", Text(), label=_("What the price is for"), rare=True),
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
        if price and price_basis(mapping) == "serving":
            yield _("An ingredient's price is for a pack, a kilo, a litre or a piece, but not for a serving.")
        elif price and not (
            price_basis(mapping) in PACK_OF_BASIS
            or {"pack_size", "pack_unit", "pricing_unit"} & set(mapping.columns)
            or any(_PRICE_PER.fullmatch(cell_text(cell)[:80]) for cell in mapping.table.cells(price.index))
        ):
            yield _(
                "Nothing says what the prices are for. Add “pack_size” and “pack_unit”, or say that they are per kg."
            )
        if "date" not in mapping.columns:
            self.preview.note(_("The sheet has no dates, so its prices hold from today."))

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        self.packs = PackReader(mapping, self.notation.numbers)
        for entry in super().rows_of(mapping):
            if per := _PRICE_PER.fullmatch(cell_text(entry.cells["price"])[:80]):  # “0,78 €/kg”
                entry.cells |= {"price": per[1].strip(), PER: per[2]}
            if is_unknown(entry.cells["price"]):
                entry.warn("price", _("The row has no price. It was left out."))
            else:
                yield entry

    def _ingredient(self, entry: Entry) -> Ingredient:
        code, name = (cell_text(entry.cells.get(key, "")) for key in ("ingredient", "ingredient_name"))
        if not (code or name):
            raise ValueError(_("The row names no ingredient."))
        # A supplier's list has the supplier's codes, so the name gets its turn.
        by_code = self.ingredients.get(code) if code else None
        if by_code is None:
            return self.ingredients.find(name or code)
        by_name = self.ingredients.get(name) if name and fold(name) != fold(by_code.name) else by_code
        if by_name is not by_code and (by_name or not _resembles(name, by_code)):
            # The supplier's code may be one of the hotel's by chance.
            names = {"code": shorten(code), "ours": by_code.name, "name": shorten(name)}
            message = _("The code “%(code)s” is your “%(ours)s”, but the row says “%(name)s”.") % names
            raise ValueError(f"{message} " + _("Leave out the column of codes or of names, whichever is not yours."))
        return by_code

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
        if entry.cells.get("date") == "":
            self.preview.note(_("Prices with no date hold from today."))
        if ingredient and date:
            entry.key = ingredient.pk, date, self.cell_value(entry, "supplier") or ""

    @cached_property
    def _ingredients_by_pk(self) -> dict[int, Ingredient]:
        return {ingredient.pk: ingredient for ingredient in self.ingredients.by_code.values()}

    def _priced(self, entry: Entry) -> Ingredient:
        return self._ingredients_by_pk[entry.key[0]]  # type: ignore[index]

    def repeat_fault(self, entry: Entry, rows: str) -> tuple[str, str]:
        message = _("Rows %(rows)s price “%(name)s” for the same day and supplier. Keep one of them.")
        return "price", message % {"name": self._priced(entry).code, "rows": rows}

    def complete(self, instance: Price, entry: Entry) -> None:
        instance.ingredient = self._priced(entry)
        instance.date = entry.key[1]  # type: ignore[index]
        try:
            check_currency(cell_text(entry.cells.get("currency", "")))
        except ValueError as error:
            entry.refuse("currency", error)
        try:
            pack = self.packs.read(entry.cells)
            instance.pack_size, instance.pack_unit = self.fields["pack_size"].checked(pack.total), pack.unit
        except ValueError as error:
            entry.refuse("pack_size" if "pack_size" in entry.cells else "pack_unit", error)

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


def _resembles(name: str, ingredient: Ingredient) -> bool:
    """“Weizenmehl Type 405” resembles “Mehl”."""
    ours = fold(" ".join([ingredient.name, *ingredient.names.values()]))
    return any(word[:4] in fold(name) for word in ours.split())


def _change(old: Decimal | None, new: Decimal | None) -> str:
    if not old or new is None:
        return ""
    return ("+" if new > old else "") + formats.percent(new / old - 1, 1)
