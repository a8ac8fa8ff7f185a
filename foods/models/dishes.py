from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models.composition import Composition, Declaration
from foods.models.ingredients import Priced
from foods.models.naming import Coded, above_zero, not_negative
from foods.models.recipes import Recipe
from foods.models.terms import Course, Family, FoodGroup, Meal, Tag, gap_validators
from menuplanning.hotels.tenancy import HotelOwned

APPEAL_OF_LIKING = {-2: 0.25, -1: 0.6, 0: 1.0, 1: 1.5, 2: 2.0}


class ExchangeGroup(models.TextChoices):
    DAIRY = "dairy", _("Dairy")
    VEGETABLES = "vegetables", _("Vegetables")
    CEREALS = "cereals", _("Bread and cereals")
    STARCHY = "starchy", _("Starchy foods and legumes")
    MEAT = "meat", _("Meat and substitutes")
    FISH = "fish", _("Meat and substitutes: fish")
    FAT = "fat", _("Fat")


def validate_months(months: Any) -> None:
    if not isinstance(months, list) or any(type(month) is not int or not 1 <= month <= 12 for month in months):
        raise ValidationError(_("Months are numbers from 1 to 12."))


class Dish(Coded, Composition, Declaration, Priced):
    """One serving. Its price and nutrients follow from a recipe or from its parts (see foods.figures), or are typed."""

    class Liking(models.IntegerChoices):
        AVOID = -2, _("Avoid")
        DISLIKE = -1, _("Rather not")
        NEUTRAL = 0, _("No preference")
        LIKE = 1, _("Like")
        FAVOURITE = 2, _("Favourite")

    course = models.ForeignKey(Course, models.RESTRICT, related_name="dishes", verbose_name=_("course"))
    meals = models.ManyToManyField(Meal, related_name="dishes", verbose_name=_("served at"))
    families = models.ManyToManyField(Family, blank=True, related_name="dishes", verbose_name=_("families"))
    tags = models.ManyToManyField(Tag, blank=True, related_name="dishes", verbose_name=_("tags"))
    recipe = models.ForeignKey(
        Recipe, models.RESTRICT, null=True, blank=True, related_name="dishes", verbose_name=_("recipe")
    )
    grams = models.DecimalField(
        _("serving (g)"),
        max_digits=8,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("With a recipe, blank means one of its portions."),
    )
    price = models.DecimalField(
        _("cost of a serving"), max_digits=14, decimal_places=4, null=True, blank=True, validators=[not_negative]
    )
    min_gap = models.PositiveSmallIntegerField(
        _("days between repeats"), default=1, validators=gap_validators, help_text=_("1 allows it every day.")
    )
    max_per_day = models.PositiveSmallIntegerField(_("most in a day"), default=1, validators=[MinValueValidator(1)])
    max_uses = models.PositiveSmallIntegerField(_("most in a menu"), null=True, blank=True)
    months = models.JSONField(
        _("season"), default=list, blank=True, validators=[validate_months], help_text=_("No month means all year.")
    )
    liking = models.SmallIntegerField(_("chef's liking"), choices=Liking, default=0)
    draw = models.DecimalField(
        _("draw"),
        max_digits=6,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[above_zero, MaxValueValidator(100)],
        help_text=_("At a station, a dish of 2 is taken twice as often as one of 1. Blank follows the liking."),
    )
    tray_portions = models.PositiveSmallIntegerField(
        _("portions in a buffet tray"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    exchange_group = models.CharField(_("exchange group"), max_length=12, choices=ExchangeGroup, blank=True)
    equivalents = models.ManyToManyField("self", blank=True, verbose_name=_("equivalent dishes"))
    note = models.TextField(_("note"), blank=True)
    archived = models.BooleanField(_("archived"), default=False)

    class Meta(Coded.Meta):
        verbose_name = _("dish")
        verbose_name_plural = _("dishes")

    @property
    def appeal(self) -> float:
        """How much the hotel wants it on the menu. 1 is usual."""
        return APPEAL_OF_LIKING[self.liking]

    @property
    def grams_described(self) -> float | None:
        return float(self.grams) if isinstance(self.grams, Decimal | int | float) else None

    def clean(self) -> None:
        super().clean()
        if self.recipe_id and (self.price is not None or self.nutrients):
            raise ValidationError(
                _("A dish takes its cost and nutrients from a recipe or has them typed in, not both.")
            )
        self.clean_price_range(self.price)


class DishPart(HotelOwned):
    """A dish with parts is a plate, such as a main with its own sides. A part is never a plate itself."""

    known_by = ("part",)

    dish = models.ForeignKey(Dish, models.CASCADE, related_name="parts", verbose_name=_("plate"))
    part = models.ForeignKey(Dish, models.RESTRICT, related_name="part_of", verbose_name=_("dish"))
    servings = models.DecimalField(
        _("servings"), max_digits=5, decimal_places=2, default=Decimal(1), validators=[above_zero]
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["dish", "part"], name="one_line_per_part")]
        verbose_name = _("part of a plate")
        verbose_name_plural = _("parts of a plate")

    def __str__(self) -> str:
        return f"{self.dish}: {self.part}"

    def clean(self) -> None:
        plate, part = getattr(self, "dish", None), getattr(self, "part", None)
        if plate is None or part is None:
            return
        if part == plate or part.parts.exists():
            raise ValidationError({"part": _("%(name)s is a plate. Name its parts instead.") % {"name": part}})
        if plate.pk and plate.part_of.exists():
            raise ValidationError(_("%(name)s is part of a plate, so it cannot have parts.") % {"name": plate})
        if plate.recipe_id or plate.price is not None or plate.nutrients:
            raise ValidationError(_("A plate's figures follow from its parts. Clear its recipe, cost and nutrients."))


class GroupPortion(HotelOwned):
    """How many portions of a food group one serving counts as."""

    known_by = ("group",)

    dish = models.ForeignKey(Dish, models.CASCADE, related_name="group_portions", verbose_name=_("dish"))
    group = models.ForeignKey(FoodGroup, models.RESTRICT, related_name="+", verbose_name=_("food group"))
    portions = models.DecimalField(
        _("portions"), max_digits=5, decimal_places=2, default=Decimal(1), validators=[above_zero]
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["dish", "group"], name="one_count_per_group")]
        verbose_name = _("food group portion")
        verbose_name_plural = _("food group portions")

    def __str__(self) -> str:
        return f"{self.dish}: {self.group}"
