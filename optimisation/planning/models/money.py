from django.db import models
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned
from optimisation.planning.business.ranges import Range
from optimisation.publishing.models import Board


class MoneyRange(HotelOwned):
    low = models.DecimalField(max_digits=14, decimal_places=2)
    high = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.amount)

    @property
    def amount(self) -> Range:
        return Range(self.low, (self.low + self.high) / 2, self.high)


class Revenue(MoneyRange):
    """What a guest on one board pays for a day's food."""

    board = models.OneToOneField(Board, models.CASCADE, related_name="+")

    class Meta:
        verbose_name = _("revenue per guest")
        verbose_name_plural = _("revenues per guest")


class FixedCosts(MoneyRange):
    """What the kitchen costs a day, however many guests come."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["hotel"], name="one_fixed_cost_per_hotel")]
        verbose_name = _("fixed costs")
        verbose_name_plural = _("fixed costs")
