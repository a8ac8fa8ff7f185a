from django.contrib import admin
from django.db import models
from django.forms import CheckboxSelectMultiple

from menuplanning.hotels.roles import Role
from menuplanning.hotels.scoped_admin import HotelAdmin
from optimisation.menus.publishing.models import Board


@admin.register(Board)
class BoardAdmin(HotelAdmin):
    change_role = Role.MANAGER
    list_display = ["name", "code", "usual_guests", "targets"]
    list_select_related = ["targets"]
    fields = ["code", "name", "meals", "usual_guests", "targets", "position"]
    formfield_overrides = {models.ManyToManyField: {"widget": CheckboxSelectMultiple}}
