from collections.abc import Collection
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.loops import MOST_LEVELS, find_loop, longest_chain
from foods.models.ingredients import GRAMS_IN, MILLILITRES_IN, Ingredient, Unit
from foods.models.naming import Coded, above_zero, not_negative
from menuplanning.hotels.tenancy import HotelOwned

RECIPE_UNITS = (Unit.PORTION, Unit.BATCH)
NEEDS_A_QUANTITY = _("Give a quantity, or the unit “to taste”.")
# The most that one line takes: 10 tonnes, 10,000 litres, or so many of a counted unit.
MOST_IN_A_LINE: dict[str, int] = {
    **{unit: 10**7 // size for unit, size in (GRAMS_IN | MILLILITRES_IN).items()},
    Unit.PIECE: 100_000,
    Unit.PORTION: 100_000,
    Unit.BATCH: 1000,
}


def check_measure(quantity: Decimal | None, unit: str, *, of_recipe: bool) -> None:
    """Whether a line can take this much of an ingredient, or of a sub-recipe. The error names the field."""
    if not of_recipe and unit in RECIPE_UNITS:
        raise ValidationError({"unit": _("Only a sub-recipe is measured in portions or batches.")})
    if of_recipe and unit == Unit.PIECE:
        raise ValidationError({"unit": _("Measure a sub-recipe in g, kg, ml, l, portions or batches.")})
    if unit == Unit.TO_TASTE and quantity is not None:
        raise ValidationError({"quantity": _("A line “to taste” has no quantity. Clear it, or choose a unit.")})
    if unit in MOST_IN_A_LINE and quantity is None:
        raise ValidationError({"quantity": ValidationError(NEEDS_A_QUANTITY, "required")})
    if unit in MOST_IN_A_LINE and quantity is not None and quantity > MOST_IN_A_LINE[unit]:
        limit = {"most": MOST_IN_A_LINE[unit], "unit": Unit(unit).label}
        raise ValidationError({"quantity": _("A line takes at most %(most)d (%(unit)s).") % limit})


def too_deep(top: object, bottom: object) -> str:
    message = _("Recipes can be nested %(most)d deep at most. From %(top)s down to %(bottom)s there would be more.")
    return message % {"most": MOST_LEVELS, "top": top, "bottom": bottom}


class Recipe(Coded):
    portions = models.DecimalField(_("portions in a batch"), max_digits=8, decimal_places=2, validators=[above_zero])
    cooked_grams = models.DecimalField(
        _("weight after cooking (g)"),
        max_digits=10,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Of the whole batch. Leave blank if cooking neither adds nor loses weight."),
    )
    cooked_litres = models.DecimalField(
        _("volume after cooking (l)"),
        max_digits=9,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Only if other recipes use this one by volume."),
    )
    method = models.TextField(_("method"), blank=True)
    note = models.TextField(_("note"), blank=True)
    archived = models.BooleanField(_("archived"), default=False)

    class Meta(Coded.Meta):
        verbose_name = _("recipe")
        verbose_name_plural = _("recipes")


class RecipeLine(HotelOwned):
    known_by = ("ingredient", "sub_recipe")

    recipe = models.ForeignKey(Recipe, models.CASCADE, related_name="lines", verbose_name=_("recipe"))
    ingredient = models.ForeignKey(
        Ingredient, models.RESTRICT, null=True, blank=True, related_name="lines", verbose_name=_("ingredient")
    )
    sub_recipe = models.ForeignKey(
        Recipe, models.RESTRICT, null=True, blank=True, related_name="uses", verbose_name=_("sub-recipe")
    )
    quantity = models.DecimalField(
        _("quantity"),
        max_digits=12,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("After trimming, before cooking. Pieces count as bought."),
    )
    unit = models.CharField(_("unit"), max_length=8, choices=Unit, default="g")
    eaten_percent = models.DecimalField(
        _("eaten (%)"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[not_negative, MaxValueValidator(100)],
        help_text=_("For frying oil, a marinade or bones. All of it is bought. Blank means that all is eaten."),
    )

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ingredient__isnull=True) ^ models.Q(sub_recipe__isnull=True),
                name="ingredient_or_sub_recipe",
                violation_error_message=_("Choose either an ingredient or a sub-recipe."),
            )
        ]
        verbose_name = _("recipe line")
        verbose_name_plural = _("recipe lines")

    def __str__(self) -> str:
        return f"{self.recipe}: {self.ingredient or self.sub_recipe}"

    @property
    def eaten_share(self) -> Decimal:
        return Decimal(1) if self.eaten_percent is None else self.eaten_percent / Decimal(100)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Here and not in `clean`, which runs also when the quantity could not be read."""
        super().clean_fields(exclude)
        if not {"quantity", "unit"} & set(exclude or ()) and (self.ingredient_id or self.sub_recipe_id):
            check_measure(self.quantity, self.unit, of_recipe=not self.ingredient_id)

    def clean(self) -> None:
        if self.sub_recipe_id:
            self._check_nesting(self.recipe_id or 0, self.sub_recipe_id)

    def _check_nesting(self, recipe: int, sub_recipe: int) -> None:
        """A recipe that is not saved yet has the key 0."""
        others = RecipeLine.objects.filter(sub_recipe__isnull=False).exclude(pk=self.pk)
        uses = [(recipe, sub_recipe), *others.values_list("recipe", "sub_recipe")]
        if loop := find_loop(uses):
            recipes = Recipe.objects.in_bulk(loop)
            path = " → ".join(recipes[key].name for key in loop)
            raise ValidationError({"sub_recipe": _("A recipe cannot use itself: %(loop)s.") % {"loop": path}})
        chain = longest_chain(uses, through=[(recipe, sub_recipe)])
        if len(chain) > MOST_LEVELS:
            ends = Recipe.objects.in_bulk([chain[0], chain[-1]])
            raise ValidationError({"sub_recipe": too_deep(ends.get(chain[0], _("this one")), ends[chain[-1]])})
