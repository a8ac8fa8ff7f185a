from django.contrib import admin

from menuplanning.hotels.roles import Role
from menuplanning.hotels.scoped_admin import HotelAdmin
from optimisation.targets.models import Targets

admin.site.register(Targets, HotelAdmin, change_role=Role.MANAGER)
