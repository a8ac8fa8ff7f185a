"""Publishing a draft, and reading or withdrawing what has been published."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max, Min, Prefetch
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from menuplanning.api.errors import StateConflict
from menuplanning.api.filters import IdFilter
from menuplanning.api.schema import example
from menuplanning.api.serializers import Amount, Day, Input, WithCosts
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from optimisation.menus.api.serializers import FaultSerializer
from optimisation.menus.models import Menu
from optimisation.publishing import actions
from optimisation.publishing.api.days import VersionDaySerializer
from optimisation.publishing.models import Publication, Version
from optimisation.publishing.served_days import read_version


class ReasonSerializer(Input):
    reason = serializers.CharField(required=False, allow_blank=True, max_length=actions.LONGEST_TEXT)


@extend_schema_serializer(examples=[example("On its own dates", revision=1)])
class PublishSerializer(ReasonSerializer):
    start_date = Day(required=False, help_text="The draft's own unless given.")
    until = Day(required=False, help_text="Past its own last day, the menu repeats.")
    note = serializers.CharField(
        required=False, allow_blank=True, max_length=actions.LONGEST_TEXT, help_text="To staff."
    )
    replace = serializers.BooleanField(default=False, help_text="Whether it may take over days that have a menu.")
    revision = serializers.IntegerField(required=False, help_text="Refuse if the draft is no longer this revision.")


class VersionSummarySerializer(WithCosts):
    for_chefs = ("draft", "total_cost", "faults", "reason")

    id = serializers.IntegerField()
    publication = serializers.IntegerField(source="publication_id")
    number = serializers.IntegerField()
    name = serializers.CharField()
    start_date = serializers.DateField()
    last_date = serializers.DateField()
    note = serializers.CharField(allow_blank=True)
    published_at = serializers.DateTimeField()
    draft = serializers.IntegerField(source="draft_id", required=False, allow_null=True, help_text="Not for staff.")
    total_cost = Amount(required=False, help_text="Per guest, once through the menu. Not for staff.")
    faults = FaultSerializer(many=True, required=False, help_text="Not for staff.")
    reason = serializers.CharField(required=False, allow_blank=True, help_text="For breaking rules. Not for staff.")


class NewVersionSerializer(VersionSummarySerializer):
    dates_left_without_menu = serializers.ListField(
        child=serializers.DateField(), help_text="The days that a correction took away by ending sooner."
    )


class VersionSerializer(VersionSummarySerializer):
    days = VersionDaySerializer(many=True, source="days_as_published")


class PublicationSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    targets = serializers.IntegerField(source="targets_id")
    start_date = serializers.DateField()
    in_force_from = serializers.DateField(allow_null=True)
    in_force_until = serializers.DateField(allow_null=True)
    withdrawn_at = serializers.DateTimeField(allow_null=True)
    versions = VersionSummarySerializer(many=True, help_text="Newest first.")


class PublicationFilters(filters.FilterSet):
    targets = IdFilter()
    withdrawn = filters.BooleanFilter("withdrawn_at", "isnull", exclude=True)


class PublishViewSet(HotelViewSet):
    write_role = Role.MANAGER
    queryset = Menu.objects.select_related("targets", "frozen")

    @extend_schema(summary="Publish a draft", request=PublishSerializer, responses={201: NewVersionSerializer})
    @action(detail=True, methods=["post"])
    def publish(self, request: Any, pk: int) -> Response:
        """Put the draft in force. It is checked again at today's prices, and needs a `reason` if it breaks a rule.

        With the targets and first day of a menu already published, it becomes that menu's next version.
        """
        try:
            version = actions.publish(self.get_object(), **PublishSerializer.read(request.data), by=request.user)
        except ValidationError as error:
            code = getattr(error, "code", None)
            if code in ("in_force", "changed"):
                how = ' ("replace": true)' if code == "in_force" else ""
                raise StateConflict(error.messages[0] + how, code) from None
            raise
        return self.show(NewVersionSerializer, version, 201)


class PublicationViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HotelViewSet):
    """Published menus, each with its versions. For their dishes, read `days`."""

    read_role, write_role = Role.STAFF, Role.MANAGER
    queryset = (
        Publication.objects.prefetch_related(Prefetch("versions", Version.objects.defer("content")))
        .annotate(in_force_from=Min("versions__service_days__date"), in_force_until=Max("versions__service_days__date"))
        .order_by("-start_date", "-pk")
    )
    serializer_class = PublicationSerializer
    filterset_class = PublicationFilters

    @extend_schema(summary="Withdraw a published menu", request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Any, pk: int) -> Response:
        """Take the menu out of force from today on. Days already served stay on record."""
        actions.withdraw(self.get_object(), **ReasonSerializer.read(request.data), by=request.user)
        return self.show(PublicationSerializer, self.get_object())


class VersionViewSet(HotelViewSet):
    read_role = Role.STAFF
    queryset = Version.objects.select_related("publication")
    serializer_class = VersionSerializer

    def retrieve(self, request: Any, pk: int) -> Response:
        """A version exactly as it was published. For what guests are told, read `days`: it has later warnings too."""
        version = self.get_object()
        costs = version.snapshot.daily_costs(version.start_date)
        version.days_as_published = [
            vars(served) | {"day": day, "cost": costs[day - 1]} for day, served in enumerate(read_version(version), 1)
        ]
        return self.show(VersionSerializer, version)
