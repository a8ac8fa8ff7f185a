from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.SERVICE, 40, _("Kitchen"), "publishing:kitchen", Role.STAFF),
    Link(Section.SERVICE, 50, _("Purchasing"), "publishing:purchasing", Role.STAFF),
    Link(Section.SERVICE, 60, _("Covers"), "publishing:covers", Role.CHEF),
]
