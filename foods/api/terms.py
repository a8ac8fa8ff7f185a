"""The tables whose codes the rest of the API uses."""

from rest_framework import mixins, serializers

from foods.api.catalogue import CodedSerializer, CodeFilters
from foods.api.composition import TranslatedNames
from foods.api.recorded import RecordedViewSet
from foods.models import Allergen, Course, Family, FoodGroup, Meal, Nutrient, Tag
from menuplanning.api.serializers import RowSerializer
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role

NAMING = ["code", "name", "names"]
ORDERED = ["id", *NAMING, "position"]


class MealSerializer(CodedSerializer):
    class Meta:
        model, fields = Meal, ORDERED


class MealViewSet(RecordedViewSet):
    """The meals of a day, in order. Each set of targets says which of them it serves."""

    queryset = Meal.objects.order_by("position", "pk")
    serializer_class = MealSerializer
    filterset_class = CodeFilters


class CourseSerializer(CodedSerializer):
    class Meta:
        model, fields = Course, [*ORDERED, "usual_gap", "on_request"]


class CourseViewSet(RecordedViewSet):
    """A dish's place in a meal. Targets say how many dishes of each course a meal has."""

    queryset = Course.objects.order_by("position", "pk")
    serializer_class = CourseSerializer
    filterset_class = CodeFilters


class FoodGroupSerializer(CodedSerializer):
    class Meta:
        model, fields = FoodGroup, ORDERED


class FoodGroupViewSet(RecordedViewSet):
    """What dietary guides count in portions. Targets limit them by the day or the week."""

    queryset = FoodGroup.objects.order_by("position", "pk")
    serializer_class = FoodGroupSerializer
    filterset_class = CodeFilters


class FamilySerializer(CodedSerializer):
    class Meta:
        model, fields = Family, ["id", *NAMING, "min_gap", "max_per_meal", "max_per_day"]


class FamilyViewSet(RecordedViewSet):
    """Dishes so alike that a guest would call them a repeat, such as rice and risotto."""

    queryset = Family.objects.order_by("pk")
    serializer_class = FamilySerializer
    filterset_class = CodeFilters


class TagSerializer(CodedSerializer):
    class Meta:
        model, fields = Tag, ["id", *NAMING]


class TagViewSet(RecordedViewSet):
    """The hotel's own words for dishes, such as Italian. Themes ask for dishes by them."""

    queryset = Tag.objects.order_by("pk")
    serializer_class = TagSerializer
    filterset_class = CodeFilters


class NamedSerializer(RowSerializer):
    code = serializers.CharField()
    names = TranslatedNames()


class NutrientSerializer(NamedSerializer):
    class Meta:
        model, fields = Nutrient, [*NAMING, "unit", "kcal_per_unit"]


class NutrientViewSet(mixins.ListModelMixin, HotelViewSet):
    """The keys of every `nutrients` object, and their units."""

    read_role = Role.STAFF
    queryset = Nutrient.objects.all()
    serializer_class = NutrientSerializer


class AllergenSerializer(NamedSerializer):
    class Meta:
        model, fields = Allergen, [*NAMING, "in_eu_list", "in_us_list"]


class AllergenViewSet(mixins.ListModelMixin, HotelViewSet):
    """The keys of every `allergens` object."""

    read_role = Role.STAFF
    queryset = Allergen.objects.all()
    serializer_class = AllergenSerializer
