"""The tables whose codes the rest of the API uses."""

from rest_framework import mixins, serializers

from foods.api.composition import Names
from foods.models import Allergen, Course, Family, FoodGroup, Meal, Nutrient
from menuplanning.api.serializers import RowSerializer
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role

NAMING = ["code", "name", "names"]


class NamedSerializer(RowSerializer):
    code = serializers.CharField()
    names = Names()


class TermSerializer(NamedSerializer):
    class Meta:
        model = Meal  # Courses and food groups have the same fields.
        fields = [*NAMING, "position"]


class FamilySerializer(NamedSerializer):
    class Meta:
        model = Family
        fields = [*NAMING, "min_gap", "max_per_meal", "max_per_day"]


class NutrientSerializer(NamedSerializer):
    class Meta:
        model = Nutrient
        fields = [*NAMING, "unit", "kcal_per_unit"]


class AllergenSerializer(NamedSerializer):
    class Meta:
        model = Allergen
        fields = [*NAMING, "in_eu_list", "in_us_list"]


class TermViewSet(mixins.ListModelMixin, HotelViewSet):
    read_role = Role.CHEF
    serializer_class: type[NamedSerializer] = TermSerializer


class MealViewSet(TermViewSet):
    queryset = Meal.objects.order_by("position", "pk")


class CourseViewSet(TermViewSet):
    queryset = Course.objects.order_by("position", "pk")


class FoodGroupViewSet(TermViewSet):
    queryset = FoodGroup.objects.order_by("position", "pk")


class FamilyViewSet(TermViewSet):
    queryset = Family.objects.order_by("pk")
    serializer_class = FamilySerializer


class NutrientViewSet(TermViewSet):
    read_role = Role.STAFF
    queryset = Nutrient.objects.all()
    serializer_class = NutrientSerializer


class AllergenViewSet(TermViewSet):
    read_role = Role.STAFF
    queryset = Allergen.objects.all()
    serializer_class = AllergenSerializer
