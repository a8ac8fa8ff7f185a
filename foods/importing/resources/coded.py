"""Resources for what a hotel knows by a code and a name."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from foods.importing.columns.nutrients import SheetNutrient, sheet_nutrients
from foods.importing.resources.allergens import AllergenColumns
from foods.importing.resources.base import SheetResource
from foods.importing.resources.columns import Column, SharedColumn, translations
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text, fold
from foods.importing.values.lookup import Lookup
from foods.importing.values.nutrient_amounts import AmountReader, Measures, implausibility
from foods.importing.values.widgets import Code, Text, YesNo
from foods.models import Nutrient
from foods.models.naming import Coded

Row = TypeVar("Row", bound=Coded)


def code_from_name(name: str) -> str:
    """The same name always gives the same code, so that a sheet with no codes can be imported again."""
    code = fold(name).replace(" ", "-")
    return code if 0 < len(code) <= 64 else f"{code[:55]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


class _Name(Column):
    def save(self, instance: Any, row: Mapping[str, Any], is_m2m: bool = False, **kwargs: Any) -> None:
        if row[self.column_name] != "":
            super().save(instance, row)


class CodedResource(SheetResource[Row]):
    def naming_columns(self) -> list[Column]:
        return [
            SharedColumn("code", Code(), _("Your own. Without one, a row is known by its name.")),
            _Name("name", Text()),
            *translations(self._meta.model.objects.values_list("names", flat=True)),
        ]

    def closing_columns(self) -> list[Column]:
        return [Column("note", Text(lines=True)), Column("archived", YesNo(), rare=True)]

    def stored(self) -> Iterable[Row]:
        return self._meta.model.objects.order_by("code")

    def key_of(self, instance: Row) -> Hashable:
        return instance.code

    @cached_property
    def _by_name(self) -> Lookup[str]:
        lookup: Lookup[str] = Lookup("")
        for row in self.existing.values():
            lookup.add(row.code, row.code, row.name)
        return lookup

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {str(code).casefold(): str(code) for code in self.existing}

    @cached_property
    def _padded(self) -> dict[str, Row]:
        return {row.code.lstrip("0"): row for row in self.existing.values() if row.code.isdecimal()}

    def identify(self, entry: Entry) -> None:
        name = cell_text(entry.cells.get("name", ""))
        try:
            if entry.cells.get("code", "") != "":
                code = self.fields["code"].clean(entry.cells)
                entry.key = code if code in self.existing else self._respelt(code, name)
            elif name:
                entry.key = self._by_name.get(name) or code_from_name(name)
            else:
                entry.refuse("name", _("The row has neither a code nor a name."))
        except ValueError as error:
            entry.refuse("code" if entry.cells.get("code", "") != "" else "name", error)

    def _respelt(self, code: str, name: str) -> str:
        """“a7” is A7, and 42 is 0042 if the name agrees: such differences are slips, not other things."""
        padded = self._padded.get(code.lstrip("0"))
        if padded and fold(name) in ("", fold(padded.name)):
            return padded.code
        return self._spellings.setdefault(code.casefold(), code)

    def is_caption(self, entry: Entry) -> bool:
        return cell_text(entry.cells.get("code", "")) not in self.existing

    def complete(self, instance: Row, entry: Entry) -> None:
        instance.code = str(entry.key)
        if entry.is_new and entry.cells.get("name", "") == "":
            entry.refuse("name", _("“%(code)s” is new, so it needs a name.") % {"code": entry.key})
        elif entry.is_new and entry.stands_alone and len(entry.mapping.headings) == 2:
            entry.warn("", _("The row has only a name. If it is a heading or a footnote, take it out."))


class FoodResource(CodedResource[Row]):
    """For rows with nutrients and allergens."""

    @cached_property
    def allergens(self) -> AllergenColumns:
        return AllergenColumns()

    def sheet_nutrients(self) -> list[SheetNutrient]:
        return sheet_nutrients(Nutrient.objects.all(), every=False)

    def figure(self, entry: Entry, key: str) -> float | None:
        """A number from the row or, if the sheet has no such column, from the catalogue."""
        if key in entry.cells:
            return super().figure(entry, key)
        return float(getattr(self.existing.get(entry.key), key, None) or 0) or None

    def read_amounts(self, entry: Entry, reader: AmountReader) -> None:
        if not reader.readers:
            return
        grams = self.figure(entry, "grams")
        density, basis = self.figure(entry, "density_g_per_ml"), self.basis_of(entry)
        entry.amounts = reader.read(entry.row, Measures(grams, density, basis), entry.refuse, entry.refuse)
        for note in entry.amounts.notes:
            self.preview.note(note)
        oddity, impossible = implausibility(entry.amounts.amounts, 100 if self.basis == "100g" else grams)
        if oddity:
            (entry.refuse if impossible else entry.warn)("", oddity)

    def complete(self, instance: Row, entry: Entry) -> None:
        super().complete(instance, entry)
        for column, error in self.allergens.apply(instance, entry.cells):
            entry.refuse(column, error)
