"""The words that a hotel sorts its dishes by."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models.naming import Coded

LONGEST_GAP_DAYS = 84
gap_validators = [MinValueValidator(1), MaxValueValidator(LONGEST_GAP_DAYS)]


class Term(Coded):
    position = models.PositiveSmallIntegerField(_("position"), default=100)

    class Meta(Coded.Meta):
        abstract = True
        ordering = ["position", "name"]


class Meal(Term):
    class Meta(Term.Meta):
        verbose_name = _("meal")
        verbose_name_plural = _("meals")


class Course(Term):
    usual_gap = models.PositiveSmallIntegerField(
        _("usual days between repeats"),
        default=1,
        validators=gap_validators,
        help_text=_("A new dish of this course starts with it."),
    )
    on_request = models.BooleanField(
        _("only where targets ask for it"),
        default=False,
        help_text=_("Keeps drinks or a grill out of the meals that have no rule for them."),
    )

    class Meta(Term.Meta):
        verbose_name = _("course")
        verbose_name_plural = _("courses")


class FoodGroup(Term):
    class Meta(Term.Meta):
        verbose_name = _("food group")
        verbose_name_plural = _("food groups")


class Tag(Coded):
    """The hotel's own word for some dishes, such as Italian. Themes ask for dishes by it."""

    class Meta(Coded.Meta):
        verbose_name = _("tag")
        verbose_name_plural = _("tags")


class Family(Coded):
    """Dishes so alike that a guest would call them a repeat."""

    min_gap = models.PositiveSmallIntegerField(
        _("days between repeats"), default=1, validators=gap_validators, help_text=_("1 allows one every day.")
    )
    max_per_meal = models.PositiveSmallIntegerField(_("most in a meal"), default=1, null=True, blank=True)
    max_per_day = models.PositiveSmallIntegerField(_("most in a day"), default=1, null=True, blank=True)

    class Meta(Coded.Meta):
        verbose_name = _("dish family")
        verbose_name_plural = _("dish families")
