"""The tables that all hotels share."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foods.admin.sections import SectionedAdmin
from foods.forms.rows import NamedForm
from foods.library import search_library
from foods.models import Allergen, LibraryFood, Nutrient
from menuplanning.hotels.scoped_admin import PlatformAdmin


class ReferenceAdmin(SectionedAdmin, PlatformAdmin):
    """Every hotel's foods hold figures under these codes and units, so neither can change and no row can go."""

    form = NamedForm
    fixed = ["code"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return self.fixed if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Nutrient)
class NutrientAdmin(ReferenceAdmin):
    introduction = _("A new nutrient is unknown in every food until a hotel enters or imports it.")
    fixed = ["code", "unit"]
    list_display = ["name", "code", "unit", "kcal_per_unit", "position"]
    fields = [("name", "code"), "names", ("unit", "kcal_per_unit"), "position"]


@admin.register(Allergen)
class AllergenAdmin(ReferenceAdmin):
    introduction = _("A new allergen is unknown in every food until a hotel declares it.")
    list_display = ["name", "code", "in_eu_list", "in_us_list", "position"]
    fields = [("name", "code"), "names", ("in_eu_list", "in_us_list"), "position"]


@admin.register(LibraryFood)
class LibraryFoodAdmin(SectionedAdmin, PlatformAdmin):
    form = NamedForm
    sheet_kind = "library"
    introduction = _("Food tables that every hotel can make ingredients from. A change here alters no ingredient.")
    list_display = ["name", "source", "code", "energy"]
    list_filter = ["source"]
    search_fields = ["name"]
    ordering = ["source", "code"]
    fields = ["name", ("source", "code"), "nutrients"]
    show_full_result_count = False
    delete_confirmation_template = delete_selected_confirmation_template = "foods/admin/delete.html"

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[LibraryFood], search_term: str) -> Any:
        return queryset.filter(pk__in=search_library(search_term).values("pk")) if search_term else queryset, False

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # A whole table can be deleted at once, and Django would list every row of it.
        return [str(food) for food in objs[:30]], {}, set(), []

    @admin.display(description=_("kcal in 100 g"))
    def energy(self, food: LibraryFood) -> str:
        return f"{food.nutrients[Nutrient.ENERGY]:.0f}" if Nutrient.ENERGY in food.nutrients else str(_("unknown"))
