from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models import Allergen, Dish
from foods.models.naming import above_zero, not_negative
from menuplanning.hotels.tenancy import HotelOwned

MOST_WEEKS = 12
MOST_SCENARIOS = 300
MOST_GUESTS = 100_000


def percent_field(label: Any, **options: Any) -> Any:
    options.setdefault("validators", [not_negative, MaxValueValidator(100)])
    return models.DecimalField(label, max_digits=6, decimal_places=2, **options)


def validate_weights(weights: Any) -> None:
    if not isinstance(weights, list) or any(type(each) not in (int, float) or not 0 < each <= 1e6 for each in weights):
        raise ValidationError(_("Weights are numbers above zero."))


class Targets(HotelOwned):
    """A named set of goals and rules to plan menus against. All amounts are per guest."""

    class Penalty(models.TextChoices):
        NONE = "none", _("Trust the food tables")
        MAX = "max", _("Limit the worst miss")
        EXPECTED = "expected", _("Limit the average miss")

    class Sequence(models.TextChoices):
        CYCLIC = "cyclic", _("Its own last day: the menu repeats")
        FOLLOWS = "follows", _("The menu published before it")
        ALONE = "alone", _("Nothing: it stands alone")

    class Span(models.TextChoices):
        DAY = "day", _("Each day")
        WEEK = "week", _("The mean of each week")
        MENU = "menu", _("The mean of the whole menu")

    class Aim(models.TextChoices):
        CHEAPEST = "cheapest", _("The cheapest menu")
        APPEAL = "appeal", _("The most appealing menu within the goal")

    name = models.CharField(_("name"), max_length=120)
    weeks = models.PositiveSmallIntegerField(
        _("weeks"), default=4, validators=[MinValueValidator(1), MaxValueValidator(MOST_WEEKS)]
    )
    sequence = models.CharField(_("what comes before its first day"), max_length=8, choices=Sequence, default="cyclic")

    daily_cost = models.DecimalField(
        _("cost goal per guest and day"),
        max_digits=12,
        decimal_places=2,
        validators=[above_zero],
        help_text=_("The cost of the food alone. Analysts know it as DPPC."),
    )
    main_meals_cost = models.DecimalField(
        _("cost goal for the main meals"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Give either this amount or the share. Analysts know it as LDC."),
    )
    main_meals_percent = percent_field(
        _("or their share of the daily goal (%)"),
        null=True,
        blank=True,
        validators=[above_zero, MaxValueValidator(100)],
    )
    goals_per = models.CharField(
        _("the goal holds for"),
        max_length=4,
        choices=Span,
        default="day",
        help_text=_("By the week, plainer days pay for a gala night."),
    )
    aim = models.CharField(
        _("look for"), max_length=8, choices=Aim, default="cheapest", help_text=_("Appeal follows the chef's liking.")
    )
    usual_guests = models.PositiveIntegerField(
        _("usual guests"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_GUESTS)],
        help_text=_("They share the cost of the portions that stay on display."),
    )
    fit_to_catalogue = models.BooleanField(
        _("fit to the catalogue"),
        default=False,
        help_text=_("Where there are too few dishes, offer fewer and repeat them sooner. This page says where."),
    )
    weekly_dishes = models.ManyToManyField(
        Dish,
        blank=True,
        related_name="+",
        verbose_name=_("signature dishes"),
        help_text=_("Each is served once in every week of its season."),
    )

    nutrition = models.BooleanField(
        _("keep to nutrient limits"),
        default=True,
        help_text=_("With their safety margin (ARO). Without them, a dish needs only a name, a course and a cost."),
    )
    penalty = models.CharField(
        _("how careful to be"),
        max_length=8,
        choices=Penalty,
        default="max",
        help_text=_(
            "The worst miss is the careful choice. The average miss lets a rare bad day pass. "
            "Analysts know them as the max and the expected penalty."
        ),
    )
    allowed_miss_percent = percent_field(
        _("allowed miss (%)"),
        default=Decimal(2),
        help_text=_("With 2, a limit of 2,500 kcal may be missed by 50. 0 is safest and dearest."),
    )
    confidence_percent = percent_field(
        _("confidence (% of days)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(50), MaxValueValidator(Decimal("99.9"))],
        help_text=_("Optional. With 95, planning goes on until new trials keep the allowed miss on 95 days in 100."),
    )
    scenario_count = models.PositiveSmallIntegerField(
        _("scenarios"),
        default=30,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_SCENARIOS)],
        help_text=_("A scenario is one way in which all foods might turn out. More are safer and slower."),
    )
    scenario_weights = models.JSONField(
        _("weights of the scenarios"),
        default=list,
        blank=True,
        validators=[validate_weights],
        help_text=_("One number for each scenario. Leave blank to make them equally likely."),
    )

    variety = models.BooleanField(
        _("keep repeats apart"), default=True, help_text=_("Applies the limits set on each dish and dish family.")
    )
    liking_percent = percent_field(
        _("worth of the chef's liking (%)"),
        default=Decimal(10),
        validators=[not_negative, MaxValueValidator(45)],
        help_text=_("Each step of liking makes a dish count as this much cheaper when dishes compete."),
    )
    excluded_allergens = models.ManyToManyField(
        Allergen,
        blank=True,
        related_name="+",
        verbose_name=_("excluded allergens"),
        help_text=_("Only dishes known to be free of these are served."),
    )
    carbon_cap = models.DecimalField(
        _("carbon cap (kg CO2e per guest and day)"),
        max_digits=7,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Holds for the daily mean of each week."),
    )
    day_percent = percent_field(
        _("part of the day's food served here (%)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_("Scales nutrient and food group limits. Blank: the energy shares of the meals that you serve."),
    )
    archived = models.BooleanField(_("archived"), default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["hotel", "name"], name="targets_name", violation_error_message=_("This name is already in use.")
            )
        ]
        verbose_name = _("targets")
        verbose_name_plural = _("targets")

    def __str__(self) -> str:
        return self.name

    @property
    def days(self) -> int:
        return 7 * self.weeks

    @property
    def main_meals_goal(self) -> Decimal:
        return self.main_meals_cost or self.daily_cost * (self.main_meals_percent or 100) / 100

    def station_rules(self) -> models.QuerySet[Any]:
        """The course rules that are not plain: stations, and those for some days only."""
        return self.course_rules.exclude(**self.course_rules.model.PLAIN)

    def set_course_rules(self, rules: list[Any]) -> None:
        """Replace the plain ones with these unsaved ones. Stations, and rules for some days only, stay."""
        self.course_rules.filter(pk__in=[rule.pk for rule in self.course_rules.all() if rule.is_plain]).delete()
        for rule in rules:
            rule.targets = self
        self.course_rules.bulk_create(rules)

    def clean(self) -> None:
        if (self.main_meals_cost is None) == (self.main_meals_percent is None):
            raise ValidationError({"main_meals_cost": _("Give this goal either as an amount or as a share.")})
        weights = self.scenario_weights
        if weights and isinstance(weights, list) and len(weights) != self.scenario_count:
            raise ValidationError({"scenario_weights": _("Give one weight for each scenario, or none.")})
        if self.confidence_percent and self.penalty == self.Penalty.NONE:
            raise ValidationError({"confidence_percent": _("A confidence needs a limit on the worst or average miss.")})
