from collections import Counter
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from foods.admin import actions
from foods.admin.base import ArchiveFilter, ArchivingAdmin, catalogue_of
from foods.admin.live_figures import allergen_summary, badges, fine_money, known
from foods.admin.sections import Rows
from foods.allergens import implied
from foods.forms.bulk import IngredientsForm
from foods.forms.prices import PriceRowForm, PriceRowFormSet
from foods.forms.rows import NamedForm
from foods.library import find_food, ingredient_from
from foods.models import Allergen, Ingredient, Nutrient, Price, Recipe
from foods.models.ingredients import GRAMS_IN
from foods.starter.estimates import is_estimate
from foods.upkeep.health import is_stale
from menuplanning.hotels import formats


class PriceRows(Rows):
    model = Price
    form = PriceRowForm
    formset = PriceRowFormSet
    fields = ["date", "pack_size", "pack_unit", "price", "supplier", "until"]
    description = _(
        "Without tax, after discounts. Add a row when a price changes, so that the old one stays on record. "
        "Only an offer needs a last day."
    )
    add_text = _("Add a price")
    after = "naming"

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 1

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "date":
            field.initial = request.hotel.today()
        return field


def _pack_price(price: Price) -> str:
    return f"{fine_money(price.price)} / {formats.number(price.pack_size, 4)} {price.get_pack_unit_display()}"


@admin.register(Ingredient)
class IngredientAdmin(ArchivingAdmin):
    form = NamedForm
    bulk_form = IngredientsForm
    sheet_kind = "ingredients"
    aside_template = "foods/admin/ingredient_aside.html"
    introduction = _("What you buy. Recipes take their cost, nutrients and allergens from here.")
    actions = [actions.change_together, actions.confirm_prices, actions.merge, *ArchivingAdmin.actions]
    inlines = [PriceRows]
    list_display = ["name", "cost", "priced", "energy", "origin", "allergen_list", "recipes"]
    list_filter = ["origin", ArchiveFilter]
    search_fields = ["name"]
    derived_columns = {
        "cost": lambda ingredient: ingredient.cost_per_kg,
        "energy": lambda ingredient: ingredient.nutrients.get(Nutrient.ENERGY),
        "recipes": lambda ingredient: ingredient.recipe_count,
    }
    fieldsets = [
        (None, {"fields": [("name", "code"), "names"], "classes": ["naming"]}),
        (None, {"fields": ["supplier"], "classes": ["supplier"]}),
        (
            _("Trimming and measures"),
            {
                "fields": [("yield_percent", "density_g_per_ml", "piece_grams")],
                "description": _("To be weighed, litres and spoons need a density, and pieces their weight."),
                "classes": ["measures"],
            },
        ),
        (_("Allergens and diets"), {"fields": ["allergens", "origin"], "classes": ["allergens"]}),
        (None, {"fields": ["nutrients", ("source", "source_code")], "classes": ["nutrients"]}),
        (None, {"fields": ["note"], "classes": ["note"]}),
    ]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        food = find_food(request.GET.get("library", ""))
        if food is None:
            return {"name": request.GET.get("name", "")}
        made = ingredient_from(food)
        return {"name": made.name, "source": made.source, "source_code": made.source_code, "composition": made}

    def derive(self, request: Any, rows: list[Any]) -> None:
        catalogue, declared = catalogue_of(request), Allergen.declared_by(request.hotel)
        uses = Counter(key for lines in catalogue.lines.values() for key in {line.ingredient_id for line in lines})
        for ingredient in rows:
            ingredient.price, ingredient.declared = catalogue.prices.get(ingredient.pk), declared
            ingredient.cost_per_kg, ingredient.recipe_count = catalogue.cost_per_kg(ingredient), uses[ingredient.pk]
            ingredient.stale = ingredient.price and is_stale(ingredient.price, catalogue.date)

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        if row is None:
            return super().aside(request, row)
        catalogue = catalogue_of(request)
        book, today = catalogue.price_book(catalogue.date, catalogue.date, [row.pk]), catalogue.date
        counts = book.price(row.pk, today)
        return super().aside(request, row) | {
            "cost": fine_money(catalogue.cost_per_kg(row)),
            "offers": [(price, _pack_price(price), price is counts) for price in book.offers(row.pk, today)],
            "price_doubts": book.doubts(row.pk, today),
            "used_in": Recipe.objects.filter(lines__ingredient=row).distinct(),
        }

    @admin.display(description=_("cost of a trimmed kg"), ordering="code")
    def cost(self, ingredient: Any) -> str:
        if ingredient.cost_per_kg is None and ingredient.price and ingredient.price.pack_unit not in GRAMS_IN:
            return _pack_price(ingredient.price)
        return known(ingredient.cost_per_kg, fine_money(ingredient.cost_per_kg))

    @admin.display(description=_("priced on"))
    def priced(self, ingredient: Any) -> str:
        if ingredient.price is None:
            return "–"
        doubts = [_("stale")] if ingredient.stale else []
        if is_estimate(ingredient, ingredient.price):
            doubts = [_("estimate")]
        return format_html("{} {}", formats.day(ingredient.price.date), badges(doubts, "warn"))

    @admin.display(description=_("kcal in 100 g"), ordering="source")
    def energy(self, ingredient: Ingredient) -> str:
        kcal = ingredient.nutrients.get(Nutrient.ENERGY)
        return known(kcal, formats.number(kcal))

    @admin.display(description=_("allergens"))
    def allergen_list(self, ingredient: Any) -> str:
        return allergen_summary(implied(ingredient.allergens, ingredient.origin), ingredient.declared)

    @admin.display(description=_("recipes"), ordering="source_code")
    def recipes(self, ingredient: Any) -> int:
        return int(ingredient.recipe_count)
