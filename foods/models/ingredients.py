import datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foods.models.composition import Composition, Declaration
from foods.models.naming import Coded, above_zero, not_negative
from foods.searching import fold
from menuplanning.hotels.tenancy import HotelOwned


class Unit(models.TextChoices):
    GRAM = "g", _("g")
    KILOGRAM = "kg", _("kg")
    MILLILITRE = "ml", _("ml")
    LITRE = "l", _("l")
    PIECE = "piece", _("piece")
    TEASPOON = "tsp", _("teaspoon")
    TABLESPOON = "tbsp", _("tablespoon")
    PORTION = "portion", _("portion")
    BATCH = "batch", _("batch")
    TO_TASTE = "to_taste", _("to taste")


GRAMS_IN: dict[str, int] = {Unit.GRAM: 1, Unit.KILOGRAM: 1000}
MILLILITRES_IN: dict[str, int] = {Unit.MILLILITRE: 1, Unit.LITRE: 1000, Unit.TEASPOON: 5, Unit.TABLESPOON: 15}
PACK_UNITS = [Unit.GRAM, Unit.KILOGRAM, Unit.MILLILITRE, Unit.LITRE, Unit.PIECE]


def supplier_key(name: str) -> str:
    """The same for every way of typing one supplier's name: “Dry goods” and “dry  goods”."""
    return " ".join(name.casefold().split())


class LibraryFood(Composition):
    """A row of a food table, shared by all hotels."""

    # All that its table gives, so that a nutrient added to the platform later is known at once.
    keeps_other_nutrients = True

    source = models.CharField(_("source"), max_length=120)
    code = models.CharField(_("code"), max_length=64)
    name = models.CharField(_("name"), max_length=400)
    search_name = models.TextField(editable=False)  # fold(name); bulk writes must set it themselves

    class Meta:
        constraints = [models.UniqueConstraint(fields=["source", "code"], name="library_food_code")]
        verbose_name = _("library food")
        verbose_name_plural = _("library foods")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: object, **kwargs: object) -> None:
        self.search_name = fold(self.name)
        super().save(*args, **kwargs)  # type: ignore[arg-type]


class Ingredient(Coded, Composition, Declaration):
    source = models.CharField(_("source of the figures"), max_length=120, blank=True)
    source_code = models.CharField(_("number in that source"), max_length=64, blank=True)
    yield_percent = models.DecimalField(
        _("left after trimming (%)"),
        max_digits=5,
        decimal_places=2,
        default=Decimal(100),
        validators=[above_zero, MaxValueValidator(100)],
    )
    density_g_per_ml = models.DecimalField(
        _("density (g/ml)"), max_digits=6, decimal_places=4, null=True, blank=True, validators=[above_zero]
    )
    piece_grams = models.DecimalField(
        _("one piece, as bought (g)"), max_digits=9, decimal_places=2, null=True, blank=True, validators=[above_zero]
    )
    supplier = models.CharField(
        _("chosen supplier"), max_length=120, blank=True, help_text=_("Leave blank to buy from the cheapest.")
    )
    # Published menus go on naming these.
    former_codes = models.JSONField(_("codes merged into it"), default=list, blank=True, editable=False)
    note = models.TextField(_("note"), blank=True)
    archived = models.BooleanField(_("archived"), default=False)

    class Meta(Coded.Meta):
        verbose_name = _("ingredient")
        verbose_name_plural = _("ingredients")

    def grams_in(self, quantity: Decimal, unit: str) -> Decimal | None:
        """None when the density or the weight of a piece is needed and unknown."""
        if unit in GRAMS_IN:
            return quantity * GRAMS_IN[unit]
        if unit in MILLILITRES_IN and self.density_g_per_ml:
            return quantity * MILLILITRES_IN[unit] * self.density_g_per_ml
        if unit == Unit.PIECE and self.piece_grams:
            return quantity * self.piece_grams
        return None


class Priced(models.Model):
    """The range that a price may move in."""

    price_low = models.DecimalField(
        _("lowest price"), max_digits=14, decimal_places=4, null=True, blank=True, validators=[not_negative]
    )
    price_high = models.DecimalField(
        _("highest price"), max_digits=14, decimal_places=4, null=True, blank=True, validators=[not_negative]
    )

    class Meta:
        abstract = True

    def clean_price_range(self, price: Decimal | None) -> None:
        if price is not None and self.price_low is not None and self.price_low > price:
            raise ValidationError({"price_low": _("The lowest price is above the price.")})
        if price is not None and self.price_high is not None and self.price_high < price:
            raise ValidationError({"price_high": _("The highest price is below the price.")})


class Price(HotelOwned, Priced):
    """What a supplier's pack costs from a date on, without tax and after any discount."""

    class Availability(models.TextChoices):
        AVAILABLE = "", _("Available")
        UNAVAILABLE = "unavailable", _("Not available")

    known_by = ("date", "supplier")

    ingredient = models.ForeignKey(Ingredient, models.CASCADE, related_name="prices", verbose_name=_("ingredient"))
    date = models.DateField(_("from"))
    pack_size = models.DecimalField(_("pack size"), max_digits=12, decimal_places=4, validators=[above_zero])
    pack_unit = models.CharField(
        _("pack unit"), max_length=8, choices=[(unit.value, unit.label) for unit in PACK_UNITS], default="kg"
    )
    price = models.DecimalField(_("price of a pack"), max_digits=14, decimal_places=4, validators=[not_negative])
    supplier = models.CharField(_("supplier"), max_length=120, blank=True)
    until = models.DateField(
        _("until"), null=True, blank=True, help_text=_("An offer's last day. The regular price then counts again.")
    )
    article_code = models.CharField(_("supplier's article code"), max_length=64, blank=True)
    minimum_order = models.DecimalField(
        _("minimum order (packs)"), max_digits=10, decimal_places=2, null=True, blank=True, validators=[above_zero]
    )
    availability = models.CharField(_("availability"), max_length=12, choices=Availability, blank=True, default="")
    drained_grams = models.DecimalField(
        _("drained weight of a pack (g)"),
        max_digits=10,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Recipes then count drained grams, and the ingredient's trimming is not taken off as well."),
    )

    class Meta:
        ordering = ["-date", "supplier"]
        constraints = [models.UniqueConstraint(fields=["ingredient", "date", "supplier"], name="one_price_a_day")]
        indexes = [models.Index(fields=["hotel", "ingredient", "supplier", "date", "until"], name="price_history")]
        verbose_name = _("price")
        verbose_name_plural = _("prices")

    def __str__(self) -> str:
        return f"{self.ingredient}, {self.date}"

    def clean(self) -> None:
        self.clean_price_range(self.price)
        if self.until and isinstance(self.date, datetime.date) and self.until < self.date:
            raise ValidationError({"until": _("The last day is before the first.")})
        weighed = self.pack_size and self.pack_size * GRAMS_IN.get(self.pack_unit, 0)
        if self.drained_grams and weighed and self.drained_grams > weighed:
            raise ValidationError({"drained_grams": _("The drained weight is more than the pack holds.")})

    @property
    def identity(self) -> tuple[int, datetime.date, str]:
        """A price replaces the one that has the same."""
        return self.ingredient_id, self.date, supplier_key(self.supplier)

    @property
    def available(self) -> bool:
        return self.availability == self.Availability.AVAILABLE

    @available.setter
    def available(self, available: bool) -> None:
        self.availability = self.Availability.AVAILABLE if available else self.Availability.UNAVAILABLE

    def has_ended(self, day: datetime.date) -> bool:
        return self.until is not None and self.until < day
