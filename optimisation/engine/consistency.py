"""What a problem's types cannot say: its size limits, and that its parts agree with each other."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from .problem import ENERGY, Course, Dish, Group, Meal, Named, Nutrient, Problem, Theme

MAX_ITEMS = {
    "dishes": 25_000,
    "nutrients": 60,
    "meals": 12,
    "groups": 200,
    "scenarios": 3_000,
    "pins": 200_000,
    "families": 5_000,
    "themes": 500,
    "choices": 100,
    "excluded_allergens": 100,
    "previous": 366,
}
MAX_FACTORS = 10_000_000
MAX_SERVINGS = 20_000_000
MAX_COURSES = 50
MAX_COURSE_ENTRIES = 1_000
MAX_SOURCES = 50_000
LEAST_GRAMS = 1e-6
# Between rivals at a station. Far beyond it, shares sink below a solver's tolerances and its proofs go wrong.
MAX_DRAW_RATIO = 100_000


def oversize(data: dict[str, Any]) -> Iterator[str]:
    """Runs on the raw JSON, so that an absurd problem is refused before any work is spent on it."""
    sizes = {key: len(data[key]) if isinstance(data.get(key), list) else 0 for key in MAX_ITEMS}
    for key, limit in MAX_ITEMS.items():
        if sizes[key] > limit:
            yield f"{key}: too large: {sizes[key]:,} entries, and the limit is {limit:,}"
    if sizes["scenarios"] * sizes["dishes"] * sizes["nutrients"] > MAX_FACTORS:
        yield f"scenarios: too large: scenarios × dishes × nutrients may be at most {MAX_FACTORS:,}"


def inconsistencies(problem: Problem, *, may_be_empty: bool = False) -> Iterator[str]:
    if problem.days * len(problem.meals) * len(problem.dishes) > MAX_SERVINGS:
        yield f"days: too large: days × meals × dishes may be at most {MAX_SERVINGS:,}"
    for key in ("nutrients", "meals", "groups", "dishes", "families", "themes", "choices"):
        yield from _repeated_ids(key, getattr(problem, key))
    for key in ("meals",) if may_be_empty else ("meals", "dishes"):
        if not getattr(problem, key):
            yield f"{key}: there must be at least one"
    for key in ("nutrients", "groups", "themes"):
        yield from _crossed_limits(key, getattr(problem, key))
    for check in (_risk, _nutrients, _meals, _dishes, _rules_on_dishes, _uncertainty):
        yield from check(problem)


def _repeated_ids(key: str, items: Sequence[Named]) -> Iterator[str]:
    first: dict[str, int] = {}
    for position, item in enumerate(items):
        if first.setdefault(item.id, position) != position:
            yield f"{key}[{position}].id: {item.id!r} is already the id of {key}[{first[item.id]}]"


def _crossed_limits(key: str, items: Sequence[Nutrient | Group | Theme | Course]) -> Iterator[str]:
    for position, item in enumerate(items):
        yield from _crossed(f"{key}[{position}] ({item.id})", item.min, item.max)


def _crossed(place: str, low: float | None, high: float | None) -> Iterator[str]:
    if low is not None and high is not None and low > high:
        yield f"{place}: the minimum {low:g} is above the maximum {high:g}"


def _unknown(place: str, kind: str, ids: Iterable[str], known: Collection[str]) -> Iterator[str]:
    return (f"{place}: there is no {kind} {item!r}" for item in ids if item not in known)


def _late(place: str, days: Iterable[int], problem: Problem) -> Iterator[str]:
    return (f"{place}: there is no day {day} in {problem.days} days" for day in days if day > problem.days)


def _risk(problem: Problem) -> Iterator[str]:
    if problem.risk.penalty != "none" and not problem.scenarios:
        yield f"scenarios: the {problem.risk.penalty} penalty needs at least one"
    if problem.scenarios and not any(scenario.weight for scenario in problem.scenarios):
        yield "scenarios: at least one weight must be above 0"
    for position, scenario in enumerate(problem.scenarios):
        place = f"scenarios[{position}].amounts"
        yield from _unknown(place, "dish", scenario.amounts or (), problem.dish_index)
        for dish, amounts in (scenario.amounts or {}).items():
            yield from _unknown(f"{place}.{dish}", "nutrient", amounts, problem.nutrient_index)


def _nutrients(problem: Problem) -> Iterator[str]:
    limits_a_share = any(
        meal.energy_share[0] or meal.energy_share[1] not in (None, 1) for meal in problem.meals
    ) or any(nutrient.energy_share not in (None, (None, None)) for nutrient in problem.nutrients)
    if limits_a_share and ENERGY not in problem.nutrient_index:
        yield f'nutrients: one must have the id "{ENERGY}", since a share of it is limited; its limits may be null'
    for position, nutrient in enumerate(problem.nutrients):
        if nutrient.energy_share is not None:
            yield from _crossed(f"nutrients[{position}].energy_share", *nutrient.energy_share)
            if nutrient.kcal_per_unit is None and nutrient.energy_share != (None, None):
                yield f"nutrients[{position}].kcal_per_unit: an energy share needs it"


def _meals(problem: Problem) -> Iterator[str]:
    for position, meal in enumerate(problem.meals):
        place = f"meals[{position}]"
        yield from _crossed(f"{place}.energy_share", *meal.energy_share)
        yield from _crossed_limits(f"{place}.courses", meal.courses)
        if len({course.id for course in meal.courses}) > MAX_COURSES or len(meal.courses) > MAX_COURSE_ENTRIES:
            yield f"{place}.courses: too large: the limit is {MAX_COURSES}, in {MAX_COURSE_ENTRIES:,} entries"
        else:
            yield from _courses(f"{place}.courses", meal, problem)


def _courses(key: str, meal: Meal, problem: Problem) -> Iterator[str]:
    first: dict[tuple[str, int], int] = {}
    by_draw: dict[str, list[Dish]] = defaultdict(list)
    for dish in sorted(problem.dishes, key=lambda dish: dish.drawing_power):
        if meal.id in dish.meals:
            by_draw[dish.course].append(dish)
    for position, course in enumerate(meal.courses):
        place = f"{key}[{position}] ({course.id})"
        yield from _late(f"{place}.days", course.days or (), problem)
        days = range(1, problem.days + 1) if course.days is None else course.days
        if clashes := [day for day in days if first.setdefault((course.id, day), position) != position]:
            other = first[course.id, clashes[0]]
            dated = course.days is not None or meal.courses[other].days is not None
            when = f", which also holds on day {clashes[0]}" if dated else ""
            yield f"{key}[{position}].id: {course.id!r} is already the id of {key}[{other}]{when}"
        if course.take is not None and course.take_grams is not None:
            yield f"{place}: give take or take_grams, not both"
        if course.is_station and not course.min:
            yield f"{place}.min: a station offers at least 1 dish"
        rivals = by_draw[course.id] if course.is_station else []
        if rivals and rivals[-1].drawing_power > MAX_DRAW_RATIO * rivals[0].drawing_power:
            yield f"{place}: {rivals[-1].id} draws more than {MAX_DRAW_RATIO:,} times as strongly as {rivals[0].id}"
        if not course.is_station and (course.spare or course.display):
            yield f"{place}: spare and display belong to a station, which needs take or take_grams"


def _dishes(problem: Problem) -> Iterator[str]:
    families = {family.id for family in problem.families}
    by_weight = {(meal.id, course.id) for meal in problem.meals for course in meal.courses if course.take_grams}
    for position, dish in enumerate(problem.dishes):
        place = f"dishes[{position}] ({dish.id})"
        yield from _crossed(f"{place}, uses", dish.min_uses, dish.max_uses)
        weighed_at = [meal for meal in dish.meals if (meal, dish.course) in by_weight]
        if weighed_at and (dish.grams or 0) < LEAST_GRAMS:
            yield f"{place}.grams: needs a weight, since {dish.course} at {weighed_at[0]} has take_grams"
        yield from _unknown(f"{place}.meals", "meal", dish.meals, problem.meal_index)
        yield from _unknown(f"{place}.families", "family", dish.families, families)
        yield from _late(f"{place}.days", dish.days or (), problem)
        if missing := [nutrient.id for nutrient in problem.nutrients if nutrient.id not in dish.nutrients]:
            yield f"{place}.nutrients: no amount of {', '.join(missing)}"
        if len(set(dish.families)) < len(dish.families):
            yield f"{place}.families: a family stands twice"
    # A dish may count towards a group that has no limits. A limited group that no dish names, beside an unlimited
    # one spelt almost alike, is a slip that would silently switch the limit off.
    named = {group for dish in problem.dishes for group in dish.groups}
    unlimited = sorted(named - {group.id for group in problem.groups})[: MAX_ITEMS["groups"]]
    for position, group in enumerate(problem.groups):
        if group.id not in named and (close := difflib.get_close_matches(group.id, unlimited, n=1, cutoff=0.9)):
            yield f"groups[{position}].id: no dish is in {group.id!r}; did you mean {close[0]!r}?"


def _rules_on_dishes(problem: Problem) -> Iterator[str]:
    for position, pin in enumerate(problem.pins):
        yield from _late(f"pins[{position}].day", [pin.day], problem)
        yield from _unknown(f"pins[{position}].meal", "meal", [pin.meal], problem.meal_index)
        yield from _unknown(f"pins[{position}].dish", "dish", [pin.dish], problem.dish_index)
    for position, theme in enumerate(problem.themes):
        yield from _late(f"themes[{position}].days", theme.days, problem)
    for key in ("themes", "choices"):
        for position, rule in enumerate(getattr(problem, key)):
            yield from _unknown(f"{key}[{position}].meals", "meal", rule.meals, problem.meal_index)
            yield from _unknown(f"{key}[{position}].dishes", "dish", rule.dishes, problem.dish_index)


def _uncertainty(problem: Problem) -> Iterator[str]:
    if problem.uncertainty is None:
        return
    sources = problem.uncertainty.sources
    if len(sources) > MAX_SOURCES:
        yield f"uncertainty.sources: too large: the limit is {MAX_SOURCES:,}"
        return
    yield from _repeated_ids("uncertainty.sources", sources)
    needed = [nutrient.id for nutrient in problem.nutrients if nutrient.uncertain]
    for position, source in enumerate(sources):
        for nutrient in needed:
            place = f"uncertainty.sources[{position}] ({source.id})"
            if nutrient not in source.low or nutrient not in source.high:
                yield f"{place}: no low and high amount of {nutrient}"
            else:
                yield from _crossed(f"{place}, {nutrient}", source.low[nutrient], source.high[nutrient])
    yield from _unknown("uncertainty.dishes", "dish", problem.uncertainty.dishes, problem.dish_index)
    known = {source.id for source in sources}
    for dish, quantities in problem.uncertainty.dishes.items():
        yield from _unknown(f"uncertainty.dishes.{dish}", "source", quantities, known)
