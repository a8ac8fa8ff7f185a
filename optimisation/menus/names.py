"""What people call a draft's dishes, meals and days."""

from functools import cached_property

from foods.models import Dish
from menuplanning.hotels import formats
from optimisation.menus.models import Menu

MAIN_COURSE = "main"
# What a guest would call the main dish of a meal.
MAIN_COURSES = {MAIN_COURSE, "plate", "grill"}


class Names:
    def __init__(self, menu: Menu) -> None:
        self.menu, self.problem = menu, menu.frozen.problem

    @cached_property
    def _catalogue(self) -> dict[str, str]:
        return dict(Dish.objects.values_list("code", "name"))

    def dish(self, code: str) -> str:
        """A draft may name a dish that has since been archived or left out."""
        return self.problem.dish(code).label if code in self.problem.dish_index else self._catalogue.get(code, code)

    def meal(self, code: str) -> str:
        return self.problem.meal(code).label if code in self.problem.meal_index else code

    def day(self, number: int) -> str:
        return formats.day(self.menu.date_of(number), "MMMEd")

    def place(self, day: int, meal: str) -> str:
        return f"{self.day(day)} · {self.meal(meal)}"
