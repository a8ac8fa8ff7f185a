"""The changes that a chef should check, because guests are told less after them or may be told wrongly."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.db import models

from foods.allergens import UNKNOWN, WARNINGS, allergens_of, gravest, is_graver, removals
from foods.figures import Catalogue
from foods.models import Change, Dish, Ingredient, Recipe
from foods.searching import fold

State = dict[str, Any]


def changes_to_review() -> models.QuerySet[Change]:
    return Change.objects.filter(to_review=True)


def differences_to_review(change: Change) -> list[list[Any]]:
    """Only those that put it on the list, so that a removal is not lost among first statements."""
    return [
        [field, part, before, after]
        for field, part, before, after in change.differences
        if field in ("name", "names", "recipe")
        or change.action == Change.Action.UPGRADED
        or (field == "allergens" and before in WARNINGS and is_graver(before, after or UNKNOWN))
    ]


def allergens_in(row: Dish | Recipe | Ingredient, catalogue: Catalogue) -> dict[str, str]:
    if isinstance(row, Ingredient):
        return allergens_of([row], [allergen.code for allergen in catalogue.allergens])
    return (catalogue.figures(row) if isinstance(row, Dish) else catalogue.portion_figures(row)).allergens


def needs_review(row: models.Model, before: State, after: State) -> bool:
    """Whether the row's own statements lost a warning, or a food's new name lacks a translation."""
    if not isinstance(row, Dish | Ingredient):
        return False
    if before.get("names") and fold(before["name"]) != fold(after["name"]):
        translations = after.get("names", {})
        if any(translations.get(language, old) == old for language, old in before["names"].items()):
            return True
    return bool(removals(*(s.get("allergens", {}) for s in (before, after))))


class LostWarnings:
    """Finds the warnings that went with a recipe's line, or with a dish's recipe. The history knows those by name."""

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue()

    def differences(self, row: models.Model, before: State, after: State) -> Iterator[list[Any]]:
        gone: set[str] = set()
        if isinstance(row, Recipe):
            gone = {name.rstrip(" +") for name in before.get("lines", {}).keys() - after.get("lines", {}).keys()}
        elif isinstance(row, Dish) and before.get("recipe") not in (None, after.get("recipe")):
            gone = {before["recipe"]}
        if not gone:
            return
        catalogue = self._catalogue
        parts = [self._allergens(part) for part in catalogue.recipes.values() if part.name in gone]
        if isinstance(row, Recipe):
            parts += [self._allergens(part) for part in catalogue.ingredients.values() if part.name in gone]
        had = {code: gravest(*(part.get(code, UNKNOWN) for part in parts)) for part in parts for code in part}
        for removal in removals(had, self._allergens(row)):
            yield ["allergens", *removal]

    def _allergens(self, row: Any) -> dict[str, str]:
        return allergens_in(row, self._catalogue)
