"""Exact costs of a draft's dishes at its frozen prices, and their appeal. None is unknown."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from optimisation.engine.problem import Menu as Plan
from optimisation.engine.problem import Problem
from optimisation.menus.differences import served_at
from optimisation.menus.portions import Portions, portions_at
from optimisation.menus.stations import course_of


def price_of(problem: Problem, dish: str) -> Decimal | None:
    return Decimal(str(problem.dish(dish).price)) if dish in problem.dish_index else None


def total(amounts: Iterable[Decimal | None]) -> Decimal | None:
    result = Decimal(0)
    for amount in amounts:
        if amount is None:
            return None
        result += amount
    return result


def difference(new: Decimal | None, old: Decimal | None) -> Decimal | None:
    return None if new is None or old is None else new - old


def cooked_cost(problem: Problem, portions: Portions) -> Decimal | None:
    return total((price := price_of(problem, dish)) and price * each.cooked for dish, each in portions)


def meal_cost(problem: Problem, day: int, meal: str, dishes: Sequence[str]) -> Decimal | None:
    """For one guest, without choices."""
    return cooked_cost(problem, portions_at(problem, day, meal, dishes))


def change_in_cost(problem: Problem, before: Plan, after: Plan, day: int, meal: str) -> Decimal | None:
    """Of one meal, without choices. At a station, the other dishes' shares move too."""
    change: dict[str, Decimal] = defaultdict(Decimal)
    old, new = served_at(before, day, meal), served_at(after, day, meal)
    courses = {course_of(problem, dish) for dish in set(old) ^ set(new)}
    for sign, dishes in ((-1, old), (1, new)):
        for dish, each in portions_at(problem, day, meal, [d for d in dishes if course_of(problem, d) in courses]):
            change[dish] += sign * each.cooked
    return total((price := price_of(problem, dish)) and price * more for dish, more in change.items() if more)


def appeal_of(problem: Problem, dishes: Iterable[str]) -> float:
    """As the checker counts it: a dish that the problem lacks adds nothing."""
    return sum(problem.dish(dish).appeal for dish in dishes if dish in problem.dish_index)


def change_in_appeal(problem: Problem, gone: Iterable[str], new: Iterable[str]) -> float | None:
    """None unless the menu aims at appeal."""
    return round(appeal_of(problem, new) - appeal_of(problem, gone), 6) if problem.goals.aim == "appeal" else None
