from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned
from optimisation.publishing.models.boards import MOST_GUESTS, Board


class Covers(HotelOwned):
    """The guests expected on one board on one day."""

    date = models.DateField(_("date"))
    board = models.ForeignKey(Board, models.CASCADE, related_name="covers", verbose_name=_("board"))
    guests = models.PositiveIntegerField(_("guests"), validators=[MaxValueValidator(MOST_GUESTS)])

    class Meta:
        app_label = "publishing"  # Its table and its migrations are that app's.
        ordering = ["date", "board_id"]
        constraints = [models.UniqueConstraint(fields=["hotel", "date", "board"], name="one_count_per_board")]
        verbose_name = _("covers")
        verbose_name_plural = _("covers")

    def __str__(self) -> str:
        return f"{self.date}, {self.board}: {self.guests}"
