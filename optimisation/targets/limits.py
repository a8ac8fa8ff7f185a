"""A set of targets' limits in the engine's terms, scaled for a hotel that serves only some meals."""

import datetime
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal

from foods.models import Nutrient
from optimisation.engine import problem as engine
from optimisation.targets.courses import CourseRules
from optimisation.targets.models import MealRule, NutrientLimit, Targets


def limited_nutrients(**_: object) -> set[str]:
    """The codes of the nutrients that any of the hotel's targets in use limit."""
    in_use = Targets.objects.filter(archived=False)
    limited = in_use.filter(nutrition=True).values_list("nutrient_limits__nutrient__code", flat=True)
    codes = {code for each in limited for code in (each, Nutrient.ENERGY) if code}
    return codes | {Nutrient.CARBON} if in_use.filter(carbon_cap__isnull=False).exists() else codes


def _middle(rule: MealRule) -> float:
    return float(rule.minimum + rule.maximum) / 2


def _served_shares(rules: list[MealRule]) -> tuple[float, float]:
    """The usual and the greatest part of a day's energy that the served meals give."""
    served, others = [rule for rule in rules if rule.served], [rule for rule in rules if not rule.served]
    if not others or not sum(map(_middle, served)):
        return 1.0, 1.0
    usual = sum(map(_middle, served)) / sum(map(_middle, rules))
    greatest = min(sum(rule.maximum for rule in served), 100 - sum(rule.minimum for rule in others))
    return usual, max(usual, float(greatest) / 100)


def _scaled(amount: Decimal | None, scale: float) -> float | None:
    return None if amount is None else round(float(amount) * scale, 4)


class Limits:
    """Minimums scale by the meals' usual part of the day, and maximums by their greatest.

    One scale for both would leave no room for a dinner of three courses, which the whole day's limits allow.
    """

    def __init__(self, targets: Targets) -> None:
        self.targets = targets
        self.meal_rules = list(targets.meal_rules.select_related("meal").order_by("meal__position", "meal__name"))
        self.courses = CourseRules(targets)
        typed = float(targets.day_percent or 0) / 100
        self.scale, self.upper_scale = (typed, typed) if typed else _served_shares(self.meal_rules)

    def nutrients(self, known: list[Nutrient]) -> tuple[engine.Nutrient, ...]:
        limits = {limit.nutrient_id: limit for limit in self.targets.nutrient_limits.all() if self.targets.nutrition}
        nutrients = []
        for nutrient in known:
            plain: dict[str, Any] = {"id": nutrient.code, "name": nutrient.name, "unit": nutrient.unit}
            if nutrient.pk in limits:
                nutrients.append(engine.Nutrient(**plain, **self._bounds(limits[nutrient.pk], nutrient)))
            elif nutrient.code == Nutrient.CARBON and self.targets.carbon_cap:
                nutrients.append(engine.Nutrient(**plain, max=float(self.targets.carbon_cap), per="week", certain=True))
            elif nutrient.code == Nutrient.ENERGY and self.targets.nutrition:
                nutrients.append(engine.Nutrient(**plain))
        return tuple(nutrients)

    def _bounds(self, limit: NutrientLimit, nutrient: Nutrient) -> dict[str, Any]:
        if limit.basis == NutrientLimit.Basis.ENERGY_SHARE:
            shares = (_scaled(limit.minimum, 0.01), _scaled(limit.maximum, 0.01))
            return {"energy_share": shares, "kcal_per_unit": nutrient.kcal_per_unit}
        return {
            "per": limit.basis,
            "min": _scaled(limit.minimum, self.scale),
            "max": _scaled(limit.maximum, self.upper_scale),
            "excess_penalty": float(limit.excess_penalty),
            "shortfall_penalty": float(limit.shortfall_penalty),
        }

    def meals(self, dates: Mapping[int, datetime.date] | None = None) -> tuple[engine.Meal, ...]:
        """`dates` are those of the menu's days. Without them, only the courses of every day are given."""
        # The engine takes shares of what is served, so they grow as other meals drop out.
        usual, greatest = _served_shares(self.meal_rules)

        def share(percent: Decimal, served: float) -> float:
            return min(1.0, round(float(percent) / 100 / served, 6))

        return tuple(
            engine.Meal(
                id=rule.meal.code,
                name=rule.meal.name,
                main=rule.main,
                energy_share=(share(rule.minimum, greatest), share(rule.maximum, usual))
                if self.targets.nutrition
                else (0.0, 1.0),
                courses=self.courses.entries(rule.meal.code, dates or {}),
            )
            for rule in self.meal_rules
            if rule.served
        )

    def groups(self) -> tuple[engine.Group, ...]:
        groups = []
        for limit in self.targets.group_limits.select_related("group"):
            least, most = _scaled(limit.minimum, self.scale), _scaled(limit.maximum, self.upper_scale)
            if self.scale != 1:
                # Portions are mostly whole, so the range is widened to whole numbers; 1.94 still counts as 2.
                least, most = least and math.floor(least + 0.1), most and math.ceil(most)
            per: Literal["day", "week"] = "week" if limit.per == "week" else "day"
            groups.append(engine.Group(id=limit.group.code, name=limit.group.name, per=per, min=least, max=most))
        return tuple(groups)
