import datetime
from decimal import Decimal

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models import Dish
from menuplanning.hotels.tenancy import HotelOwned, hotel_reverse
from optimisation.engine import problem as engine
from optimisation.engine.reading import parse_menu
from optimisation.menus.holds import Holds
from optimisation.menus.models.frozen import FrozenProblem
from optimisation.targets.models import Targets


class Menu(HotelOwned):
    """A draft. Only `optimisation.menus.storing` writes its content and what follows from it."""

    name = models.CharField(_("name"), max_length=200)
    targets = models.ForeignKey(Targets, models.RESTRICT, related_name="menus", verbose_name=_("targets"))
    frozen = models.ForeignKey(FrozenProblem, models.RESTRICT, related_name="menus", editable=False)
    start_date = models.DateField(_("first day"))
    days = models.PositiveSmallIntegerField(_("days"), editable=False)
    days_served = models.PositiveSmallIntegerField(default=0, editable=False)  # those with at least one dish
    content = models.JSONField(editable=False)  # the engine's menu file: days and choices, by code
    # The share of guests who take each choice, by `choice_key`.
    take_up = models.JSONField(default=dict, editable=False)
    locks_and_bans = models.JSONField(default=dict, editable=False)
    # Counts the changes, so that nobody overwrites one that they have not seen.
    revision = models.PositiveIntegerField(default=1, editable=False)
    # The checker's verdict on this content.
    valid = models.BooleanField(_("keeps every rule"), default=False, editable=False)
    faults = models.JSONField(default=list, editable=False)
    # Over all days, with the choices at their take-up; `choices_cost` is what they add.
    total_cost = models.DecimalField(_("cost per guest"), max_digits=16, decimal_places=4, null=True, editable=False)
    choices_cost = models.DecimalField(max_digits=16, decimal_places=4, null=True, editable=False)
    # The many menus of a study stay out of the list until someone keeps one.
    listed = models.BooleanField(default=True, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", editable=False
    )
    created_at = models.DateTimeField(auto_now_add=True)
    last_change = models.TextField(blank=True, editable=False)
    changed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", editable=False
    )
    changed_at = models.DateTimeField(auto_now=True)

    _parsed: tuple[object, engine.Menu] | None = None

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("menu")
        verbose_name_plural = _("menus")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return hotel_reverse("menus:calendar", self.pk)

    @property
    def plan(self) -> engine.Menu:
        # Parsed once for each `content` object. Storing and reloading replace that object, so this is never stale.
        if self._parsed is None or self._parsed[0] is not self.content:
            self._parsed = self.content, parse_menu(self.content)
        return self._parsed[1]

    @property
    def holds(self) -> Holds:
        return Holds.from_json(self.locks_and_bans)

    @property
    def daily_cost(self) -> Decimal | None:
        return None if self.total_cost is None else self.total_cost / (self.days_served or self.days)

    @property
    def weeks(self) -> int:
        return week_of(self.days)

    def days_of_week(self, week: int) -> range:
        return range(engine.WEEK * (week - 1) + 1, min(engine.WEEK * week, self.days) + 1)

    def date_of(self, day: int) -> datetime.date:
        return self.start_date + datetime.timedelta(day - 1)

    @property
    def end_date(self) -> datetime.date:
        return self.date_of(self.days)


def week_of(day: int) -> int:
    """Weeks run from the menu's first day, whatever weekday that is."""
    return (day - 1) // engine.WEEK + 1


def choice_key(choice: engine.Choice) -> str:
    return f"{choice.day}|{choice.meal}|{choice.dish}|{choice.choice}"


class MenuDish(HotelOwned):
    """Keeps a dish from being deleted while a menu names it."""

    menu = models.ForeignKey(Menu, models.CASCADE, related_name="dishes_used")
    dish = models.ForeignKey(Dish, models.RESTRICT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["menu", "dish"], name="one_row_per_menu_dish")]
        verbose_name = _("dish on a menu")
        verbose_name_plural = _("dishes on menus")

    def __str__(self) -> str:
        return f"{self.menu}: {self.dish}"
