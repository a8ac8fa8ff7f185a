"""Rules that a kitchen needs beyond the published model."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.diets import Diet
from foods.models import Allergen, Course, Dish, Family, FoodGroup, Meal
from optimisation.targets.models.limits import RangeRule, Rule
from optimisation.targets.models.targets import MOST_WEEKS, Targets, percent_field


def validate_weekdays(weekdays: Any) -> None:
    if not isinstance(weekdays, list) or any(type(day) is not int or not 0 <= day <= 6 for day in weekdays):
        raise ValidationError(_("Weekdays are numbers from 0 (Monday) to 6 (Sunday)."))


class Theme(RangeRule):
    """How many servings of some kind of dish a day has, such as fish on Friday.

    A dish counts if it is in one of the groups, families or dishes, in one of the courses, and suits the diet.
    What is left blank does not narrow.
    """

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="themes")
    name = models.CharField(_("name"), max_length=120)
    weekdays = models.JSONField(
        _("on"), default=list, blank=True, validators=[validate_weekdays], help_text=_("None means every day.")
    )
    meals = models.ManyToManyField(
        Meal, blank=True, related_name="+", verbose_name=_("at"), help_text=_("None means all meals together.")
    )
    groups = models.ManyToManyField(FoodGroup, blank=True, related_name="+", verbose_name=_("dishes of these groups"))
    families = models.ManyToManyField(Family, blank=True, related_name="+", verbose_name=_("or these families"))
    dishes = models.ManyToManyField(Dish, blank=True, related_name="+", verbose_name=_("or these dishes"))
    courses = models.ManyToManyField(Course, blank=True, related_name="+", verbose_name=_("only in these courses"))
    diet = models.CharField(_("only if they are"), max_length=12, choices=Diet, blank=True)
    minimum = models.PositiveSmallIntegerField(_("at least"), null=True, blank=True, default=1)
    maximum = models.PositiveSmallIntegerField(_("at most"), null=True, blank=True)

    class Meta(RangeRule.Meta):
        verbose_name = _("theme")
        verbose_name_plural = _("themes")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        if not self.minimum and self.maximum is None:
            raise ValidationError({"minimum": _("Give a least or a most number of dishes.")})


class ChoiceRule(Rule):
    """At every main meal, the dish of a course suits some guests or carries a choice that does."""

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="choice_rules")
    name = models.CharField(_("name"), max_length=120)
    course = models.ForeignKey(Course, models.RESTRICT, related_name="+", verbose_name=_("course"))
    diet = models.CharField(_("diet"), max_length=12, choices=Diet, blank=True)
    free_from = models.ManyToManyField(Allergen, blank=True, related_name="+", verbose_name=_("free from"))
    take_up_percent = percent_field(_("guests who take it (%)"), default=Decimal(10))

    class Meta(Rule.Meta):
        verbose_name = _("choice at every main meal")
        verbose_name_plural = _("choices at every main meal")

    def __str__(self) -> str:
        return self.name


class Pin(Rule):
    known_by = ("day", "meal", "dish")

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="pins")
    day = models.PositiveSmallIntegerField(
        _("day of the menu"), validators=[MinValueValidator(1), MaxValueValidator(7 * MOST_WEEKS)]
    )
    meal = models.ForeignKey(Meal, models.RESTRICT, related_name="+", verbose_name=_("meal"))
    dish = models.ForeignKey(Dish, models.RESTRICT, related_name="+", verbose_name=_("dish"))
    served = models.BooleanField(_("must be served"), default=True, help_text=_("Unticked, it must not be."))

    class Meta(Rule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "day", "meal", "dish"], name="one_pin_per_place")]
        verbose_name = _("pinned dish")
        verbose_name_plural = _("pinned dishes")

    def __str__(self) -> str:
        return f"{self.day}, {self.meal}: {self.dish}"
