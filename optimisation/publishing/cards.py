"""What staff and guests may know of a published day. Nothing here holds a cost."""

import datetime
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Generic, Literal, Self, TypeVar

from pydantic import TypeAdapter

from foods import allergens as statuses
from foods.diets import Diet
from foods.models.naming import Coded, name_in_active_language
from optimisation.engine.servings import Offered, Servings, Station, servings
from optimisation.menus.portions import shares_beside
from optimisation.targets.service import Style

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
    # Before cereals could be named, “free of the others” cleared wheat in a food with gluten.
    knows_cereals: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        """Whatever was stored is read on the cautious side."""
        allergens, diets = statuses.implied(self.allergens), self.diets
        if allergens.get("gluten") in statuses.WARNINGS:
            diets = diets | {Diet.GLUTEN_FREE.value: False}
            if not self.knows_cereals and allergens.get("wheat") == statuses.FREE:
                del allergens["wheat"]
        vars(self).update(allergens=allergens, diets=diets, knows_cereals=True)

    @classmethod
    def of(cls, allergens: dict[str, str], diets: dict[str, bool | None]) -> Self:
        known = {diet: suits for diet, suits in diets.items() if suits is not None}
        return cls(statuses.known(allergens), known, knows_cereals=True)

    def status(self, allergen: str) -> str:
        return self.allergens.get(allergen, statuses.UNKNOWN)

    def mildest_with(self, other: "Declared") -> "Declared":
        """The milder of the two on every allergen."""
        milder = {each.code: each.after for each in statuses.eased(self.allergens, other.allergens)}
        return Declared.of(self.allergens | milder, {**self.diets}) if milder else self

    def with_warnings_of(self, other: "Declared") -> "Declared":
        """The graver of the two on every point."""
        codes = self.allergens | other.allergens
        allergens = {code: statuses.gravest(self.status(code), other.status(code)) for code in codes}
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
    parts: tuple[Label, ...] = ()  # of a plate


@dataclass(frozen=True)
class DishNews:
    """What has happened to a dish since staff could first read of it on some day."""

    mildest: Declared | None = None  # the least that they were warned of, where that is not what the card says
    recipe_changed: bool = False
    new_ingredients: tuple[Label, ...] = ()


@dataclass(frozen=True)
class Offer:
    dish: str
    choices: dict[str, float] = field(default_factory=dict)  # the share of guests who take each instead
    station: str = ""  # its course in the problem, if it has a take
    draw: float = 1
    grams: float | None = None  # of a serving, at a station that is taken by weight

    @property
    def dishes(self) -> tuple[str, ...]:
        return self.dish, *self.choices

    def shares(self) -> dict[str, float]:
        """Portions per guest of the dish and of each choice. They add up to one."""
        return {code: float(share) for code, share in shares_beside(self.dish, self.choices).items()}


@dataclass(frozen=True)
class StationPlan:
    """The engine's `Station` says what the figures mean."""

    take: float | None = None
    take_grams: float | None = None
    spare: float = 0
    # The same display twice: for each of the usual guests, and in portions. The second counts once covers are known.
    display: float = 0
    display_portions: float | None = None
    is_standing: bool = False

    @property
    def is_buffet(self) -> bool:
        """Guests help themselves, where otherwise they order one dish."""
        return bool(self.take_grams or self.display)


@dataclass(frozen=True)
class MealPlan:
    meal: Label
    servings: tuple[Offer, ...]
    stations: dict[str, StationPlan] = field(default_factory=dict)
    style: Style = Style.SET
    occasion: Label | None = None  # a named night or a holiday
    holiday: datetime.date | None = None  # the occasion's only date

    def on(self, date: datetime.date) -> "MealPlan":
        """When a cycle comes round, it is no longer the holiday."""
        return self if self.holiday in (None, date) else replace(self, occasion=None, holiday=None)

    def servings_for(self, covers: int | None = None, *, choices: bool = True) -> dict[str, Servings[Decimal]]:
        """By dish, for these covers or else for one of the usual guests. Nothing is rounded."""
        found: dict[str, Servings[Decimal]] = {}
        for code in dict.fromkeys(offer.station for offer in self.servings):
            offers: dict[tuple[str, str], Offered] = {}
            for offer in (each for each in self.servings if each.station == code):
                key = offer.dish, offer.dish
                offers[key] = Offered(draw=offer.draw, grams=offer.grams)
                for choice, share in offer.choices.items() if choices else ():
                    offers[offer.dish, choice] = Offered(instead_of=key, take_up=share, grams=offer.grams)
            guests = Decimal(1 if covers is None else covers)
            for (_beside, dish), each in servings(offers, self._station(code, covers), guests=guests).items():
                if earlier := found.get(dish):
                    each = Servings(
                        each.share + earlier.share, each.eaten + earlier.eaten, each.cooked + earlier.cooked
                    )
                found[dish] = each
        return {code: found[code] for offer in self.servings for code in offer.dishes if code in found}

    def _station(self, code: str, covers: int | None) -> Station | None:
        if not (plan := self.stations.get(code)):
            return None
        station = Station(take=plan.take, take_grams=plan.take_grams, spare=plan.spare)
        if covers is None or plan.display_portions is None:
            return replace(station, display=plan.display)
        return replace(station, display_portions=plan.display_portions)


DayPlan = tuple[MealPlan, ...]


@dataclass(frozen=True)
class MealChange:
    """How one meal differs from what had been published for it."""

    kind: Literal["added", "removed", "recipe"]
    meal: Label
    dish: Label


def dishes_of(day: DayPlan) -> list[str]:
    """The codes of a day's dishes and choices, each once."""
    return list(dict.fromkeys(code for meal in day for serving in meal.servings for code in serving.dishes))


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
NEWS = Codec[dict[str, DishNews]](dict[str, DishNews])
WARNINGS = Codec[dict[str, Declared]](dict[str, Declared])
