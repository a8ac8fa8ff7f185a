"""Logging in. With two steps, nobody is logged in until the second, so it guards the admin and the API too."""

import time
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from menuplanning.accounts import two_step
from menuplanning.accounts.forms import CodeForm
from menuplanning.accounts.reset_links import HandedOverTokens

BACKEND = "django.contrib.auth.backends.ModelBackend"
FIRST_STEP = "first_step"
FIRST_STEP_SECONDS = 300


class LoginView(auth_views.LoginView):
    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        if not two_step.is_on(user):
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[FIRST_STEP] = {
            "user": user.pk,
            "next": self.get_success_url(),
            "until": time.time() + FIRST_STEP_SECONDS,
        }
        return redirect("accounts:second_step")


@login_not_required
@never_cache
def second_step(request: HttpRequest) -> HttpResponse:
    first = request.session.get(FIRST_STEP)
    user = first and first["until"] > time.time() and User.objects.filter(pk=first["user"], is_active=True).first()
    if not user:
        return redirect("login")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        if two_step.accepts(user, form.cleaned_data["code"]):
            destination = request.session.pop(FIRST_STEP)["next"]
            login(request, user, BACKEND)
            return redirect(destination)
        form.add_error("code", _("That code is not right. Wait a moment, then try a fresh one."))
    return render(request, "accounts/second_step.html", {"form": form})


class ForgottenPasswordView(auth_views.PasswordResetView):
    template_name = "accounts/forgotten_password.html"
    email_template_name = "accounts/reset_mail.txt"
    success_url = reverse_lazy("accounts:reset_sent")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(mail_is_set_up=settings.MAIL_IS_SET_UP, **kwargs)


class NewPasswordView(auth_views.PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    success_url = reverse_lazy("accounts:reset_done")


@method_decorator(login_not_required, name="dispatch")
class HandedOverResetView(NewPasswordView):
    def dispatch(self, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.token_generator = HandedOverTokens(User.objects.filter(pk=kwargs["manager"]).first())
        return super().dispatch(*args, **kwargs)
