from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from foods.admin.sections import SectionedAdmin
from menuplanning.hotels.roles import Role
from menuplanning.hotels.scoped_admin import HotelAdmin
from optimisation.publishing.models import Board


@admin.register(Board)
class BoardAdmin(SectionedAdmin, HotelAdmin):
    change_role = Role.MANAGER
    introduction = _("A board says which meals its guests come to. Kitchen sheets and purchasing count guests by it.")
    list_display = ["name", "code", "usual_guests", "targets"]
    list_select_related = ["targets"]
    fields = [("name", "code"), "meals", ("usual_guests", "position"), "targets"]
