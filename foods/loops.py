"""How recipes nest: loops, and depth."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
# A recipe, its sauce and the sauce's stock are three.
MOST_LEVELS = 12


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


def longest_chain(uses: Collection[tuple[Key, Key]], through: Iterable[tuple[Key, Key]]) -> list[Key]:
    """Of recipes that each use the next, and that passes one of the pairs `through`. There must be no loop."""
    down, up = _chains(uses), _chains([(sub_recipe, recipe) for recipe, sub_recipe in uses])
    pair = max(through, key=lambda pair: up[pair[0]][0] + down[pair[1]][0], default=None)
    return [*reversed(_follow(up, pair[0])), *_follow(down, pair[1])] if pair else []


def _chains(links: Iterable[tuple[Key, Key]]) -> dict[Key, tuple[int, Key | None]]:
    """For each key, the length of the longest chain that starts there, and its next key."""
    after: dict[Key, list[Key]] = defaultdict(list)
    for key, other in links:
        after[key].append(other)
    chains: dict[Key, tuple[int, Key | None]] = {}
    for key in TopologicalSorter(after).static_order():
        best = max(after.get(key, ()), key=lambda other: chains[other][0], default=None)
        chains[key] = (1, None) if best is None else (chains[best][0] + 1, best)
    return chains


def _follow(chains: dict[Key, tuple[int, Key | None]], start: Key) -> list[Key]:
    chain = [start]
    while (following := chains[chain[-1]][1]) is not None:
        chain.append(following)
    return chain
