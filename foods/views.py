import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.contenttypes.models import ContentType
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from foods.models import Change, Course, Meal, Price, Recipe
from foods.upkeep.changes_to_check import changes_to_review, differences_to_review
from foods.upkeep.health import PRICES_STAY_FRESH, check_health
from foods.upkeep.history_wording import Wording
from foods.upkeep.obstacles import obstacles_in
from foods.upkeep.price_moves import moves_between
from foods.upkeep.serving import serve_as_dishes, unserved_recipes
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.pages import whole_number
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse

CHANGES_ON_A_PAGE = 50


@hotel_page(Role.CHEF)
@require_GET
def health(request: HotelRequest) -> HttpResponse:
    waiting, wording = changes_to_review(), Wording()
    shown = list(waiting.select_related("by", "kind").defer("state")[:CHANGES_ON_A_PAGE])
    found = check_health()
    context = {
        "health": found,
        "obstacles": obstacles_in(found),
        "fresh_days": PRICES_STAY_FRESH.days,
        "to_review": [(each, _page_of(each), wording.differences(each, differences_to_review(each))) for each in shown],
        "more_to_review": waiting.count() - len(shown),
        "name_label": capfirst(_("name")),
    }
    return render(request, "foods/health.html", context)


@hotel_page(Role.CHEF)
@require_POST
def reviewed(request: HotelRequest) -> HttpResponse:
    """Takes one change off the list, or all that the page showed: never one that has come since."""
    keys = request.POST.getlist("change") or request.POST.getlist("shown")
    changes_to_review().filter(pk__in=[whole_number(key) or 0 for key in keys]).update(to_review=False)
    return redirect(hotel_reverse("foods:health"))


class ServeForm(forms.Form):
    recipes = forms.ModelMultipleChoiceField(
        Recipe.objects.all(), label=_("Recipes"), widget=forms.CheckboxSelectMultiple
    )
    course = forms.ModelChoiceField(Course.objects.all(), label=_("Course"))
    meals = forms.ModelMultipleChoiceField(
        Meal.objects.all(), label=_("Served at"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any) -> None:
        usual = Meal.objects.filter(dishes__isnull=False).distinct()
        super().__init__(data, initial={"meals": list(usual)})
        # Any recipe is accepted, so that a second click is no error: it finds nothing left to do.
        self.fields["recipes"].widget.choices = [(recipe.pk, recipe.name) for recipe in unserved_recipes()]


@hotel_page(Role.CHEF)
@require_http_methods(["GET", "POST"])
def serve(request: HotelRequest) -> HttpResponse:
    form = ServeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if count := len(serve_as_dishes(**form.cleaned_data, by=request.user)):
            said = ngettext("%(count)d recipe is now a dish.", "%(count)d recipes are now dishes.", count)
            messages.success(request, said % {"count": count})
        return redirect(request.path)
    if not unserved_recipes().exists():
        return redirect(hotel_reverse("foods:health"))
    return render(request, "foods/serve.html", {"form": form})


class PeriodForm(forms.Form):
    first = forms.DateField(label=_("Prices of"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last = forms.DateField(label=_("Against those of"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


@hotel_page(Role.CHEF)
@require_GET
def price_moves(request: HotelRequest) -> HttpResponse:
    """By default, what the newest price list did."""
    newest = Price.objects.order_by("-date").values_list("date", flat=True).first() or request.hotel.today()
    day_before = max(newest, datetime.date(1, 1, 2)) - datetime.timedelta(days=1)
    if not request.GET and not Price.objects.filter(date__lt=newest).exists():
        # Against no prices at all, every dish would seem to have moved.
        return render(request, "foods/price_moves.html")
    form = PeriodForm(request.GET or {"first": day_before, "last": newest})
    moves = moves_between(**form.cleaned_data) if form.is_valid() else []
    return render(request, "foods/price_moves.html", {"form": form, "moves": moves})


class HistoryFilter(forms.Form):
    kind = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    row = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)


@hotel_page(Role.CHEF)
@require_GET
def history(request: HotelRequest) -> HttpResponse:
    wanted = HistoryFilter(request.GET)
    wanted.is_valid()
    kind, row = wanted.cleaned_data.get("kind"), wanted.cleaned_data.get("row")
    changes = Change.objects.exclude(action=Change.Action.FIRST_SEEN).select_related("by", "kind").defer("state")
    changes = changes.filter(**{name: key for name, key in (("kind", kind), ("row_id", row)) if key})
    page, wording = Paginator(changes, CHANGES_ON_A_PAGE).get_page(request.GET.get("page")), Wording()
    kinds = ContentType.objects.filter(pk__in=Change.objects.values("kind"))
    context = {
        "page": page,
        "entries": [(change, _page_of(change), wording.differences(change)) for change in page],
        "kinds": sorted((str(capfirst(each.name)), each.pk) for each in kinds),
        "kind": kind,
        "row": row,
    }
    return render(request, "foods/history.html", context)


def _page_of(change: Change) -> str:
    if change.action == Change.Action.DELETED:
        return ""
    return admin_reverse(f"admin:{change.kind.app_label}_{change.kind.model}_change", change.row_id)
