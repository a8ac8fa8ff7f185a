from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from foods.health import PRICES_STAY_FRESH, check_health
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.roles import Role


@hotel_page(Role.CHEF)
@require_GET
def health(request: HotelRequest) -> HttpResponse:
    return render(request, "foods/health.html", {"health": check_health(), "fresh_days": PRICES_STAY_FRESH.days})
