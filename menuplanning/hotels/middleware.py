"""Finds a request's hotel and role, and enters the hotel's scope."""

import re
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.cache import add_never_cache_headers

from menuplanning.hotels.access import require_role
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

HOTEL_PATH = re.compile(r"/h/([-\w]+)/")
HOTEL_FIELD = "_hotel"
SESSION_KEY = "hotel"
PATHS_OF_THE_LAST_HOTEL = ("/admin/", "/account/")


def last_used_hotel(request: HttpRequest) -> Hotel | None:
    hotels = Hotel.objects.open_to(request.user)
    return hotels.filter(pk=request.session.get(SESSION_KEY, 0)).first() or hotels.first()


def _named_slug(request: HttpRequest) -> str | None:
    if match := HOTEL_PATH.match(request.path_info):
        return match[1]
    if request.path_info.startswith("/admin/"):
        # The admin's addresses name no hotel, so its forms and links do: another tab may have switched since.
        return request.POST.get(HOTEL_FIELD) or request.GET.get(HOTEL_FIELD)
    return None


class HotelMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.hotel = request.role = None
        slug = _named_slug(request)
        if slug and request.user.is_authenticated:
            request.hotel = None if "\0" in slug else Hotel.objects.open_to(request.user).filter(slug=slug).first()
            if request.hotel is None:
                raise Http404
        elif request.path_info.startswith(PATHS_OF_THE_LAST_HOTEL):
            request.hotel = last_used_hotel(request)
        if request.hotel is None:
            return self.get_response(request)

        request.role = request.hotel.role_of(request.user)
        if request.session.get(SESSION_KEY) != request.hotel.pk and not request.htmx:
            request.session[SESSION_KEY] = request.hotel.pk
        if request.method == "GET" and HOTEL_FIELD in request.GET:
            query = request.GET.copy()
            del query[HOTEL_FIELD]
            return HttpResponseRedirect(f"{request.path}?{query.urlencode()}" if query else request.path)
        with hotel_scope(request.hotel):
            response = self.get_response(request)
        # Kitchens share their screens: Back must not show a hotel's pages after logging out.
        add_never_cache_headers(response)
        return response

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> None:
        role = getattr(view, "required_role", None)
        if role is not None:
            require_role(request, role)
            kwargs.pop("hotel", None)
        elif HOTEL_PATH.match(request.path_info):
            raise ImproperlyConfigured(f"{request.path_info} is a hotel's page and needs @hotel_page.")
