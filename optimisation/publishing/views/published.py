"""Publishing a draft, and reading or withdrawing what has been published."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Max, Min, Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from foods.figures import Catalogue
from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.dates import DateField
from menuplanning.hotels.pages import show_refusal, whole_number
from menuplanning.hotels.roles import Role
from optimisation.menus.models import Menu
from optimisation.publishing import actions
from optimisation.publishing.models import Publication, ServiceDay, Version
from optimisation.publishing.phrasing import runs_of
from optimisation.publishing.schedule import versions_of
from optimisation.publishing.served_days import read_version
from optimisation.publishing.versions.day_changes import changes_between
from optimisation.publishing.versions.drift import drift_of
from optimisation.publishing.versions.proof import prove
from optimisation.publishing.versions.unpublished import last_published, unpublished_meals

PER_PAGE = 20


class PublishForm(forms.Form):
    start_date = DateField(_("First day"))
    until = DateField(_("Last day"))
    note = forms.CharField(label=_("Note to staff"), required=False, widget=forms.Textarea({"rows": 2}))
    reason = forms.CharField(
        label=_("Why publish it all the same?"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Recorded with your name. Staff do not see it."),
    )


@require_http_methods(["GET", "HEAD", "POST"])
@hotel_page(Role.MANAGER)
def publish(request: HotelRequest, pk: int) -> HttpResponse:
    menu = get_object_or_404(Menu.objects.select_related("targets", "frozen"), pk=pk)
    if request.method != "POST":
        dates = _usual_dates(menu)
        return render(request, "publishing/publish.html", {"form": PublishForm(initial=dates), **_outlook(menu, dates)})
    form = PublishForm(request.POST)
    valid = form.is_valid()
    dates = {name: form.cleaned_data[name] for name in ("start_date", "until")} if valid else {}
    if valid and "check" not in request.POST:
        try:
            version = actions.publish(
                menu,
                by=request.user,
                replace=_numbers(request, "replace"),
                revision=next(iter(_numbers(request, "revision")), None),
                **form.cleaned_data,
            )
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Published. Staff can read it now."))
            if left := version.dates_left_without_menu:
                messages.warning(request, _("No menu is published for: %s.") % runs_of(left))
            return redirect(version)
    outlook = _outlook(menu, dates) if valid else {"menu": menu}
    return render(request, "publishing/publish.html", {"form": form, **outlook})


def _numbers(request: HotelRequest, name: str) -> list[int]:
    return [number for number in map(whole_number, request.POST.getlist(name)) if number is not None]


def _usual_dates(menu: Menu) -> dict[str, Any]:
    """Those of the draft's last publication, so that publishing it again corrects that one."""
    last = last_published(menu)
    if last and last.last_date >= menu.hotel.today() and menu.start_date <= last.start_date:
        return {"start_date": last.start_date, "until": last.last_date}
    return {"start_date": menu.start_date, "until": menu.end_date}


def _outlook(menu: Menu, dates: dict[str, Any]) -> dict[str, Any]:
    """What publishing for these dates would do."""
    try:
        proof = prove(menu, **dates)
    except ValidationError as error:
        return {"menu": menu, "obstacles": [] if hasattr(error, "error_dict") else error.messages}
    corrected = actions.corrected_by(menu, proof.start_date)
    displaced: dict[Version, list[ServiceDay]] = {}
    for day in (taken := list(actions.displaced_days(menu, proof, corrected))):
        displaced.setdefault(day.version, []).append(day)
    total, length = proof.total_cost, (proof.last_date - proof.start_date).days + 1
    return {
        "menu": menu,
        "proof": proof,
        "daily_cost": total and total / menu.days,
        "length": length,
        "repeats": length > menu.days,
        "corrected": corrected,
        "unpublished": unpublished_meals(menu, corrected.latest) if corrected else [],
        "displaced": [
            (version, days[0].date, min(days[-1].date, proof.last_date)) for version, days in displaced.items()
        ],
        "left_without_menu": runs_of(actions.left_without_menu(taken, proof.last_date)),
        "unknown_allergens": [card.label for card in proof.cards.values() if not card.declared.allergens],
    }


@require_safe
@hotel_page(Role.STAFF)
def publications(request: HotelRequest) -> HttpResponse:
    versions = Prefetch("versions", Version.objects.defer("content"))
    listed = Publication.objects.select_related("targets").prefetch_related(versions)
    listed = listed.annotate(first=Min("versions__service_days__date"), last=Max("versions__service_days__date"))
    page = Paginator(listed.order_by("-start_date", "-pk"), PER_PAGE).get_page(request.GET.get("page"))
    today, drifts = request.hotel.today(), {}
    coming = list(ServiceDay.objects.filter(date__gte=today).only("version", "date"))
    if coming and has_role(request, Role.CHEF):
        catalogue = Catalogue()
        drifts = {version.publication_id: drift_of(version, catalogue) for version in versions_of(coming).values()}
    serving = {day.version_id for day in coming if day.date == today}
    rows = [(each, each.versions.all()[0], drifts.get(each.pk)) for each in page]
    return render(request, "publishing/list.html", {"page": page, "rows": rows, "today": today, "serving": serving})


@require_safe
@hotel_page(Role.STAFF)
def version(request: HotelRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version.objects.select_related("publication__targets", "published_by"), pk=pk)
    publication, days = version.publication, read_version(version)
    context: dict[str, Any] = {
        "version": version,
        "publication": publication,
        "versions": publication.versions.defer("content"),
        "coming": version.service_days.filter(date__gte=request.hotel.today()).first(),
    }
    with suppress(Version.DoesNotExist):
        earlier = publication.versions.get(number=version.number - 1)
        old_cards, cards = earlier.cards(), version.cards()
        for day, old, new in zip(days, earlier.snapshot.days, version.snapshot.days, strict=False):
            day.changes = changes_between(old, old_cards, new, cards)
        context["changed_days"] = [day for day in days if day.changes]
    costs: list[Any] = [None] * len(days)
    if has_role(request, Role.CHEF):
        context["drift"] = drift_of(version, Catalogue())
        costs = version.snapshot.daily_costs(version.start_date)
    weeks = [(days[first : first + 7], costs[first : first + 7]) for first in range(0, len(days), 7)]
    context["weeks"] = [
        {"days": list(zip(days, costs, strict=True)), "cost": None if None in costs else sum(costs)}
        for days, costs in weeks
    ]
    return render(request, "publishing/version.html", context)


@require_POST
@hotel_page(Role.MANAGER)
def withdraw(request: HotelRequest, pk: int) -> HttpResponse:
    publication = get_object_or_404(Publication, pk=pk)
    try:
        actions.withdraw(publication, by=request.user, reason=request.POST.get("reason", "").replace("\0", ""))
    except ValidationError as error:
        show_refusal(request, error)
    else:
        messages.success(request, _("Withdrawn. The days already served stay on record."))
    return redirect(publication)
