"""The allergen warnings that a change takes from foods, also by way of their recipes."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from foods.allergens import Removal, Statuses, implied, removals, removals_in_words
from foods.figures import Catalogue
from foods.models import Allergen, Dish, Recipe, RecipeLine
from foods.models.composition import Declaration

Losses = dict[Declaration, list[Removal]]


def losses_in_words(losses: Losses) -> list[str]:
    """A line for each food."""
    names = {allergen.code: allergen.local_name for allergen in Allergen.objects.all()} if losses else {}
    return [f"{food}: {removals_in_words(removed, names)}" for food, removed in losses.items()]


def token_of(losses: Losses) -> str:
    """What a person's tick stands for: these very losses, and none that has come since."""
    named = [(food.pk, sorted(removed)) for food, removed in losses.items()]
    return hashlib.sha256(repr(named).encode()).hexdigest()[:16]


def losses_by_lines(recipe: Recipe, lines: Iterable[RecipeLine]) -> Losses:
    """What dishes would lose if a stored recipe had these lines, however deep in their own recipes it lies."""
    now, relined = Catalogue(), Catalogue()
    relined.lines[recipe.pk] = list(lines)
    dishes = list(Dish.objects.exclude(recipe=None))

    def statuses(catalogue: Catalogue) -> dict[Declaration, Statuses]:
        return {dish: catalogue.figures(dish).allergens for dish in dishes}

    return _between(statuses(now), statuses(relined))


@contextmanager
def watching_warnings() -> Iterator[Losses]:
    """Once the block has ended, holds what its writes took from the ingredients and dishes that are still there."""
    before, losses = _statuses_of_all(), Losses()
    yield losses
    if before:
        losses |= _between(before, _statuses_of_all())


def _statuses_of_all() -> dict[Declaration, Statuses]:
    catalogue = Catalogue()
    statuses: dict[Declaration, Statuses] = {
        food: implied(food.allergens, food.origin) for food in catalogue.ingredients.values()
    }
    return statuses | {dish: catalogue.figures(dish).allergens for dish in Dish.objects.all()}


def _between(before: Mapping[Declaration, Statuses], after: Mapping[Declaration, Statuses]) -> Losses:
    return {food: lost for food in before if food in after and (lost := removals(before[food], after[food]))}
