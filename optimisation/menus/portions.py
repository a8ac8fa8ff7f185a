"""A draft's servings for one guest, as the engine's `servings` gives them."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from optimisation.engine.problem import Choice, Problem
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.servings import Offered, Servings, meal_servings, servings
from optimisation.menus.models.menu import choice_key

ONE_GUEST = Decimal(1)
# Dish codes with their servings. A code comes again for each dish beside which it is offered as a choice.
Portions = list[tuple[str, Servings[Decimal]]]


def shares_beside(dish: str, take_up: Mapping[str, float]) -> dict[str, Decimal]:
    """How a dish's guests split between it and its choices."""
    offers = {dish: Offered()} | {code: Offered(instead_of=dish, take_up=share) for code, share in take_up.items()}
    return {code: each.share for code, each in servings(offers, guests=ONE_GUEST).items()}


def portions_at(
    problem: Problem,
    day: int,
    meal: str,
    dishes: Sequence[str],
    choices: Iterable[Choice] = (),
    take_up: Mapping[str, float] | None = None,
) -> Portions:
    """A dish or a meal that the problem lacks is at no station."""
    known = meal_servings(problem, day, meal, dishes) if meal in problem.meal_index else {}
    known |= servings({dish: Offered() for dish in dishes if dish not in known})
    here = {each: (take_up or {})[choice_key(each)] for each in choices if (each.day, each.meal) == (day, meal)}
    portions = []
    for dish in dishes:
        whole = [Decimal(f"{each:.14g}") for each in (known[dish].share, known[dish].eaten, known[dish].cooked)]
        beside = {each.choice: share for each, share in here.items() if each.dish == dish}
        if not beside:
            portions.append((dish, Servings(*whole)))
            continue
        for code, share in shares_beside(dish, beside).items():
            portions.append((code, Servings(*(amount * share for amount in whole))))
    return portions


def portions_over(
    problem: Problem, plan: Plan, days: Iterable[int], take_up: Mapping[str, float] | None = None
) -> Portions:
    """With the plan's choices only if their `take_up` is given."""
    choices = () if take_up is None else plan.choices
    meals = ((day, meal, dishes) for day in days for meal, dishes in plan.days[day - 1].items())
    return [each for meal in meals for each in portions_at(problem, *meal, choices, take_up)]
