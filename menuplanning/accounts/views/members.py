"""A manager's pages on the hotel's people."""

import logging

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.core.mail import send_mail
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from menuplanning.accounts import members
from menuplanning.accounts.forms import InvitationForm, RoleForm
from menuplanning.accounts.models import AuditEntry, Invitation
from menuplanning.accounts.reset_links import reset_path
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import show_refusal
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse

logger = logging.getLogger(__name__)
AUDIT_ENTRIES_A_PAGE = 50


@hotel_page(Role.MANAGER)
def member_list(request: HotelRequest) -> HttpResponse:
    form = InvitationForm(request.POST or None)
    if form.is_valid():
        secret = members.invite(**form.cleaned_data, by=request.user)
        link = request.build_absolute_uri(reverse("accounts:join", args=[secret]))
        if form.cleaned_data["email"] and settings.MAIL_IS_SET_UP:
            _mail_invitation(request, form.cleaned_data["email"], link)
        title = _("Invitation for %(name)s") % {"name": form.cleaned_data["name"]}
        return _show_link(request, title, _("Hand this link over. It works once, within 7 days."), link)
    context = {
        "form": form,
        "roles": Role.choices,
        "memberships": request.hotel.memberships.select_related("user").order_by("user__username"),
        "invitations": Invitation.objects.filter(expires_at__gt=timezone.now()),
    }
    return render(request, "accounts/members.html", context)


def _mail_invitation(request: HotelRequest, address: str, link: str) -> None:
    subject = " ".join((_("Join %(hotel)s") % {"hotel": request.hotel}).split())
    text = render_to_string("accounts/invitation_mail.txt", {"hotel": request.hotel, "link": link, "by": request.user})
    try:
        send_mail(subject, text, None, [address])
    except OSError:
        logger.exception("An invitation could not be mailed")
        messages.warning(request, _("The e-mail could not be sent."))
    else:
        messages.success(request, _("The link was also sent to %(address)s.") % {"address": address})


def _show_link(request: HotelRequest, title: str, advice: str, link: str) -> HttpResponse:
    context = {"title": title, "advice": advice, "secret": link, "back": hotel_reverse("members:list")}
    return render(request, "accounts/shown_once.html", context)


@hotel_page(Role.MANAGER)
@require_POST
def change_member(request: HotelRequest, pk: int, action: str) -> HttpResponse:
    membership = get_object_or_404(request.hotel.memberships, pk=pk)
    name = {"name": membership.user}
    try:
        if action == "reset":
            link = request.build_absolute_uri(reset_path(membership, by=request.user))
            advice = _("Hand this link over. It works once, within a day.")
            return _show_link(request, _("New password for %(name)s") % name, advice, link)
        if action == "remove":
            members.remove_member(membership, by=request.user)
            messages.success(request, _("%(name)s is removed and logged out.") % name)
        else:
            form = RoleForm(request.POST)
            if not form.is_valid():
                raise BadRequest
            members.change_role(membership, form.cleaned_data["role"], by=request.user)
            messages.success(request, _("The role of %(name)s is changed.") % name)
    except ValidationError as error:
        show_refusal(request, error)
    return redirect(hotel_reverse("members:list"))


@hotel_page(Role.MANAGER)
@require_POST
def withdraw_invitation(request: HotelRequest, pk: int) -> HttpResponse:
    members.withdraw_invitation(get_object_or_404(Invitation, pk=pk), by=request.user)
    return redirect(hotel_reverse("members:list"))


@hotel_page(Role.MANAGER)
@require_GET
def audit_trail(request: HotelRequest) -> HttpResponse:
    page = Paginator(AuditEntry.objects.all(), AUDIT_ENTRIES_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "accounts/audit_trail.html", {"page": page})
