"""A draft as a sheet that reads back."""

from collections.abc import Iterator, Sequence

from optimisation.menus.models import Menu
from optimisation.menus.names import Names


def menu_rows(menu: Menu) -> Iterator[Sequence[object]]:
    """The served dishes, a row each. Choices are not in it."""
    names = Names(menu)
    yield "day", "date", "meal", "code", "dish"
    for number, day in enumerate(menu.plan.days, 1):
        for meal in dict.fromkeys([*names.problem.meal_index, *day]):
            for dish in day.get(meal, ()):
                yield number, menu.date_of(number), names.meal(meal), dish, names.dish(dish)
