"""Following a run's advice with one click."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import show_refusal
from menuplanning.hotels.roles import Role
from optimisation.planning.advice import follow_advice
from optimisation.planning.models import Run


@hotel_page(Role.MANAGER)
@require_POST
def follow(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    try:
        again = follow_advice(run, request.POST.get("way", ""), by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(run)
    if not messages.get_messages(request):
        messages.success(request, _("The change is saved, and the history shows it."))
    return redirect(again)
