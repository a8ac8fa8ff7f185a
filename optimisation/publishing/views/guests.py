"""What anybody who has a link can read: dishes, allergens and energy, and nothing else about the hotel."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from foods.models import Allergen
from menuplanning.hotels.dates import ONE_DAY
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.publishing.feed import calendar_of
from optimisation.publishing.guest_links import days_behind, find_link
from optimisation.publishing.models import GuestLink
from optimisation.publishing.served_days import names_of, read_days

FEED_DAYS_BACK, FEED_DAYS_AHEAD = 7, 28


@login_not_required
@require_safe
@never_cache
def page(request: HttpRequest, token: str) -> HttpResponse:
    def answer(link: GuestLink) -> HttpResponse:
        date = link.hotel.today()
        days = read_days(days_behind(link, date, date))
        context = {"date": date, "day": days and days[0], "listed": names_of(Allergen.declared_by(link.hotel))}
        # Rendered without the request, so that nothing of a user or a hotel can reach the page.
        return HttpResponse(render_to_string("publishing/guest.html", context))

    return _behind(request, token, GuestLink.Kind.PAGE, answer)


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, token: str) -> HttpResponse:
    def answer(link: GuestLink) -> HttpResponse:
        today = link.hotel.today()
        days = days_behind(link, today - FEED_DAYS_BACK * ONE_DAY, today + FEED_DAYS_AHEAD * ONE_DAY)
        return HttpResponse(calendar_of(link, read_days(days)), content_type="text/calendar; charset=utf-8")

    return _behind(request, token, GuestLink.Kind.FEED, answer)


def _behind(request: HttpRequest, token: str, kind: str, answer: Callable[[GuestLink], HttpResponse]) -> HttpResponse:
    asked = request.GET.get("lang", "")
    with translation.override(asked if asked in dict(settings.LANGUAGES) else translation.get_language()):
        if link := find_link(token, kind):
            with hotel_scope(link.hotel):
                response = answer(link)
        else:
            response = HttpResponse(render_to_string("publishing/guest.html"), status=404)
        response["Content-Language"] = translation.get_language()
    response["X-Robots-Tag"] = "noindex, nofollow"
    response["Referrer-Policy"] = "no-referrer"
    return response
