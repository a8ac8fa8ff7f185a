"""Finding dishes by words of their name and by diet."""

import re
from functools import cached_property

from foods.diets import Diet
from foods.figures import Catalogue
from foods.searching import fold
from optimisation.engine.problem import Dish


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", fold(text).replace("_", " ")))


class Narrowing:
    """A search that names a diet, such as "vegan soup", also finds the soups that suit it.

    Diets follow today's catalogue, and a dish that is not known to suit one does not.
    """

    def __init__(self, search: str = "", diet: str = "") -> None:
        self.diet, self.words = diet, fold(search).split()
        self.diets_named: list[str] = []
        rest = f" {_words(search)} "
        for each in Diet:
            for name in {f" {_words(each.value)} ", f" {_words(str(each.label))} "}:
                if name in rest:
                    rest = rest.replace(name, " ")
                    self.diets_named.append(each.value)
        self.other_words = rest.split()

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue()

    def _suits(self, dish: Dish, diet: str) -> bool:
        row = self._catalogue.dishes.get(dish.id)
        return row is not None and self._catalogue.figures(row).diets[diet] is True

    def admits(self, dish: Dish) -> bool:
        text = fold(f"{dish.label} {dish.id}") if self.words else ""
        found = all(word in text for word in self.words) or (
            bool(self.diets_named)
            and all(word in text for word in self.other_words)
            and all(self._suits(dish, diet) for diet in self.diets_named)
        )
        return found and (not self.diet or self._suits(dish, self.diet))
