from django.contrib.auth.views import PasswordResetCompleteView, PasswordResetDoneView
from django.urls import path

from menuplanning.accounts.views import joining, logging_in, profile

app_name = "accounts"
urlpatterns = [
    path("login/code/", logging_in.second_step, name="second_step"),
    path("join/<slug:secret>/", joining.join, name="join"),
    path("password/", logging_in.ForgottenPasswordView.as_view(), name="forgotten_password"),
    path("password/sent/", PasswordResetDoneView.as_view(template_name="accounts/reset_sent.html"), name="reset_sent"),
    path(
        "password/set/", PasswordResetCompleteView.as_view(template_name="accounts/reset_done.html"), name="reset_done"
    ),
    path("password/<slug:uidb64>/<slug:token>/", logging_in.NewPasswordView.as_view(), name="reset"),
    path(
        "password/<int:manager>/<slug:uidb64>/<slug:token>/",
        logging_in.HandedOverResetView.as_view(),
        name="handed_over_reset",
    ),
    path("account/", profile.profile, name="profile"),
    path("account/password/", profile.ChangePasswordView.as_view(), name="change_password"),
    path("account/two-step/", profile.two_step_login, name="two_step"),
]
