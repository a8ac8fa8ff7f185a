"""Attaching the choices that the rules ask for to a finished menu: cheap, and varied."""

from collections import defaultdict
from dataclasses import replace

from .problem import Choice, Dish, Menu, Problem
from .servable import offered


def attach_choices(problem: Problem, menu: Menu) -> Menu:
    """Keep the menu's own choices where they can still be offered, and add those that are missing."""
    if not problem.choices and not menu.choices:
        return menu
    available, servings = offered(problem), menu.servings()

    def can_offer(day: int, meal: str, dish: str) -> bool:
        known = day <= problem.days and meal in problem.meal_index and dish in problem.dish_index
        return known and bool(available[day - 1, problem.meal_index[meal], problem.dish_index[dish]])

    choices = [
        each
        for each in dict.fromkeys(menu.choices)
        if (each.day, each.meal, each.dish) in servings
        and each.choice != each.dish
        and can_offer(each.day, each.meal, each.choice)
    ]
    carried: dict[tuple[int, str, str], set[str]] = defaultdict(set)
    variety = _Variety(problem)
    for day, _, dish in servings:
        variety.note(day, dish)
    for each in choices:
        carried[each.day, each.meal, each.dish].add(each.choice)
        variety.note(each.day, each.choice)
    suitable = [{dish for dish in rule.dishes if problem.dish(dish).course == rule.course} for rule in problem.choices]
    for serving in sorted(servings):
        day, meal, dish = serving
        course = problem.dish(dish).course if dish in problem.dish_index else None
        needs = [
            suits
            for rule, suits in zip(problem.choices, suitable, strict=True)
            if meal in rule.meals and rule.course == course
        ]
        while needs := [suits for suits in needs if suits.isdisjoint({dish, *carried[serving]})]:
            candidates = [problem.dish(each) for each in sorted(needs[0]) if can_offer(day, meal, each)]
            if not candidates:
                needs.pop(0)
                continue
            # One choice that suits several rules saves the kitchen a dish.
            best = min(
                candidates,
                key=lambda each: (
                    variety.crowding(day, each),
                    -sum(each.id in suits for suits in needs),
                    (each.price - each.liking) + each.price * variety.uses(each) / 2,
                ),
            )
            choices.append(Choice(day=day, meal=meal, dish=dish, choice=best.id))
            carried[serving].add(best.id)
            variety.note(day, best.id)
    return replace(menu, choices=tuple(choices))


class _Variety:
    """When guests see each dish and family, whether served or as a choice."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.dish_days: dict[str, list[int]] = defaultdict(list)
        self.family_days: dict[str, set[int]] = defaultdict(set)

    def note(self, day: int, dish: str) -> None:
        self.dish_days[dish].append(day)
        for family in self.problem.dish(dish).families if dish in self.problem.dish_index else ():
            self.family_days[family].add(day)

    def uses(self, dish: Dish) -> int:
        return len(self.dish_days[dish.id])

    def crowding(self, day: int, dish: Dish) -> int:
        """The days by which the dish would come too soon, plus its families already seen that day."""
        gap = max(2, dish.min_gap)
        distances = [abs(day - other) for other in self.dish_days[dish.id]]
        if self.problem.cyclic:
            distances = [min(distance, self.problem.days - distance) for distance in distances]
        too_soon = max(0, gap - min(distances, default=gap))
        return too_soon + sum(day in self.family_days[family] for family in dish.families)
