"""A person's own account."""

from base64 import b32encode

import segno
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from menuplanning.accounts import two_step
from menuplanning.accounts.forms import ConfirmedByPassword, ProfileForm, TurnOnTwoStepForm
from menuplanning.accounts.sessions import end_sessions
from menuplanning.hotels.access import HotelRequest


def profile(request: HotelRequest) -> HttpResponse:
    user = request.user
    form = ProfileForm(user, request.POST or None, initial={"first_name": user.first_name, "email": user.email})
    if form.is_valid():
        user.first_name, user.email = form.cleaned_data["first_name"], form.cleaned_data["email"]
        user.save(update_fields=["first_name", "email"])
        messages.success(request, _("Your details are saved."))
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form, "two_step_is_on": two_step.is_on(user)})


class ChangePasswordView(SuccessMessageMixin, auth_views.PasswordChangeView):
    template_name = "accounts/change_password.html"
    success_url = reverse_lazy("accounts:profile")
    success_message = _("Your password is changed.")


@never_cache
def two_step_login(request: HotelRequest) -> HttpResponse:
    return _turn_off(request) if two_step.is_on(request.user) else _turn_on(request)


def _turn_on(request: HotelRequest) -> HttpResponse:
    device = two_step.pending_device(request.user)
    form = TurnOnTwoStepForm(request.user, request.POST or None)
    if form.is_valid():
        if device.verify_token("".join(form.cleaned_data["code"].split())):
            codes = two_step.turn_on(device)
            end_sessions(request.user.pk, keep=request.session.session_key)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
        form.add_error("code", _("That code is not right. Wait a moment, then try a fresh one."))
    picture = segno.make_qr(device.config_url).svg_data_uri(scale=4, light="white")
    context = {"form": form, "picture": picture, "key": b32encode(device.bin_key).decode()}
    return render(request, "accounts/two_step_on.html", context)


def _turn_off(request: HotelRequest) -> HttpResponse:
    form = ConfirmedByPassword(request.user, request.POST or None)
    if form.is_valid():
        two_step.turn_off(request.user)
        messages.success(request, _("Two-step login is off."))
        return redirect("accounts:profile")
    return render(request, "accounts/two_step_off.html", {"form": form})
