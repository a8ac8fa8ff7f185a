"""Base classes for the admin of a hotel's own data, and of what only platform admins may touch."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.text import capfirst

from menuplanning.hotels.access import has_role
from menuplanning.hotels.roles import Role


class RolePermissions:
    """Permissions by role. The scoped managers narrow lists, drop-downs and filters to the current hotel."""

    view_role = Role.CHEF
    change_role = Role.CHEF

    def has_module_permission(self, request: HttpRequest) -> bool:
        return has_role(request, self.view_role)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.view_role)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.change_role)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.change_role)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request, self.change_role)


class _Admin(admin.ModelAdmin[Any]):
    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        # PostgreSQL answers a NUL in a filter with an error, where SQLite finds nothing.
        return "\0" not in value and super().lookup_allowed(lookup, value, request)


class HotelAdmin(RolePermissions, _Admin):
    view_on_site = False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        # Menus, sheets and the API know a row by its code, so it cannot change.
        fixed = ["code"] if obj is not None and hasattr(obj, "code") else []
        return [*super().get_readonly_fields(request, obj), *fixed]

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        try:
            return super().get_changelist_instance(request)
        except (ValueError, OverflowError) as error:
            # A filter such as the year 99999 fails only once its query is built.
            raise IncorrectLookupParameters(error) from error

    def log_addition(self, *args: Any, **kwargs: Any) -> Any:
        """Django's log is shared by all hotels and would outlive this one, so nothing goes there."""

    log_change = log_deletions = log_addition


class HotelInline(RolePermissions, admin.TabularInline[Any, Any]):
    extra = 0


class PlatformPermissions:
    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        # Django looks the row up before it checks the permission, which would tell anyone what exists.
        if not request.user.is_superuser:
            raise PermissionDenied
        return super().get_object(request, *args, **kwargs)  # type: ignore[misc]

    def changelist_view(self: Any, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        context = {"title": capfirst(self.opts.verbose_name_plural), **(extra_context or {})}
        return super().changelist_view(request, context)  # type: ignore[misc]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission


class PlatformAdmin(PlatformPermissions, _Admin):
    pass
