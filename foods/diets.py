"""Diet tags, derived from what a dish is made of."""

from collections.abc import Collection, Mapping

from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.allergens import WARNINGS, implied
from foods.models import AllergenStatus, Origin


class Diet(models.TextChoices):
    VEGETARIAN = "vegetarian", _("Vegetarian")
    VEGAN = "vegan", _("Vegan")
    GLUTEN_FREE = "gluten_free", _("Gluten-free")
    NO_PORK = "no_pork", _("No pork")


ALLOWED_ORIGINS: dict[Diet, set[str]] = {
    Diet.VEGETARIAN: {Origin.PLANT, Origin.HONEY, Origin.DAIRY, Origin.EGG},
    Diet.VEGAN: {Origin.PLANT},
    Diet.NO_PORK: set(Origin.values) - {Origin.PORK},
}
# An allergen can give away what the origin hides, such as anchovy in a sauce filed under plants.
SEAFOOD = ("fish", "crustaceans", "molluscs")
TELLTALE_ALLERGENS: dict[Diet, tuple[str, ...]] = {Diet.VEGETARIAN: SEAFOOD, Diet.VEGAN: (*SEAFOOD, "milk", "eggs")}
IMPLIES = {Diet.VEGAN: Diet.VEGETARIAN, Diet.VEGETARIAN: Diet.NO_PORK}


def diets_of(origins: Collection[str], allergens: Mapping[str, str]) -> dict[str, bool | None]:
    """Whether each diet is met; None where it is not known. A blank origin is an unknown one."""
    known, gluten = set(origins) - {""}, implied(allergens).get("gluten")

    def suits(diet: Diet) -> bool | None:
        if diet == Diet.GLUTEN_FREE:
            return False if gluten in WARNINGS else True if gluten == AllergenStatus.FREE else None
        telltales = (allergens.get(code) for code in TELLTALE_ALLERGENS.get(diet, ()))
        if not known <= ALLOWED_ORIGINS[diet] or AllergenStatus.CONTAINS in telltales:
            return False
        return None if "" in origins or not origins else True

    return {diet.value: suits(diet) for diet in Diet}


def diet_tags(diets: Mapping[str, bool | None]) -> list[str]:
    """The tags worth showing: one that a stricter one implies is left out."""
    met = [diet for diet in Diet if diets.get(diet)]
    return [str(diet.label) for diet in met if diet not in map(IMPLIES.get, met)]
