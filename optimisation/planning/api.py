"""Runs and replans in the API."""

import gzip
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from menuplanning.api.errors import StateConflict
from menuplanning.api.filters import IdFilter
from menuplanning.api.schema import example
from menuplanning.api.serializers import Amount, Day, Id, Input, OneOf, OptionalChoice
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from optimisation.menus.api.serializers import FaultSerializer
from optimisation.menus.drafts import MOST_DAYS
from optimisation.menus.edits.steps import ChangedMeanwhile
from optimisation.menus.models import Menu
from optimisation.planning import runs
from optimisation.planning.models import Run
from optimisation.planning.queue.liveness import live_workers, reap
from optimisation.planning.replans import start_replan
from optimisation.planning.studies.api import BudgetStudyViewSet
from optimisation.targets.api import ConflictSerializer, LeftOutSerializer
from optimisation.targets.models import Targets

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": runs.TEXT_LENGTH},
    OpenApiParameter.HEADER,
    description="Sent again with the same key, the request answers with the same run and starts no other.",
)


@extend_schema_serializer(examples=[example("Plan", targets=1, start_date="2030-05-06")])
class NewRunSerializer(Input):
    targets = Id(queryset=Targets.objects)
    start_date = Day()
    seconds = serializers.FloatField(default=runs.USUAL_SECONDS, min_value=1, max_value=runs.MOST_SECONDS)
    method = OneOf(Run.Method.choices, required=False)
    name = serializers.CharField(required=False, max_length=runs.TEXT_LENGTH, help_text="Of the menu.")
    seed = serializers.IntegerField(required=False, min_value=0, max_value=runs.SEEDS - 1)


@extend_schema_serializer(examples=[example("One week", scope="week", number=1)])
class ReplanSerializer(Input):
    scope = OneOf(["all", "week", "day", "broken"], help_text="`broken`: the days that break a rule.")
    number = serializers.IntegerField(required=False, min_value=1, max_value=MOST_DAYS, help_text="Of the week or day.")
    revision = serializers.IntegerField(
        required=False, help_text="If the draft has moved on from it, the answer is 409."
    )
    fewest_changes = serializers.BooleanField(default=False)
    other_dishes = serializers.BooleanField(default=False, help_text="Replace the main dishes that are not locked.")
    seconds = serializers.FloatField(required=False, min_value=1, max_value=runs.MOST_SECONDS)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if (values["scope"] in ("week", "day")) != ("number" in values):
            raise serializers.ValidationError(
                {"number": _("The scopes week and day need this, and no other takes it.")}
            )
        return values


class ProgressSerializer(serializers.Serializer):
    seconds = serializers.FloatField(allow_null=True)
    score = serializers.FloatField(allow_null=True, help_text="Of the best menu so far. Null until there is one.")
    gap = serializers.FloatField(allow_null=True, help_text="How far from the best possible it may be, as a share.")
    appeal = serializers.FloatField(allow_null=True, help_text="Under the aim appeal: the sum over all dishes offered.")
    appeal_bound = serializers.FloatField(allow_null=True, help_text="No menu as near its budget has more appeal.")


class ResultSerializer(ProgressSerializer):
    overshoot = Amount(help_text="By how much the days, weeks or menu pass their cost goals, in all.")
    total_cost = Amount(help_text="Per guest over all days, without choices.")
    main_meals_cost = Amount()
    conflicts = ConflictSerializer(many=True, help_text="Why the targets are impossible.")
    faults = FaultSerializer(many=True, help_text="Without a valid menu: what the nearest one breaks.")


class RunSummarySerializer(serializers.ModelSerializer):
    serializer_choice_field = OptionalChoice

    failure_message = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = [
            *["id", "kind", "name", "targets", "start_date", "seconds", "method", "seed", "source"],
            *["status", "outcome", "failure", "failure_message", "menu", "created_at", "started_at", "ended_at"],
        ]

    def get_failure_message(self, run: Run) -> str | None:
        return run.reason or None


class RunSerializer(RunSummarySerializer):
    progress = ProgressSerializer()
    result = ResultSerializer(source="report", allow_null=True)
    left_out = LeftOutSerializer(source="frozen.left_out", many=True)

    class Meta(RunSummarySerializer.Meta):
        fields = [*RunSummarySerializer.Meta.fields, "progress", "result", "left_out"]


class RunFilters(filters.FilterSet):
    targets = IdFilter()
    status = filters.ChoiceFilter(choices=Run.Status.choices)
    outcome = filters.ChoiceFilter(choices=Run.Outcome.choices)


class RunViewSet(mixins.ListModelMixin, HotelViewSet):
    """Plans and replans, newest first."""

    read_role = write_role = Role.CHEF
    queryset = Run.objects.filter(kind__in=[Run.Kind.PLAN, Run.Kind.REPLAN]).defer("start_plan")
    filterset_class = RunFilters

    def get_queryset(self) -> Any:
        listed = super().get_queryset()
        if self.action == "list":
            return listed.defer("result")
        return listed.select_related("frozen").defer("frozen__content", "frozen__carbon")

    def get_serializer_class(self) -> Any:
        return RunSummarySerializer if self.action == "list" else RunSerializer

    @extend_schema(
        summary="Start planning a menu",
        request=NewRunSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={201: RunSerializer},
    )
    def create(self, request: Any) -> Response:
        """Queue the planning of a menu from the catalogue and the targets as they are now."""
        key = request.headers.get(IDEMPOTENCY_KEY.name)
        run = runs.start_run(**NewRunSerializer.read(request.data), idempotency_key=key, by=request.user)
        return self.show(RunSerializer, run, 201)

    @extend_schema(summary="Poll a run")
    def retrieve(self, request: Any, pk: int) -> Response:
        """Poll this until `status` is done, failed or cancelled. `menu` is then the draft's id, if one was found."""
        run = self.get_object()
        if run.status == Run.Status.RUNNING and not live_workers():
            # With every cluster down, nobody else would notice that this run's worker is gone.
            reap()
            run = self.get_object()
        return self.show(RunSerializer, run)

    @extend_schema(summary="Cancel a run", request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Any, pk: int) -> Response:
        """Stop the run and keep nothing of it."""
        run = self.get_object()
        if not runs.cancel_run(run, by=request.user) and run.status != Run.Status.CANCELLED:
            raise StateConflict(_("The run had already ended."), "ended")
        return self.show(RunSerializer, run)

    @extend_schema(summary="End a run with its best menu so far", request=None)
    @action(detail=True, methods=["post"], url_path="use-best")
    def use_best(self, request: Any, pk: int) -> Response:
        """Have the run end early with its best menu so far. Go on polling."""
        run = self.get_object()
        if not runs.use_best_so_far(run, by=request.user) and run.is_open:
            raise StateConflict(_("There is no menu to use yet."), "no_menu_yet")
        return self.show(RunSerializer, run)

    @extend_schema(summary="Keep the nearest menu", request=None)
    @action(detail=True, methods=["post"], url_path="keep-nearest")
    def keep_nearest(self, request: Any, pk: int) -> Response:
        """Where no valid menu was found, make a draft of the one that came closest."""
        runs.keep_nearest_menu(self.get_object())
        return self.show(RunSerializer, self.get_object())

    @extend_schema(summary="Download a run's problem", responses={200: dict})
    @action(detail=True)
    def problem(self, request: Any, pk: int) -> HttpResponse:
        """The frozen problem file, which `menuplanning solve` reads."""
        run = self.get_object()
        headers = {"Content-Disposition": f'attachment; filename="problem-{run.pk}.json"'}
        return HttpResponse(gzip.decompress(run.frozen.content), content_type="application/json", headers=headers)


class ReplanViewSet(HotelViewSet):
    write_role = Role.CHEF
    queryset = Menu.objects.select_related("frozen", "targets")

    @extend_schema(summary="Replan part of a draft", request=ReplanSerializer, responses={201: RunSerializer})
    @action(detail=True, methods=["post"])
    def replan(self, request: Any, pk: int) -> Response:
        """Queue a run that plans part of the draft again, around its locks and bans. Poll it as any other."""
        try:
            run = start_replan(self.get_object(), **ReplanSerializer.read(request.data), by=request.user)
        except ChangedMeanwhile as error:
            raise StateConflict(error.messages[0].strip(), "changed") from None
        return self.show(RunSerializer, run, 201)


router = SimpleRouter(use_regex_path=False)
router.register("runs", RunViewSet)
router.register("budget-studies", BudgetStudyViewSet)
router.register("menus", ReplanViewSet)
urlpatterns = router.urls
