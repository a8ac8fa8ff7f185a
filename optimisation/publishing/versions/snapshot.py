"""A published menu's days, recipes and prices, as they stood when it was published. Everything goes by its code."""

import datetime
import gzip
import math
from dataclasses import dataclass, field, replace
from decimal import Decimal

from pydantic import TypeAdapter

from foods.figures.contents import ZERO, IngredientAmount
from optimisation.menus.costs import total
from optimisation.publishing.cards import DayPlan, Label, MealPlan


@dataclass(frozen=True)
class Pack:
    supplier: str
    size: Decimal
    unit: str
    price: Decimal
    grams: Decimal | None  # as bought
    article_code: str = ""


@dataclass(frozen=True)
class FrozenIngredient:
    label: Label
    yield_percent: Decimal
    pack: Pack | None = None


@dataclass(frozen=True)
class FrozenLine:
    code: str
    quantity: Decimal | None  # none for “to taste”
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
    price: Decimal | None  # on the first day
    recipe: str = ""
    trimmed_grams: dict[str, Decimal] = field(default_factory=dict)  # by ingredient
    batches: dict[str, Decimal] = field(default_factory=dict)  # by recipe, its own included; 0 is unknown
    # False when some amount is unknown, so that the others fall short.
    weighed: bool = True
    # By ingredient, what has no density or no weight for a piece.
    millilitres: dict[str, Decimal] = field(default_factory=dict)
    pieces: dict[str, Decimal] = field(default_factory=dict)
    parts: dict[str, Decimal] = field(default_factory=dict)  # of a plate: the servings of each
    # The price from each later day on which it was known to change.
    later_prices: tuple[tuple[datetime.date, Decimal | None], ...] = ()

    def price_on(self, date: datetime.date) -> Decimal | None:
        return next((price for since, price in reversed(self.later_prices) if since <= date), self.price)

    @property
    def needs(self) -> dict[str, IngredientAmount]:
        return {
            code: IngredientAmount(grams, self.millilitres.get(code, ZERO), self.pieces.get(code, ZERO))
            for code, grams in self.trimmed_grams.items()
        }


@dataclass(frozen=True)
class ToCook:
    portions: Decimal  # whole
    exact: Decimal
    plates: tuple[Label, ...] = ()  # that it goes on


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

    def prices_on(self, date: datetime.date) -> dict[str, Decimal | None]:
        return {code: dish.price_on(date) for code, dish in self.dishes.items()}

    def to_cook(self, meal: MealPlan, covers: int) -> dict[str, ToCook]:
        """By dish: those of the meal, then the parts of its plates. A dish that is both stands once."""
        whole = portions_to_cook(meal, covers)
        found = {code: ToCook(Decimal(whole[code]), each.cooked) for code, each in meal.servings_for(covers).items()}
        for plate, count in list(found.items()):
            for code, servings in self.dishes[plate].parts.items():
                part = found.get(code, ToCook(ZERO, ZERO))
                portions, exact = part.portions + count.portions * servings, part.exact + count.exact * servings
                found[code] = ToCook(portions, exact, (*part.plates, self.dishes[plate].label))
        return {
            code: replace(each, portions=Decimal(math.ceil(each.portions)))
            for code, each in found.items()
            if each.portions
        }

    def daily_costs(self, start: datetime.date) -> list[Decimal | None]:
        """For one guest, the first time through the menu."""
        dated = ((start + datetime.timedelta(index), meals) for index, meals in enumerate(self.days))
        return [cost_per_guest(meals, self.prices_on(date)) for date, meals in dated]


_ADAPTER = TypeAdapter(Snapshot)


def portions_per_guest(meal: MealPlan) -> dict[str, Decimal]:
    """As cooked, by dish."""
    return {code: each.cooked for code, each in meal.servings_for().items()}


def portions_to_cook(meal: MealPlan, covers: int) -> dict[str, int]:
    """By dish. Nobody cooks half an omelette, so each is rounded up."""
    return {code: math.ceil(round(each.cooked, 6)) for code, each in meal.servings_for(covers).items()}


def cost_per_guest(meals: DayPlan, prices: dict[str, Decimal | None]) -> Decimal | None:
    eaten = ((prices.get(code), portions) for meal in meals for code, portions in portions_per_guest(meal).items())
    return total(price and price * portions for price, portions in eaten)
