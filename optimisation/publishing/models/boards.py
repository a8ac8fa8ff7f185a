from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models import Meal
from foods.models.terms import Term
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
