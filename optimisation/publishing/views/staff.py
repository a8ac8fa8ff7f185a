"""What is served today, tomorrow and this week, and what a guest can eat."""

import datetime
import uuid

from django import forms
from django.core.cache import cache
from django.forms.boundfield import BoundWidget
from django.http import HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from foods.allergens import PARENT
from foods.diets import Diet
from foods.models import Allergen
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.dates import ONE_DAY
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.schedule import dates_from
from optimisation.publishing.served_days import read_days
from optimisation.publishing.suitability import sort_for_guest
from optimisation.publishing.views.query import Selection, asked_date, asked_day, asked_week, select

# Only the names of allergens, which all hotels share, can change under a day's stamp.
KEPT_SECONDS = 300


@require_safe
@hotel_page(Role.STAFF)
def today(request: HotelRequest) -> HttpResponse:
    return _day_page(request, asked_date(request))


@require_safe
@hotel_page(Role.STAFF)
def tomorrow(request: HotelRequest) -> HttpResponse:
    return _day_page(request, request.hotel.today() + ONE_DAY)


def _day_page(request: HotelRequest, date: datetime.date) -> HttpResponse:
    """The most read page of all. Once its day has been rendered, it costs one narrow query."""
    rows = ServiceDay.objects.filter(date=date).values_list("targets", "targets__name", "stamp", "stale")
    selection = select(request, date, date, {targets: name for targets, name, _stamp, _stale in rows})
    shown = [_rendered(selection, stamp, stale) for key, _name, stamp, stale in rows if key == selection.targets]
    context = {"selection": selection, "meals": shown and shown[0], "days_ahead": (date - request.hotel.today()).days}
    return render(request, "publishing/day.html", context)


def _rendered(selection: Selection, stamp: uuid.UUID, stale: bool) -> SafeString:
    hotel = current_hotel()
    key = f"served-day:{hotel.pk}:{hotel.slug}:{stamp}:{get_language()}:{hotel.locale}:{hotel.allergen_list}"
    if not stale and (kept := cache.get(key)) is not None:
        return mark_safe(kept)
    days = selection.days()
    contexts = [{"day": day, "targets": selection.targets} for day in read_days(days)]
    html = "".join(render_to_string("publishing/served_day.html", context) for context in contexts)
    if [(day.stamp, day.stale) for day in days] == [(stamp, False)]:
        cache.set(key, html, KEPT_SECONDS)
    return mark_safe(html)


@require_safe
@hotel_page(Role.STAFF)
def week(request: HotelRequest) -> HttpResponse:
    selection = asked_week(request)
    served = {day.date: day for day in read_days(selection.days())}
    days = [(date, served.get(date)) for date in dates_from(selection.first, selection.last)]
    return render(
        request, "publishing/week.html", {"selection": selection, "days": days, "today": request.hotel.today()}
    )


class AvoidedAllergensField(forms.ModelMultipleChoiceField[Allergen]):
    def label_from_instance(self, obj: Allergen) -> str:
        return obj.local_name


class NeedsForm(forms.Form):
    # All allergens, not the hotel's list alone: a guest's allergy knows no jurisdiction.
    avoids = AvoidedAllergensField(
        Allergen.objects.all(),
        label=_("Must avoid"),
        to_field_name="code",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    diets = forms.MultipleChoiceField(
        label=_("Diet"), choices=Diet.choices, required=False, widget=forms.CheckboxSelectMultiple
    )

    def groups(self) -> list[tuple[object, list[BoundWidget]]]:
        """The boxes under their headings. Cereals and nuts stand apart from the allergens that they belong to."""
        headings = {None: self["avoids"].label, "gluten": _("Only some cereals"), "nuts": _("Only some nuts")}
        boxes = [(PARENT.get(str(box.data["value"])), box) for box in self["avoids"].subwidgets]
        groups = [(heading, [box for under, box in boxes if under == key]) for key, heading in headings.items()]
        return [*groups, (self["diets"].label, self["diets"].subwidgets)]


@require_safe
@never_cache
@hotel_page(Role.STAFF)
def diet(request: HotelRequest) -> HttpResponse:
    selection, form = asked_day(request), NeedsForm(request.GET)
    context: dict[str, object] = {"selection": selection, "form": form, "meals": None}
    if form.is_valid() and any(form.cleaned_data.values()):
        avoids, diets = list(form.cleaned_data["avoids"]), form.cleaned_data["diets"]
        context["needs"] = [allergen.local_name for allergen in avoids] + [Diet(each).label for each in diets]
        for day in read_days(selection.days()):
            context["meals"] = sort_for_guest(day, avoids, diets)
    return render(request, "publishing/diet.html", context)
