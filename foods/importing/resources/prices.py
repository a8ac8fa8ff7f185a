import datetime
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns import price_lists
from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, shorten
from foods.importing.kinds import Kind
from foods.importing.options import TERM
from foods.importing.resources.base import BATCH_SIZE, SheetResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import Cell, DateReader, cell_text, check_stated, fold, is_error
from foods.importing.tables.cells import FormatLabel, Labelled, Uncalculated
from foods.importing.tables.numbers import CURRENCY_SIGNS, is_unknown
from foods.importing.values import order_guides
from foods.importing.values.lookup import Lookup
from foods.importing.values.packs import PACK_OF_BASIS, PER, PackReader, PackSize, price_basis
from foods.importing.values.price_terms import Availability, PriceTerms
from foods.importing.values.price_titles import read_titles
from foods.importing.values.quantities import rounded
from foods.importing.values.widgets import CodeText, Date, Money, Number, One, Text, Whole, check_currency
from foods.models import Ingredient, Price
from foods.models.ingredients import supplier_key
from foods.upkeep.price_moves import moves_from
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel

# Suppliers announce a season's prices, but a later date is more likely a slip.
_FURTHEST_AHEAD = datetime.timedelta(days=366)
_CATCH_WEIGHT = "prices:catch_weight"
_REMARK_PER = re.compile(
    r"(?:(?:price|priced|preis|prix|prezzo|precio|τιμη) )?(?:per|pro|je|au|le|al|por|ανα) (kg|kilo|κιλο|lb)"
)
_PRICE_PER = re.compile(r"(.*\d[^/]{0,6}?)(?:/| (?:per|pro|je|le|al|por|ανά) ) ?(\d* ?[^\W\d].*)")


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

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sheet_fields.refine = price_lists.refine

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
            SharedColumn("price", Money(8), _("For the whole pack, without tax.")),
            SharedColumn("pricing_unit", Text(), label=_("What the price is for"), rare=True),
            SharedColumn("price_low", Money(8), rare=True),
            SharedColumn("price_high", Money(8), rare=True),
            SharedColumn("supplier", Text()),
            SharedColumn("article_code", CodeText(), rare=True),
            SharedColumn("until", Date(), label=_("Last day"), rare=True),
            SharedColumn("minimum_order", Number(2), rare=True),
            SharedColumn("availability", Availability(), rare=True),
            SharedColumn("drained_grams", Number(2), rare=True),
            SharedColumn("reduced_price", Money(8), label=_("Price after discount"), rare=True),
            SharedColumn("discount", Number(4), label=_("Discount"), rare=True),
            SharedColumn("tax_percent", Number(2), label=_("Rate of tax"), rare=True),
            SharedColumn("tax_included", Text(), label=_("Whether the price includes tax"), rare=True),
            SharedColumn("currency", Text(), label=_("Currency"), rare=True),
        ]

    def stored(self) -> Iterable[Price]:
        return Price.objects.select_related("ingredient").order_by("ingredient__code", "date", "supplier")

    @cached_property
    def existing(self) -> dict[Hashable, Price]:
        """Only those that the sheet could replace: a hotel keeps years of prices."""
        keys: list[Any] = [entry.key for entry in self.entries if entry.key]
        ids = sorted({pk for code, _date, _supplier in keys if (pk := self.ingredients.by_code[code].pk)})
        dates = sorted({date for _code, date, _supplier in keys})
        days = {"date__in": dates} if len(dates) <= BATCH_SIZE else {"date__range": (dates[0], dates[-1])}
        prices = Price.objects.select_related("ingredient").filter(**days)
        return {
            self.key_of(price): price
            for start in range(0, len(ids), BATCH_SIZE)
            for price in prices.filter(ingredient_id__in=ids[start : start + BATCH_SIZE])
        }

    def key_of(self, instance: Price) -> Hashable:
        return instance.ingredient.code, instance.date, supplier_key(instance.supplier)

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        yield from super().check_columns(mapping)
        yield from currency_faults(mapping)
        price = mapping.first("price")
        if price and price_basis(mapping) == "serving":
            yield _("An ingredient's price is for a pack, a kilo, a litre or a piece, but not for a serving.")
        elif price and not (
            price_basis(mapping) in PACK_OF_BASIS
            or {"pack_size", "pack_unit", "pricing_unit"} & set(mapping.columns)
            or any(_parted(cell)[1] for cell in mapping.table.cells(price.index))
        ):
            yield _(
                "Nothing says what the prices are for. Add “pack_size” and “pack_unit”, or say that they are per kg."
            )
        for doubt in price_lists.doubts_about_unread(mapping, self.sheet_fields):
            self.preview.ask(doubt)
        titles, currency = read_titles(mapping.table), current_hotel().currency
        named = {code for sign in titles.currencies for code in CURRENCY_SIGNS[sign.lower()]}
        if named and currency not in {*named, self.options.answers.get("currency", "").upper()}:
            names = {"sign": min(titles.currencies), "currency": currency}
            message = _("The sheet speaks of %(sign)s, but the hotel counts in %(currency)s. Convert its prices first.")
            self.preview.ask(Doubt(message % names, "currency", [(currency, _("They are in %(currency)s") % names)]))
        if "date" not in mapping.columns and not titles.date:
            self.preview.note(_("The sheet has no dates, so its prices hold from today."))

    def check(self, mappings: Sequence[TableMapping]) -> None:
        super().check(mappings)
        for note in self.terms.notes:
            self.preview.note(note)

    def _prepare(self, mapping: TableMapping) -> None:
        """Read what holds for the whole list."""
        table, answers, titles = mapping.table, self.options.answers, read_titles(mapping.table)

        def cells(*keys: str) -> list[Cell]:
            return list(table.cells(*(column.index for key in keys if (column := mapping.first(key)))))

        territory = current_hotel().locale.rpartition("_")[2]
        notation = order_guides.PackNotation(cells("pack_size"), territory, answers.get(order_guides.SETTING, ""))
        self.packs = PackReader(mapping, self.notation.numbers, notation)
        self._sold_out: dict[int, Price] = {}
        self.terms = PriceTerms(mapping, titles, self.notation.numbers, answers)
        shown = DateReader.for_cells([*cells("date", "until"), titles.date, titles.until]).order
        self.notation.dates = DateReader(self.options.date_order or shown or self.notation.dates.order)
        supplier = answers.get("supplier") or titles.supplier
        if not supplier and "supplier" not in mapping.columns:
            supplier = _known_supplier_in([cell_text(cell) for row in table.title_rows for cell in row.cells])
        stated = {"supplier": supplier, "date": titles.date, "until": titles.until}
        self._for_all = {key: text for key, text in stated.items() if text}
        for key, text in self._for_all.items():
            names = {"field": self.fields[key].label, "text": shorten(text)}
            self.preview.note(_("%(field)s, where a row gives none: %(text)s.") % names)

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        self._prepare(mapping)
        entries = [entry for entry in super().rows_of(mapping) if self._has_price(entry)]
        hidden = mapping.table.hidden_rows
        visible = {name for entry in entries if hidden and entry.row.number not in hidden for name in _names(entry)}
        for entry in entries:
            if entry.row.number in hidden and visible & _names(entry):
                entry.warn("", _("The row is hidden, and a visible one prices the same. It was left out."))
            else:
                entry.cells |= {key: text for key, text in self._for_all.items() if entry.cells.get(key, "") == ""}
                yield entry

    def _has_price(self, entry: Entry) -> bool:
        """Also parts “0,78 €/kg” into the price and what it is for."""
        cells = entry.cells
        key = "price" if is_unknown(cells.get("reduced_price", "")) else "reduced_price"
        says_sold_out = price_lists.terms("unavailable").fullmatch(fold(cell_text(cells[key])))
        if is_unknown(cells[key]) or says_sold_out:
            if last := self._ended_price(entry, bool(says_sold_out)):
                self._sold_out[entry.row.number] = last
                return True
            entry.warn(key, _("The row has no price. It was left out."))
            return False
        if is_error(cells[key]) and not isinstance(cells[key], Uncalculated):
            entry.warn(key, _("The price is the error %(error)s. The row was left out.") % {"error": cells[key]})
            return False
        cells["price"], listed_per = _parted(cells["price"])
        cells[key], per = _parted(cells[key])
        remarks = (found[1] for remark in self.terms.remarks(entry.row) if (found := _REMARK_PER.fullmatch(remark)))
        if per := per or listed_per or next(remarks, ""):
            cells[PER] = per
        return True

    def _ended_price(self, entry: Entry, says_sold_out: bool) -> Price | None:
        """The supplier's last price for what a row with no price says cannot be had."""
        cells = entry.cells
        cells |= {key: text for key, text in self._for_all.items() if cells.get(key, "") == ""}
        supplier = supplier_key(cell_text(cells.get("supplier", "")))
        with suppress(ValueError):
            if supplier and (says_sold_out or self.terms.is_available(cells, entry.row) is False):
                ingredient = self._known_ingredient(entry)
                date = self.fields["date"].widget.clean(cells.get("date", "")) or current_hotel().today()
                prices = Price.objects.filter(ingredient=ingredient.pk if ingredient else None, date__lte=date)
                return next(
                    (each for each in prices.order_by("-date") if supplier_key(each.supplier) == supplier), None
                )
        return None

    def _known_ingredient(self, entry: Entry) -> Ingredient | None:
        """Without offering to make one."""
        texts = filter(None, (cell_text(entry.cells.get(key, "")) for key in ("ingredient", "ingredient_name")))
        return self._ingredient(entry) if any(map(self.ingredients.get, texts)) or self._by_article(entry) else None

    def _ingredient(self, entry: Entry) -> Ingredient:
        code, name = (cell_text(entry.cells.get(key, "")) for key in ("ingredient", "ingredient_name"))
        for key in ("ingredient", "ingredient_name"):
            # A name can do without the code beside it.
            if is_error(entry.cells.get(key, "")) and not (key == "ingredient" and name):
                check_stated(entry.cells[key])
        if not (code or name):
            raise ValueError(_("The row names no ingredient."))
        # A supplier's list has the supplier's codes, so the name gets its turn.
        by_code = self.ingredients.get(code) if code else None
        if by_code is None:
            if name and code and not is_error(code) and "article_code" not in entry.cells:
                entry.cells["article_code"] = code
            return self.ingredients.get(name or code) or self._by_article(entry) or self.ingredients.find(name or code)
        by_name = self.ingredients.get(name) if name and fold(name) != fold(by_code.name) else by_code
        if by_name is not by_code and (by_name or not (code in by_code.former_codes or _resembles(name, by_code))):
            # The supplier's code may be one of the hotel's by chance.
            names = {"code": shorten(code), "ours": by_code.name, "name": shorten(name)}
            message = _("The code “%(code)s” is your “%(ours)s”, but the row says “%(name)s”.") % names
            raise ValueError(f"{message} " + _("Leave out the column of codes or of names, whichever is not yours."))
        return by_code

    @cached_property
    def _articles(self) -> dict[tuple[str, str], set[str]]:
        """By supplier and article code, the ingredients that were priced so before."""
        articles: dict[tuple[str, str], set[str]] = {}
        known = Price.objects.exclude(article_code="").exclude(supplier="").order_by()
        for supplier, article, code in known.values_list("supplier", "article_code", "ingredient__code").distinct():
            articles.setdefault((supplier_key(supplier), article), set()).add(code)
        return articles

    def _by_article(self, entry: Entry) -> Ingredient | None:
        """Suppliers reword their descriptions, and keep their codes."""
        supplier = supplier_key(cell_text(entry.cells.get("supplier", "")))
        article = cell_text(entry.cells.get("article_code") or entry.cells.get("ingredient", ""))
        codes = self._articles.get((supplier, article), ()) if supplier else ()
        return self.ingredients.by_code[min(codes)] if len(codes) == 1 else None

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
            self.ingredients.by_code.setdefault(ingredient.code, ingredient)
            entry.key = ingredient.code, date, supplier_key(self.cell_value(entry, "supplier") or "")

    def _priced(self, entry: Entry) -> Ingredient:
        return self.ingredients.by_code[entry.key[0]]  # type: ignore[index]

    def repeat_fault(self, entry: Entry, rows: str) -> tuple[str, str]:
        message = _("Rows %(rows)s price “%(name)s” for the same day and supplier. Keep one of them.")
        return "price", message % {"name": self._priced(entry).code, "rows": rows}

    def complete(self, instance: Price, entry: Entry) -> None:
        instance.ingredient = self._priced(entry)
        instance.date = entry.key[1]  # type: ignore[index]
        if last := self._sold_out.get(entry.row.number):
            for name in ("supplier", "article_code", "pack_size", "pack_unit", "drained_grams", "price"):
                setattr(instance, name, getattr(last, name))
            instance.available = False
            return
        cells, before = entry.cells, None if entry.is_new else instance.price
        with _reading(entry, "currency"):
            check_stated(cells.get("currency", ""))
            check_currency(cell_text(cells.get("currency", "")))
        for key in ("supplier", "article_code", "until"):
            if key in cells and not (key == "article_code" and is_error(cells[key])):
                with _reading(entry, key):
                    Column.save(self.fields[key], instance, cells)
        with _reading(entry, "availability"):
            if (available := self.terms.is_available(cells, entry.row)) is not None:
                instance.available = available
        times = Decimal(1)
        with _reading(entry, *(key for key in ("pack_size", "pack_unit", "pricing_unit", "price") if key in cells)):
            if not (cells.get(PER) or cells.get("pricing_unit")) and self.terms.is_catch_weight(entry.row):
                cells |= self._catch_weight_basis()
            pack, times = self.packs.bought(cells)
            instance.pack_size, instance.pack_unit = self.fields["pack_size"].checked(pack.total), pack.unit
            self._set_amounts(instance, entry, pack)
        self._set_prices(instance, entry, times)
        if not entry.refused and instance.price != before:
            if instance.price == 0:
                entry.warn("price", _("The price is zero. Leave it blank if it is unknown."))
            if instance.date > current_hotel().today() + _FURTHEST_AHEAD:
                message = _("The price holds only from %(date)s, which is more than a year ahead. Check the date.")
                entry.warn("date", message % {"date": formats.day(instance.date)})

    def _catch_weight_basis(self) -> dict[str, Cell]:
        """Goods whose packs vary are mostly priced by weight, but some guides print an average case's price."""
        answer = self.options.terms.get(_CATCH_WEIGHT)
        if self.packs.basis or answer == "pack":
            return {}
        if answer in ("lb", "kg"):
            return {PER: answer}
        labels = {"lb": _("One pound"), "kg": _("One kilo"), "pack": _("The whole pack")}
        choices = [(f"{_CATCH_WEIGHT}={key}", label) for key, label in labels.items()]
        raise Doubt(_("What is the price of the goods marked as catch weight for?"), TERM, choices)

    def _set_amounts(self, instance: Price, entry: Entry, pack: PackSize) -> None:
        cells = entry.cells
        if not is_unknown(cells.get("minimum_order", "")) and self.terms.names_money(cells["minimum_order"]):
            entry.warn("minimum_order", _("A sum holds for a whole delivery, so it is not kept with this price."))
            del cells["minimum_order"]
        for key, read in (("minimum_order", self.terms.minimum_packs), ("drained_grams", self.terms.drained_grams)):
            if key in cells:
                with _reading(entry, key):
                    setattr(instance, key, self.fields[key].checked(read(cells[key], pack)))

    def _set_prices(self, instance: Price, entry: Entry, times: Decimal) -> None:
        """Each is stored for the whole pack, after any discount and without tax."""
        cells = entry.cells
        is_reduced = not is_unknown(cells.get("reduced_price", ""))
        for key in ("price", "price_low", "price_high"):
            column = "reduced_price" if key == "price" and is_reduced else key
            if key not in cells or (key != "price" and is_error(cells[key])):
                continue
            with _reading(entry, column):
                if (price := self.fields[column].widget.clean(cells[column])) is not None:
                    price = price if is_reduced else self.terms.after_discount(price, cells, entry.row)
                    price = rounded(self.terms.without_tax(price, cells) * times, 4)
                setattr(instance, key, self.fields[key].checked(price))

    def moved_dishes(self) -> list[tuple[str, str, str, str]]:
        return [
            (
                move.dish.name,
                formats.money(move.before, 3),
                formats.money(move.after, 3),
                _change(move.before, move.after),
            )
            for move in moves_from([entry.instance for entry in self.to_save() if entry.instance.ingredient.pk])
        ]

    def examples(self) -> list[dict[str, object]]:
        today = current_hotel().today()
        return [
            {"ingredient": "potato", "date": today, "pack_size": 10, "pack_unit": "kg", "price": 8.5},
            {"ingredient": "milk", "date": today, "pack_size": 1, "pack_unit": "l", "price": 1.2},
        ]


@contextmanager
def _reading(entry: Entry, *columns: str) -> Iterator[None]:
    """A fault is placed in the column whose cell it quotes, or else in the first."""
    try:
        yield
    except ValueError as error:
        quoted = (key for key in columns if f"“{shorten(cell_text(entry.cells.get(key, '')))}”" in str(error))
        column = next(quoted, columns[0])
        # A price with an error for its pack, its last day or its discount cannot be taken without them.
        entry.refuse(column, error if isinstance(error, Doubt) else str(error))


def _parted(cell: Cell) -> tuple[Cell, str]:
    """The price, and what its cell or its number format says that it is for."""
    if isinstance(cell, Labelled) and cell.label.per:
        return Labelled(cell, FormatLabel(cell.label.currency)), cell.label.per
    found = None if is_error(cell) else _PRICE_PER.fullmatch(cell_text(cell)[:80])
    return (found[1].strip(), found[2]) if found else (cell, "")


def _names(entry: Entry) -> set[str]:
    return {fold(cell_text(entry.cells.get(key, ""))) for key in ("ingredient", "ingredient_name")} - {""}


def _known_supplier_in(titles: list[str]) -> str:
    """The one supplier of the hotel's whose name stands alone in the letterhead."""
    if not (lines := {fold(title) for title in titles} - {""}):
        return ""
    known = Price.objects.order_by().values_list("supplier", flat=True).distinct()
    named = {fold(supplier): supplier for supplier in known if fold(supplier) in lines}
    return named.popitem()[1] if len(named) == 1 else ""


def _resembles(name: str, ingredient: Ingredient) -> bool:
    """“Weizenmehl Type 405” resembles “Mehl”."""
    ours = fold(" ".join([ingredient.name, *ingredient.names.values()]))
    return any(word[:4] in fold(name) for word in ours.split())


def _change(old: Decimal | None, new: Decimal | None) -> str:
    if not old or new is None:
        return ""
    return ("+" if new > old else "") + formats.percent(new / old - 1, 1)
