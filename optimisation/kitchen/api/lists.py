"""The production sheet and the purchasing list."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.response import Response

from menuplanning.api.errors import StateConflict
from menuplanning.api.serializers import Amount, Day, Input, OneOf, WithCosts, placed_at
from menuplanning.api.views import HotelView
from menuplanning.hotels.roles import Role
from optimisation.kitchen.production import production_for
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.publishing.api.days import LabelledSerializer, LabelSerializer, ServedChoiceSerializer
from optimisation.publishing.models.boards import MOST_GUESTS
from optimisation.publishing.schedule import in_force, main_targets

AT_PUBLICATION = {"required": False, "help_text": "At the published prices. Not for staff."}
TODAY = {"required": False, "help_text": "At the prices now known for the days served. Not for staff."}


class GuestsQuery(Input):
    guests = serializers.IntegerField(
        required=False, min_value=1, max_value=MOST_GUESTS, help_text="At every meal, in place of the covers."
    )


class ProductionQuery(GuestsQuery):
    date = Day(required=False, help_text="Today unless given.")
    targets = serializers.IntegerField(required=False, help_text="Those of the hotel's main menu unless given.")
    meal = serializers.CharField(required=False, help_text="The whole day unless given.")


class ScaledLineSerializer(LabelledSerializer):
    quantity = Amount(help_text="After trimming.")
    unit = serializers.CharField()
    is_recipe = serializers.BooleanField()


class ScaledRecipeSerializer(LabelledSerializer):
    batches = Amount()
    grams = Amount(help_text="After cooking.")
    lines = ScaledLineSerializer(many=True)
    method = serializers.CharField(allow_blank=True)


class DishToMakeSerializer(serializers.Serializer):
    dish = ServedChoiceSerializer()
    portions = Amount(help_text="Whole. At a station, with what is spare and what stays on display.")
    grams = Amount(help_text="Of all the portions, as served.")
    trays = serializers.IntegerField(allow_null=True, help_text="On a buffet.")
    tray_portions = serializers.IntegerField(allow_null=True, help_text="How many one tray holds.")
    for_plates = LabelSerializer(
        many=True, help_text="The plates that it is a part of. They have no recipe of their own."
    )
    is_choice = serializers.BooleanField()
    recipe = ScaledRecipeSerializer(allow_null=True)


class MealToMakeSerializer(LabelledSerializer):
    covers = serializers.IntegerField()
    dishes = DishToMakeSerializer(many=True)


class PreparationSerializer(serializers.Serializer):
    recipe = ScaledRecipeSerializer()
    used_in = LabelSerializer(many=True)


class ProductionSerializer(serializers.Serializer):
    date = serializers.DateField(source="day.date")
    meals = MealToMakeSerializer(many=True)
    preparations = PreparationSerializer(many=True, help_text="Sub-recipes, summed, each before any that uses it.")


class ProductionView(HotelView):
    read_role = Role.STAFF

    @extend_schema(summary="Read what to cook on a day", parameters=[ProductionQuery], responses=ProductionSerializer)
    def get(self, request: Any) -> Response:
        """A day's recipes, scaled to its covers. 404 if nothing is published for it, 409 if no guests are known."""
        asked = ProductionQuery.read(request.query_params)
        days = {day.targets_id: day for day in in_force(asked.pop("date", request.hotel.today()))}
        day = days.get(asked.pop("targets", main_targets(days)))
        if day is None:
            raise NotFound(_("No menu is published for this day."))
        if "meal" in asked:
            with placed_at("meal"):
                OneOf([plan.meal.code for plan in day.meals]).run_validation(asked["meal"])
        if (sheet := production_for(day, **asked)) is None:
            raise StateConflict(_("Enter the covers."), "no_covers")
        return self.show(ProductionSerializer, sheet)


class PurchasingQuery(GuestsQuery):
    first = Day()
    last = Day()


class PackSerializer(WithCosts):
    for_chefs = ("price",)

    size = Amount()
    unit = serializers.CharField()
    article_code = serializers.CharField(allow_blank=True)
    price = Amount(**TODAY)


class CostedSerializer(WithCosts):
    for_chefs: tuple[str, ...] = ("cost", "current_cost")

    cost = Amount(**TODAY)
    current_cost = Amount(**TODAY)


class PurchaseSerializer(LabelledSerializer, CostedSerializer):
    quantity = Amount(help_text="Before trimming, in the unit that it is sold by.")
    unit = serializers.CharField()
    packs = serializers.IntegerField(allow_null=True)
    pack = PackSerializer(allow_null=True)


class OrderSerializer(CostedSerializer):
    supplier = serializers.CharField(allow_blank=True)
    purchases = PurchaseSerializer(many=True)


class DishWithoutRecipeSerializer(LabelledSerializer, CostedSerializer):
    cost = Amount(**AT_PUBLICATION)
    portions = Amount()


class PurchasingSerializer(CostedSerializer):
    """`cost` = `menu_cost` - `without_recipe_cost` + `price_change` + `rounding`."""

    for_chefs = (*CostedSerializer.for_chefs, "menu_cost", "without_recipe_cost", "price_change", "rounding")

    first = serializers.DateField()
    last = serializers.DateField()
    menu_cost = Amount(**AT_PUBLICATION)
    without_recipe_cost = Amount(**AT_PUBLICATION)
    price_change = Amount(required=False, help_text="What prices that moved since publication add. Not for staff.")
    rounding = Amount(required=False, help_text="Up to whole portions, packs and minimum orders. Not for staff.")
    orders = OrderSerializer(many=True)
    without_recipe = DishWithoutRecipeSerializer(many=True, help_text="Dishes whose ingredients are not known.")
    not_fully_weighed = LabelSerializer(many=True, help_text="Dishes for which the orders fall short.")
    dates_without_menu = serializers.ListField(child=serializers.DateField())
    dates_without_covers = serializers.ListField(child=serializers.DateField())


class PurchasingView(HotelView):
    read_role = Role.STAFF

    @extend_schema(summary="Read what to buy", parameters=[PurchasingQuery], responses=PurchasingSerializer)
    def get(self, request: Any) -> Response:
        """What to buy for all menus in force from `first` to `last`, in whole packs, by supplier."""
        return self.show(PurchasingSerializer, purchasing_list(**PurchasingQuery.read(request.query_params)))
