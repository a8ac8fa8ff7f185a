"""The shared library. National tables are taken as they come: sheets are joined, and repeats are settled."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.headings import bases_in
from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.nutrients import SALT, SODIUM, SheetNutrient, sheet_nutrients
from foods.importing.kinds import Kind
from foods.importing.resources.base import BATCH_SIZE, SheetResource
from foods.importing.resources.coded import code_from_name
from foods.importing.resources.columns import Column, SharedColumn, basis_column, serving_column
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.values.nutrient_amounts import AmountReader, Amounts, BelowZero, Measures, implausibility
from foods.importing.values.widgets import CodeText, Number, Text
from foods.models import LibraryFood, Nutrient
from foods.nutrition import density_of_liquid, energy_of
from foods.searching import fold

# With no more columns than this beside its code and name, a food may well be blank in all of them.
_NARROW = 10
_HEAVY_DENSITY = 2


class LibraryResource(SheetResource[LibraryFood]):
    kind = Kind.LIBRARY
    basis = "100g"

    class Meta:
        model = LibraryFood

    def columns(self) -> list[Column]:
        return [
            SharedColumn("source_table", Text(), _("Blank means the name given at import."), attribute="source"),
            SharedColumn("code", CodeText(), _("The table's own. Without one, a food is known by its name.")),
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
        by_volume = not density and (basis == "100ml" or _is_by_volume(entry.mapping))

        def refuse(heading: str, error: ValueError) -> None:
            # Nobody can mend a national table's slips one by one.
            if isinstance(error, BelowZero):
                entry.warn(heading, _("%(fault)s It is taken as unknown.") % {"fault": error})
            else:
                entry.refuse(heading, error)

        if by_volume:
            # Read as if it were heavy, since 100 ml of honey hold more sugar than 100 g of anything.
            entry.amounts = reader.read(entry.row, Measures(grams, _HEAVY_DENSITY, "100ml"), refuse, entry.warn)
            entry.warn("basis", _weigh(entry.amounts, entry.mapping))
        else:
            entry.amounts = reader.read(entry.row, Measures(grams, density, basis), refuse, entry.warn)
        for note in entry.amounts.notes:
            self.preview.note(note)
        oddity, impossible = implausibility(entry.amounts.amounts, 100)
        if oddity:
            (entry.refuse if impossible else entry.warn)("", oddity)

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        foods: dict[Hashable, Entry] = {}
        unusable = []
        for mapping in sorted(mappings, key=_is_by_volume):
            only_new = _is_by_volume(mapping)
            reader = AmountReader(mapping, self.notation.numbers, self.basis)
            on_sheet: dict[Hashable, Entry] = {}
            # A sheet with no codes joins the others by name.
            keys = {} if "code" in mapping.columns else {food.cells.get("name"): key for key, food in foods.items()}
            for entry in self.rows_of(mapping):
                self.identify(entry)
                entry.key = keys.get(entry.cells.get("name"), entry.key)
                if only_new and entry.key in foods:
                    self.preview.note(_("Where a food is given per 100 g and per 100 ml, the first is used."))
                    continue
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
        # A blank under our own heading comes from an export, which has to import unchanged.
        is_export = {"source_table", "energy_kcal"} <= set(entry.mapping.headings)
        lacks_energy = Nutrient.ENERGY not in instance.nutrients and not is_export
        if lacks_energy and (energy := energy_of(instance.nutrients)) is not None:
            instance.nutrients[Nutrient.ENERGY] = energy
            self.preview.note(_("Where the table gives no energy, it is worked out with the EU's factors."))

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


def _is_by_volume(mapping: TableMapping) -> bool:
    """By all its nutrients' headings, or else by the worksheet's name."""
    columns = mapping.nutrient_columns
    if stated := {column.reading.basis for column in columns if column.names_basis}:
        return stated == {"100ml"} and all(column.names_basis for column in columns)
    return bases_in(mapping.table.sheet) == {"100ml"}


def _weigh(read: Amounts, mapping: TableMapping) -> str:
    """Turn what was read with `_HEAVY_DENSITY` into amounts per 100 g, and say how."""
    by_volume = {
        nutrient.code if nutrient.code != SALT else SODIUM
        for column in mapping.nutrient_columns
        if (nutrient := column.reading.field.nutrient)
        and (column.reading.basis == "100ml" if column.names_basis else nutrient.code != Nutrient.CARBON)
    }
    for code in by_volume:
        read.change(code, lambda amount: amount * _HEAVY_DENSITY)
    density = density_of_liquid({code: read.amounts.get(code) for code in by_volume})
    if not density:
        return _("The figures are per 100 ml. With no density, they are kept as per 100 g.")
    for code in by_volume:
        read.change(code, lambda amount: round(amount / density, 3))
    return _("The figures are per 100 ml. They are converted with %(density)g g/ml, estimated from them.") % {
        "density": density
    }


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
