"""Published days: what is served when."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response

from foods.api.composition import Allergens, Diets, Nutrients, TranslatedNames
from foods.diets import Diet
from menuplanning.api.filters import DateSpanFilters, IdFilter
from menuplanning.api.serializers import Amount, WithCosts
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.access import has_role
from menuplanning.hotels.roles import Role
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.schedule import versions_of
from optimisation.publishing.served_days import ServedDish, read_days
from optimisation.publishing.versions.snapshot import cost_per_guest


class LabelSerializer(serializers.Serializer):
    """A row of the catalogue, with the names that it had at publication."""

    code = serializers.CharField()
    name = serializers.CharField()
    names = TranslatedNames()


class LabelledSerializer(serializers.Serializer):
    code = serializers.CharField(source="label.code")
    name = serializers.CharField(source="label.name")
    names = TranslatedNames(source="label.names")


class ServedChoiceSerializer(serializers.Serializer):
    code = serializers.CharField(source="card.label.code")
    name = serializers.CharField(source="card.label.name")
    names = TranslatedNames(source="card.label.names")
    course = serializers.CharField(source="card.course.code")
    grams = Amount(source="card.grams")
    nutrients = Nutrients(source="card.nutrients")
    allergens = Allergens(source="declared.allergens")
    allergens_in_words = serializers.SerializerMethodField(help_text="As labels give them, a sentence for each status.")
    diets = serializers.SerializerMethodField()
    ingredients = LabelSerializer(source="card.ingredients", many=True, help_text="Heaviest first.")
    parts = LabelSerializer(source="card.parts", many=True, help_text="Of a plate.")
    alerts = serializers.ListField(child=serializers.CharField(), help_text="Allergens that are new or newly unknown.")
    recipe_changed = serializers.BooleanField(source="news.recipe_changed", help_text="Since it was published.")

    def get_allergens_in_words(self, dish: ServedDish) -> list[str]:
        return [sentence for _status, sentence in dish.statements]

    @extend_schema_field(Diets())
    def get_diets(self, dish: ServedDish) -> dict[str, bool | None]:
        return {diet: dish.declared.diets.get(diet) for diet in Diet.values}


class StationSerializer(serializers.Serializer):
    is_buffet = serializers.BooleanField(help_text="Guests help themselves, where otherwise they order one dish.")
    is_standing = serializers.BooleanField(help_text="The dish is put out every day.")
    take = Amount(help_text="Servings that one guest takes in all.")
    take_grams = Amount(help_text="In place of `take`.")
    spare = Amount(help_text="The share cooked beyond what is taken.")
    display_portions = Amount(help_text="Of each dish, left on show.")


class ServedDishSerializer(ServedChoiceSerializer):
    station = StationSerializer(allow_null=True, help_text="Null where every guest is served the dish.")
    share = Amount(help_text="Of what its station gives out.")
    eaten = Amount(help_text="Servings, by the average guest, choices aside.")
    choices = ServedChoiceSerializer(many=True, help_text="What a guest may have instead.")


class ServedMealSerializer(LabelledSerializer):
    style = serializers.CharField(help_text="`set`, `choice` or `buffet`.")
    occasion = LabelSerializer(allow_null=True, help_text="A named night or a holiday.")
    dishes = ServedDishSerializer(many=True)


class MealChangeSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(["added", "removed", "recipe"])
    meal = LabelSerializer()
    dish = LabelSerializer()


class VersionDaySerializer(WithCosts):
    for_chefs = ("cost",)

    date = serializers.DateField()
    day = serializers.IntegerField(help_text="Of the menu, from 1.")
    cost = Amount(required=False, help_text="Per guest, at the prices published for that day. Not for staff.")
    meals = ServedMealSerializer(many=True)


class ServiceDaySerializer(VersionDaySerializer):
    targets = serializers.IntegerField()
    publication = serializers.IntegerField()
    version = serializers.IntegerField()
    changes = MealChangeSerializer(many=True, help_text="All since this day was first published.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="To staff, the newest first.")


class DayFilters(DateSpanFilters):
    targets = IdFilter()
    publication = IdFilter("version__publication")


class DayViewSet(HotelViewSet):
    read_role = Role.STAFF
    queryset = ServiceDay.objects.select_related("version").defer("version__content", "version__faults")
    serializer_class = ServiceDaySerializer
    filterset_class = DayFilters

    def list(self, request: Any) -> Response:
        """The menus in force, by date. On days not yet served, allergen warnings follow the catalogue."""
        days = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        versions = versions_of(days) if has_role(request, Role.CHEF) else {}
        prices = {day.pk: versions[day.version_id].snapshot.prices_on(day.date) for day in days if versions}
        shown = [
            vars(served)
            | {
                "day": day.day,
                "targets": day.targets_id,
                "publication": day.version.publication_id,
                "version": day.version_id,
                "cost": cost_per_guest(day.meals, prices.get(day.pk, {})),
            }
            for day, served in zip(days, read_days(days), strict=True)
        ]
        return self.get_paginated_response(self.get_serializer(shown, many=True).data)
