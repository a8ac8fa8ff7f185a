from typing import Any

from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from foods.models import Dish, Meal
from menuplanning.api.errors import StateConflict
from menuplanning.api.filters import IdFilter
from menuplanning.api.serializers import Code, Day, Id, Input, placed_at, refuse_repeats
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from optimisation.engine.uncertainty.risk import risk_report
from optimisation.menus import drafts
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.api.advice import (
    AlternativesSerializer,
    PlaceQuery,
    RiskSerializer,
    SavingsSerializer,
    alternatives_for,
)
from optimisation.menus.api.edits import EditSerializer, RevisionSerializer, apply_edit
from optimisation.menus.api.serializers import MenuSerializer, MenuSummarySerializer
from optimisation.menus.edits import steps
from optimisation.menus.edits.dishes import MOST_DISHES_A_MEAL
from optimisation.menus.models import Menu
from optimisation.menus.totals import Totals
from optimisation.targets.models import Targets


class NewMenuSerializer(Input):
    name = serializers.CharField(max_length=drafts.LONGEST_NAME)
    targets = Id(queryset=Targets.objects.filter(archived=False))
    start_date = Day()
    days = serializers.ListField(
        child=serializers.DictField(
            child=serializers.ListField(child=Code(queryset=Dish.objects), max_length=MOST_DISHES_A_MEAL)
        ),
        min_length=1,
        max_length=drafts.MOST_DAYS,
        help_text='For each day, the codes of its dishes by meal: `{"lunch": ["moussaka"]}`.',
    )

    def validate_days(self, days: list[dict[str, list[Dish]]]) -> list[dict[str, tuple[str, ...]]]:
        meals = Code(queryset=Meal.objects)
        for index, day in enumerate(days):
            for meal, dishes in day.items():
                with placed_at(f"{index}.{meal}"):
                    meals.to_internal_value(meal)
                    refuse_repeats(dishes)
        return [{meal: tuple(dish.code for dish in dishes) for meal, dishes in day.items()} for day in days]


class CopySerializer(Input):
    name = serializers.CharField(required=False, max_length=drafts.LONGEST_NAME)


class MenuFilters(filters.FilterSet):
    targets = IdFilter()
    valid = filters.BooleanFilter()
    start_date = filters.DateFilter()


class MenuViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HotelViewSet):
    """Drafts, newest first. `valid` is the independent checker's verdict on the present revision."""

    read_role = write_role = Role.CHEF
    queryset = Menu.objects.all()
    filterset_class = MenuFilters

    def get_queryset(self) -> Any:
        menus = super().get_queryset()
        if self.action == "list":
            return menus.filter(listed=True).defer("content", "take_up", "locks_and_bans", "faults")
        return menus.select_related("frozen")

    def get_serializer_class(self) -> Any:
        return MenuSummarySerializer if self.action == "list" else MenuSerializer

    def handle_exception(self, error: Exception) -> Response:
        if isinstance(error, steps.ChangedMeanwhile):
            error = StateConflict(error.messages[0].strip(), "changed")
        return super().handle_exception(error)

    @extend_schema(summary="Enter a menu", request=NewMenuSerializer, responses={201: MenuSerializer})
    def create(self, request: Any) -> Response:
        """Enter a menu that was not planned here, and have it checked. To plan one, start a run."""
        menu = drafts.enter_menu(**NewMenuSerializer.read(request.data), by=request.user)
        return self.show(MenuSerializer, menu, 201)

    @extend_schema(parameters=[RevisionSerializer])
    def destroy(self, request: Any, pk: int) -> Response:
        """Delete a draft. What has been published from it stays."""
        drafts.delete_menu(self.get_object(), **RevisionSerializer.read(request.query_params), by=request.user)
        return Response(status=204)

    @extend_schema(summary="Edit a draft", request=EditSerializer)
    @action(detail=True, methods=["post"])
    def edit(self, request: Any, pk: int) -> Response:
        """Make one change. It may break rules, which `faults` then lists; it may not go against a lock or a ban."""
        menu = self.get_object()
        apply_edit(menu, **EditSerializer.read(request.data), by=request.user)
        return self.show(MenuSerializer, menu)

    @extend_schema(summary="Undo a change", request=RevisionSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Any, pk: int) -> Response:
        """Take back the last change, whoever made it. A replan is one change."""
        menu = self.get_object()
        steps.undo(menu, **RevisionSerializer.read(request.data), by=request.user)
        return self.show(MenuSerializer, menu)

    @extend_schema(summary="Redo a change", request=RevisionSerializer)
    @action(detail=True, methods=["post"])
    def redo(self, request: Any, pk: int) -> Response:
        """Make the last undone change again."""
        menu = self.get_object()
        steps.redo(menu, **RevisionSerializer.read(request.data), by=request.user)
        return self.show(MenuSerializer, menu)

    @extend_schema(summary="Copy a draft", request=CopySerializer, responses={201: MenuSerializer})
    @action(detail=True, methods=["post"])
    def duplicate(self, request: Any, pk: int) -> Response:
        """Copy a draft, with its locks and bans."""
        copy = drafts.duplicate_menu(self.get_object(), **CopySerializer.read(request.data), by=request.user)
        return self.show(MenuSerializer, copy, 201)

    @extend_schema(summary="List dishes to swap in or add", parameters=[PlaceQuery], responses=AlternativesSerializer)
    @action(detail=True)
    def alternatives(self, request: Any, pk: int) -> Response:
        """The dishes that could replace a served one or join a meal, with the rules that each would break or mend."""
        found = alternatives_for(self.get_object(), **PlaceQuery.read(request.query_params))
        return self.show(AlternativesSerializer, found)

    @extend_schema(summary="List the swaps that save most", responses=SavingsSerializer)
    @action(detail=True)
    def savings(self, request: Any, pk: int) -> Response:
        """None breaks a rule, and each saves its amount whether it is made alone or with the others."""
        return self.show(SavingsSerializer, best_swaps(self.get_object()))

    @extend_schema(summary="See how often nutrient limits are missed", responses=RiskSerializer)
    @action(detail=True)
    def risk(self, request: Any, pk: int) -> Response:
        """Real food differs from the tables. This tries the draft on new draws that planning never saw."""
        menu = self.get_object()
        if not Totals(menu, range(1, menu.days + 1)).known:
            raise StateConflict(_("Unknown while the menu has a dish that cannot be planned with."), "unknown")
        return self.show(RiskSerializer, risk_report(menu.frozen.problem, menu.plan))
