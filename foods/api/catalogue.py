"""Dishes, recipes and ingredients."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from foods.admin.base import keys_named
from foods.api.composition import Allergens, DerivedAmount, DerivedFigures, NutrientRanges, Nutrients, TranslatedNames
from foods.api.recorded import PARTS, RecordedSerializer, RecordedViewSet
from foods.codes import free_code
from foods.models import Dish, DishPart, GroupPortion, Ingredient, Recipe, RecipeLine
from foods.revisions import revision_of, revision_of_lines
from foods.upkeep.health import figures_needed_to_plan, meals_are_needed
from menuplanning.api.errors import StateConflict
from menuplanning.api.schema import example
from menuplanning.api.serializers import RowSerializer

NAMING = ["id", "code", "name", "names"]
COMPOSITION = ["nutrients", "nutrient_ranges", "allergens", "origin", "revision"]


class CodedSerializer(RecordedSerializer):
    fixed_once_saved = ("code",)

    code = serializers.CharField(max_length=64, required=False, help_text="Made from the name unless given.")
    names = TranslatedNames(required=False, help_text="By language code.")

    def create(self, values: dict[str, Any]) -> Any:
        taken = self.Meta.model.objects.values_list("code", flat=True)
        return super().create(values | {"code": values.get("code") or free_code(values["name"], set(taken))})


class Revision(serializers.CharField):
    def get_attribute(self, instance: Any) -> str:
        if not isinstance(instance, Recipe):
            return revision_of(instance)
        return revision_of_lines(
            (
                line.ingredient and line.ingredient.code,
                line.sub_recipe and line.sub_recipe.code,
                line.quantity,
                line.unit,
            )
            for line in instance.lines.all()
        )


class RevisedSerializer(CodedSerializer):
    revision = Revision(required=False, help_text="Send it back with a change: if it is stale, the answer is 409.")

    def refuse_if_stale(self, values: dict[str, Any]) -> None:
        sent = values.pop("revision", None)
        if self.instance and sent and sent != self.fields["revision"].get_attribute(self.instance):
            raise StateConflict(
                _("This has changed since you read it. Read it again, and repeat your change."), "stale"
            )


class FoodSerializer(RevisedSerializer):
    nutrients = Nutrients(required=False, help_text="As typed in: per 100 g of an ingredient, per serving of a dish.")
    nutrient_ranges = NutrientRanges(required=False, help_text="Low and high, where they are not ±10 %.")
    allergens = Allergens(required=False, help_text="As typed in. For a dish, read `figures.allergens`.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        self.refuse_if_stale(values)
        food = self.instance or self.Meta.model()
        if values.keys() & {"allergens", "origin"}:
            has_recipe = values.get("recipe", getattr(food, "recipe_id", None))
            origin = "" if has_recipe else values.get("origin", food.origin)
            try:
                values["allergens"] = food.allergens_after(values.get("allergens", food.allergens), origin)
            except ValidationError as error:
                raise ValidationError({"allergens": error}) from None
        return super().validate(values)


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
            "supplier",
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
        fields = ["ingredient", "sub_recipe", "quantity", "unit", "eaten_percent"]


@extend_schema_serializer(
    examples=[
        example("Salad", name="Salad", portions=4, lines=[{"ingredient": "tomato", "quantity": 600, "unit": "g"}])
    ]
)
class RecipeSerializer(RevisedSerializer):
    lines = RecipeLineSerializer(**PARTS)
    figures = DerivedFigures("portion_figures")

    class Meta:
        model = Recipe
        fields = [
            *NAMING,
            "portions",
            "cooked_grams",
            "cooked_litres",
            "lines",
            "revision",
            "method",
            "note",
            "archived",
            "figures",
        ]

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        self.refuse_if_stale(values)
        return super().validate(values)

    def validate_lines(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        had = {line.ingredient or line.sub_recipe for line in self.instance.lines.all()} if self.instance else set()
        for line in lines:
            if (used := line.get("ingredient") or line.get("sub_recipe")) and used.archived and used not in had:
                raise serializers.ValidationError(_("%(name)s is archived. Bring it back to use it.") % {"name": used})
        return lines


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


class DishPartSerializer(RowSerializer):
    class Meta:
        model = DishPart
        fields = ["part", "servings"]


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
    parts = DishPartSerializer(**PARTS, help_text="They make it a plate, whose figures are the sum of theirs.")
    figures = DerivedFigures("figures")

    class Meta:
        model = Dish
        fields = [
            *NAMING,
            *["course", "meals", "families", "group_portions", "recipe", "grams", "price", "price_low", "price_high"],
            *COMPOSITION,
            *["min_gap", "max_per_day", "max_uses", "months", "liking", "exchange_group", "equivalents"],
            *["note", "archived", "figures", "tags", "draw", "tray_portions", "parts"],
        ]
        extra_kwargs = {"meals": {"required": False, "help_text": "Needed while any targets keep to nutrient limits."}}

    def create(self, values: dict[str, Any]) -> Any:
        if not values.get("meals") and meals_are_needed(figures_needed_to_plan()):
            raise serializers.ValidationError({"meals": [self.fields["meals"].error_messages["required"]]}, "required")
        return super().create({"min_gap": values["course"].usual_gap} | values)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        stays_a_plate = "parts" not in values and self.instance and self.instance.parts.exists()
        if stays_a_plate and (values.get("recipe") or values.get("nutrients") or values.get("price") is not None):
            raise ValidationError(_("A plate's figures follow from its parts. Clear its recipe, cost and nutrients."))
        return super().validate(values)

    def validate_equivalents(self, dishes: list[Dish]) -> list[Dish]:
        if self.instance in dishes:
            raise serializers.ValidationError(_("A dish cannot be its own equivalent."))
        return dishes


class DishFilters(CatalogueFilters):
    course = filters.CharFilter("course__code")
    meal = filters.CharFilter("meals__code")
    family = filters.CharFilter("families__code")
    tag = filters.CharFilter("tags__code")
    group = filters.CharFilter("group_portions__group__code")
    recipe = filters.CharFilter("recipe__code")


class DishViewSet(RecordedViewSet):
    """One serving, from a recipe or typed in. Either way, `figures` has its cost, nutrients and allergens."""

    queryset = (
        Dish.objects.select_related("course", "recipe")
        .prefetch_related("meals", "families", "equivalents", "group_portions__group", "tags", "parts__part")
        .order_by("pk")
    )
    serializer_class = DishSerializer
    filterset_class = DishFilters
