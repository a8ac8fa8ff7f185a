"""Accepting an invitation, with an account or by making one."""

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from menuplanning.accounts import members
from menuplanning.accounts.forms import NewAccountForm
from menuplanning.accounts.views.logging_in import BACKEND
from menuplanning.hotels.pages import show_refusal


@login_not_required
@never_cache
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = members.open_invitation(secret)
    if invitation is None:
        return render(request, "accounts/join.html", status=404)
    form = NewAccountForm(request.POST or None, initial={"email": invitation.email})
    if request.method == "POST" and (request.user.is_authenticated or form.is_valid()):
        try:
            with transaction.atomic():
                user = request.user if request.user.is_authenticated else form.save()
                members.accept(invitation, user)
        except ValidationError as error:
            show_refusal(request, error)
        else:
            login(request, user, BACKEND)
            return redirect(invitation.hotel)
    return render(request, "accounts/join.html", {"invitation": invitation, "form": form})
