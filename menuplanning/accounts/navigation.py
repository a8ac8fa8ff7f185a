from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.HOTEL, 20, _("Members"), "members:list", Role.MANAGER),
    Link(Section.HOTEL, 50, _("API tokens"), "members:tokens", Role.CHEF),
    Link(Section.HOTEL, 60, _("Audit trail"), "members:audit_trail", Role.MANAGER),
    Link(Section.PLATFORM, 20, _("People"), "admin:auth_user_changelist", None),
]
