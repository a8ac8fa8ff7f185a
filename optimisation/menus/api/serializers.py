"""A draft as the API shows it: by date, at the prices that it was planned with."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from menuplanning.api.serializers import Amount
from optimisation.engine.servings import Servings
from optimisation.menus.costs import cooked_cost, price_of
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.names import Names
from optimisation.menus.portions import portions_at
from optimisation.menus.stations import course_of, courses_at, is_standing_item
from optimisation.menus.totals import Totals, budget_totals
from optimisation.targets.service import is_standing, night_name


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
    course = serializers.CharField(allow_null=True)
    standing = serializers.BooleanField(help_text="A standing item, which is there every day.")
    share = serializers.FloatField(help_text="Of what its station gives out, from 0 to 1. Elsewhere 1.")
    eaten = serializers.FloatField(help_text="Servings per guest, before choices.")
    cooked = serializers.FloatField(help_text="Servings per guest, with the spare and what stays on show.")
    cost_per_guest = Amount(help_text="`cost` is that of one serving; this is `cost` times `cooked`.")


class DraftStationSerializer(serializers.Serializer):
    """A course among whose dishes guests choose. Its dishes are those with this `course`."""

    course = serializers.CharField()
    name = serializers.CharField()
    take = serializers.FloatField(allow_null=True, help_text="Servings that a guest takes from it in all.")
    take_grams = serializers.FloatField(allow_null=True)
    cost = Amount(help_text="Per guest.")


class DraftMealSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    locked = serializers.BooleanField()
    dishes = DraftServingSerializer(many=True)
    cost = Amount(help_text="Per guest, without choices.")
    night = serializers.CharField(allow_null=True, help_text="Such as “Italian night”.")
    stations = DraftStationSerializer(many=True)


class DraftDaySerializer(serializers.Serializer):
    day = serializers.IntegerField(help_text="From 1.")
    date = serializers.DateField()
    cost = Amount(help_text="Per guest, without choices: this is what the goal judges.")
    main_meals_cost = Amount()
    nutrients = serializers.DictField(
        child=serializers.FloatField(allow_null=True), help_text="At stations, those of the average guest."
    )
    appeal = serializers.FloatField(allow_null=True, help_text="The sum over its dishes; 1 is a usual dish.")
    meals = DraftMealSerializer(many=True)


class BudgetSpanSerializer(serializers.Serializer):
    """Days whose cost is held against the goals together. Amounts are per guest, for all these days."""

    days = serializers.ListField(child=serializers.IntegerField())
    cost = Amount(source="cost.cost")
    goal = Amount(source="cost.goal")
    main_meals_cost = Amount(source="main_meals.cost")
    main_meals_goal = Amount(source="main_meals.goal")
    over = serializers.BooleanField(source="over_a_goal")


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
    aim = serializers.CharField(source="frozen.problem.goals.aim", help_text="`cheapest` or `appeal`.")
    budget_per = serializers.CharField(source="frozen.problem.goals.per", help_text="`day`, `week` or `menu`.")
    budgets = serializers.SerializerMethodField()

    class Meta(MenuSummarySerializer.Meta):
        fields = [*MenuSummarySerializer.Meta.fields, "faults", "bans", "aim", "budget_per", "budgets", "days"]

    @extend_schema_field(BudgetSpanSerializer(many=True))
    def get_budgets(self, menu: Menu) -> Any:
        return BudgetSpanSerializer(budget_totals(menu), many=True).data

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
            "appeal": totals.appeal and round(totals.appeal, 4),
            "meals": [self._meal(day, meal, dishes) for meal, dishes in served.items()],
        }

    def _meal(self, day: int, meal: str, dishes: tuple[str, ...]) -> dict[str, Any]:
        problem = self.problem
        portions = portions_at(problem, day, meal, dishes)
        return {
            "code": meal,
            "name": self.names.meal(meal),
            "locked": (day, meal) in self.holds.meals,
            "dishes": [self._serving(PlacedDish(day, meal, dish), servings) for dish, servings in portions],
            "cost": cooked_cost(problem, portions),
            "night": night_name(problem, day, meal) or None,
            "stations": [
                {
                    "course": course.id,
                    "name": course.label,
                    "take": course.take,
                    "take_grams": course.take_grams,
                    "cost": cooked_cost(
                        problem, [each for each in portions if course_of(problem, each[0]) == course.id]
                    ),
                }
                for course in courses_at(problem, day, meal).values()
                if course.is_station and not is_standing(course.id)
            ],
        }

    def _serving(self, placed: PlacedDish, servings: Servings[Decimal]) -> dict[str, Any]:
        standing = is_standing_item(self.problem, placed.dish)
        return self._dish(placed.dish) | {
            "locked": self.holds.locks(placed),
            "choices": self.choices[placed],
            "course": None if standing else course_of(self.problem, placed.dish) or None,
            "standing": standing,
            **{name: round(amount, 6) for name, amount in vars(servings).items()},
            "cost_per_guest": cooked_cost(self.problem, [(placed.dish, servings)]),
        }

    def _dish(self, code: str) -> dict[str, Any]:
        return {"code": code, "name": self.names.dish(code), "cost": price_of(self.problem, code)}
