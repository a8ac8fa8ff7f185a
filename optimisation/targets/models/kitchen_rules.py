"""Rules that a kitchen needs beyond the published model."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.diets import Diet
from foods.models import Allergen, Course, Dish, Family, FoodGroup, Meal, Tag
from foods.models.naming import above_zero, validate_names
from optimisation.targets.models.limits import DatedRule, TargetsRule, validate_weekdays
from optimisation.targets.models.targets import MOST_WEEKS, Targets, percent_field

__all__ = ["ChoiceRule", "Pin", "StandingItem", "Theme", "validate_weekdays"]  # A migration names the validator here.


class Theme(DatedRule):
    """How many servings of some kind of dish a day has, such as fish on Friday.

    A dish counts if it is among the tags, groups, families or dishes, in one of the courses, suits the diet and is
    liked well enough. What is left blank does not narrow. A printed theme with a date displaces the weekly ones.
    """

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="themes")
    name = models.CharField(_("name"), max_length=120)
    names = models.JSONField(_("names in other languages"), default=dict, blank=True, validators=[validate_names])
    printed = models.BooleanField(
        _("print it on the menu"), default=False, help_text=_("For a named night or a holiday.")
    )
    exclusive = models.BooleanField(_("serve these dishes on no other day"), default=False)
    tags = models.ManyToManyField(Tag, blank=True, related_name="+", verbose_name=_("dishes with these tags"))
    meals = models.ManyToManyField(
        Meal, blank=True, related_name="+", verbose_name=_("at"), help_text=_("None means all meals together.")
    )
    groups = models.ManyToManyField(FoodGroup, blank=True, related_name="+", verbose_name=_("or of these groups"))
    families = models.ManyToManyField(Family, blank=True, related_name="+", verbose_name=_("or these families"))
    dishes = models.ManyToManyField(Dish, blank=True, related_name="+", verbose_name=_("or these dishes"))
    courses = models.ManyToManyField(Course, blank=True, related_name="+", verbose_name=_("only in these courses"))
    diet = models.CharField(_("only if they are"), max_length=12, choices=Diet, blank=True)
    least_liking = models.SmallIntegerField(
        _("only if rated this or higher"), choices=Dish.Liking, null=True, blank=True
    )
    minimum = models.PositiveSmallIntegerField(_("at least"), null=True, blank=True, default=1)
    maximum = models.PositiveSmallIntegerField(_("at most"), null=True, blank=True)

    class Meta(DatedRule.Meta):
        verbose_name = _("theme")
        verbose_name_plural = _("themes")

    def __str__(self) -> str:
        return self.name

    @property
    def summary(self) -> str:
        return f"{self.name} ({self.when})" if self.when else self.name

    def clean(self) -> None:
        super().clean()
        if not self.minimum and self.maximum is None:
            raise ValidationError({"minimum": _("Give a least or a most number of dishes.")})


class ChoiceRule(TargetsRule):
    """At every main meal, the dish of a course suits some guests or carries a choice that does."""

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="choice_rules")
    name = models.CharField(_("name"), max_length=120)
    course = models.ForeignKey(Course, models.RESTRICT, related_name="+", verbose_name=_("course"))
    diet = models.CharField(_("diet"), max_length=12, choices=Diet, blank=True)
    free_from = models.ManyToManyField(Allergen, blank=True, related_name="+", verbose_name=_("free from"))
    take_up_percent = percent_field(_("guests who take it (%)"), default=Decimal(10))

    class Meta(TargetsRule.Meta):
        verbose_name = _("choice at every main meal")
        verbose_name_plural = _("choices at every main meal")

    def __str__(self) -> str:
        return self.name


class StandingItem(TargetsRule):
    """Put out every day, such as bread or coffee. The dish is then served nowhere else."""

    known_by = ("meal", "dish")

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="standing_items")
    meal = models.ForeignKey(Meal, models.RESTRICT, related_name="+", verbose_name=_("meal"))
    dish = models.ForeignKey(Dish, models.RESTRICT, related_name="+", verbose_name=_("dish"))
    servings = models.DecimalField(
        _("servings for each cover"), max_digits=6, decimal_places=3, default=Decimal(1), validators=[above_zero]
    )

    class Meta(TargetsRule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "meal", "dish"], name="one_amount_per_standing_item")]
        verbose_name = _("standing item")
        verbose_name_plural = _("standing items")

    def __str__(self) -> str:
        return f"{self.meal}: {self.dish}"


class Pin(TargetsRule):
    known_by = ("day", "meal", "dish")

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="pins")
    day = models.PositiveSmallIntegerField(
        _("day of the menu"), validators=[MinValueValidator(1), MaxValueValidator(7 * MOST_WEEKS)]
    )
    meal = models.ForeignKey(Meal, models.RESTRICT, related_name="+", verbose_name=_("meal"))
    dish = models.ForeignKey(Dish, models.RESTRICT, related_name="+", verbose_name=_("dish"))
    served = models.BooleanField(_("must be served"), default=True, help_text=_("Unticked, it must not be."))

    class Meta(TargetsRule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "day", "meal", "dish"], name="one_pin_per_place")]
        verbose_name = _("pinned dish")
        verbose_name_plural = _("pinned dishes")

    def __str__(self) -> str:
        return f"{self.day}, {self.meal}: {self.dish}"
