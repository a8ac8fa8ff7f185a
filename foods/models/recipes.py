from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.loops import find_loop
from foods.models.ingredients import GRAMS_IN, Ingredient, Unit
from foods.models.naming import Coded, above_zero
from menuplanning.hotels.tenancy import HotelOwned

RECIPE_UNITS = (Unit.PORTION, Unit.BATCH)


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
        validators=[above_zero],
        help_text=_("After trimming, before cooking. Pieces count as bought."),
    )
    unit = models.CharField(_("unit"), max_length=8, choices=Unit, default="g")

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

    def clean(self) -> None:
        if self.ingredient_id and self.unit in RECIPE_UNITS:
            raise ValidationError({"unit": _("Only a sub-recipe is measured in portions or batches.")})
        if self.sub_recipe_id and self.unit not in (*GRAMS_IN, *RECIPE_UNITS):
            raise ValidationError({"unit": _("Measure a sub-recipe in g, kg, portions or batches.")})
        if self.sub_recipe_id and self.recipe_id:
            self._refuse_loop(self.recipe_id, self.sub_recipe_id)

    def _refuse_loop(self, recipe: int, sub_recipe: int) -> None:
        others = RecipeLine.objects.filter(sub_recipe__isnull=False).exclude(pk=self.pk)
        if loop := find_loop([(recipe, sub_recipe), *others.values_list("recipe", "sub_recipe")]):
            recipes = Recipe.objects.in_bulk(loop)
            path = " → ".join(recipes[key].name for key in loop)
            raise ValidationError({"sub_recipe": _("A recipe cannot use itself: %(loop)s.") % {"loop": path}})
