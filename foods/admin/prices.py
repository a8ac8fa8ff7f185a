from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foods.admin.base import RecordedAdmin, keys_named
from foods.admin.live_figures import fine_money
from foods.models import Ingredient, Price
from menuplanning.hotels import formats


@admin.register(Price)
class PriceAdmin(RecordedAdmin):
    sheet_kind = "prices"
    introduction = _(
        "What a pack costs, without tax. The chosen supplier's price counts, or else the cheapest current one."
    )
    list_display = ["bought", "since", "pack", "cost", "cost_per_kg", "supplier"]
    list_filter = ["supplier"]
    list_select_related = ["ingredient"]
    ordering = ["-date", "ingredient__name"]
    search_fields = ["ingredient__name"]
    fieldsets = [
        (None, {"fields": ["ingredient", ("date", "supplier"), ("price", "pack_size", "pack_unit")]}),
        (
            _("The supplier's terms"),
            {"fields": [("until", "availability"), ("article_code", "minimum_order"), "drained_grams"]},
        ),
        (
            _("If the price may move"),
            {
                "fields": [("price_low", "price_high")],
                "description": _("The business view then shows its results as ranges."),
            },
        ),
    ]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Price], search_term: str) -> Any:
        if not search_term:
            return queryset, False
        return queryset.filter(ingredient__in=keys_named(Ingredient.objects.all(), search_term)), False

    def get_changeform_initial_data(self, request: Any) -> dict[str, Any]:
        return {"date": request.hotel.today(), **super().get_changeform_initial_data(request)}

    @admin.display(description=_("ingredient"), ordering="ingredient__name")
    def bought(self, price: Price) -> str:
        return price.ingredient.name

    @admin.display(description=_("from"), ordering="date")
    def since(self, price: Price) -> str:
        days = " – ".join(formats.day(day) for day in (price.date, price.until) if day)
        return days if price.available else f"{days} ({price.get_availability_display()})"

    @admin.display(description=_("pack"))
    def pack(self, price: Price) -> str:
        return f"{formats.number(price.pack_size, 4)} {price.get_pack_unit_display()}"

    @admin.display(description=_("price of a pack"), ordering="price")
    def cost(self, price: Price) -> str:
        return fine_money(price.price)

    @admin.display(description=_("a kg, as bought"))
    def cost_per_kg(self, price: Price) -> str:
        grams = price.ingredient.grams_in(price.pack_size, price.pack_unit)
        return fine_money(grams and 1000 * price.price / grams)
