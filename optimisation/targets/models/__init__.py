from optimisation.targets.models.kitchen_rules import ChoiceRule, Pin, StandingItem, Theme
from optimisation.targets.models.limits import CourseRule, GroupLimit, MealRule, NutrientLimit
from optimisation.targets.models.targets import Targets

__all__ = [
    "ChoiceRule",
    "CourseRule",
    "GroupLimit",
    "MealRule",
    "NutrientLimit",
    "Pin",
    "StandingItem",
    "Targets",
    "Theme",
]
