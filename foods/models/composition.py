"""What a food is made of. A nutrient or an allergen that is left out is unknown, never zero or none."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.allergens import FREE, GRAVEST_FIRST, OF_ORIGIN, Statuses, contradicted, restated
from foods.models.naming import Named
from foods.models.reference import Allergen, Nutrient
from foods.plausibility import allergen_faults, amount_faults, contradictions

DEFAULT_UNCERTAINTY = 0.1


class AllergenStatus(models.TextChoices):
    CONTAINS = "contains", _("Contains")
    MAY_CONTAIN = "may_contain", _("May contain")
    UNKNOWN = "unknown", _("Unknown")
    FREE = "free", _("Free")


class Origin(models.TextChoices):
    PLANT = "plant", _("Plant or mineral")
    HONEY = "honey", _("Honey")
    DAIRY = "dairy", _("Dairy")
    EGG = "egg", _("Egg")
    FISH = "fish", _("Fish")
    SHELLFISH = "shellfish", _("Shellfish")
    POULTRY = "poultry", _("Poultry")
    MEAT = "meat", _("Meat other than pork")
    PORK = "pork", _("Pork")


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < 1e15


def validate_amounts(amounts: Any) -> None:
    if not isinstance(amounts, dict):
        raise ValidationError(_("Give an amount for each nutrient's code."))
    for code, amount in amounts.items():
        if not _is_amount(amount):
            raise ValidationError(_("%(code)s must be a number, zero or more."), params={"code": code})


def validate_ranges(ranges: Any) -> None:
    if not isinstance(ranges, dict):
        raise ValidationError(_("Give a low and a high amount for each nutrient's code."))
    for code, ends in ranges.items():
        if not (isinstance(ends, list) and len(ends) == 2 and all(map(_is_amount, ends)) and ends[0] <= ends[1]):
            raise ValidationError(_("The range of %(code)s must be a low and a high amount."), params={"code": code})


def validate_allergens(statuses: Any) -> None:
    if not isinstance(statuses, dict) or any(status not in AllergenStatus.values for status in statuses.values()):
        raise ValidationError(_("Mark each allergen as contains, may_contain, free or unknown."))
    if statuses and (faults := allergen_faults(statuses, list(Allergen.objects.values_list("code", flat=True)))):
        raise ValidationError(faults)


class Composition(models.Model):
    """Per 100 g of an ingredient or a library food, and per serving of a dish. Carbon too: kg CO2e per 100 g."""

    keeps_other_nutrients = False

    nutrients = models.JSONField(_("nutrients"), default=dict, blank=True, validators=[validate_amounts])
    nutrient_ranges = models.JSONField(_("nutrient ranges"), default=dict, blank=True, validators=[validate_ranges])

    class Meta:
        abstract = True

    @property
    def grams_described(self) -> float | None:
        """The weight of food that the amounts are for."""
        return 100

    def clean(self) -> None:
        super().clean()
        try:
            validate_amounts(self.nutrients)
            validate_ranges(self.nutrient_ranges)
        except ValidationError:
            return  # Their fields report it.
        if self.nutrients or self.nutrient_ranges:
            known = Nutrient.objects.in_bulk(field_name="code")
            amounts, ranges = (
                {code: value for code, value in figures.items() if code in known or not self.keeps_other_nutrients}
                for figures in (self.nutrients, self.nutrient_ranges)
            )
            if faults := amount_faults(amounts, ranges, known, self.grams_described):
                raise ValidationError({"nutrients": [message for _code, message in faults]})
            # A contradiction that is stored already must not hold up other edits, such as a new allergen warning.
            if (found := contradictions(amounts)) and self.nutrients != self._stored_nutrients():
                raise ValidationError({"nutrients": found})

    def _stored_nutrients(self) -> Any:
        return type(self)._base_manager.filter(pk=self.pk).values_list("nutrients", flat=True).first()

    def range_of(self, code: str) -> tuple[float, float]:
        amount = self.nutrients[code]
        low, high = self.nutrient_ranges.get(code) or (
            amount * (1 - DEFAULT_UNCERTAINTY),
            amount * (1 + DEFAULT_UNCERTAINTY),
        )
        return low, high


class Declaration(models.Model):
    """What a guest with an allergy or a diet has to know."""

    allergens = models.JSONField(_("allergens"), default=dict, blank=True, validators=[validate_allergens])
    origin = models.CharField(
        _("origin"),
        max_length=10,
        choices=Origin,
        blank=True,
        help_text=_("The last in the list that applies. Diet tags follow from it; blank is unknown."),
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        if isinstance(self, Named):
            self.drop_outdated_names()  # Or guests would go on reading “lentil soup” for what is now chicken soup.
        if isinstance(self.allergens, dict) and all(status in GRAVEST_FIRST for status in self.allergens.values()):
            of_origin = OF_ORIGIN.get(self.own_origin, ())
            _refuse_as_belied([code for code in contradicted(self.allergens, self.own_origin) if code in of_origin])

    @property
    def own_origin(self) -> str:
        """Blank for a dish that takes its origin from a recipe."""
        return "" if getattr(self, "recipe_id", None) else self.origin

    def allergens_after(self, statuses: Statuses, origin: str) -> dict[str, str]:
        """What to store once somebody has stated these. A new warning overrules an old “free”; a new one is refused."""
        validate_allergens(dict(statuses))
        newly_of_origin = OF_ORIGIN.get(origin, ()) if origin != self.origin else ()
        belied = contradicted(statuses, origin)
        _refuse_as_belied([code for code in belied if self.allergens.get(code) != FREE or code in newly_of_origin])
        return restated(self.allergens, statuses, origin)


def _refuse_as_belied(codes: list[str]) -> None:
    if codes:
        names = ", ".join(allergen.local_name for allergen in Allergen.objects.filter(code__in=codes))
        message = _("%(names)s: marked as free, but the food's origin or a named cereal or nut says otherwise.")
        raise ValidationError(message % {"names": names})
