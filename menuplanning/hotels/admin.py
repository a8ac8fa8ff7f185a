from django.contrib import admin

from menuplanning.hotels.models import Hotel
from menuplanning.hotels.scoped_admin import PlatformAdmin

admin.site.register(Hotel, PlatformAdmin)
