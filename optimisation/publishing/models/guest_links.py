import secrets

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned
from optimisation.targets.models import Targets


def new_token() -> str:
    return secrets.token_urlsafe(24)


class GuestLink(HotelOwned):
    """Whoever has the token may read the menu. It is kept in clear because its QR code is printed again and again."""

    class Kind(models.TextChoices):
        PAGE = "page", _("Menu page")
        FEED = "feed", _("Calendar feed")

    kind = models.CharField(_("kind"), max_length=4, choices=Kind, default="page")
    place = models.CharField(
        _("where it is used"), max_length=120, help_text=_("Such as “Restaurant tables”. Guests do not see this.")
    )
    targets = models.ForeignKey(
        Targets,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("shows the menu for"),
        help_text=_("Blank: the hotel's main menu."),
    )
    token = models.CharField(max_length=64, unique=True, default=new_token, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("guest link")
        verbose_name_plural = _("guest links")

    def __str__(self) -> str:
        return self.place

    def get_absolute_url(self) -> str:
        return reverse(f"guests:{self.kind}", args=[self.token])
