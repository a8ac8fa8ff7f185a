"""Diet tags, derived from what a dish is made of."""

from collections.abc import Collection, Mapping

from django.db import models
from django.utils.translation import gettext_lazy as _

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
GLUTEN_FREE_IF: dict[str, bool | None] = {AllergenStatus.FREE: True, AllergenStatus.UNKNOWN: None}


def diets_of(origins: Collection[str], allergens: Mapping[str, str]) -> dict[str, bool | None]:
    """Whether each diet is met; None where it is not known. A blank origin is an unknown one."""
    known = set(origins) - {""}

    def suits(allowed: set[str]) -> bool | None:
        if not known <= allowed:
            return False
        return None if "" in origins or not origins else True

    gluten_free = GLUTEN_FREE_IF.get(allergens.get("gluten", AllergenStatus.UNKNOWN), False)
    return {diet.value: gluten_free if diet == Diet.GLUTEN_FREE else suits(ALLOWED_ORIGINS[diet]) for diet in Diet}
