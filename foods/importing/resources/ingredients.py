from django.utils.translation import gettext as _

from foods.importing.kinds import Kind
from foods.importing.resources.coded import FoodResource
from foods.importing.resources.columns import Column, basis_column, serving_column
from foods.importing.values.widgets import Code, Grams, Number, Percent, Text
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
            Column("source_code", Code()),
            Column("yield_percent", Percent(2), _("Blank means 100.")),
            Column("density_g_per_ml", Number(4), _("Needed if it is bought or measured by volume.")),
            Column("piece_grams", Grams(2), _("Needed if it is bought or measured by the piece.")),
            Column("chosen_supplier", Text(), _("Blank means the cheapest."), attribute="supplier", rare=True),
            serving_column(),
            basis_column(),
            *self.allergens.columns(),
            *self.closing_columns(),
        ]

    def examples(self) -> list[dict[str, object]]:
        potato = {"code": "potato", "name": "Potato", "yield_percent": 80, "origin": "plant", "free_from": "others"}
        milk = {"code": "milk", "name": "Milk", "density_g_per_ml": 1.03, "origin": "dairy", "contains": "milk"}
        return [potato | {"energy_kcal": 77, "protein_g": 2}, milk | {"free_from": "others", "energy_kcal": 61}]
