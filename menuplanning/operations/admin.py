"""Hotels, for platform admins."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_q import admin as queue_admin

from menuplanning.accounts import members
from menuplanning.hotels.models import Hotel, Membership
from menuplanning.hotels.roles import Role
from menuplanning.hotels.scoped_admin import PlatformAdmin, PlatformPermissions
from menuplanning.hotels.tenancy import hotel_scope
from menuplanning.operations.forms import SETTINGS, HotelSettingsForm, NewHotelForm
from menuplanning.operations.whole_hotel import delete_hotel, tables_of

# Runs keep their own state, so these pages tell nothing, and a schedule could call any function.
admin.site.unregister([queue_admin.Schedule, queue_admin.Success, queue_admin.Failure, queue_admin.OrmQ])


class NewMemberInline(PlatformPermissions, admin.TabularInline[Membership, Hotel]):
    """Adds an existing account. Roles are changed, and members removed, on the hotel's own Members page."""

    model = Membership
    autocomplete_fields = ["user"]
    extra = 0
    can_delete = False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Hotel)
class HotelsAdmin(PlatformAdmin):
    list_display = ["name", "slug", "currency", "time_zone", "member_count", "way_in"]
    search_fields = ["name", "slug"]
    prepopulated_fields = {"slug": ["name"]}
    actions = None
    view_on_site = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Hotel]:
        return Hotel.objects.annotate(member_count=Count("memberships")).order_by("name")

    @admin.display(description=_("members"), ordering="member_count")
    def member_count(self, hotel: Any) -> int:
        return int(hotel.member_count)

    @admin.display(description=_("pages"))
    def way_in(self, hotel: Hotel) -> str:
        return format_html('<a href="{}">{}</a>', hotel.get_absolute_url(), _("Open"))

    def get_fieldsets(self, request: HttpRequest, obj: Hotel | None = None) -> Any:
        hotel = (None, {"fields": ["name", "slug", *SETTINGS[1:]]})
        manager = (_("First manager"), {"fields": ["manager", "manager_email", "manager_password"]})
        return [hotel] if obj else [hotel, manager]

    def get_form(self, request: HttpRequest, obj: Hotel | None = None, change: bool = False, **kwargs: Any) -> Any:
        return super().get_form(request, obj, change, form=HotelSettingsForm if obj else NewHotelForm, **kwargs)

    def get_inlines(self, request: HttpRequest, obj: Hotel | None) -> Any:
        return [NewMemberInline] if obj else []

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        with hotel_scope(form.instance):
            if not change:
                members.add_member(form.save_manager(), Role.MANAGER, by=request.user)
            for formset in formsets:
                for membership in formset.save(commit=False):
                    members.add_member(membership.user, membership.role, by=request.user)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts only: a list of a hotel's rows would run to many thousands."""
        hotel = objs[0]
        tables = (rows for rows in tables_of(hotel) if not rows.model._meta.auto_created)
        counts = {rows.model._meta.verbose_name_plural: count for rows in tables if (count := rows.count())}
        return [str(hotel), str(_("The accounts that belong to no other hotel"))], counts, set(), []

    def delete_model(self, request: Any, obj: Hotel) -> None:
        delete_hotel(obj, by=request.user)
