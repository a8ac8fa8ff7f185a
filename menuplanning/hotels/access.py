"""How a page says which role it needs. `HotelMiddleware` enforces it, and refuses pages that say nothing."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role

View = TypeVar("View", bound=Callable[..., Any])


class HotelRequest(HttpRequest):
    """A request that `HotelMiddleware` has let in."""

    user: User
    hotel: Hotel
    role: Role
    htmx: HtmxDetails


def hotel_page(role: Role) -> Callable[[View], View]:
    """Open a view under /h/<slug>/ to a role and those above it. The view is not passed the slug."""

    def mark(view: View) -> View:
        view.required_role = role  # type: ignore[attr-defined]
        return view

    return mark


def has_role(request: HttpRequest, role: Role) -> bool:
    held: Role | None = getattr(request, "role", None)
    return held is not None and held.includes(role)


def require_role(request: HttpRequest, role: Role) -> None:
    if not has_role(request, role):
        raise PermissionDenied
