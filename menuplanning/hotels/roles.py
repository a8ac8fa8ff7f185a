from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """What a member may do in a hotel. Each role includes those above it; a platform admin is a superuser."""

    STAFF = "staff", _("Staff")
    CHEF = "chef", _("Chef")
    MANAGER = "manager", _("Manager")

    def includes(self, other: "Role") -> bool:
        return Role.values.index(self) >= Role.values.index(other)
