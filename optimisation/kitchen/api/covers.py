"""Boards, and the guests expected on each."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from foods.api.terms import NAMING, NamedSerializer
from menuplanning.api.filters import DateSpanFilters
from menuplanning.api.schema import example
from menuplanning.api.serializers import Code, Day, Input, refuse_repeats
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from optimisation.kitchen.covers import set_covers
from optimisation.kitchen.importing.resource import MOST_ROWS
from optimisation.kitchen.models import Covers
from optimisation.publishing.models import Board
from optimisation.publishing.models.boards import MOST_GUESTS


class BoardSerializer(NamedSerializer):
    targets = serializers.IntegerField(source="targets_id", allow_null=True, help_text="Null: the hotel's main menu.")

    class Meta:
        model = Board
        fields = [*NAMING, "meals", "targets", "usual_guests"]
        extra_kwargs = {"meals": {"allow_empty": True}}


class BoardViewSet(mixins.ListModelMixin, HotelViewSet):
    """What a guest has booked: the meals that they come to."""

    read_role = Role.CHEF
    queryset = Board.objects.prefetch_related("meals").order_by("position", "pk")
    serializer_class = BoardSerializer


class CoversSerializer(Input):
    date = Day()
    board = Code(queryset=Board.objects)
    guests = serializers.IntegerField(
        min_value=0, max_value=MOST_GUESTS, allow_null=True, help_text="Sending null takes the figure away."
    )


@extend_schema_serializer(
    examples=[example("Half board", covers=[{"date": "2030-05-06", "board": "HB", "guests": 80}])]
)
class ForecastSerializer(Input):
    covers = CoversSerializer(many=True, allow_empty=False, max_length=MOST_ROWS)

    def validate_covers(self, covers: list[dict[str, Any]]) -> list[dict[str, Any]]:
        refuse_repeats((each["date"], each["board"]) for each in covers)
        return covers


class CoversFilters(DateSpanFilters):
    board = filters.CharFilter("board__code")


class CoversViewSet(mixins.ListModelMixin, HotelViewSet):
    """The guests expected on each day and board. Where there is no figure, the board's usual guests count."""

    read_role = write_role = Role.CHEF
    queryset = Covers.objects.select_related("board")
    serializer_class = CoversSerializer
    filterset_class = CoversFilters

    @extend_schema(summary="Set covers", request=ForecastSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def bulk(self, request: Any) -> Response:
        """Set these covers, all or none. Other days and boards stay as they are."""
        covers = ForecastSerializer.read(request.data)["covers"]
        set_covers({(each["date"], each["board"]): each["guests"] for each in covers})
        return Response(status=204)
