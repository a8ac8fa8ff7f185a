"""Published days as people read them, with the warnings that apply on each."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from foods.diets import diet_tags
from foods.models import Allergen, AllergenStatus, Nutrient
from foods.searching import fold
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.cards import CHANGES, WARNINGS, Card, DayPlan, Declared, Label, MealChange, dishes_of
from optimisation.publishing.live_warnings import follow_the_catalogue
from optimisation.publishing.models import PublishedDish, ServiceDay, Version


@dataclass
class ServedDish:
    card: Card
    declared: Declared
    listed: list[Allergen]  # those that the hotel declares
    choices: list["ServedDish"] = field(default_factory=list)

    def __str__(self) -> str:
        return str(self.card.label)

    @property
    def energy(self) -> float | None:
        return self.card.nutrients.get(Nutrient.ENERGY)

    @property
    def main_nutrients(self) -> list[tuple[str, float | None]]:
        names = {"protein": _("Protein (g)"), "carbohydrate": _("Carbohydrate (g)"), "fat": _("Fat (g)")}
        return [(name, self.card.nutrients.get(code)) for code, name in names.items()]

    def _with(self, status: str) -> list[Allergen]:
        return [allergen for allergen in self.listed if self.declared.status(allergen.code) == status]

    @cached_property
    def contains(self) -> list[Allergen]:
        return self._with(AllergenStatus.CONTAINS)

    @cached_property
    def may_contain(self) -> list[Allergen]:
        return self._with(AllergenStatus.MAY_CONTAIN)

    @cached_property
    def unknown(self) -> list[Allergen]:
        return self._with(AllergenStatus.UNKNOWN)

    @property
    def newly_found(self) -> list[Allergen]:
        """Warnings that are graver than they were at publication."""
        rank, then = AllergenStatus.values.index, self.card.declared
        found = (*self.contains, *self.may_contain)
        return [each for each in found if rank(self.declared.status(each.code)) < rank(then.status(each.code))]

    @property
    def diets(self) -> list[str]:
        return diet_tags(self.declared.diets)

    @cached_property
    def statements(self) -> list[tuple[str, str]]:
        """Its allergens in words, each sentence with its status. Never empty."""
        sentences = []
        if self.contains:
            sentences.append(("contains", _("Contains: %s") % names_of(self.contains)))
        if self.may_contain:
            sentences.append(("may_contain", _("May contain: %s") % names_of(self.may_contain)))
        if len(self.unknown) == len(self.listed):
            sentences.append(("unknown", _("Allergens not known")))
        elif self.unknown:
            sentences.append(("unknown", _("Not known: %s") % names_of(self.unknown)))
        return sentences or [("free", _("None of the %d listed allergens") % len(self.listed))]


def names_of(allergens: Iterable[Allergen]) -> str:
    return ", ".join(allergen.local_name for allergen in allergens)


@dataclass
class ServedMeal:
    label: Label
    dishes: list[ServedDish]

    def with_choices(self) -> Iterator[ServedDish]:
        for dish in self.dishes:
            yield dish
            yield from dish.choices


@dataclass
class ServedDay:
    date: datetime.date
    version: Version
    meals: list[ServedMeal]
    changes: list[MealChange] = field(default_factory=list)

    @property
    def dishes(self) -> list[ServedDish]:
        """Each once, choices included."""
        return list({dish.card.label.code: dish for meal in self.meals for dish in meal.with_choices()}.values())

    @property
    def energy(self) -> float | None:
        amounts = [dish.energy for meal in self.meals for dish in meal.dishes]
        return None if None in amounts else sum(filter(None, amounts))

    @property
    def newly_warned(self) -> list[ServedDish]:
        return [dish for dish in self.dishes if dish.newly_found]


def read_days(days: Iterable[ServiceDay]) -> list[ServedDay]:
    """The one way to read published days' dishes, in two queries however many days."""
    days = list(days)
    if not days:
        return []
    if stale := [day.pk for day in days if day.stale]:
        follow_the_catalogue()
        fresh = dict(ServiceDay.objects.filter(pk__in=stale).values_list("pk", "warnings"))
        for day in days:
            day.warnings = fresh.get(day.pk, day.warnings)
    codes = {code for day in days for code in dishes_of(day.meals)}
    cards: dict[int, dict[str, Card]] = defaultdict(dict)
    for dish in PublishedDish.objects.filter(version__in={day.version_id for day in days}, code__in=codes):
        cards[dish.version_id][dish.code] = dish.card
    listed = Allergen.declared_by(current_hotel())
    return [
        ServedDay(
            day.date,
            day.version,
            _meals(day.meals, _describer(cards[day.version_id], WARNINGS.read(day.warnings), listed)),
            CHANGES.read(day.changes),
        )
        for day in days
    ]


def read_version(version: Version) -> list[ServedDay]:
    """Once through the menu, exactly as it was published: without the warnings that came later."""
    describe = _describer(version.cards(), {}, Allergen.declared_by(current_hotel()))
    return [
        ServedDay(version.start_date + datetime.timedelta(index), version, _meals(plan, describe))
        for index, plan in enumerate(version.snapshot.days)
    ]


def _describer(
    cards: Mapping[str, Card], warnings: Mapping[str, Declared], listed: list[Allergen]
) -> Callable[[str], ServedDish]:
    return lambda code: ServedDish(cards[code], warnings.get(code, cards[code].declared), listed)


def _meals(plan: DayPlan, describe: Callable[[str], ServedDish]) -> list[ServedMeal]:
    meals = []
    for meal in plan:
        dishes = [describe(serving.dish) for serving in meal.servings]
        for dish, serving in zip(dishes, meal.servings, strict=True):
            dish.choices = [describe(code) for code in serving.choices]
        meals.append(ServedMeal(meal.meal, dishes))
    return meals


def each_dish_once(days: Iterable[ServedDay]) -> list[ServedDish]:
    """In the order of their names, each with the gravest warnings that it has on any of the days."""
    dishes: dict[str, ServedDish] = {}
    for day in days:
        for dish in day.dishes:
            seen = dishes.get(dish.card.label.code, dish)
            declared = (
                dish.declared if seen.declared == dish.declared else dish.declared.with_warnings_of(seen.declared)
            )
            dishes[dish.card.label.code] = ServedDish(dish.card, declared, dish.listed)
    return sorted(dishes.values(), key=lambda dish: fold(str(dish)))
