"""The hotel's home page, which also leads a new hotel to its first menu."""

import datetime
from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST, require_safe

from foods.figures import Catalogue
from foods.models import Dish
from foods.starter.loading import load_starter_catalogue
from foods.upkeep.health import Attention, needs_attention
from menuplanning.hotels import formats
from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.dates import ONE_DAY
from menuplanning.hotels.pages import show_refusal
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.planning.queue.liveness import live_workers
from optimisation.planning.studies.actions import open_studies
from optimisation.planning.views.study import counted
from optimisation.publishing.models import ServiceDay, Version
from optimisation.publishing.schedule import in_force
from optimisation.publishing.served_days import read_days
from optimisation.publishing.versions.drift import drift_of

WARNING_DAYS = 7
MOST_LISTED = 5
FEW_DISHES = 100


@hotel_page(Role.STAFF)
@require_safe
def home(request: HotelRequest) -> HttpResponse:
    if not has_role(request, Role.CHEF):
        return redirect(hotel_reverse("publishing:today"))
    today = request.hotel.today()
    in_force_today = in_force(today)
    last_day, resumes = _published_stretch(today)
    drafts = Menu.objects.filter(listed=True, published_versions=None).defer("content")
    context: dict[str, Any] = {
        "today": today,
        "served": read_days(in_force_today),
        "last_day": last_day,
        "days_left": (last_day - today).days + 1 if last_day else 0,
        "resumes": resumes,
        "next_start": last_day + ONE_DAY if last_day else today,
        "is_new": not Version.objects.exists(),
        "dishes": Dish.objects.filter(archived=False).count(),
        "drafts": list(drafts[:MOST_LISTED]),
        **_under_way(),
    }
    context["offers_starter"] = context["dishes"] < FEW_DISHES
    catalogue = Catalogue()
    context["attention"] = [
        *_planning_troubles(context),
        *_troubles_in_force([day.version_id for day in in_force_today], catalogue),
        *needs_attention(catalogue),
    ]
    if has_role(request, Role.MANAGER):
        for version in dict.fromkeys(day.version for day in context["served"] if day.with_changed_recipes):
            message = _("Recipes on “%(name)s” have changed since it was published. Publish a correction.")
            context["attention"].append(Attention(message % {"name": version.name}, version.get_absolute_url()))
    if not context["is_new"] and has_role(request, Role.MANAGER) and request.hotel.memberships.count() < 2:
        message = _("Nobody else can read the menu yet: invite your chefs and staff.")
        context["attention"].insert(0, Attention(message, hotel_reverse("members:list")))
    return render(request, "planning/home.html", context)


def _published_stretch(today: datetime.date) -> tuple[datetime.date | None, datetime.date | None]:
    """The last of the unbroken published days from today, and the first published day after the break."""
    dates = set(ServiceDay.objects.filter(date__gte=today).values_list("date", flat=True))
    gap = today
    while gap in dates:
        gap += ONE_DAY
    return gap - ONE_DAY if gap > today else None, min((date for date in dates if date > gap), default=None)


def _under_way() -> dict[str, Any]:
    runs = Run.objects.filter(status__in=Run.OPEN, background=False).defer("start_plan")
    return {
        "runs": list(runs[:MOST_LISTED]),
        "studies": list(counted(open_studies())),
        "no_worker": not live_workers(),
    }


def _planning_troubles(page: dict[str, Any]) -> Iterator[Attention]:
    plan = hotel_reverse("planning:plan")
    if not page["is_new"] and page["days_left"] <= WARNING_DAYS:
        message = _("No menu is published for %(date)s.") % {"date": formats.day(page["next_start"], "MMMEd")}
        yield Attention(message, f"{plan}?start_date={page['next_start']}")
    last = Run.objects.filter(kind=Run.Kind.PLAN).defer("result").first()
    if last and not (last.is_open or last.found_menu or last.menu_id or last.status == Run.Status.CANCELLED):
        yield Attention(_("The last run, “%(name)s”, gave no menu.") % {"name": last}, last.get_absolute_url())
    for draft in page["drafts"]:
        if not draft.valid:
            yield Attention(_("The draft “%(name)s” breaks a rule.") % {"name": draft}, draft.get_absolute_url())
    if page["no_worker"]:
        yield Attention(_("No worker is running, so planning would wait."), plan)


def _troubles_in_force(versions: list[int], catalogue: Catalogue) -> Iterator[Attention]:
    for version in Version.objects.filter(pk__in=versions):
        if version.faults:
            message = _("Today's menu, “%(name)s”, was published though it breaks a rule.") % {"name": version.name}
            yield Attention(message, version.get_absolute_url())
        if (drift := drift_of(version, catalogue)).matters:
            message = _("“%(name)s” was published at %(then)s a guest a day. At today's prices: %(now)s.")
            costs = {"then": formats.money(drift.then), "now": formats.money(drift.now)}
            yield Attention(message % {"name": version.name, **costs}, version.get_absolute_url())


@hotel_page(Role.CHEF)
@require_GET
def under_way(request: HotelRequest) -> HttpResponse:
    context = _under_way()
    response = render(request, "planning/home_under_way.html", context)
    if not context["runs"] and not context["studies"]:
        # What has just ended changes the rest of the page.
        response["HX-Refresh"] = "true"
    return response


@hotel_page(Role.CHEF)
@require_POST
def add_starter_catalogue(request: HotelRequest) -> HttpResponse:
    try:
        load_starter_catalogue(request.hotel, by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
    except IntegrityError:
        messages.info(request, _("The catalogue was being changed at the same moment. Nothing was added twice."))
    else:
        added = _("The starter catalogue is in. Its recipes, prices and allergens are estimates: verify them.")
        messages.success(request, added)
    return redirect(hotel_reverse("home"))
