"""What a guest with allergies or a diet can eat. What is not known is never taken as safe."""

from collections.abc import Collection
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from foods.allergens import names_with
from foods.diets import Diet
from foods.models import Allergen, AllergenStatus
from optimisation.publishing.cards import Label
from optimisation.publishing.served_days import ServedDay, ServedDish


@dataclass(frozen=True)
class Suitability:
    dish: ServedDish
    objections: list[str]
    doubts: list[str]


@dataclass
class SortedMeal:
    label: Label
    suitable: list[Suitability] = field(default_factory=list)
    not_known: list[Suitability] = field(default_factory=list)
    unsuitable: list[Suitability] = field(default_factory=list)


def judge(dish: ServedDish, avoids: Collection[Allergen], diets: Collection[str]) -> Suitability:
    def named(status: str, sentence: str) -> list[str]:
        found = [allergen for allergen in avoids if dish.declared.status(allergen.code) == status]
        return [sentence % names_with(status, dish.declared.allergens, found)] if found else []

    def diet(verdict: bool | None, sentence: str) -> list[str]:
        found = [str(Diet(each).label) for each in diets if dish.declared.diets.get(each) is verdict]
        return [sentence % ", ".join(found)] if found else []

    objections = named(AllergenStatus.CONTAINS, _("Contains: %s"))
    objections += named(AllergenStatus.MAY_CONTAIN, _("May contain: %s")) + diet(False, _("Does not suit: %s"))
    doubts = named(AllergenStatus.UNKNOWN, _("Not known: %s")) + diet(None, _("Not known: %s"))
    return Suitability(dish, objections, doubts)


def sort_for_guest(day: ServedDay, avoids: Collection[Allergen], diets: Collection[str]) -> list[SortedMeal]:
    meals = []
    for meal in day.meals:
        meals.append(found := SortedMeal(meal.label))
        for dish in {dish.card.label.code: dish for dish in meal.with_choices()}.values():
            verdict = judge(dish, avoids, diets)
            group = found.unsuitable if verdict.objections else found.not_known if verdict.doubts else found.suitable
            group.append(verdict)
    return meals
