"""A published menu's days, recipes and prices, as they stood when it was published. Everything goes by its code."""

import gzip
from dataclasses import dataclass, field
from decimal import Decimal

from pydantic import TypeAdapter

from optimisation.menus.costs import total
from optimisation.menus.portions import shares_beside
from optimisation.publishing.cards import DayPlan, Label, MealPlan


@dataclass(frozen=True)
class Pack:
    supplier: str
    size: Decimal
    unit: str
    price: Decimal
    grams: Decimal  # as bought


@dataclass(frozen=True)
class FrozenIngredient:
    label: Label
    yield_percent: Decimal
    pack: Pack | None = None


@dataclass(frozen=True)
class FrozenLine:
    code: str
    quantity: Decimal
    unit: str
    is_recipe: bool = False


@dataclass(frozen=True)
class FrozenRecipe:
    label: Label
    portions: Decimal
    grams: Decimal | None  # a batch, after cooking
    lines: tuple[FrozenLine, ...]
    method: str = ""


@dataclass(frozen=True)
class FrozenDish:
    """One serving."""

    label: Label
    price: Decimal | None
    recipe: str = ""
    trimmed_grams: dict[str, Decimal] = field(default_factory=dict)  # by ingredient
    batches: dict[str, Decimal] = field(default_factory=dict)  # by recipe, its own included
    # False when a line could not be weighed, so that the two above fall short.
    weighed: bool = True


@dataclass(frozen=True)
class Snapshot:
    days: tuple[DayPlan, ...]
    dishes: dict[str, FrozenDish]
    recipes: dict[str, FrozenRecipe]
    ingredients: dict[str, FrozenIngredient]

    @classmethod
    def unpack(cls, content: bytes) -> "Snapshot":
        return _ADAPTER.validate_json(gzip.decompress(content))

    def pack(self) -> bytes:
        return gzip.compress(_ADAPTER.dump_json(self, exclude_defaults=True), mtime=0)

    @property
    def prices(self) -> dict[str, Decimal | None]:
        return {code: dish.price for code, dish in self.dishes.items()}


_ADAPTER = TypeAdapter(Snapshot)


def portions_per_guest(meal: MealPlan) -> dict[str, Decimal]:
    """By dish. A choice counts with its take-up, and the dish that it stands in for with the rest."""
    portions: dict[str, Decimal] = {}
    for serving in meal.servings:
        for code, share in shares_beside(serving.dish, serving.choices).items():
            portions[code] = portions.get(code, Decimal(0)) + share
    return portions


def cost_per_guest(meals: DayPlan, prices: dict[str, Decimal | None]) -> Decimal | None:
    eaten = ((prices.get(code), portions) for meal in meals for code, portions in portions_per_guest(meal).items())
    return total(price and price * portions for price, portions in eaten)
