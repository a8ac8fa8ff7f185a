"""Budget studies in the API."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_serializer
from rest_framework import mixins, serializers
from rest_framework.response import Response

from menuplanning.api.schema import example
from menuplanning.api.serializers import Amount, Day, Id, Input
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from optimisation.planning.models import Study
from optimisation.planning.studies import actions
from optimisation.planning.studies.findings import Findings
from optimisation.targets.models import Targets


@extend_schema_serializer(examples=[example("Three budgets", targets=1, start_date="2030-05-06", budgets=[9, 10, 11])])
class NewBudgetStudySerializer(Input):
    targets = Id(queryset=Targets.objects)
    start_date = Day()
    budgets = serializers.ListField(
        child=serializers.FloatField(),
        required=False,
        max_length=actions.MOST_LIMITS,
        help_text="Per guest and day. By default seven, from the cheapest menu to beyond the targets' goal.",
    )
    seconds = serializers.FloatField(
        required=False, min_value=1, max_value=actions.MOST_SECONDS_A_POINT, help_text="For each menu."
    )


class BudgetPointSerializer(serializers.Serializer):
    """Figures are per guest and day, and null until there is a menu."""

    budget = Amount(source="point.budget", help_text="If the study chooses it, null until its turn comes.")
    status = serializers.CharField(source="point.run.status")
    menu = serializers.IntegerField(
        source="point.run.menu_id", allow_null=True, help_text="Edit or duplicate it to have it among the drafts."
    )
    cost = Amount(source="point.daily_cost")
    appeal = serializers.FloatField(source="point.daily_appeal", allow_null=True)
    over_budget = serializers.BooleanField(source="point.over_budget")
    gap = serializers.FloatField(
        source="point.gap", allow_null=True, help_text="At most this share less appealing than the best possible."
    )
    gain = serializers.FloatField(allow_null=True, help_text="The share of appeal added to the point before.")
    gain_a_unit = serializers.FloatField(allow_null=True, help_text="`gain` for each further unit of money.")


class BudgetStudySummarySerializer(serializers.ModelSerializer):
    class Meta:
        model = Study
        fields = ["id", "targets", "start_date", "days", "seconds", "created_at"]


class BudgetStudySerializer(BudgetStudySummarySerializer):
    points = serializers.SerializerMethodField()

    class Meta(BudgetStudySummarySerializer.Meta):
        fields = [*BudgetStudySummarySerializer.Meta.fields, "points"]

    @extend_schema_field(BudgetPointSerializer(many=True))
    def get_points(self, study: Study) -> Any:
        return BudgetPointSerializer(Findings(study).budget_rows, many=True).data


class BudgetStudyViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HotelViewSet):
    """What each budget buys in appeal. Poll a study until no point is queued or running."""

    read_role = write_role = Role.CHEF
    queryset = Study.objects.filter(kind=Study.Kind.BUDGET)

    def get_serializer_class(self) -> Any:
        return BudgetStudySummarySerializer if self.action == "list" else BudgetStudySerializer

    @extend_schema(
        summary="Start a budget study", request=NewBudgetStudySerializer, responses={201: BudgetStudySerializer}
    )
    def create(self, request: Any) -> Response:
        """Queue the planning of the most appealing menu at each budget."""
        study = actions.start_budget_study(**NewBudgetStudySerializer.read(request.data), by=request.user)
        return self.show(BudgetStudySerializer, study, 201)

    def destroy(self, request: Any, pk: int) -> Response:
        """Stop and delete a study. Menus that were kept, edited or published stay."""
        actions.delete_study(self.get_object(), by=request.user)
        return Response(status=204)
