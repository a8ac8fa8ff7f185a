"""A draft as the API shows it: by date, at the prices that it was planned with."""

from collections import defaultdict
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from menuplanning.api.serializers import Amount
from optimisation.menus.costs import price_of
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.names import Names
from optimisation.menus.totals import Totals


class FaultSerializer(serializers.Serializer):
    """A rule that a menu breaks."""

    rule = serializers.CharField()
    message = serializers.CharField()
    day = serializers.IntegerField(allow_null=True)
    days = serializers.ListField(child=serializers.IntegerField(), help_text="When the rule spans several.")
    meal = serializers.CharField(allow_null=True)
    dish = serializers.CharField(allow_null=True)
    subject = serializers.CharField(allow_null=True, help_text="The code of the nutrient, course or the like.")


class DraftDishSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    cost = Amount()


class DraftChoiceSerializer(DraftDishSerializer):
    take_up = serializers.FloatField(help_text="The share of guests, from 0 to 1, who have it instead.")


class DraftServingSerializer(DraftDishSerializer):
    locked = serializers.BooleanField()
    choices = DraftChoiceSerializer(many=True)


class DraftMealSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    locked = serializers.BooleanField()
    dishes = DraftServingSerializer(many=True)


class DraftDaySerializer(serializers.Serializer):
    day = serializers.IntegerField(help_text="From 1.")
    date = serializers.DateField()
    cost = Amount(help_text="Per guest, without choices: this is what the goal judges.")
    main_meals_cost = Amount()
    nutrients = serializers.DictField(child=serializers.FloatField(allow_null=True))
    meals = DraftMealSerializer(many=True)


class BanSerializer(serializers.Serializer):
    dish = serializers.CharField()
    day = serializers.IntegerField(allow_null=True, help_text="Null for the whole menu.")
    meal = serializers.CharField(allow_null=True)


class MenuSummarySerializer(serializers.ModelSerializer):
    end_date = serializers.DateField()
    total_cost = Amount(help_text="Per guest over all days, with the choices at their take-up.")
    daily_cost = Amount()

    class Meta:
        model = Menu
        fields = [
            *["id", "name", "targets", "start_date", "end_date", "revision", "valid", "total_cost", "daily_cost"],
            *["last_change", "created_at", "changed_at"],
        ]


class MenuSerializer(MenuSummarySerializer):
    faults = FaultSerializer(many=True)
    bans = serializers.SerializerMethodField()
    days = serializers.SerializerMethodField()

    class Meta(MenuSummarySerializer.Meta):
        fields = [*MenuSummarySerializer.Meta.fields, "faults", "bans", "days"]

    @extend_schema_field(BanSerializer(many=True))
    def get_bans(self, menu: Menu) -> Any:
        everywhere = [{"dish": dish} for dish in sorted(menu.holds.banned)]
        return BanSerializer([*everywhere, *sorted(menu.holds.banned_at)], many=True).data

    @extend_schema_field(DraftDaySerializer(many=True))
    def get_days(self, menu: Menu) -> Any:
        calendar = _Calendar(menu)
        return DraftDaySerializer([calendar.day(day) for day in range(1, menu.days + 1)], many=True).data


class _Calendar:
    def __init__(self, menu: Menu) -> None:
        self.menu, self.names, self.holds, self.problem = menu, Names(menu), menu.holds, menu.frozen.problem
        self.choices = defaultdict(list)
        for each in menu.plan.choices:
            choice = self._dish(each.choice) | {"take_up": menu.take_up[choice_key(each)]}
            self.choices[PlacedDish(each.day, each.meal, each.dish)].append(choice)

    def day(self, day: int) -> dict[str, Any]:
        totals = Totals(self.menu, [day])
        amounts = {each.id: totals.daily_amount(each.id) for each in self.problem.nutrients}
        served = dict.fromkeys(self.problem.meal_index, ()) | dict(self.menu.plan.days[day - 1])
        return {
            "day": day,
            "date": self.menu.date_of(day),
            "cost": totals.cost.cost,
            "main_meals_cost": totals.main_meals.cost,
            "nutrients": {code: amount and round(amount, 4) for code, amount in amounts.items()},
            "meals": [self._meal(day, meal, dishes) for meal, dishes in served.items()],
        }

    def _meal(self, day: int, meal: str, dishes: tuple[str, ...]) -> dict[str, Any]:
        return {
            "code": meal,
            "name": self.names.meal(meal),
            "locked": (day, meal) in self.holds.meals,
            "dishes": [
                self._dish(each.dish) | {"locked": self.holds.locks(each), "choices": self.choices[each]}
                for each in (PlacedDish(day, meal, dish) for dish in dishes)
            ],
        }

    def _dish(self, code: str) -> dict[str, Any]:
        return {"code": code, "name": self.names.dish(code), "cost": price_of(self.problem, code)}
