"""The two tables that all hotels share."""

from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.allergens import KINDS, PARENT
from foods.models.naming import Named
from menuplanning.hotels.models import Hotel


class Nutrient(Named):
    ENERGY = "energy"
    CARBON = "carbon"

    code = models.SlugField(_("code"), unique=True)
    unit = models.CharField(_("unit"), max_length=12)
    kcal_per_unit = models.FloatField(
        _("kcal per unit"), null=True, blank=True, help_text=_("Lets a limit be set as a share of energy.")
    )
    position = models.PositiveSmallIntegerField(_("position"), default=100)

    class Meta:
        ordering = ["position", "code"]
        verbose_name = _("nutrient")
        verbose_name_plural = _("nutrients")

    @property
    def label(self) -> str:
        return f"{self.local_name} ({self.unit})"

    @property
    def column(self) -> str:
        """Its heading in sheets, such as sodium_mg."""
        return f"{self.code}_{self.unit.lower().replace('µ', 'u').replace(' ', '_')}"


class Allergen(Named):
    code = models.SlugField(_("code"), unique=True)
    in_eu_list = models.BooleanField(_("one of the EU's 14"), default=False)
    in_us_list = models.BooleanField(_("one of the US's 9"), default=False)
    position = models.PositiveSmallIntegerField(_("position"), default=100)

    class Meta:
        ordering = ["position", "code"]
        verbose_name = _("allergen")
        verbose_name_plural = _("allergens")

    @classmethod
    def declared_by(cls, hotel: Hotel) -> list["Allergen"]:
        """The hotel's list, read in one query with each one's `kinds`."""
        every = list(cls.objects.all())
        for allergen in every:
            allergen.kinds = [kind for kind in every if kind.parent == allergen.code]
        return [allergen for allergen in every if getattr(allergen, f"in_{hotel.allergen_list}_list")]

    @property
    def parent(self) -> str | None:
        """The code of gluten for a cereal, and of tree nuts for a nut."""
        return PARENT.get(self.code)

    @cached_property
    def kinds(self) -> list["Allergen"]:
        """The cereals under gluten, or the nuts under tree nuts."""
        return list(Allergen.objects.filter(code__in=KINDS.get(self.code, ())))
