from typing import Any

from django import template
from django.utils.html import format_html

from menuplanning.hotels import formats
from menuplanning.hotels.access import has_role
from menuplanning.hotels.amounts import plain_number
from menuplanning.hotels.middleware import HOTEL_FIELD
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.navigation import admin_reverse, header_for
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_in_scope, hotel_reverse

HOTELS_IN_THE_SWITCHER = 12

register = template.Library()
for write in (formats.money, formats.number, formats.percent, formats.chance, formats.day, formats.moment):
    register.filter(write)
register.filter(plain_number)
register.simple_tag(hotel_reverse, name="hotel_url")
register.simple_tag(admin_reverse, name="admin_url")


@register.filter
def may_act_as(request: Any, role: str) -> bool:
    return has_role(request, Role(role))


@register.simple_tag
def hotel_field() -> str:
    """Ties a form in the admin to the hotel that it was opened under."""
    hotel = hotel_in_scope()
    return format_html('<input type="hidden" name="{}" value="{}">', HOTEL_FIELD, hotel.slug) if hotel else ""


@register.inclusion_tag("hotels/header.html", takes_context=True)
def site_header(context: template.Context) -> dict[str, Any]:
    request = context.get("request")
    if request is None or not hasattr(request, "user") or not request.user.is_authenticated:
        return {"request": request, "csrf_token": context.get("csrf_token")}
    return {
        "request": request,
        "csrf_token": context.get("csrf_token"),
        "user": request.user,
        "hotel": hotel_in_scope(),
        "hotels": Hotel.objects.open_to(request.user)[:HOTELS_IN_THE_SWITCHER],
        "header": header_for(request),
    }
