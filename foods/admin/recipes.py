from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foods.admin.base import ArchiveFilter, catalogue_of
from foods.admin.live_figures import LiveFiguresAdmin, allergen_summary, fine_money, known, panel
from foods.admin.sections import Rows
from foods.figures import Catalogue
from foods.forms.recipe_lines import RecipeLineForm, RecipeLineFormSet
from foods.forms.rows import NamedForm
from foods.models import Allergen, Nutrient, Recipe, RecipeLine
from menuplanning.hotels import formats


class LineRows(Rows):
    model = RecipeLine
    fk_name = "recipe"
    form = RecipeLineForm
    formset = RecipeLineFormSet
    fields = ["uses", "quantity", "unit", "eaten_percent"]
    verbose_name_plural = _("What goes into a batch")
    description = _(
        "Quantities are after trimming and before cooking. Pieces count as bought. "
        "Fill in “eaten” only for what is partly thrown away, such as frying oil."
    )
    add_text = _("Add a line")
    after = "naming"
    derived_column = _("Cost")

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 1 if obj else 4


def _recipe_panel(catalogue: Catalogue, recipe: Recipe, lines: dict[str, RecipeLine]) -> dict[str, Any]:
    """The lines are keyed by their row in the form."""
    if not lines:
        return panel(catalogue, None)
    figures = catalogue.portion_figures(recipe, lines.values())
    return panel(catalogue, figures) | {
        "batch_cost": formats.money(None if figures.price is None else figures.price * recipe.portions),
        "line_costs": {row: fine_money(catalogue.line_cost(line)) for row, line in lines.items() if line.quantity},
    }


def _line_faults(row: Any) -> list[str]:
    if "uses" in row.errors:
        return list(row.errors["uses"])
    if row.has_error("quantity", "required"):
        return [_("%(name)s needs a quantity.") % {"name": row["uses"].value()}]
    return [f"{row['uses'].value()}: {message}" for messages in row.errors.values() for message in messages]


@admin.register(Recipe)
class RecipeAdmin(LiveFiguresAdmin):
    form = NamedForm
    sheet_kind = "recipes"
    aside_template = "foods/admin/recipe_aside.html"
    introduction = _("A recipe makes a batch. Dishes serve it, and other recipes can use it, as with a stock or sauce.")
    inlines = [LineRows]
    list_display = ["name", "batch", "portion_grams", "cost", "energy", "allergen_list", "served_as"]
    list_filter = [ArchiveFilter]
    search_fields = ["name"]
    derived_columns = {
        "cost": lambda recipe: recipe.figures.price,
        "energy": lambda recipe: recipe.figures.nutrients.get(Nutrient.ENERGY),
    }
    fieldsets = [
        (None, {"fields": [("name", "code"), ("portions", "cooked_grams", "cooked_litres")], "classes": ["naming"]}),
        (None, {"fields": ["method", "names", "note"], "classes": ["method"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Recipe]:
        return super().get_queryset(request).prefetch_related("dishes")

    def derive(self, request: Any, rows: list[Any]) -> None:
        catalogue, declared = catalogue_of(request), Allergen.declared_by(request.hotel)
        for recipe in rows:
            recipe.figures, recipe.declared = catalogue.portion_figures(recipe), declared

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        if row is None:
            return super().aside(request, row)
        catalogue = catalogue_of(request)
        lines = {f"lines-{index}": line for index, line in enumerate(catalogue.lines[row.pk])}
        used_in = Recipe.objects.filter(lines__sub_recipe=row).distinct()
        return super().aside(request, row) | _recipe_panel(catalogue, row, lines) | {"used_in": used_in}

    def preview(self, request: HttpRequest, form: Any) -> dict[str, Any]:
        recipe = form.instance
        faults = [
            f"{form[name].label}: {message}"
            for name in ("portions", "cooked_grams", "cooked_litres")
            for message in form.errors.get(name, ())
        ]
        table = LineRows(Recipe, self.admin_site).get_formset(request, recipe if recipe.pk else None)
        lines = {}
        for row in table(request.POST, instance=recipe):
            if row["DELETE"].value() or not row["uses"].value():
                continue
            if row.is_valid():
                lines[row.prefix] = row.instance
            else:
                faults += _line_faults(row)
        # Figures that left a faulty line out would understate the cost and miss its allergens.
        return {"faults": faults} if faults else _recipe_panel(catalogue_of(request), recipe, lines)

    @admin.display(description=_("portions"), ordering="portions")
    def batch(self, recipe: Recipe) -> str:
        return formats.number(recipe.portions, 2)

    @admin.display(description=_("portion (g)"))
    def portion_grams(self, recipe: Any) -> str:
        return known(recipe.figures.grams, formats.number(recipe.figures.grams))

    @admin.display(description=_("cost of a portion"), ordering="code")
    def cost(self, recipe: Any) -> str:
        return known(recipe.figures.price, fine_money(recipe.figures.price))

    @admin.display(description=_("kcal"), ordering="cooked_grams")
    def energy(self, recipe: Any) -> str:
        kcal = recipe.figures.nutrients.get(Nutrient.ENERGY)
        return known(kcal, formats.number(kcal))

    @admin.display(description=_("allergens"))
    def allergen_list(self, recipe: Any) -> str:
        return allergen_summary(recipe.figures.allergens, recipe.declared)

    @admin.display(description=_("dishes"))
    def served_as(self, recipe: Recipe) -> int:
        return len(recipe.dishes.all())
