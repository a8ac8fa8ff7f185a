from collections.abc import Hashable, Iterable
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


def find_loop(uses: Iterable[tuple[Key, Key]]) -> list[Key]:
    """Given (recipe, sub-recipe) pairs, a loop such as [A, B, A], or nothing."""
    order: TopologicalSorter[Key] = TopologicalSorter()
    for recipe, sub_recipe in uses:
        order.add(recipe, sub_recipe)
    try:
        order.prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []
