from collections.abc import Mapping
from decimal import Decimal

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned

above_zero = MinValueValidator(Decimal("0.0001"), message=_("This must be more than zero."))
not_negative = MinValueValidator(0)
# Sheets list codes in one cell, with | between them.
validate_code = RegexValidator(r"[|\x00-\x1f]", _("A code cannot hold “|” or a line break."), inverse_match=True)


def name_in_active_language(name: str, names: Mapping[str, str]) -> str:
    return names.get((get_language() or "").partition("-")[0]) or name


class Named(models.Model):
    name = models.CharField(_("name"), max_length=200)
    names = models.JSONField(_("names in other languages"), default=dict, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def local_name(self) -> str:
        return name_in_active_language(self.name, self.names)


class Coded(HotelOwned, Named):
    """A hotel's row that sheets, menus and the API know by its code."""

    code = models.CharField(_("code"), max_length=64, validators=[validate_code])

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["hotel", "code"],
                name="%(app_label)s_%(class)s_code",
                violation_error_message=_("This code is already in use."),
            )
        ]
