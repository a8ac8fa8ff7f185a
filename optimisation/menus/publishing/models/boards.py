from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models import Meal
from foods.models.terms import Term
from menuplanning.hotels.tenancy import HotelOwned
from optimisation.targets.models import Targets

MOST_GUESTS = 100_000


class Board(Term):
    """What a guest has booked: the meals that they come to."""

    meals = models.ManyToManyField(Meal, related_name="+", verbose_name=_("meals"))
    targets = models.ForeignKey(
        Targets,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("eats from the menu for"),
        help_text=_("Only for guests with a menu of their own, such as children. Blank: the hotel's main menu."),
    )
    usual_guests = models.PositiveIntegerField(
        _("usual guests"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MOST_GUESTS)],
        help_text=_("Counted on days for which this board has no covers."),
    )

    class Meta(Term.Meta):
        verbose_name = _("board")
        verbose_name_plural = _("boards")


class Covers(HotelOwned):
    """The guests expected on one board on one day."""

    date = models.DateField(_("date"))
    board = models.ForeignKey(Board, models.CASCADE, related_name="covers", verbose_name=_("board"))
    guests = models.PositiveIntegerField(_("guests"), validators=[MaxValueValidator(MOST_GUESTS)])

    class Meta:
        ordering = ["date", "board_id"]
        constraints = [models.UniqueConstraint(fields=["hotel", "date", "board"], name="one_count_per_board")]
        verbose_name = _("covers")
        verbose_name_plural = _("covers")

    def __str__(self) -> str:
        return f"{self.date}, {self.board}: {self.guests}"
