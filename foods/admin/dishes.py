from itertools import groupby
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.dates import MONTHS_3
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from foods.admin import actions
from foods.admin.base import ArchiveFilter, ArchivingAdmin, catalogue_of
from foods.admin.live_figures import LiveFiguresAdmin, allergen_summary, badges, fine_money, known, panel
from foods.admin.sections import Rows
from foods.diets import Diet, diet_tags
from foods.forms.bulk import DishesForm
from foods.forms.rows import DishForm
from foods.models import Allergen, Dish, DishPart, GroupPortion, Nutrient
from foods.upkeep.health import figures_needed_to_plan, meals_are_needed
from menuplanning.hotels import formats


class DietFilter(admin.SimpleListFilter):
    title = _("diet")
    parameter_name = "diet"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return Diet.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Dish]) -> QuerySet[Dish]:
        if not (diet := self.value()):
            return queryset
        figures = catalogue_of(request).figures
        return queryset.filter(pk__in=[dish.pk for dish in Dish.objects.all() if figures(dish).diets.get(diet)])


def season_of(months: list[int]) -> str:
    """Such as Nov–Feb, May. Blank for all year."""
    if len(set(months)) in (0, 12):
        return ""
    closed = next(month for month in MONTHS_3 if month not in months)
    year = [(closed + step) % 12 + 1 for step in range(12)]
    runs = [[str(capfirst(MONTHS_3[month])) for month in run] for on, run in groupby(year, months.__contains__) if on]
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


class GroupPortionRows(Rows):
    model = GroupPortion
    fields = ["group", "portions"]
    verbose_name_plural = _("Food groups")
    description = _("What one serving counts as, for limits such as “fish twice a week”.")
    add_text = _("Add a food group")
    after = "figures-from"


class PartRows(Rows):
    model = DishPart
    fk_name = "dish"
    fields = ["part", "servings"]
    description = _("For a main with its own sides. Leave the recipe and figures blank: they follow from the parts.")
    add_text = _("Add a part")
    after = "recipe"


class DishPageForm(DishForm):
    """Asks only for what planning needs."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not meals_are_needed(figures_needed_to_plan()):
            self.fields["meals"].required = False
            self.fields["meals"].help_text = _("None ticked: at any meal that has its course.")
        self.fields["min_gap"].required = False
        self.fields["min_gap"].help_text = _("1 allows it every day. Blank: what is usual for its course.")
        if not self.instance.pk:
            self.initial["min_gap"] = (kwargs.get("initial") or {}).get("min_gap")

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if "min_gap" in cleaned and not cleaned["min_gap"]:
            cleaned["min_gap"] = cleaned["course"].usual_gap if "course" in cleaned else 1
        return cleaned


@admin.register(Dish)
class DishAdmin(LiveFiguresAdmin):
    form = DishPageForm
    bulk_form = DishesForm
    sheet_kind = "dishes"
    aside_template = "foods/admin/dish_aside.html"
    introduction = _("A dish is one serving for one guest. Its figures come from a recipe or are typed in.")
    actions = [actions.change_together, *ArchivingAdmin.actions]
    inlines = [PartRows, GroupPortionRows]
    list_display = ["title", "course", "served_at", "cost", "energy", "diets", "allergen_list"]
    list_filter = ["course", "meals", DietFilter, "group_portions__group", "families", "tags", ArchiveFilter]
    search_fields = ["name"]
    derived_columns = {"cost": lambda dish: dish.figures.price, "energy": lambda dish: dish.kcal}
    fieldsets = [
        (None, {"fields": [("name", "code"), "names", ("course", "liking"), "meals", "tags"], "classes": ["naming"]}),
        (_("Recipe and serving"), {"fields": [("recipe", "grams")], "classes": ["recipe"]}),
        (
            _("Figures of a dish without a recipe"),
            {"fields": [("price", "price_low", "price_high"), "nutrients", "origin"], "classes": ["figures-from"]},
        ),
        (_("Allergens"), {"fields": ["allergens"], "classes": ["allergens"]}),
        (
            _("When and how often"),
            {"fields": ["months", ("min_gap", "max_per_day", "max_uses"), "families"], "classes": ["variety"]},
        ),
        (_("At a buffet or a choice"), {"fields": [("draw", "tray_portions")], "classes": ["station", "collapse"]}),
        (
            _("What can take its place"),
            {"fields": ["equivalents", "exchange_group"], "classes": ["equivalents"]},
        ),
        (None, {"fields": ["note"], "classes": ["note"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Dish]:
        return super().get_queryset(request).select_related("course").prefetch_related("meals")

    def derive(self, request: Any, rows: list[Any]) -> None:
        catalogue, needed, declared = (
            catalogue_of(request),
            figures_needed_to_plan(),
            Allergen.declared_by(request.hotel),
        )
        for dish in rows:
            dish.figures, dish.declared = catalogue.figures(dish), declared
            dish.kcal = dish.figures.nutrients.get(Nutrient.ENERGY)
            at_no_meal = meals_are_needed(needed) and not dish.meals.all()
            dish.lacks_data = at_no_meal or any(gap.figure in needed for gap in dish.figures.gaps)

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        catalogue = catalogue_of(request)
        return super().aside(request, row) | panel(catalogue, row and catalogue.figures(row))

    def preview(self, request: HttpRequest, form: Any) -> dict[str, Any]:
        catalogue = catalogue_of(request)
        figure_fields = {"recipe", "grams", "price", "price_low", "price_high", "nutrients", "allergens", "origin"}
        if faults := [message for name in figure_fields & set(form.errors) for message in form.errors[name]]:
            return {"faults": faults}
        return panel(catalogue, catalogue.figures(form.instance))

    @admin.display(description=_("dish"), ordering="name")
    def title(self, dish: Any) -> str:
        marks = [_("archived")] if dish.archived else [_("lacks data")] if dish.lacks_data else []
        return format_html("{} {}", dish.name, badges(marks, "warn"))

    @admin.display(description=_("served at"))
    def served_at(self, dish: Dish) -> str:
        meals = ", ".join(meal.local_name for meal in dish.meals.all())
        return format_html("{} {}", meals, badges(filter(None, [season_of(dish.months)])))

    @admin.display(description=_("cost"), ordering="price")
    def cost(self, dish: Any) -> str:
        return known(dish.figures.price, fine_money(dish.figures.price))

    @admin.display(description=_("kcal"), ordering="grams")
    def energy(self, dish: Any) -> str:
        return known(dish.kcal, formats.number(dish.kcal))

    @admin.display(description=_("diets"))
    def diets(self, dish: Any) -> str:
        return badges(diet_tags(dish.figures.diets), "good")

    @admin.display(description=_("allergens"))
    def allergen_list(self, dish: Any) -> str:
        return allergen_summary(dish.figures.allergens, dish.declared)
