from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from foods.api.recorded import RecordedSerializer, RecordedViewSet, in_turn
from foods.models import Price
from foods.upkeep.price_updates import FIGURES, IDENTITY, TERMS, identity_of, update_prices
from menuplanning.api.filters import DateSpanFilters
from menuplanning.api.schema import example
from menuplanning.api.serializers import Day, Input, refuse_repeats
from menuplanning.hotels.tenancy import current_hotel

MOST_PRICES = 5000
TOMATOES = {"ingredient": "tomato", "supplier": "Greengrocer", "pack_size": "6", "pack_unit": "kg", "price": "9.30"}


def _today() -> Any:
    return current_hotel().today()


@extend_schema_serializer(examples=[example("Tomatoes", **TOMATOES)])
class PriceSerializer(RecordedSerializer):
    fixed_once_saved = ("ingredient",)

    date = Day(default=_today, help_text="From when it holds. Today unless given.")
    until = Day(required=False, allow_null=True, help_text="An offer's last day. The regular price then counts again.")

    class Meta:
        model = Price
        fields = ["id", *IDENTITY, *FIGURES, *TERMS]
        # A guessed unit would make a cost wrong a thousandfold.
        extra_kwargs = {"pack_unit": {"required": True}}


class ListedPriceSerializer(PriceSerializer):
    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        Price(**values).clean()
        return values


@extend_schema_serializer(examples=[example("Tomatoes", prices=[TOMATOES])])
class PriceListSerializer(Input):
    prices = ListedPriceSerializer(many=True, allow_empty=False, max_length=MOST_PRICES)

    def validate_prices(self, listed: list[dict[str, Any]]) -> list[Price]:
        prices = [Price(**values) for values in listed]
        refuse_repeats(map(identity_of, prices))
        return prices


class PriceUpdateSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class PriceFilters(DateSpanFilters):
    ingredient = filters.CharFilter("ingredient__code")
    supplier = filters.CharFilter()


class PriceViewSet(RecordedViewSet):
    """What a pack costs, without tax. The chosen supplier's price counts, or else the cheapest current one."""

    queryset = Price.objects.select_related("ingredient").order_by("-date", "pk")
    serializer_class = PriceSerializer
    filterset_class = PriceFilters

    @extend_schema(summary="Save many prices", request=PriceListSerializer, responses=PriceUpdateSerializer)
    @action(detail=False, methods=["post"])
    def bulk(self, request: Any) -> Response:
        """Save many prices, all or none. Each replaces the one for the same ingredient, day and supplier."""
        listed = PriceListSerializer.read(request.data)
        with in_turn():
            update = update_prices(**listed, by=request.user)
        return self.show(PriceUpdateSerializer, update)
