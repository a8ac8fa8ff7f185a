"""How many servings of each dish on offer are eaten, and how many are cooked. docs/model.md gives the formulas.

Eaten servings give nutrients and food groups. Cooked servings give cost, carbon, production and purchasing.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar, overload

from .problem import Course, Problem

Number = float | Decimal
N = TypeVar("N", float, Decimal)
K = TypeVar("K")


@dataclass(frozen=True, kw_only=True)
class Station:
    """A course among whose dishes guests choose. Each takes `take` servings from it in all, or else `take_grams`."""

    take: Number | None = None
    take_grams: Number | None = None
    # The share cooked beyond what is taken.
    spare: Number = 0
    # What stays on show of each dish: servings per guest, as a problem has it, or portions whatever the guests.
    display: Number = 0
    display_portions: Number = 0


@dataclass(frozen=True, kw_only=True)
class Offered:
    """A dish on offer. With `instead_of` it is a choice: the share `take_up` of that dish's guests have this one."""

    draw: Number = 1
    grams: Number | None = None
    instead_of: Hashable | None = None
    take_up: Number = 0


@dataclass(frozen=True)
class Servings(Generic[N]):
    """`share` is the dish's part of what its station gives out; elsewhere, the part of the guests who have it."""

    share: N
    eaten: N
    cooked: N


@overload
def servings(
    offers: Mapping[K, Offered], station: Station | None = None, *, guests: float = 1
) -> dict[K, Servings[float]]: ...
@overload
def servings(
    offers: Mapping[K, Offered], station: Station | None = None, *, guests: Decimal
) -> dict[K, Servings[Decimal]]: ...
def servings(
    offers: Mapping[K, Offered], station: Station | None = None, *, guests: Number = 1
) -> dict[K, Servings[Any]]:
    """The servings of the dishes of one course at one meal, for this many guests. Decimal guests give Decimals.

    Without a station every guest has every dish. At one, guests split by the dishes' draws (Luce's choice rule).
    Raises ValueError for a dish without a weight at a station that is taken by weight.
    """

    def number(value: Number) -> Any:
        return Decimal(str(value)) if isinstance(guests, Decimal) else float(value)

    draws = {key: number(offer.draw) for key, offer in offers.items() if offer.instead_of is None}
    all_draws = sum(draws.values())
    before_choices: dict[Any, Any] = {key: draw / all_draws if station else number(1) for key, draw in draws.items()}
    shares = dict(before_choices)
    for key, offer in offers.items():
        if offer.instead_of is not None:
            shares[key] = before_choices[offer.instead_of] * number(offer.take_up)
            shares[offer.instead_of] -= shares[key]

    station, result = station or Station(take=1), {}
    on_show = number(station.display) * guests + number(station.display_portions) if guests else 0
    for key, offer in offers.items():
        if station.take is not None:
            eaten = shares[key] * number(station.take) * guests
        elif station.take_grams is not None and offer.grams:
            eaten = shares[key] * number(station.take_grams) * guests / number(offer.grams)
        else:
            raise ValueError(f"{key}: a station needs a take in servings, or in grams and a weight for each dish")
        result[key] = Servings(shares[key], eaten, eaten * (1 + number(station.spare)) + on_show)
    return result


def station_of(course: Course | None) -> Station | None:
    if course is None or not course.is_station:
        return None
    return Station(take=course.take, take_grams=course.take_grams, spare=course.spare, display=course.display)


def meal_servings(problem: Problem, day: int, meal: str, dishes: Iterable[str]) -> dict[str, Servings[float]]:
    """One guest's servings of the dishes at a meal of a day, counted from 1. Unknown dishes are left out."""
    served = [problem.dish(dish) for dish in dishes if dish in problem.dish_index]
    courses = problem.meal(meal).courses_on(day)
    by_station: dict[str | None, dict[str, Offered]] = defaultdict(dict)
    for dish in served:
        course = courses.get(dish.course)
        # Only a dish that may not stand at this meal can lack the weight, and it counts as a whole serving.
        at_station = course is not None and bool(course.take or (course.take_grams and dish.grams))
        by_station[dish.course if at_station else None][dish.id] = Offered(draw=dish.drawing_power, grams=dish.grams)
    found: dict[str, Servings[float]] = {}
    for course_id, offers in by_station.items():
        found |= servings(offers, None if course_id is None else station_of(courses[course_id]))
    return {dish.id: found[dish.id] for dish in served}
