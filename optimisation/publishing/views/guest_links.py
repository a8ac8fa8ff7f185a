"""Making, printing and revoking guest links."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.publishing.guest_links import create_link, qr_image, revoke_link
from optimisation.publishing.models import GuestLink
from optimisation.publishing.paper.labels import qr_card_pdf
from optimisation.publishing.views.files import send


class LinkForm(forms.ModelForm[GuestLink]):
    class Meta:
        model = GuestLink
        fields = ["place", "kind", "targets"]
        help_texts = {"targets": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        targets: Any = self.fields["targets"]
        targets.empty_label = capfirst(_("the main menu"))


def _address(request: HotelRequest, link: GuestLink) -> str:
    return request.build_absolute_uri(settings.PUBLIC_URL + link.get_absolute_url())


@require_http_methods(["GET", "HEAD", "POST"])
@hotel_page(Role.MANAGER)
def links(request: HotelRequest) -> HttpResponse:
    form = LinkForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        create_link(by=request.user, **form.cleaned_data)
        return redirect(request.path)
    live = [
        (link, _address(request, link)) for link in GuestLink.objects.filter(revoked_at=None).select_related("targets")
    ]
    local = not settings.PUBLIC_URL and request.get_host().startswith(("localhost", "127.", "[::1]"))
    return render(request, "publishing/links.html", {"form": form, "links": live, "only_local": local})


@require_safe
@hotel_page(Role.MANAGER)
def qr_code(request: HotelRequest, pk: int) -> HttpResponse:
    address = _address(request, get_object_or_404(GuestLink, pk=pk, revoked_at=None))
    if "format" in request.GET:
        return send(request, "menu-qr-code", lambda: qr_card_pdf(address))
    return HttpResponse(qr_image(address), content_type="image/svg+xml")


@require_POST
@hotel_page(Role.MANAGER)
def revoke(request: HotelRequest, pk: int) -> HttpResponse:
    revoke_link(get_object_or_404(GuestLink, pk=pk), by=request.user)
    messages.success(request, _("The link and its QR code no longer work."))
    return redirect(hotel_reverse("publishing:links"))
