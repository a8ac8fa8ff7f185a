"""What staff and guests may know of a published day. Nothing here holds a cost."""

from dataclasses import dataclass, field
from typing import Any, Generic, Literal, Self, TypeVar

from pydantic import TypeAdapter

from foods.models import AllergenStatus
from foods.models.naming import Coded, name_in_active_language

Value = TypeVar("Value")


@dataclass(frozen=True)
class Label:
    """A row of the catalogue, by its code and the names that it had."""

    code: str
    name: str
    names: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, row: Coded) -> Self:
        return cls(row.code, row.name, row.names)

    def __str__(self) -> str:
        return name_in_active_language(self.name, self.names)


@dataclass(frozen=True)
class Declared:
    """A dish's allergens and diets. What is left out is unknown."""

    allergens: dict[str, str] = field(default_factory=dict)
    diets: dict[str, bool] = field(default_factory=dict)

    @classmethod
    def of(cls, allergens: dict[str, str], diets: dict[str, bool | None]) -> Self:
        return cls(
            {code: str(status) for code, status in allergens.items() if status != AllergenStatus.UNKNOWN},
            {diet: suits for diet, suits in diets.items() if suits is not None},
        )

    def status(self, allergen: str) -> str:
        return self.allergens.get(allergen, AllergenStatus.UNKNOWN.value)

    def with_warnings_of(self, other: "Declared") -> "Declared":
        """The graver of the two on every point."""
        allergens = {
            code: min(self.status(code), other.status(code), key=AllergenStatus.values.index)
            for code in self.allergens | other.allergens
        }
        verdicts = {diet: (self.diets.get(diet), other.diets.get(diet)) for diet in self.diets | other.diets}
        return Declared.of(
            allergens, {diet: False if False in both else all(both) or None for diet, both in verdicts.items()}
        )


@dataclass(frozen=True)
class Card:
    """One serving of a dish."""

    label: Label
    course: Label
    declared: Declared
    grams: float | None = None
    nutrients: dict[str, float] = field(default_factory=dict)
    ingredients: tuple[Label, ...] = ()  # heaviest first; none for a dish without a recipe
    recipe_digest: str = ""


@dataclass(frozen=True)
class Offer:
    dish: str
    choices: dict[str, float] = field(default_factory=dict)  # the share of guests who take each instead

    def shares(self) -> dict[str, float]:
        """Portions per guest of the dish and of each choice. They add up to one."""
        taken = sum(self.choices.values())
        choices = {code: share / max(1, taken) for code, share in self.choices.items()}
        return {self.dish: round(max(0, 1 - taken), 9), **choices}


@dataclass(frozen=True)
class MealPlan:
    meal: Label
    servings: tuple[Offer, ...]


DayPlan = tuple[MealPlan, ...]


@dataclass(frozen=True)
class MealChange:
    """How one meal differs from what had been published for it."""

    kind: Literal["added", "removed", "recipe"]
    meal: Label
    dish: Label


def dishes_of(day: DayPlan) -> list[str]:
    """The codes of a day's dishes and choices, each once."""
    return list(dict.fromkeys(code for meal in day for serving in meal.servings for code in serving.shares()))


class Codec(Generic[Value]):
    """Between typed values and a JSON column."""

    def __init__(self, kind: Any) -> None:
        self._adapter: TypeAdapter[Value] = TypeAdapter(kind)

    def read(self, stored: Any) -> Value:
        return self._adapter.validate_python(stored)

    def write(self, value: Value) -> Any:
        return self._adapter.dump_python(value, mode="json", exclude_defaults=True)


CARD = Codec[Card](Card)
DAY_PLAN = Codec[DayPlan](DayPlan)
CHANGES = Codec[list[MealChange]](list[MealChange])
WARNINGS = Codec[dict[str, Declared]](dict[str, Declared])
