"""Where two plans differ."""

from dataclasses import dataclass

from optimisation.engine.problem import Menu as Plan


@dataclass(frozen=True)
class MealDifference:
    day: int
    meal: str
    gone: tuple[str, ...]
    new: tuple[str, ...]


def served_at(plan: Plan, day: int, meal: str) -> tuple[str, ...]:
    return plan.days[day - 1].get(meal, ()) if 1 <= day <= len(plan.days) else ()


def dishes_named(plan: Plan) -> set[str]:
    """Served, or offered as a choice."""
    return {dish for _day, _meal, dish in plan.servings()} | {each.choice for each in plan.choices}


def differences(before: Plan, after: Plan) -> list[MealDifference]:
    """The order of a meal's dishes is no difference."""
    meals = dict.fromkeys(meal for plan in (after, before) for day in plan.days for meal in day)
    found = []
    for day in range(1, max(len(before.days), len(after.days)) + 1):
        for meal in meals:
            old, new = served_at(before, day, meal), served_at(after, day, meal)
            if set(old) != set(new):
                gone, added = tuple(d for d in old if d not in new), tuple(d for d in new if d not in old)
                found.append(MealDifference(day, meal, gone, added))
    return found
