from django.conf import settings
from django.contrib.sessions.base_session import AbstractBaseSession
from django.db import models
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import HotelOwned


class Session(AbstractBaseSession):
    """A session that knows whose it is, so that it can be ended."""

    account_id = models.BigIntegerField(null=True, db_index=True)


class Invitation(HotelOwned):
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.STAFF)
    name = models.CharField(_("who it is for"), max_length=120)
    email = models.EmailField(_("e-mail"), blank=True)
    secret_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", editable=False)
    expires_at = models.DateTimeField(editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class ApiToken(HotelOwned):
    """Acts as its user, with that user's role, in this hotel alone."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", editable=False)
    name = models.CharField(_("name"), max_length=120, help_text=_("What will use it, such as “Purchasing system”."))
    secret_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name


class AuditEntry(HotelOwned):
    at = models.DateTimeField(auto_now_add=True)
    action = models.CharField(max_length=40)
    summary = models.TextField()
    # A name and not a link, so that the entry outlives the account.
    by = models.CharField(max_length=150, blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.summary
