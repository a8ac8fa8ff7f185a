from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.CATALOGUE, 50, _("Import"), "admin:importing_upload_changelist", Role.CHEF),
    Link(Section.PLATFORM, 35, _("Import food tables"), "admin:importing_libraryupload_changelist", None),
]
