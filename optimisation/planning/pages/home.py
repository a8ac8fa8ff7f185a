from django.http import HttpResponse
from django.shortcuts import render

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.roles import Role


@hotel_page(Role.STAFF)
def home(request: HotelRequest) -> HttpResponse:
    return render(request, "base.html")
