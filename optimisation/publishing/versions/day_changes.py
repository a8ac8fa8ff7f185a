"""What differs between two published days."""

from collections.abc import Mapping

from optimisation.publishing.cards import Card, DayPlan, MealChange, dishes_of


def changes_between(
    old: DayPlan, old_cards: Mapping[str, Card], new: DayPlan, new_cards: Mapping[str, Card]
) -> list[MealChange]:
    changes = []
    for code, meal in {each.meal.code: each.meal for each in (*new, *old)}.items():
        before, after = (dishes_of(tuple(each for each in day if each.meal.code == code)) for day in (old, new))
        changes += [MealChange("removed", meal, old_cards[dish].label) for dish in before if dish not in after]
        for dish in after:
            if dish not in before:
                changes.append(MealChange("added", meal, new_cards[dish].label))
            elif old_cards[dish].recipe_digest != new_cards[dish].recipe_digest:
                changes.append(MealChange("recipe", meal, new_cards[dish].label))
    return changes
