from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from menuplanning.hotels.middleware import last_used_hotel
from menuplanning.hotels.models import Hotel


def start(request: HttpRequest) -> HttpResponse:
    hotel = last_used_hotel(request)
    return redirect(hotel) if hotel else redirect("hotels")


def hotels(request: HttpRequest) -> HttpResponse:
    return render(request, "hotels/list.html", {"hotels": Hotel.objects.open_to(request.user)})
