"""Targets and their rules in the API."""

from typing import Any

from django.core.exceptions import ValidationError
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from foods.api.composition import TranslatedNames
from foods.api.recorded import PARTS, RecordedSerializer, RecordedViewSet
from menuplanning.api.serializers import Day, Input, RowSerializer
from menuplanning.hotels.roles import Role
from optimisation.targets.models import (
    ChoiceRule,
    CourseRule,
    GroupLimit,
    MealRule,
    NutrientLimit,
    Pin,
    StandingItem,
    Targets,
    Theme,
)
from optimisation.targets.models.limits import refuse_clashes
from optimisation.targets.models.targets import MOST_SCENARIOS
from optimisation.targets.review import review

NOT_SHOWN = ["id", "hotel", "targets"]


class MealRuleSerializer(RowSerializer):
    class Meta:
        model, exclude = MealRule, NOT_SHOWN


class DatedRuleSerializer(RowSerializer):
    weekdays = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=6),
        required=False,
        max_length=7,
        help_text="0 is Monday. Empty means every day.",
    )


class CourseRuleSerializer(DatedRuleSerializer):
    """With `take` or `take_grams` it is a station. A rule with a date goes before one with weekdays."""

    class Meta:
        model, exclude = CourseRule, NOT_SHOWN


class NutrientLimitSerializer(RowSerializer):
    class Meta:
        model, exclude = NutrientLimit, NOT_SHOWN


class GroupLimitSerializer(RowSerializer):
    class Meta:
        model, exclude = GroupLimit, NOT_SHOWN


class StandingItemSerializer(RowSerializer):
    class Meta:
        model, exclude = StandingItem, NOT_SHOWN


class ThemeSerializer(DatedRuleSerializer):
    names = TranslatedNames(required=False, help_text="By language code, for a name that is printed.")
    least_liking = serializers.IntegerField(min_value=-2, max_value=2, required=False, allow_null=True)

    class Meta:
        model, exclude = Theme, NOT_SHOWN


class ChoiceRuleSerializer(RowSerializer):
    class Meta:
        model, exclude = ChoiceRule, NOT_SHOWN


class PinSerializer(RowSerializer):
    class Meta:
        model, exclude = Pin, NOT_SHOWN


class TargetsSerializer(RecordedSerializer):
    scenario_weights = serializers.ListField(child=serializers.FloatField(), required=False, max_length=MOST_SCENARIOS)
    meal_rules = MealRuleSerializer(**PARTS)
    course_rules = CourseRuleSerializer(**PARTS)
    nutrient_limits = NutrientLimitSerializer(**PARTS)
    group_limits = GroupLimitSerializer(**PARTS)
    themes = ThemeSerializer(**PARTS)
    choice_rules = ChoiceRuleSerializer(**PARTS)
    standing_items = StandingItemSerializer(**PARTS)
    pins = PinSerializer(**PARTS)

    class Meta:
        model = Targets
        fields = [
            *["id", "name", "weeks", "sequence", "daily_cost", "main_meals_cost", "main_meals_percent"],
            *["penalty", "allowed_miss_percent", "confidence_percent", "scenario_count", "scenario_weights"],
            *["variety", "liking_percent", "carbon_cap", "excluded_allergens", "day_percent", "archived"],
            *["meal_rules", "course_rules", "nutrient_limits", "group_limits", "themes", "choice_rules", "pins"],
            *["goals_per", "aim", "usual_guests", "nutrition", "fit_to_catalogue", "weekly_dishes", "standing_items"],
        ]

    def update(self, row: Any, values: dict[str, Any]) -> Any:
        targets = super().update(row, values)
        try:
            refuse_clashes(CourseRule.objects.filter(targets=targets))
        except ValidationError as error:
            raise serializers.ValidationError({"course_rules": error.messages}) from None
        return targets


class SuggestionSerializer(serializers.Serializer):
    message = serializers.CharField(allow_blank=True)
    kind = serializers.CharField()
    id = serializers.CharField(allow_null=True)
    field = serializers.CharField()
    meal = serializers.CharField(allow_null=True)
    day = serializers.IntegerField(allow_null=True)
    value = serializers.FloatField(allow_null=True, help_text="Null lifts the rule.")
    verified = serializers.BooleanField(help_text="Whether a valid menu was found with this change made.")


class ConflictSerializer(serializers.Serializer):
    """Rules that cannot all hold, and ways out."""

    message = serializers.CharField()
    suggestions = SuggestionSerializer(many=True)


class LeftOutSerializer(serializers.Serializer):
    """A dish that cannot be planned with, for want of some figure."""

    code = serializers.CharField()
    name = serializers.CharField()
    reasons = serializers.ListField(child=serializers.CharField())


class ReviewQuery(Input):
    start_date = Day(required=False, help_text="Next Monday unless given.")


class ReviewSerializer(serializers.Serializer):
    start_date = serializers.DateField()
    dishes = serializers.IntegerField(help_text="How many can be served.")
    faults = serializers.ListField(child=serializers.CharField(), help_text="Why no run could start.")
    conflicts = ConflictSerializer(many=True)
    left_out = LeftOutSerializer(many=True)
    eased = serializers.ListField(child=serializers.CharField(), help_text="What was fitted to the catalogue.")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Rules that do nothing.")


class TargetsFilters(filters.FilterSet):
    name = filters.CharFilter()
    archived = filters.BooleanFilter()


class TargetsViewSet(RecordedViewSet):
    """A named set of goals and rules to plan menus against. All amounts are per guest."""

    write_role = Role.MANAGER
    queryset = Targets.objects.prefetch_related(
        *["excluded_allergens", "meal_rules__meal", "course_rules__meal", "course_rules__course"],
        *["nutrient_limits__nutrient", "group_limits__group", "pins__meal", "pins__dish"],
        *["themes__meals", "themes__groups", "themes__families", "themes__dishes", "themes__courses"],
        *["choice_rules__course", "choice_rules__free_from", "themes__tags"],
        *["weekly_dishes", "standing_items__meal", "standing_items__dish"],
    )
    serializer_class = TargetsSerializer
    filterset_class = TargetsFilters

    @extend_schema(summary="Look for conflicts before planning", parameters=[ReviewQuery], responses=ReviewSerializer)
    @action(detail=True)
    def review(self, request: Any, pk: int) -> Response:
        """What counting alone can tell before a run. Finding no conflict does not prove that a menu exists."""
        return self.show(ReviewSerializer, review(self.get_object(), **ReviewQuery.read(request.query_params)))


router = SimpleRouter(use_regex_path=False)
router.register("targets", TargetsViewSet)
urlpatterns = router.urls
