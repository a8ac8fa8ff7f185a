from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.SERVICE, 10, _("Today"), "publishing:today", Role.STAFF),
    Link(Section.SERVICE, 15, _("Tomorrow"), "publishing:tomorrow", Role.STAFF),
    Link(Section.SERVICE, 20, _("Week"), "publishing:week", Role.STAFF),
    Link(Section.SERVICE, 30, _("Guest's diet"), "publishing:diet", Role.STAFF),
    Link(Section.SERVICE, 70, _("Published"), "publishing:list", Role.STAFF),
    Link(Section.HOTEL, 35, _("Boards"), "admin:publishing_board_changelist", Role.MANAGER),
    Link(Section.HOTEL, 40, _("Guest links"), "publishing:links", Role.MANAGER),
]
