"""What helps to shape a draft: the dishes that could go in a place, and how its nutrients fare on real food."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from foods.diets import Diet
from menuplanning.api.serializers import Amount, Input, OneOf, placed_at
from optimisation.menus.advice.alternatives import Alternatives, alternatives
from optimisation.menus.api.serializers import FaultSerializer
from optimisation.menus.differences import served_at
from optimisation.menus.models import Menu


class PlaceQuery(Input):
    day = serializers.IntegerField(min_value=1)
    meal = serializers.CharField()
    dish = serializers.CharField(required=False, help_text="The one to swap. Without it, a dish is added.")
    course = serializers.CharField(required=False, help_text="That of `dish` unless given, or else any.")
    search = serializers.CharField(required=False, max_length=200, help_text="Words of a name or a code.")
    diet = OneOf(Diet.choices, required=False, help_text="Only dishes that are known to suit it.")


class AlternativeSerializer(serializers.Serializer):
    code = serializers.CharField(source="dish.id")
    name = serializers.CharField(source="dish.label")
    cost = Amount(source="price")
    extra_cost = Amount(help_text="Per guest, with the change in its rivals' shares. Negative is a saving.")
    extra_appeal = serializers.FloatField(allow_null=True, help_text="Under the aim appeal.")
    share = serializers.FloatField(allow_null=True, help_text="What it would get of its station, from 0 to 1.")
    over_budget = Amount(help_text="By how much its extra cost would leave the day, week or menu over a goal.")
    breaks = FaultSerializer(many=True)
    mends = FaultSerializer(many=True)


class AlternativesSerializer(serializers.Serializer):
    dishes = AlternativeSerializer(source="judged", many=True, help_text="Cheapest first, or else most appealing.")
    not_judged = serializers.IntegerField(help_text="How many further ones are left out. `search` finds them.")


class SavingSerializer(serializers.Serializer):
    """The fields of a `swap`, and what it saves."""

    day = serializers.IntegerField(source="serving.day")
    meal = serializers.CharField(source="serving.meal")
    dish = serializers.CharField(source="serving.dish")
    other = serializers.CharField(source="other.id")
    amount = Amount(help_text="Per guest, with choices and the change in its rivals' shares.")
    extra_appeal = serializers.FloatField(allow_null=True, help_text="Under the aim appeal.")


class SavingsSerializer(serializers.Serializer):
    swaps = SavingSerializer(many=True)
    total = Amount()
    complete = serializers.BooleanField(help_text="False when the smallest possible savings were not tried.")


def alternatives_for(menu: Menu, day: int, meal: str, dish: str = "", **narrowing: Any) -> Alternatives:
    problem = menu.frozen.problem
    if day > menu.days:
        raise serializers.ValidationError({"day": _("This menu has %d days.") % menu.days})
    with placed_at("meal"):
        OneOf(list(problem.meal_index)).run_validation(meal)
    if dish:
        with placed_at("dish"):
            OneOf(served_at(menu.plan, day, meal)).run_validation(dish)
    if dish in problem.dish_index:
        narrowing.setdefault("course", problem.dish(dish).course)
    return alternatives(menu, day, meal, dish, **narrowing)


class NutrientRiskSerializer(serializers.Serializer):
    code = serializers.CharField(source="id")
    unit = serializers.CharField()
    below = serializers.FloatField(help_text="The share of days, from 0 to 1, under its minimum.")
    above = serializers.FloatField()
    beyond_allowed = serializers.FloatField()
    mean_miss = serializers.FloatField(help_text="In its unit, on the days that miss.")
    worst_miss = serializers.FloatField()


class RiskSerializer(serializers.Serializer):
    """At stations, for the average guest. Without nutrient limits, nothing is missed."""

    draws = serializers.IntegerField()
    outside_limits = serializers.FloatField(help_text="The share of days, from 0 to 1, that miss a nutrient limit.")
    beyond_allowed = serializers.FloatField(help_text="The share that do so by more than the allowed miss.")
    nutrients = NutrientRiskSerializer(many=True)
