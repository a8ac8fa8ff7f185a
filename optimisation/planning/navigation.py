from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.HOME, 10, _("Home"), "home", Role.CHEF),
    Link(Section.PLANNING, 10, _("Plan"), "planning:plan", Role.CHEF),
    Link(Section.PLANNING, 40, _("Studies"), "planning:studies", Role.CHEF),
    Link(Section.PLANNING, 50, _("Business"), "planning:business", Role.CHEF),
]
