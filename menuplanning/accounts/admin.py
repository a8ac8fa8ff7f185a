"""People, for platform admins. Rights come from roles, so Django's groups and permissions are not shown."""

from typing import Any

from axes.utils import reset as unlock
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_static import admin as otp_static_admin
from django_otp.plugins.otp_totp import admin as otp_totp_admin

from menuplanning.accounts import two_step
from menuplanning.hotels.scoped_admin import PlatformPermissions

# The devices' own admin pages show people's secret keys.
admin.site.unregister([Group, User, otp_static_admin.StaticDevice, otp_totp_admin.TOTPDevice])


@admin.register(User)
class UserAdmin(PlatformPermissions, auth_admin.UserAdmin[User]):
    list_display = ["username", "first_name", "email", "hotels", "is_active"]
    list_filter = ()
    fieldsets = [(None, {"fields": ["username", "password", "first_name", "email", "is_active", "is_superuser"]})]
    actions = ["end_lock_out", "turn_off_two_step"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("memberships__hotel")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        return super().changelist_view(request, {"title": _("People"), **(extra_context or {})})

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "is_superuser":
            kwargs |= {"label": _("Platform admin"), "help_text": _("Manages every hotel, and all people.")}
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    @admin.display(description=_("hotels"))
    def hotels(self, user: User) -> str:
        if user.is_superuser:
            return str(_("All, as platform admin"))
        return ", ".join(f"{each.hotel} ({each.get_role_display()})" for each in user.memberships.all())

    @admin.action(description=_("End the lock-out after failed logins"))
    def end_lock_out(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            unlock(username=user.username)
        self.message_user(request, _("They can try to log in again."))

    @admin.action(description=_("Turn off two-step login"))
    def turn_off_two_step(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            two_step.turn_off(user)
        self.message_user(request, _("They now log in with their password alone."))
