import datetime
from collections.abc import Collection
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from babel import Locale, UnknownLocaleError
from babel.numbers import is_currency
from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.roles import Role


@cache
def time_zone_names() -> list[str]:
    return sorted(available_timezones())


def validate_time_zone(name: str) -> None:
    if name not in time_zone_names():
        raise ValidationError(_("“%(name)s” is no time zone. An example is Europe/Athens."), params={"name": name})


def validate_currency(code: str) -> None:
    if not is_currency(code):
        raise ValidationError(_("“%(code)s” is no currency code. Examples are EUR and USD."), params={"code": code})


def validate_locale(code: str) -> None:
    try:
        Locale.parse(code)
    except (ValueError, UnknownLocaleError):
        raise ValidationError(
            _("“%(code)s” is no locale. Examples are en_GB and el_GR."), params={"code": code}
        ) from None


class HotelQuerySet(models.QuerySet["Hotel"]):
    def open_to(self, user: User | AnonymousUser) -> "HotelQuerySet":
        if not user.is_authenticated or not user.is_active:
            return self.none()
        return self.all() if user.is_superuser else self.filter(memberships__user=user)


class Hotel(models.Model):
    class AllergenList(models.TextChoices):
        EU = "eu", _("The EU's 14")
        US = "us", _("The US's 9")

    class Paper(models.TextChoices):
        A4 = "a4", "A4"
        LETTER = "letter", "Letter"

    name = models.CharField(_("name"), max_length=120)
    slug = models.SlugField(_("short name"), unique=True, help_text=_("Part of the hotel's web addresses."))
    currency = models.CharField(
        _("currency"),
        max_length=3,
        default="EUR",
        validators=[validate_currency],
        help_text=_("Changing it converts nothing: prices, goals and past costs keep their figures."),
    )
    time_zone = models.CharField(
        _("time zone"), max_length=64, default="Europe/Athens", validators=[validate_time_zone]
    )
    locale = models.CharField(
        _("language and country"),
        max_length=20,
        default="en_GB",
        validators=[validate_locale],
        help_text=_("How numbers, money and dates are written: en_GB is British, en_US American, el_GR Greek."),
    )
    allergen_list = models.CharField(_("allergens to declare"), max_length=2, choices=AllergenList, default="eu")
    paper = models.CharField(_("paper size"), max_length=6, choices=Paper, default="a4")

    objects = HotelQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        verbose_name = _("hotel")
        verbose_name_plural = _("hotels")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("home", args=[self.slug])

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        # People write usd and en-GB.
        self.currency, self.locale = self.currency.upper(), self.locale.replace("-", "_")
        super().clean_fields(exclude)

    def today(self) -> datetime.date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))

    def role_of(self, user: User | AnonymousUser) -> Role | None:
        if not user.is_authenticated or not user.is_active:
            return None
        if user.is_superuser:
            return Role.MANAGER
        role = self.memberships.filter(user=user).values_list("role", flat=True).first()
        return Role(role) if role else None


class Membership(models.Model):
    """Not scoped, since it is what decides the scope. Reach it through `hotel.memberships` or `user.memberships`."""

    hotel = models.ForeignKey(Hotel, models.CASCADE, related_name="memberships", verbose_name=_("hotel"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships", verbose_name=_("user")
    )
    role = models.CharField(_("role"), max_length=10, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hotel", "user"], name="one_role_per_hotel")]
        verbose_name = _("member")
        verbose_name_plural = _("members")

    def __str__(self) -> str:
        return f"{self.user} ({self.get_role_display()})"
