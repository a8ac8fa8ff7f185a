"""The production sheet and the purchasing list, as pages and as files."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.amounts import AmountInput, CountField
from menuplanning.hotels.dates import DateField
from menuplanning.hotels.roles import Role
from optimisation.kitchen import sheets
from optimisation.kitchen.pdfs import production_pdf, purchasing_pdf
from optimisation.kitchen.production import production_for
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.publishing.models.boards import MOST_GUESTS
from optimisation.publishing.views.files import send
from optimisation.publishing.views.query import asked_day, asked_week


class GuestsForm(forms.Form):
    guests = CountField(
        label=_("Guests"),
        required=False,
        min_value=1,
        max_value=MOST_GUESTS,
        widget=AmountInput({"placeholder": _("as forecast")}),
    )


class PurchasingForm(GuestsForm):
    first = DateField(_("First day"))
    last = DateField(_("Last day"))
    field_order = ["first", "last"]


@require_safe
@hotel_page(Role.STAFF)
def production(request: HotelRequest) -> HttpResponse:
    selection, form = asked_day(request), GuestsForm(request.GET, label_suffix="")
    context: dict[str, Any] = {"selection": selection, "form": form}
    if days := selection.days():
        day = days[0]
        meal = next((plan.meal.code for plan in day.meals if plan.meal.code == request.GET.get("meal")), "")
        sheet = production_for(day, meal=meal, guests=form.cleaned_data["guests"]) if form.is_valid() else None
        if sheet and "format" in request.GET:
            return send(request, f"production-{day.date}", lambda: production_pdf(sheet), sheets.production_rows(sheet))
        context |= {"meals": [plan.meal for plan in day.meals], "meal": meal, "production": sheet}
    return render(request, "kitchen/production.html", context)


@require_safe
@hotel_page(Role.STAFF)
def purchasing(request: HotelRequest) -> HttpResponse:
    week, costs = asked_week(request), has_role(request, Role.CHEF)
    form = PurchasingForm({"first": week.first, "last": week.last} | request.GET.dict(), label_suffix="")
    context: dict[str, Any] = {"form": form, "costs": costs}
    if form.is_valid():
        try:
            needs = context["needs"] = purchasing_list(**form.cleaned_data)
        except ValidationError as error:
            form.add_error("last", error)
        else:
            if "format" in request.GET:
                name, rows = f"purchasing-{needs.first}-{needs.last}", sheets.purchasing_rows(needs, costs=costs)
                return send(request, name, lambda: purchasing_pdf(needs, costs=costs), rows)
    return render(request, "kitchen/purchasing.html", context)
