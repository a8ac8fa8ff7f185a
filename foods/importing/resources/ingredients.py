from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.kinds import Kind
from foods.importing.resources.coded import FoodResource
from foods.importing.resources.columns import Column, basis_column, serving_column
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.values.widgets import CodeText, Grams, Number, Percent, Text
from foods.models import Ingredient


class IngredientResource(FoodResource[Ingredient]):
    kind = Kind.INGREDIENTS
    basis = "100g"

    class Meta:
        model = Ingredient

    def columns(self) -> list[Column]:
        return [
            *self.naming_columns(),
            Column("source", Text()),
            Column("source_code", CodeText()),
            Column("yield_percent", Percent(2), _("Blank means 100.")),
            Column("density_g_per_ml", Number(4), _("Needed if it is bought or measured by volume.")),
            Column("piece_grams", Grams(2), _("Needed if it is bought or measured by the piece.")),
            Column("chosen_supplier", Text(), _("Blank means the cheapest."), attribute="supplier", rare=True),
            serving_column(),
            basis_column(),
            *self.allergens.columns(),
            *self.closing_columns(),
        ]

    @cached_property
    def _survivors(self) -> dict[str, Ingredient]:
        """By each code that was merged away, the ingredient that took its place."""
        return {code.casefold(): row for row in self.existing.values() for code in row.former_codes}

    @cached_property
    def _merged_rows(self) -> set[int]:
        return set()

    def identify(self, entry: Entry) -> None:
        """A sheet from before a merge must neither bring the other back, nor rename the one that was kept."""
        super().identify(entry)
        if entry.key not in self.existing and (kept := self._survivors.get(str(entry.key).casefold())):
            said = cell_text(entry.cells.get("name") or entry.cells["code"])
            entry.warn("", _("“%(other)s” was merged into “%(kept)s”.") % {"other": said, "kept": kept})
            entry.key, entry.cells["name"] = kept.code, kept.name
            self._merged_rows.add(entry.row.number)

    def repeat_fault(self, entry: Entry, rows: str) -> tuple[str, str]:
        if entry.key in self.existing and self.existing[entry.key].former_codes:
            message = _("Rows %(rows)s are one ingredient, “%(name)s”, since a merge. Keep one of them.")
            return "", message % {"rows": rows, "name": self.existing[entry.key]}
        return super().repeat_fault(entry, rows)

    def is_stale(self, food: Any, entry: Entry) -> bool:
        return entry.row.number in self._merged_rows or super().is_stale(food, entry)

    def stale_fault(self, food: Any, entry: Entry, what: str) -> tuple[str, str]:
        if entry.row.number not in self._merged_rows:
            return super().stale_fault(food, entry, what)
        message = _(
            "This was merged into “%(name)s”, and could make it read as safer (%(what)s). "
            "If you have checked, give the row the code “%(code)s”."
        )
        return "", message % {"name": food.name, "what": what, "code": food.code}

    def examples(self) -> list[dict[str, object]]:
        potato = {"code": "potato", "name": "Potato", "yield_percent": 80, "origin": "plant", "free_from": "others"}
        milk = {"code": "milk", "name": "Milk", "density_g_per_ml": 1.03, "origin": "dairy", "contains": "milk"}
        return [potato | {"energy_kcal": 77, "protein_g": 2}, milk | {"free_from": "others", "energy_kcal": 61}]
