import re
from collections.abc import Mapping
from copy import copy
from decimal import Decimal
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from foods.searching import fold, spelling
from menuplanning.hotels.tenancy import HotelOwned

above_zero = MinValueValidator(Decimal("0.0001"), message=_("This must be more than zero."))
not_negative = MinValueValidator(0)
# Sheets list codes in one cell, with | between them.
validate_code = RegexValidator(r"[|\x00-\x1f]", _("A code cannot hold “|” or a line break."), inverse_match=True)


def validate_names(names: Any) -> None:
    if not isinstance(names, dict):
        raise ValidationError(_("Give a name for each language's code."))
    for language, name in names.items():
        if not re.fullmatch("[a-z]{2,3}", language):
            raise ValidationError(_("“%(code)s” is no language code, such as el or de."), params={"code": language})
        if not isinstance(name, str) or len(name) > 200 or "\0" in name:
            raise ValidationError(
                _("The name in “%(code)s” must be text of up to 200 characters."), params={"code": language}
            )


def name_in_active_language(name: str, names: Mapping[str, str]) -> str:
    return names.get((get_language() or "").partition("-")[0]) or name


class Named(models.Model):
    name = models.CharField(_("name"), max_length=200)
    names = models.JSONField(_("names in other languages"), default=dict, blank=True, validators=[validate_names])

    # As they were read from the database.
    _stored_names: tuple[str | None, Any] = None, None

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        row = super().from_db(*args, **kwargs)
        row._stored_names = vars(row).get("name"), copy(vars(row).get("names"))
        return row

    def drop_outdated_names(self) -> list[str]:
        """Take off, and return, the translations that a renaming left as they were. The history keeps them."""
        name, names = self._stored_names
        if not (name and names and isinstance(self.names, dict)):
            return []
        if fold(spelling(name)) == fold(spelling(self.name or name)):
            return []
        outdated = {language: text for language, text in names.items() if self.names.get(language) == text}
        self.names = {language: text for language, text in self.names.items() if language not in outdated}
        return sorted(outdated.values())

    @property
    def local_name(self) -> str:
        return name_in_active_language(self.name, self.names)

    @property
    def label(self) -> str:
        """What a list of choices calls it."""
        return self.local_name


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
