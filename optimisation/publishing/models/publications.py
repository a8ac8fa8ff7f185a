import datetime
import uuid
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models import Dish
from menuplanning.hotels.tenancy import HotelOwned, hotel_reverse
from optimisation.menus.models import Menu
from optimisation.publishing.cards import CARD, DAY_PLAN, Card, DayPlan
from optimisation.publishing.versions.snapshot import Snapshot
from optimisation.targets.models import Targets


class Publication(HotelOwned):
    """A menu made known for some dates. Its content is in its versions."""

    name = models.CharField(_("name"), max_length=200)
    targets = models.ForeignKey(Targets, models.RESTRICT, related_name="publications", verbose_name=_("targets"))
    start_date = models.DateField(_("first day"))
    withdrawn_at = models.DateTimeField(null=True, editable=False)
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", editable=False
    )
    withdrawal_reason = models.TextField(blank=True, editable=False)

    class Meta:
        ordering = ["-start_date", "-pk"]
        verbose_name = _("published menu")
        verbose_name_plural = _("published menus")

    def __str__(self) -> str:
        return self.name

    @property
    def latest(self) -> "Version":
        return self.versions.latest("number")

    def get_absolute_url(self) -> str:
        return self.latest.get_absolute_url()


class Version(HotelOwned):
    """What was published at one moment. It never changes."""

    publication = models.ForeignKey(Publication, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField(_("version"))
    name = models.CharField(_("name"), max_length=200)
    draft = models.ForeignKey(Menu, models.SET_NULL, null=True, related_name="published_versions")
    days = models.PositiveSmallIntegerField(_("days"))
    # Past the menu's own last day, it starts again.
    last_date = models.DateField(_("last day"))
    content = models.BinaryField()  # a packed Snapshot
    total_cost = models.DecimalField(_("cost per guest"), max_digits=16, decimal_places=4, null=True)
    # What the checker found, and why the menu was published all the same. Neither is shown to staff.
    faults = models.JSONField(default=list)
    reason = models.TextField(_("reason for breaking the rules"), blank=True)
    note = models.TextField(_("note to staff"), blank=True)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    published_at = models.DateTimeField(auto_now_add=True)

    # Known only as it is published: the days that it takes away by ending sooner than the version before.
    dates_left_without_menu: Sequence[datetime.date] = ()

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["publication", "number"], name="one_version_per_number")]
        verbose_name = _("version of a published menu")
        verbose_name_plural = _("versions of published menus")

    def __str__(self) -> str:
        return f"{self.name} ({self.number})"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A published version never changes. Publish a correction.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return hotel_reverse("publishing:version", self.pk)

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.unpack(bytes(self.content))

    @property
    def start_date(self) -> datetime.date:
        return self.publication.start_date

    @property
    def daily_cost(self) -> Decimal | None:
        return None if self.total_cost is None else self.total_cost / self.days

    @property
    def repeats(self) -> bool:
        return (self.last_date - self.start_date).days >= self.days

    def cards(self) -> dict[str, Card]:
        return {dish.code: dish.card for dish in self.dishes.all()}


class PublishedDish(HotelOwned):
    """A dish as a version describes it, apart from the snapshot so that a day can be read without the rest."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="dishes", db_index=False)
    dish = models.ForeignKey(Dish, models.RESTRICT, related_name="+")
    code = models.CharField(max_length=64)
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "code"], name="one_card_per_dish")]
        verbose_name = _("dish on a published menu")
        verbose_name_plural = _("dishes on published menus")

    def __str__(self) -> str:
        return self.code

    @property
    def card(self) -> Card:
        return CARD.read(self.content)


class ServiceDay(HotelOwned):
    """Which menu is in force on a date. The constraint is what keeps two from being so."""

    targets = models.ForeignKey(Targets, models.RESTRICT, related_name="+")
    date = models.DateField(_("date"))
    version = models.ForeignKey(Version, models.CASCADE, related_name="service_days")
    day = models.PositiveSmallIntegerField()  # of the menu, from 1
    content = models.JSONField()  # that day of the snapshot
    changes = models.JSONField(default=list)  # against what was in force before
    # Dishes whose allergens or diets are known to differ from their cards. See `live_warnings`.
    warnings = models.JSONField(default=dict)
    news = models.JSONField(default=dict)  # a DishNews for each dish that has any
    earlier_notes = models.JSONField(default=list)  # to staff, from the versions that this one corrects
    stale = models.BooleanField(default=False)
    # New with every change, so that a rendered day can be kept under it.
    stamp = models.UUIDField(default=uuid.uuid4)

    class Meta:
        ordering = ["date", "targets_id"]
        constraints = [models.UniqueConstraint(fields=["hotel", "date", "targets"], name="one_menu_in_force")]
        verbose_name = _("day of a published menu")
        verbose_name_plural = _("days of published menus")

    def __str__(self) -> str:
        return self.date.isoformat()

    @cached_property
    def meals(self) -> DayPlan:
        return DAY_PLAN.read(self.content)

    @property
    def notes(self) -> list[str]:
        """To staff, the newest first."""
        return list(dict.fromkeys(filter(None, [self.version.note, *self.earlier_notes])))
