from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _


class HotelAdminSite(admin.AdminSite):
    """The admin, opened by a role in the current hotel and not by Django's staff flag."""

    site_title = site_header = _("Menu planning")
    index_title = _("All data")
    enable_nav_sidebar = False

    def get_urls(self) -> list[Any]:
        # "View on site" finds any hotel's row by its id, and passwords are changed under Your account.
        unwanted = {"view_on_site", "password_change", "password_change_done"}
        return [url for url in super().get_urls() if getattr(url, "name", None) not in unwanted]

    def has_permission(self, request: HttpRequest) -> bool:
        # The site is made before the models load.
        from menuplanning.hotels.access import has_role
        from menuplanning.hotels.roles import Role

        return request.user.is_active and (request.user.is_superuser or has_role(request, Role.CHEF))

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """Send people to the one login page, with its lock-out and second step."""
        if not request.user.is_authenticated:
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")
