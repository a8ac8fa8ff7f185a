"""The shared library. National tables are taken as they come: sheets are joined, and repeats are settled."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.nutrients import SheetNutrient, sheet_nutrients
from foods.importing.kinds import Kind
from foods.importing.resources.base import BATCH_SIZE, SheetResource
from foods.importing.resources.coded import code_from_name
from foods.importing.resources.columns import Column, SharedColumn, basis_column, serving_column
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.values.nutrient_amounts import AmountReader, Measures, implausibility
from foods.importing.values.widgets import Code, Number, Text
from foods.models import LibraryFood, Nutrient
from foods.searching import fold

# With no more columns than this beside its code and name, a food may well be blank in all of them.
_NARROW = 10


class LibraryResource(SheetResource[LibraryFood]):
    kind = Kind.LIBRARY
    basis = "100g"

    class Meta:
        model = LibraryFood

    def columns(self) -> list[Column]:
        return [
            SharedColumn("source_table", Text(), _("Blank means the name given at import."), attribute="source"),
            SharedColumn("code", Code(), _("The table's own. Without one, a food is known by its name.")),
            SharedColumn("name", Text()),
            serving_column(),
            basis_column(),
            SharedColumn("density_g_per_ml", Number(4), label=_("Density (g/ml)"), rare=True),
        ]

    def sheet_nutrients(self) -> list[SheetNutrient]:
        return sheet_nutrients(Nutrient.objects.all(), every=True)

    def stored(self) -> Iterable[LibraryFood]:
        foods = LibraryFood.objects.order_by("source", "code")
        return (foods.filter(source=self.options.source) if self.options.source else foods).iterator()

    def key_of(self, instance: LibraryFood) -> Hashable:
        return instance.source, instance.code

    @cached_property
    def existing(self) -> dict[Hashable, LibraryFood]:
        sources = {entry.key[0] for entry in self.entries if isinstance(entry.key, tuple)}
        return {self.key_of(food): food for food in LibraryFood.objects.filter(source__in=sources).iterator()}

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        yield from super().check_columns(mapping)
        if not mapping.nutrient_columns:
            yield _("No column was recognised as a nutrient or a carbon footprint. Say which columns hold them.")

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        """Some tables number their sections like foods: “1.1 Milk”, and nothing else in a wide row."""
        naming = [column.index for key in ("code", "name") if (column := mapping.first(key))]
        others = [index for index in range(len(mapping.headings)) if index not in naming]
        for entry in super().rows_of(mapping):
            if len(others) > _NARROW and all(entry.row.cells[index] == "" for index in others):
                entry.leave_out_as_caption()
            else:
                yield entry

    def is_caption(self, entry: Entry) -> bool:
        return "code" not in entry.cells or entry.cells["code"] != "" or entry.cells.get("name", "") != ""

    def identify(self, entry: Entry) -> None:
        cells, column = entry.cells, "source_table"
        try:
            source = self.fields[column].checked(cell_text(cells.get(column, "")) or self.options.source or None)
            column = "code"
            if cells.get("code", "") != "":
                entry.key = source, self.fields[column].clean(cells)
            elif cells.get("name", "") != "":
                entry.key = source, code_from_name(cell_text(cells["name"]))
            else:
                entry.refuse("name", _("The row has neither a code nor a name."))
        except ValueError as error:
            entry.refuse(column, error)

    def read_amounts(self, entry: Entry, reader: AmountReader) -> None:
        grams, density = (self.figure(entry, key) for key in ("grams", "density_g_per_ml"))
        basis = self.basis_of(entry)
        if basis == "100ml" and not density:
            # Nobody can mend a national table's drinks one by one.
            entry.warn("basis", _("The figures are per 100 ml. With no density, they are kept as per 100 g."))
            basis = "100g"
        entry.amounts = reader.read(entry.row, Measures(grams, density, basis), entry.refuse, entry.warn)
        oddity, impossible = implausibility(entry.amounts.amounts, 100)
        if oddity:
            (entry.refuse if impossible else entry.warn)("", oddity)

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        foods: dict[Hashable, Entry] = {}
        unusable = []
        for mapping in mappings:
            reader = AmountReader(mapping, self.notation.numbers, self.basis)
            on_sheet: dict[Hashable, Entry] = {}
            # A sheet with no codes joins the others by name.
            keys = {} if "code" in mapping.columns else {food.cells.get("name"): key for key, food in foods.items()}
            for entry in self.rows_of(mapping):
                self.identify(entry)
                entry.key = keys.get(entry.cells.get("name"), entry.key)
                self.read_amounts(entry, reader)
                self.report_progress()
                if entry.refused:
                    entry.key = None
                    unusable.append(entry)
                elif entry.key in on_sheet:
                    on_sheet[entry.key] = _one_of(on_sheet[entry.key], entry, foods.get(entry.key))
                else:
                    on_sheet[entry.key] = entry
            for key, entry in on_sheet.items():
                first = foods.setdefault(key, entry)
                if first is not entry and first.amounts and entry.amounts:
                    first.amounts.fill_from(entry.amounts)
                    first.cells["name"] = first.cells.get("name") or entry.cells.get("name", "")
        return [*foods.values(), *unusable]

    def complete(self, instance: LibraryFood, entry: Entry) -> None:
        instance.source, instance.code = entry.key  # type: ignore[misc]
        try:
            if entry.cells.get("name", "") != "":
                instance.name = self.fields["name"].clean(entry.cells)
                instance.search_name = fold(instance.name)
            elif entry.is_new:
                entry.refuse("name", _("“%(code)s” is new, so it needs a name.") % {"code": instance.code})
        except ValueError as error:
            entry.refuse("name", error)

    def ask_the_model(self, instance: LibraryFood, entry: Entry) -> None:
        """Its checks cost a query a row, and reading the amounts has already refused what no food can hold."""

    def export_headings(self, filled: set[str]) -> list[str]:
        tracked = {self._nutrient_keys[code][0] for code in Nutrient.objects.values_list("code", flat=True)}
        return [key for key in super().export_headings(filled) if key in filled | tracked | self.fields.keys()]

    def save(self) -> list[Any]:
        foods = [entry.instance for entry in self.to_save()]
        for food in foods:
            food.pk = None
        # An upsert, because `bulk_update` takes minutes over a national table.
        LibraryFood.objects.bulk_create(
            foods,
            batch_size=BATCH_SIZE,
            update_conflicts=True,
            unique_fields=["source", "code"],
            update_fields=["name", "search_name", "nutrients", "nutrient_ranges"],
        )
        return []

    def examples(self) -> list[dict[str, object]]:
        return [{"code": "1", "name": "Potato, raw", "energy_kcal": 77, "protein_g": 2, "fat_g": "< 0.5"}]


def _one_of(first: Entry, second: Entry, on_earlier_sheet: Entry | None) -> Entry:
    """The fuller of two rows with one code. If they are different foods, every sheet has to keep the same one."""

    def merit(entry: Entry) -> tuple[bool, int]:
        same_food = on_earlier_sheet is not None and entry.cells.get("name") == on_earlier_sheet.cells.get("name")
        return same_food, entry.amounts.known if entry.amounts else 0

    dropped, kept = sorted([second, first], key=merit)
    column = "code" if dropped.cells.get("code") else "name"
    message = _("“%(code)s” is also in row %(row)d, which was kept in place of this one.")
    dropped.warn(column, message % {"code": cell_text(dropped.cells[column]), "row": kept.row.number})
    return kept
