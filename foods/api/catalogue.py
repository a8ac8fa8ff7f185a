"""Dishes, recipes and ingredients."""

from typing import Any

from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from foods.admin.base import keys_named
from foods.api.composition import Allergens, DerivedAmount, DerivedFigures, Names, NutrientRanges, Nutrients
from foods.api.recorded import PARTS, RecordedSerializer, RecordedViewSet
from foods.codes import free_code
from foods.models import Dish, GroupPortion, Ingredient, Recipe, RecipeLine
from menuplanning.api.schema import example
from menuplanning.api.serializers import RowSerializer

NAMING = ["id", "code", "name", "names"]
COMPOSITION = ["nutrients", "nutrient_ranges", "allergens", "origin"]


class CodedSerializer(RecordedSerializer):
    fixed_once_saved = ("code",)

    code = serializers.CharField(max_length=64, required=False, help_text="Made from the name unless given.")
    names = Names(required=False, help_text="By language code.")

    def create(self, values: dict[str, Any]) -> Any:
        taken = self.Meta.model.objects.values_list("code", flat=True)
        return super().create(values | {"code": values.get("code") or free_code(values["name"], set(taken))})


class FoodSerializer(CodedSerializer):
    nutrients = Nutrients(required=False, help_text="As typed in: per 100 g of an ingredient, per serving of a dish.")
    nutrient_ranges = NutrientRanges(required=False, help_text="Low and high, where they are not ±10 %.")
    allergens = Allergens(required=False, help_text="As typed in. For a dish, read `figures.allergens`.")


class CodeFilters(filters.FilterSet):
    code = filters.CharFilter()


class CatalogueFilters(CodeFilters):
    search = filters.CharFilter(method="named", help_text="Words of its code or of its name in any language.")
    archived = filters.BooleanFilter()

    def named(self, rows: Any, name: str, words: str) -> Any:
        return rows.filter(pk__in=keys_named(rows, words))


@extend_schema_serializer(
    examples=[example("Sumac", name="Sumac", nutrients={"energy": 240}, allergens={"sesame": "may_contain"})]
)
class IngredientSerializer(FoodSerializer):
    cost_per_kg = DerivedAmount("cost_per_kg", allow_null=True, help_text="Today, after trimming.")

    class Meta:
        model = Ingredient
        fields = [
            *NAMING,
            *COMPOSITION,
            *["yield_percent", "density_g_per_ml", "piece_grams", "source", "source_code", "note", "archived"],
            "cost_per_kg",
        ]


class IngredientViewSet(RecordedViewSet):
    """What the kitchen buys."""

    queryset = Ingredient.objects.order_by("pk")
    serializer_class = IngredientSerializer
    filterset_class = CatalogueFilters


class RecipeLineSerializer(RowSerializer):
    class Meta:
        model = RecipeLine
        fields = ["ingredient", "sub_recipe", "quantity", "unit"]


@extend_schema_serializer(
    examples=[
        example("Salad", name="Salad", portions=4, lines=[{"ingredient": "tomato", "quantity": 600, "unit": "g"}])
    ]
)
class RecipeSerializer(CodedSerializer):
    lines = RecipeLineSerializer(**PARTS)
    figures = DerivedFigures("portion_figures")

    class Meta:
        model = Recipe
        fields = [*NAMING, "portions", "cooked_grams", "lines", "method", "note", "archived", "figures"]


class RecipeFilters(CatalogueFilters):
    ingredient = filters.CharFilter("lines__ingredient__code", distinct=True, help_text="On one of its own lines.")


class RecipeViewSet(RecordedViewSet):
    """A batch of ingredients and sub-recipes. `figures` are those of one portion."""

    queryset = Recipe.objects.prefetch_related("lines__ingredient", "lines__sub_recipe").order_by("pk")
    serializer_class = RecipeSerializer
    filterset_class = RecipeFilters


class GroupPortionSerializer(RowSerializer):
    class Meta:
        model = GroupPortion
        fields = ["group", "portions"]


@extend_schema_serializer(
    examples=[example("Salad", name="Salad", course="vegetable", meals=["lunch"], recipe="salad")]
)
class DishSerializer(FoodSerializer):
    months = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=12),
        required=False,
        max_length=12,
        help_text="Its season. Empty means all year.",
    )
    group_portions = GroupPortionSerializer(**PARTS)
    figures = DerivedFigures("figures")

    class Meta:
        model = Dish
        fields = [
            *NAMING,
            *["course", "meals", "families", "group_portions", "recipe", "grams", "price", "price_low", "price_high"],
            *COMPOSITION,
            *["min_gap", "max_per_day", "max_uses", "months", "liking", "exchange_group", "equivalents"],
            *["note", "archived", "figures"],
        ]

    def validate_equivalents(self, dishes: list[Dish]) -> list[Dish]:
        if self.instance in dishes:
            raise serializers.ValidationError(_("A dish cannot be its own equivalent."))
        return dishes


class DishFilters(CatalogueFilters):
    course = filters.CharFilter("course__code")
    meal = filters.CharFilter("meals__code")
    family = filters.CharFilter("families__code")
    group = filters.CharFilter("group_portions__group__code")
    recipe = filters.CharFilter("recipe__code")


class DishViewSet(RecordedViewSet):
    """One serving, from a recipe or typed in. Either way, `figures` has its cost, nutrients and allergens."""

    queryset = (
        Dish.objects.select_related("course", "recipe")
        .prefetch_related("meals", "families", "equivalents", "group_portions__group")
        .order_by("pk")
    )
    serializer_class = DishSerializer
    filterset_class = DishFilters
