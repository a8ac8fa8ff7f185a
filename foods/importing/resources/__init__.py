"""A django-import-export resource for each kind of sheet."""

from typing import Any

from foods.importing.kinds import Kind
from foods.importing.resources.base import SheetResource
from foods.importing.resources.dishes import DishResource
from foods.importing.resources.families import FamilyResource
from foods.importing.resources.ingredients import IngredientResource
from foods.importing.resources.library import LibraryResource
from foods.importing.resources.prices import PriceResource
from foods.importing.resources.recipes import RecipeResource

RESOURCES: dict[str, type[SheetResource[Any]]] = {
    Kind.LIBRARY: LibraryResource,
    Kind.INGREDIENTS: IngredientResource,
    Kind.PRICES: PriceResource,
    Kind.RECIPES: RecipeResource,
    Kind.FAMILIES: FamilyResource,
    Kind.DISHES: DishResource,
}
