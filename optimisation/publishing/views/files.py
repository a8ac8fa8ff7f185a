"""Menus, cards, labels and the allergen matrix to print or download."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from foods.importing.tables.writing import CONTENT_TYPES, download, write_table
from foods.models import Allergen
from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.publishing import sheets
from optimisation.publishing.models import Version
from optimisation.publishing.paper.allergen_matrix import matrix_pdf
from optimisation.publishing.paper.labels import labels_pdf
from optimisation.publishing.paper.menu_cards import card_pdf, weeks_pdf
from optimisation.publishing.phrasing import span
from optimisation.publishing.schedule import versions_of
from optimisation.publishing.served_days import ServedDay, each_dish_once, read_days, read_version
from optimisation.publishing.views.query import Selection, asked_day, asked_week
from optimisation.targets.models.targets import MOST_WEEKS


def send(
    request: HotelRequest, name: str, pdf: Callable[[], bytes] | None, rows: Iterable[Sequence[object]] | None = None
) -> HttpResponse:
    """In the format that the address asks for. Only that one is worked out."""
    file_format = request.GET.get("format", "pdf" if pdf else "xlsx")
    if pdf and file_format == "pdf":
        headers = {"Content-Disposition": content_disposition_header(False, f"{name}.pdf")}
        return HttpResponse(pdf(), content_type="application/pdf", headers=headers)
    if rows is not None and file_format in CONTENT_TYPES:
        return download(write_table(rows, file_format, name.partition("-")[0]), f"{name}.{file_format}")
    raise BadRequest("No such format.")


def _asked_weeks(request: HotelRequest) -> Selection:
    weeks = request.GET.get("weeks", "1")
    if weeks not in map(str, range(1, MOST_WEEKS + 1)):
        raise BadRequest("Not a number of weeks.")
    return asked_week(request, int(weeks))


def _asked_meals(request: HotelRequest, selection: Selection) -> list[ServedDay]:
    """The days with only the meal that the address names, if it names one."""
    asked, days = request.GET.get("meal", ""), read_days(selection.days())
    days = [replace(day, meals=[meal for meal in day.meals if asked in ("", meal.label.code)]) for day in days]
    return [day for day in days if day.meals]


def _nothing_to_print(request: HotelRequest, selection: Selection) -> HttpResponse:
    messages.warning(request, _("There is nothing to print for these dates."))
    return redirect(f"{hotel_reverse('publishing:week')}?{selection.query}")


@require_safe
@hotel_page(Role.STAFF)
def menu(request: HotelRequest) -> HttpResponse:
    selection = _asked_weeks(request)
    rows = selection.days()
    days = read_days(rows)
    if not any(day.meals for day in days):
        return _nothing_to_print(request, selection)
    prices = None
    if has_role(request, Role.CHEF):
        versions = versions_of(rows)
        prices = {day.date: versions[day.version_id].snapshot.prices_on(day.date) for day in rows}
    table = sheets.menu_rows(days, prices=prices)
    return send(request, f"menu-{selection.first}", lambda: weeks_pdf(days, selection.first, selection.last), table)


@require_safe
@hotel_page(Role.STAFF)
def version(request: HotelRequest, pk: int) -> HttpResponse:
    """Without allergens: those of a version may have been overtaken, and a file would not say so."""
    version = get_object_or_404(Version, pk=pk)
    days = read_version(version)
    prices = {day.date: version.snapshot.prices_on(day.date) for day in days}
    rows = sheets.menu_rows(days, prices=prices if has_role(request, Role.CHEF) else None, allergens=False)
    return send(request, f"menu-{version.start_date}-version-{version.number}", None, rows)


@require_safe
@hotel_page(Role.STAFF)
def allergens(request: HotelRequest) -> HttpResponse:
    selection = _asked_weeks(request) if "weeks" in request.GET else asked_day(request)
    dishes, listed = each_dish_once(_asked_meals(request, selection)), Allergen.declared_by(request.hotel)
    if not dishes:
        return _nothing_to_print(request, selection)
    when, rows = span(selection.first, selection.last), sheets.allergen_rows(dishes, listed)
    return send(request, f"allergens-{selection.first}", lambda: matrix_pdf(dishes, listed, when), rows)


def _print_day(request: HotelRequest, name: str, draw: Callable[[ServedDay], bytes]) -> HttpResponse:
    selection = asked_day(request)
    if not (days := _asked_meals(request, selection)):
        return _nothing_to_print(request, selection)
    return send(request, f"{name}-{selection.first}", lambda: draw(days[0]))


@require_safe
@hotel_page(Role.STAFF)
def card(request: HotelRequest) -> HttpResponse:
    return _print_day(request, "card", card_pdf)


@require_safe
@hotel_page(Role.STAFF)
def labels(request: HotelRequest) -> HttpResponse:
    return _print_day(request, "labels", labels_pdf)
