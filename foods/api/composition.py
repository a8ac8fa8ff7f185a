"""Nutrients and allergens. The tables leave out what is unknown; the API spells it out."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from foods.figures import Catalogue
from foods.models import Allergen, AllergenStatus, Nutrient
from menuplanning.api.serializers import Amount, OneOf


class SpeltOut(serializers.DictField):
    table: Any
    unknown: Any

    @cached_property
    def _codes(self) -> list[str]:
        return list(self.table.objects.values_list("code", flat=True))

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        # A misspelt code stays, for the model to refuse.
        sent = super().to_internal_value(data).items()
        return {code: value for code, value in sent if value != self.unknown or code not in self._codes}

    def to_representation(self, value: Any) -> dict[str, Any]:
        return super().to_representation(dict.fromkeys(self._codes, self.unknown) | value)


class Nutrients(SpeltOut):
    table, unknown = Nutrient, None
    child = serializers.FloatField(min_value=0, allow_null=True)


class Allergens(SpeltOut):
    table, unknown = Allergen, AllergenStatus.UNKNOWN
    child = OneOf(AllergenStatus.values)


class NutrientRanges(serializers.DictField):
    child = serializers.ListField(child=serializers.FloatField(min_value=0), min_length=2, max_length=2)


class TranslatedNames(serializers.DictField):
    child = serializers.CharField(max_length=200, allow_blank=True)


class Diets(serializers.DictField):
    child = serializers.BooleanField(allow_null=True)


class FiguresSerializer(serializers.Serializer):
    """One serving or portion, at today's prices."""

    grams = Amount()
    price = Amount()
    price_range = serializers.ListField(child=Amount(allow_null=False), allow_null=True)
    nutrients = Nutrients()
    allergens = Allergens()
    diets = Diets()
    gaps = serializers.SerializerMethodField(help_text="Why a figure is unknown.")

    def get_gaps(self, figures: Any) -> list[str]:
        return [gap.message for gap in figures.gaps]


class Derived(serializers.Field):
    """What a method of `Catalogue` works out for the row. The catalogue is read once, however long the list."""

    shown_by: Any

    def __init__(self, method: str, **options: Any) -> None:
        super().__init__(source="*", read_only=True, **options)
        self.method = method

    @cached_property
    def _parts(self) -> tuple[Any, Any]:
        return getattr(Catalogue(), self.method), self.shown_by()

    def to_representation(self, row: Any) -> Any:
        derive, field = self._parts
        value = derive(row)
        return None if value is None else field.to_representation(value)


@extend_schema_field(FiguresSerializer)
class DerivedFigures(Derived):
    shown_by = FiguresSerializer


@extend_schema_field(Amount())
class DerivedAmount(Derived):
    shown_by = Amount
