"""Released functions that the product no longer calls."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from optimisation.engine.problem import Choice, Problem
from optimisation.menus.costs import cooked_cost, difference, total
from optimisation.menus.portions import portions_at


def cost_of(problem: Problem, dishes: Iterable[str]) -> Decimal | None:
    return cooked_cost(problem, portions_at(problem, 1, "", list(dishes)))


def choices_cost(problem: Problem, choices: Iterable[Choice], take_up: Mapping[str, float]) -> Decimal | None:
    def added(choice: Choice) -> Decimal | None:
        place = problem, choice.day, choice.meal, [choice.dish]
        return difference(*(cooked_cost(problem, portions_at(*place, offered, take_up)) for offered in ([choice], [])))

    return total(map(added, choices))
