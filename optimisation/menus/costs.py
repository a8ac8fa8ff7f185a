"""Exact costs of a draft's dishes at its frozen prices. None is unknown."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from optimisation.engine.problem import Choice, Problem
from optimisation.menus.models.menu import choice_key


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


def cost_of(problem: Problem, dishes: Iterable[str]) -> Decimal | None:
    return total(price_of(problem, dish) for dish in dishes)


def choices_cost(problem: Problem, choices: Iterable[Choice], take_up: Mapping[str, float]) -> Decimal | None:
    """What choices add per guest: those who take one have it in place of the served dish."""

    def added(choice: Choice) -> Decimal | None:
        extra = difference(price_of(problem, choice.choice), price_of(problem, choice.dish))
        return None if extra is None else extra * Decimal(str(take_up[choice_key(choice)]))

    return total(map(added, choices))
