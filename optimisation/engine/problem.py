"""A planning problem and a menu, as plain immutable data. docs/problem-format.md describes the JSON.

Days count from 1 wherever a day is named; arrays and `Menu.days` are indexed from 0. `reading.py` builds these
from JSON and enforces the annotations, and `dataclasses.replace` makes a variation.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from enum import Enum
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, SkipValidation

FORMAT = "menuplanning-problem/1"
ENERGY = "energy"
WEEK = 7
MAX_DAYS = 366
MAX_FACTOR = 1000
OVERSHOOT_WEIGHT = 100.0
TOLERANCE = 1e-6

Floats = NDArray[np.float64]
Day = Mapping[str, tuple[str, ...]]
Penalty = Literal["none", "max", "expected"]
Span = Literal["day", "week", "menu"]
Aim = Literal["cheapest", "appeal"]

Id = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Text = Annotated[str, Field(strict=True, max_length=2000)]
Flag = Annotated[bool, Field(strict=True)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e9)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=1e-6, le=1e9)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
# Spreadsheets and pandas write a whole number as 2.0.
_WHOLE = BeforeValidator(lambda value: int(value) if isinstance(value, float) and value.is_integer() else value)
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000), _WHOLE]
DayNumber = Annotated[int, Field(strict=True, ge=1, le=MAX_DAYS), _WHOLE]


# Marks a field that JSON leaves out while it has its default, so that problems that do not use it keep their digest.
OPTIONAL_KEY = {"optional_key": True}


@dataclass(frozen=True, kw_only=True)
class Named:
    id: Id
    name: Text = ""

    @property
    def label(self) -> str:
        """What messages call it."""
        return self.name or self.id.replace("_", " ")


@dataclass(frozen=True, kw_only=True)
class Goals:
    daily_cost: Positive
    main_meals_cost: Positive
    per: Span = field(default="day", metadata=OPTIONAL_KEY)
    aim: Aim = field(default="cheapest", metadata=OPTIONAL_KEY)


@dataclass(frozen=True, kw_only=True)
class Risk:
    penalty: Penalty = "none"
    limit: Amount = 0.0
    confidence: Annotated[float, Field(strict=True, ge=0.5, le=0.999)] | None = None


@dataclass(frozen=True, kw_only=True)
class Nutrient(Named):
    unit: Text = ""
    min: Amount | None = None
    max: Amount | None = None
    excess_penalty: Amount = 1.0
    shortfall_penalty: Amount = 1.0
    per: Span = "day"
    energy_share: tuple[Share | None, Share | None] | None = None
    kcal_per_unit: Positive | None = None
    certain: Flag = False

    @property
    def uncertain(self) -> bool:
        """Whether scenarios and the allowed miss apply to `min` and `max`."""
        return self.per == "day" and not self.certain


@dataclass(frozen=True, kw_only=True)
class Course(Named):
    """With a `take` or `take_grams` it is a station: guests choose among its dishes, as `servings.py` works out."""

    min: Count | None = None
    max: Count | None = None
    take: Positive | None = field(default=None, metadata=OPTIONAL_KEY)
    take_grams: Positive | None = field(default=None, metadata=OPTIONAL_KEY)
    spare: Amount = field(default=0.0, metadata=OPTIONAL_KEY)
    display: Amount = field(default=0.0, metadata=OPTIONAL_KEY)
    days: tuple[DayNumber, ...] | None = field(default=None, metadata=OPTIONAL_KEY)

    @property
    def is_station(self) -> bool:
        return self.take is not None or self.take_grams is not None

    @property
    def first_day(self) -> int | None:
        """What tells this entry from the course's others. None if it holds on every day."""
        return min(self.days) if self.days else None

    def holds_on(self, day: int) -> bool:
        return self.days is None or day in self.days


@dataclass(frozen=True, kw_only=True)
class Meal(Named):
    main: Flag = False
    energy_share: tuple[Share | None, Share | None] = (0.0, 1.0)
    courses: tuple[Course, ...] = ()

    def courses_on(self, day: int) -> dict[str, Course]:
        """Each listed course's entry for a day, counted from 1. One with no entry is closed: its maximum is 0."""
        entries = {course.id: course for course in self.courses if course.holds_on(day)}
        return {c.id: entries.get(c.id) or Course(id=c.id, name=c.name, max=0) for c in self.courses}


@dataclass(frozen=True, kw_only=True)
class Group(Named):
    per: Span
    min: Amount | None = None
    max: Amount | None = None


@dataclass(frozen=True, kw_only=True)
class Family(Named):
    min_gap: Count | None = None
    max_per_meal: Count | None = None
    max_per_day: Count | None = None


@dataclass(frozen=True, kw_only=True)
class Theme(Named):
    dishes: tuple[Id, ...]
    days: tuple[DayNumber, ...]
    meals: tuple[Id, ...]
    min: Count | None = None
    max: Count | None = None


@dataclass(frozen=True, kw_only=True)
class ChoiceRule(Named):
    meals: tuple[Id, ...]
    course: Id
    dishes: tuple[Id, ...]


@dataclass(frozen=True, kw_only=True)
class Dish(Named):
    grams: Amount | None = None
    price: Amount
    course: Id
    meals: tuple[Id, ...]
    groups: Mapping[Id, Amount] = field(default_factory=dict)
    nutrients: Mapping[Id, Amount] = field(default_factory=dict)
    min_gap: Count = 1
    max_per_day: Count = 1
    max_uses: Count | None = None
    families: tuple[Id, ...] = ()
    days: tuple[DayNumber, ...] | None = None
    liking: Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e9, le=1e9)] = 0.0
    allergens: Mapping[Id, Literal["contains", "may_contain", "free"]] = field(default_factory=dict)
    appeal: Positive = field(default=1.0, metadata=OPTIONAL_KEY)
    draw: Positive | None = field(default=None, metadata=OPTIONAL_KEY)
    min_uses: Count = field(default=0, metadata=OPTIONAL_KEY)

    @property
    def drawing_power(self) -> float:
        """How strongly it draws guests beside its rivals at a station."""
        return self.appeal if self.draw is None else self.draw


@dataclass(frozen=True, kw_only=True)
class Pin:
    day: DayNumber
    meal: Id
    dish: Id
    served: Flag = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario:
    weight: Amount = 1.0
    # [dish][nutrient], times nominal. Most of a file's size, so the reader checks it as one array.
    factors: SkipValidation[Floats]
    # Dish -> nutrient -> content, in place of the factor, where that cannot say it: as when the nominal amount is 0.
    amounts: Mapping[Id, Mapping[Id, Amount]] | None = field(default=None, metadata=OPTIONAL_KEY)


@dataclass(frozen=True, kw_only=True)
class Source(Named):
    """An ingredient or a typed-in dish: the range of each nutrient in one unit of it."""

    low: Mapping[Id, Amount]
    high: Mapping[Id, Amount]


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    sources: tuple[Source, ...]
    dishes: Mapping[Id, Mapping[Id, Amount]]  # dish -> source -> units in one serving


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    __pydantic_config__ = {"extra": "forbid", "arbitrary_types_allowed": True}

    format: Literal["menuplanning-problem/1"] = "menuplanning-problem/1"
    source: Text = ""
    days: DayNumber
    cyclic: Flag = False
    goals: Goals
    risk: Risk = Risk()
    nutrients: tuple[Nutrient, ...] = ()
    meals: tuple[Meal, ...]
    groups: tuple[Group, ...] = ()
    dishes: tuple[Dish, ...]
    scenarios: tuple[Scenario, ...] = ()
    pins: tuple[Pin, ...] = ()
    families: tuple[Family, ...] = ()
    themes: tuple[Theme, ...] = ()
    choices: tuple[ChoiceRule, ...] = ()
    excluded_allergens: tuple[Id, ...] = ()
    previous: tuple[Mapping[Id, tuple[Id, ...]], ...] = ()
    uncertainty: Uncertainty | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields alone: another thread may be adding to the cached properties."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @cached_property
    def dish_index(self) -> dict[str, int]:
        return {dish.id: index for index, dish in enumerate(self.dishes)}

    @cached_property
    def meal_index(self) -> dict[str, int]:
        return {meal.id: index for index, meal in enumerate(self.meals)}

    @cached_property
    def nutrient_index(self) -> dict[str, int]:
        return {nutrient.id: index for index, nutrient in enumerate(self.nutrients)}

    @cached_property
    def amounts(self) -> Floats:
        """Nominal contents, [dish, nutrient]."""
        rows = [[dish.nutrients[nutrient.id] for nutrient in self.nutrients] for dish in self.dishes]
        return np.array(rows, dtype=float).reshape(len(self.dishes), len(self.nutrients))

    @cached_property
    def energies(self) -> Floats:
        """[dish]. Zeros where the problem has no energy, and so limits no share of it."""
        has_energy = ENERGY in self.nutrient_index
        return self.amounts[:, self.nutrient_index[ENERGY]] if has_energy else np.zeros(len(self.dishes))

    @cached_property
    def draws(self) -> Floats:
        return np.array([dish.drawing_power for dish in self.dishes], dtype=float)

    @cached_property
    def has_stations(self) -> bool:
        return any(course.is_station for meal in self.meals for course in meal.courses)

    @cached_property
    def scenario_amounts(self) -> Floats:
        """Contents, [dish, nutrient, scenario]."""
        if not self.scenarios:
            return np.empty((*self.amounts.shape, 0))
        contents = np.stack([scenario.factors for scenario in self.scenarios], axis=2) * self.amounts[:, :, None]
        for position, scenario in enumerate(self.scenarios):
            for dish, amounts in (scenario.amounts or {}).items():
                for nutrient, amount in amounts.items():
                    if dish in self.dish_index and nutrient in self.nutrient_index:
                        contents[self.dish_index[dish], self.nutrient_index[nutrient], position] = amount
        return contents

    @cached_property
    def probabilities(self) -> Floats:
        weights = np.array([scenario.weight for scenario in self.scenarios], dtype=float)
        return weights / weights.sum() if len(weights) else weights

    @property
    def weeks(self) -> list[range]:
        """The day indexes of each week; the last may be partial."""
        return self.spans("week")

    def spans(self, per: Span) -> list[range]:
        """The day indexes of each day, of each week, or of the whole menu."""
        return spans_of(self.days, per)

    def alike_in_courses(self, days: Iterable[int]) -> list[list[int]]:
        """These day indexes, grouped by the course entries that hold on them."""
        dated = [course for meal in self.meals for course in meal.courses if course.days is not None]
        alike: dict[tuple[bool, ...], list[int]] = {}
        for day in days:
            alike.setdefault(tuple(course.holds_on(day + 1) for course in dated), []).append(day)
        return list(alike.values())

    def dish(self, dish_id: str) -> Dish:
        return self.dishes[self.dish_index[dish_id]]

    def meal(self, meal_id: str) -> Meal:
        return self.meals[self.meal_index[meal_id]]

    def to_json(self) -> dict[str, Any]:
        return dict(plain(self))


@dataclass(frozen=True, kw_only=True)
class Choice:
    """An alternative to a served dish, for guests who want something else."""

    day: DayNumber
    meal: Id
    dish: Id
    choice: Id


@dataclass(frozen=True)
class Menu:
    days: tuple[Mapping[Id, tuple[Id, ...]], ...]
    choices: tuple[Choice, ...] = ()

    def with_meal(self, day: int, meal: str, dishes: tuple[str, ...]) -> "Menu":
        """The menu with other dishes at one meal of one day, counted from 1."""
        changed = {**self.days[day - 1], meal: dishes}
        choices = (c for c in self.choices if (c.day, c.meal) != (day, meal) or c.dish in dishes)
        return Menu((*self.days[: day - 1], changed, *self.days[day:]), tuple(choices))

    def servings(self) -> set[tuple[int, str, str]]:
        """Every (day, meal, dish), with days from 1."""
        return {
            (number, meal, dish)
            for number, day in enumerate(self.days, 1)
            for meal, dishes in day.items()
            for dish in dishes
        }

    def to_json(self) -> dict[str, Any]:
        return dict(plain(self))


def spans_of(days: int, per: Span) -> list[range]:
    length = {"day": 1, "week": WEEK, "menu": max(1, days)}[per]
    return [range(first, min(first + length, days)) for first in range(0, days, length)]


def plain(value: Any) -> Any:
    """The engine's data as JSON values."""
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        return {
            item.name: plain(getattr(value, item.name))
            for item in fields(value)
            if not (item.metadata == OPTIONAL_KEY and getattr(value, item.name) == item.default)
        }
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(item) for item in value]
