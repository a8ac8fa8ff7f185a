from django.db import models
from django.utils.translation import gettext_lazy as _


class Kind(models.TextChoices):
    """The keys of the catalogue's own kinds. The registry has these, and those of other apps."""

    INGREDIENTS = "ingredients", _("Ingredients")
    PRICES = "prices", _("Prices")
    RECIPES = "recipes", _("Recipes")
    FAMILIES = "families", _("Dish families")
    DISHES = "dishes", _("Dishes")
    LIBRARY = "library", _("Library foods")
