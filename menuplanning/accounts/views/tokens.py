"""Members make their own API tokens; a manager sees and revokes everybody's."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from menuplanning.accounts.forms import TokenForm
from menuplanning.accounts.models import ApiToken
from menuplanning.accounts.tokens import issue_token, revoke_token
from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse


def _visible(request: HotelRequest) -> QuerySet[ApiToken]:
    tokens = ApiToken.objects.select_related("user")
    return tokens if has_role(request, Role.MANAGER) else tokens.filter(user=request.user)


@hotel_page(Role.STAFF)
def token_list(request: HotelRequest) -> HttpResponse:
    form = TokenForm(request.POST or None)
    if form.is_valid():
        context = {
            "title": form.cleaned_data["name"],
            "advice": _("Send it in the header “Authorization: Token …”. It can do what you can, in this hotel alone."),
            "secret": issue_token(request.user, form.cleaned_data["name"]),
            "back": hotel_reverse("members:tokens"),
        }
        return render(request, "accounts/shown_once.html", context)
    return render(request, "accounts/tokens.html", {"form": form, "tokens": _visible(request)})


@hotel_page(Role.STAFF)
@require_POST
def revoke(request: HotelRequest, pk: int) -> HttpResponse:
    revoke_token(get_object_or_404(_visible(request), pk=pk), by=request.user)
    messages.success(request, _("The token no longer works."))
    return redirect(hotel_reverse("members:tokens"))
