"""The Plan page, and the calendar's request for a replan."""

import hashlib
import uuid
from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from foods.models import Dish
from foods.upkeep.health import Health, check_health
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.amounts import CountField
from menuplanning.hotels.pages import show_refusal, whole_number
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.planning.queue.liveness import live_workers
from optimisation.planning.replans import start_replan
from optimisation.planning.runs import MOST_SECONDS, SEEDS, TEXT_LENGTH, USUAL_SECONDS, start_run
from optimisation.planning.start_dates import next_start_date
from optimisation.planning.views.forms import ChooseTargetsForm, last_planned_targets
from optimisation.planning.views.home import FEW_DISHES
from optimisation.targets.fitting import FITTED, add_fitted_targets
from optimisation.targets.models import Targets

RUNS_ON_A_PAGE = 12


class PlanForm(ChooseTargetsForm):
    seconds = CountField(
        label=_("Seconds to search"),
        initial=USUAL_SECONDS,
        min_value=1,
        max_value=MOST_SECONDS,
        help_text=_("Longer finds a slightly better menu. You can stop early and use the best so far."),
    )
    name = forms.CharField(label=_("Name of the menu"), required=False, max_length=TEXT_LENGTH)
    method = forms.ChoiceField(label=_("Method"), choices=Run.Method.choices, initial=Run.Method.AUTO)
    seed = CountField(
        label=_("Seed"),
        required=False,
        min_value=0,
        max_value=SEEDS - 1,
        help_text=_("Leave blank. The seed of an earlier run repeats its random trials of the nutrients."),
    )
    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)

    @property
    def usual_fields(self) -> list[forms.BoundField]:
        return [self["targets"], self["start_date"], self["seconds"]]

    @property
    def rare_fields(self) -> list[forms.BoundField]:
        return [self["name"], self["method"], self["seed"]]

    def start(self, request: HotelRequest) -> Run:
        """A double click sends the same token and answers, and so starts one run."""
        key = hashlib.sha256(repr(self.cleaned_data).encode()).hexdigest()
        asked = {name: value for name, value in self.cleaned_data.items() if name != "token"}
        return start_run(**asked, by=request.user, idempotency_key=key)


def listed_runs() -> QuerySet[Run]:
    runs = Run.objects.filter(kind__in=[Run.Kind.PLAN, Run.Kind.REPLAN]).select_related("created_by", "menu")
    return runs.defer("result", "start_plan", "menu__content")


@hotel_page(Role.CHEF)
@require_http_methods(["GET", "POST"])
@never_cache
def plan(request: HotelRequest) -> HttpResponse:
    initial = {
        "targets": request.GET.get("targets", last_planned_targets()),
        "start_date": request.GET.get("start_date", next_start_date(request.hotel.today())),
        "seconds": request.GET.get("seconds", USUAL_SECONDS),
        "seed": request.GET.get("seed"),
    }
    form = PlanForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            return redirect(form.start(request))
        except ValidationError as error:
            form.add_refusal(error)
    context = {
        "form": form,
        "all_targets": _outlines(),
        "health": _health_if_presets_are_too_much(),
        "has_dishes": Dish.objects.filter(archived=False).exists(),
        "no_worker": not live_workers(),
        "runs": Paginator(listed_runs(), RUNS_ON_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "planning/plan.html", context)


def _outlines() -> list[dict[str, Any]]:
    """What tells one set of targets from another."""
    in_use = Targets.objects.filter(archived=False).prefetch_related(
        "meal_rules__meal", "nutrient_limits", "group_limits"
    )
    return [
        {
            "targets": targets,
            "meals": sorted(
                (rule.meal for rule in targets.meal_rules.all() if rule.served), key=attrgetter("position")
            ),
        }
        for targets in in_use
    ]


def _health_if_presets_are_too_much() -> Health | None:
    if Menu.objects.exists() or Targets.objects.filter(name=FITTED).exists():
        return None
    health = check_health()
    return health if health.dishes and health.ready < FEW_DISHES else None


@hotel_page(Role.MANAGER)
@require_POST
def fit_targets(request: HotelRequest) -> HttpResponse:
    page = hotel_reverse("planning:plan")
    try:
        targets = add_fitted_targets(by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(page)
    messages.success(request, _("“%(name)s” is ready: press Plan. You can add limits to it later.") % {"name": targets})
    return redirect(f"{page}?targets={targets.pk}")


@hotel_page(Role.CHEF)
@require_POST
def replan(request: HotelRequest, pk: int) -> HttpResponse:
    menu = get_object_or_404(Menu, pk=pk)
    scope, number = request.POST.get("scope", "all"), whole_number(request.POST.get("number"))
    fewest, others = "fewest_changes" in request.POST, "other_dishes" in request.POST
    revision = whole_number(request.POST.get("revision"))
    try:
        return redirect(
            start_replan(
                menu, scope, number, by=request.user, revision=revision, fewest_changes=fewest, other_dishes=others
            )
        )
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(menu)
