from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [Link(Section.PLANNING, 20, _("Menus"), "menus:list", Role.CHEF)]
