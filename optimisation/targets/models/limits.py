"""The published model's limits, and courses. A blank end of a limit is no limit."""

import datetime
from collections.abc import Iterable
from decimal import Decimal
from itertools import combinations
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from foods.models import Course, FoodGroup, Meal, Nutrient
from foods.models.naming import above_zero, not_negative
from menuplanning.hotels import formats
from menuplanning.hotels.amounts import plain_number
from menuplanning.hotels.tenancy import HotelOwned
from optimisation.targets.models.targets import Targets, percent_field


def amount_field(label: Any, **options: Any) -> Any:
    return models.DecimalField(label, max_digits=10, decimal_places=2, validators=[not_negative], **options)


class TargetsRule(HotelOwned):
    known_by: tuple[str, ...] = ("name",)  # the fields that tell it from its neighbours in the history

    class Meta:
        abstract = True
        ordering = ["pk"]


class RangeRule(TargetsRule):
    minimum: Any
    maximum: Any

    class Meta(TargetsRule.Meta):
        abstract = True

    def clean(self) -> None:
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValidationError({"minimum": _("The least is above the most.")})


def validate_weekdays(weekdays: Any) -> None:
    if not isinstance(weekdays, list) or any(type(day) is not int or not 0 <= day <= 6 for day in weekdays):
        raise ValidationError(_("Weekdays are numbers from 0 (Monday) to 6 (Sunday)."))


class DatedRule(RangeRule):
    """It holds every day, on some weekdays, or on one date."""

    weekdays = models.JSONField(
        _("on"), default=list, blank=True, validators=[validate_weekdays], help_text=_("None means every day.")
    )
    date = models.DateField(_("or only on this date"), null=True, blank=True)

    class Meta(RangeRule.Meta):
        abstract = True

    def holds_on(self, date: datetime.date) -> bool:
        return date == self.date if self.date else not self.weekdays or date.weekday() in self.weekdays

    @property
    def when(self) -> str:
        """Blank for every day."""
        return formats.day(self.date) if self.date else ", ".join(str(WEEKDAYS_ABBR[day]) for day in self.weekdays)

    @property
    def precedence(self) -> int:
        """A date goes before weekdays, and they before every day."""
        return 2 if self.date else int(bool(self.weekdays))

    def clean(self) -> None:
        super().clean()
        if self.date and self.weekdays:
            raise ValidationError({"date": _("Give weekdays or a date, not both.")})


class NutrientLimit(RangeRule):
    known_by = ("nutrient",)

    class Basis(models.TextChoices):
        DAY = "day", _("Each day")
        WEEK = "week", _("Daily mean of each week")
        ENERGY_SHARE = "energy_share", _("% of each day's energy")

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="nutrient_limits")
    nutrient = models.ForeignKey(
        Nutrient,
        models.PROTECT,
        related_name="+",
        verbose_name=_("nutrient"),
        limit_choices_to=~models.Q(code=Nutrient.CARBON),
    )
    basis = models.CharField(_("counted"), max_length=12, choices=Basis, default="day")
    minimum = amount_field(_("at least"), null=True, blank=True)
    maximum = amount_field(_("at most"), null=True, blank=True)
    shortfall_penalty = amount_field(_("weight of a shortfall"), default=Decimal(1))
    excess_penalty = amount_field(_("weight of an excess"), default=Decimal(1))

    class Meta(RangeRule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "nutrient"], name="one_limit_per_nutrient")]
        verbose_name = _("nutrient limit")
        verbose_name_plural = _("nutrient limits")

    def __str__(self) -> str:
        return f"{self.nutrient} ({self.nutrient.unit})"

    def clean(self) -> None:
        super().clean()
        if self.basis == self.Basis.ENERGY_SHARE and self.nutrient_id:
            if not self.nutrient.kcal_per_unit:
                raise ValidationError({"basis": _("%(name)s is no share of energy.") % {"name": self.nutrient}})
            if max(self.minimum or 0, self.maximum or 0) > 100:
                raise ValidationError({"basis": _("A share of energy is at most 100 %.")})


class MealRule(RangeRule):
    known_by = ("meal",)

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="meal_rules")
    meal = models.ForeignKey(Meal, models.RESTRICT, related_name="+", verbose_name=_("meal"))
    served = models.BooleanField(_("served here"), default=True)
    main = models.BooleanField(_("main meal"), default=False)
    minimum = percent_field(_("at least (% of the day's energy)"), default=Decimal(0))
    maximum = percent_field(_("at most (%)"), default=Decimal(100))

    class Meta(RangeRule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "meal"], name="one_rule_per_meal")]
        verbose_name = _("meal")
        verbose_name_plural = _("meals")

    def __str__(self) -> str:
        return str(self.meal)


class CourseRule(DatedRule):
    """How many dishes of a course a meal has. With a take it is a station, among whose dishes guests choose."""

    known_by = ("meal", "course", "weekdays", "date")
    PLAIN: ClassVar[dict[str, Any]] = {"take": None, "take_grams": None, "date": None, "weekdays": []}

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="course_rules")
    meal = models.ForeignKey(Meal, models.RESTRICT, related_name="+", verbose_name=_("meal"))
    course = models.ForeignKey(Course, models.RESTRICT, related_name="+", verbose_name=_("course"))
    minimum = models.PositiveSmallIntegerField(_("at least"), null=True, blank=True)
    maximum = models.PositiveSmallIntegerField(_("at most"), null=True, blank=True)
    take = models.DecimalField(
        _("servings a guest takes"), max_digits=6, decimal_places=3, null=True, blank=True, validators=[above_zero]
    )
    take_grams = models.DecimalField(
        _("or grams a guest takes"), max_digits=6, decimal_places=1, null=True, blank=True, validators=[above_zero]
    )
    spare_percent = percent_field(_("cooked to spare (%)"), default=Decimal(0))
    display_portions = models.PositiveSmallIntegerField(_("portions of each dish left on display"), default=0)
    meat_free_percent = percent_field(_("meat-free dishes, at least (%)"), null=True, blank=True)

    class Meta(DatedRule.Meta):
        verbose_name = _("course at a meal")
        verbose_name_plural = _("courses at each meal")

    def __str__(self) -> str:
        return f"{self.meal}: {self.course}"

    @property
    def is_station(self) -> bool:
        return self.take is not None or self.take_grams is not None

    @property
    def summary(self) -> str:
        """Such as “Dinner: Main · 4 on offer · 240 g a guest”."""
        count = "–".join(str(end) for end in dict.fromkeys((self.minimum, self.maximum)) if end is not None)
        facts = [
            f"{self} ({self.when})" if self.when else self,
            count and _("%(count)s on offer") % {"count": count},
            self.take and _("%(servings)s servings a guest") % {"servings": plain_number(self.take)},
            self.take_grams and _("%(grams)s g a guest") % {"grams": plain_number(self.take_grams)},
        ]
        return " · ".join(str(fact) for fact in facts if fact)

    @property
    def is_plain(self) -> bool:
        """Only a count, and the same every day."""
        return all(getattr(self, name) == blank for name, blank in self.PLAIN.items())

    def clean(self) -> None:
        super().clean()
        if self.take is not None and self.take_grams is not None:
            raise ValidationError({"take": _("Give what a guest takes in servings or in grams, not both.")})
        if self.is_station and not self.minimum:
            raise ValidationError({"minimum": _("A station offers at least one dish.")})
        if not self.is_station and (self.spare_percent or self.display_portions or self.meat_free_percent):
            raise ValidationError({"take": _("A station needs what a guest takes, in servings or in grams.")})
        if self.display_portions and (targets := getattr(self, "targets", None)) and not targets.usual_guests:
            raise ValidationError({"display_portions": _("Give the usual guests too, who share their cost.")})

    def clashes_with(self, other: "CourseRule") -> bool:
        """Whether on some day neither would go before the other."""
        if any(getattr(self, name) != getattr(other, name) for name in ("meal_id", "course_id", "date", "precedence")):
            return False
        return not self.weekdays or not set(self.weekdays).isdisjoint(other.weekdays)


def refuse_clashes(rules: Iterable[CourseRule]) -> None:
    for one, other in combinations(rules, 2):
        if one.clashes_with(other):
            raise ValidationError(_("“%(rule)s” has two rules for the same day. Keep one.") % {"rule": one})


class GroupLimit(RangeRule):
    known_by = ("group",)

    class Period(models.TextChoices):
        DAY = "day", _("a day")
        WEEK = "week", _("a week")

    targets = models.ForeignKey(Targets, models.CASCADE, related_name="group_limits")
    group = models.ForeignKey(FoodGroup, models.RESTRICT, related_name="+", verbose_name=_("food group"))
    minimum = amount_field(_("at least"), null=True, blank=True)
    maximum = amount_field(_("at most"), null=True, blank=True)
    per = models.CharField(_("portions in"), max_length=4, choices=Period, default="day")

    class Meta(RangeRule.Meta):
        constraints = [models.UniqueConstraint(fields=["targets", "group"], name="one_limit_per_group")]
        verbose_name = _("food group limit")
        verbose_name_plural = _("food group limits")

    def __str__(self) -> str:
        return str(self.group)
