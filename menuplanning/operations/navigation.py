from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.HOTEL, 10, _("Settings"), "hotel:settings", Role.MANAGER),
    Link(Section.PLATFORM, 10, _("Hotels"), "admin:hotels_hotel_changelist", None),
]
