from django.db import models
from django.utils.translation import gettext_lazy as _


class Kind(models.TextChoices):
    """The kinds of sheet. A hotel's are in the order in which they build on each other."""

    INGREDIENTS = "ingredients", _("Ingredients")
    PRICES = "prices", _("Prices")
    RECIPES = "recipes", _("Recipes")
    FAMILIES = "families", _("Dish families")
    DISHES = "dishes", _("Dishes")
    LIBRARY = "library", _("Library foods")
