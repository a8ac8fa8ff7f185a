"""Published days as people read them, with the warnings that apply on each."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from foods.allergens import CONTAINS, MAY_CONTAIN, PARENT, UNKNOWN, eased, is_graver, is_named, names_with
from foods.allergens import WARNINGS as WARNING_STATUSES
from foods.diets import diet_tags
from foods.models import Allergen, AllergenStatus, Nutrient
from foods.searching import fold
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.cards import (
    CHANGES,
    NEWS,
    WARNINGS,
    Card,
    DayPlan,
    Declared,
    DishNews,
    Label,
    MealChange,
    StationPlan,
    dishes_of,
)
from optimisation.publishing.live_warnings import follow_the_catalogue
from optimisation.publishing.models import PublishedDish, ServiceDay, Version
from optimisation.targets.service import Style


@dataclass
class ServedDish:
    card: Card
    declared: Declared
    listed: list[Allergen]  # those that the hotel declares
    choices: list["ServedDish"] = field(default_factory=list)
    news: DishNews = field(default_factory=DishNews)
    on_its_plate: list["ServedDish"] = field(default_factory=list)
    station: StationPlan | None = None
    share: Decimal | None = None  # of what its station gives out
    eaten: Decimal = Decimal(1)  # servings, by the average guest

    def __str__(self) -> str:
        return str(self.card.label)

    @property
    def parts(self) -> str:
        """Of a plate."""
        return " · ".join(map(str, self.card.parts))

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

    def named(self, status: str) -> str:
        """Such as “Gluten (barley), tree nuts (hazelnuts)”."""
        return names_with(status, self.declared.allergens, self.listed)

    def kinds(self, allergen: Allergen, status: str) -> list[Allergen]:
        """The cereals or nuts under an allergen that have a status."""
        return [kind for kind in allergen.kinds if self.declared.status(kind.code) == status]

    @cached_property
    def _graver(self) -> dict[str, str]:
        """The statuses that are graver than staff have been told. To name the nut of a known warning is no news."""
        told, graver = (self.news.mildest or self.card.declared).allergens, {}
        for code, now, then in eased(self.declared.allergens, told):
            parent = PARENT.get(code, "")
            unnamed = then == UNKNOWN and told.get(parent) in WARNING_STATUSES and not is_named(parent, told)
            if not unnamed or is_graver(now, told[parent]):
                graver[code] = now
        return graver

    @property
    def newly_found(self) -> list[Allergen]:
        """The listed allergens with a new warning, be it only of one more cereal or nut."""
        warned = {code for code, status in self._graver.items() if status in WARNING_STATUSES}
        return [each for each in self.listed if warned & {each.code, *(kind.code for kind in each.kinds)}]

    @property
    def newly_unknown(self) -> list[Allergen]:
        found = []
        for each in self.listed:
            candidates = [each] if each.code in self._graver else each.kinds
            found += [one for one in candidates if self._graver.get(one.code) == UNKNOWN]
        return found

    @cached_property
    def alerts(self) -> list[str]:
        """What is new, in sentences for the staff's banner."""
        if not self._graver:
            return []
        names = [names_with(status, self._graver, self.newly_found) for status in WARNING_STATUSES]
        unknown = _("all allergens") if self.newly_unknown == self.listed else names_of(self.newly_unknown)
        sentences = _("Contains: %s"), _("May contain: %s"), _("No longer known: %s")
        return [sentence % each for sentence, each in zip(sentences, [*names, unknown], strict=True) if each]

    @property
    def diets(self) -> list[str]:
        return diet_tags(self.declared.diets)

    @cached_property
    def statements(self) -> list[tuple[str, str]]:
        """Its allergens in words, each sentence with its status. Never empty."""
        if len(self.unknown) == len(self.listed):
            return [(UNKNOWN, _("Allergens not known"))]
        wording = {CONTAINS: _("Contains: %s"), MAY_CONTAIN: _("May contain: %s"), UNKNOWN: _("Not known: %s")}
        sentences = [(status, words % names) for status, words in wording.items() if (names := self.named(status))]
        return sentences or [("free", _("None of the %d listed allergens") % len(self.listed))]


def names_of(allergens: Iterable[Allergen]) -> str:
    return ", ".join(allergen.local_name for allergen in allergens)


@dataclass
class MenuSection:
    """Dishes that stand under one heading. A set menu has none."""

    heading: str
    station: StationPlan | None
    dishes: list[ServedDish]

    @property
    def is_standing(self) -> bool:
        return bool(self.station and self.station.is_standing)

    @property
    def is_choice(self) -> bool:
        return self.station is not None and not (self.station.is_buffet or self.is_standing) and len(self.dishes) > 1

    @property
    def title(self) -> str:
        return _("%(course)s: choose one") % {"course": self.heading} if self.is_choice else self.heading


@dataclass
class ServedMeal:
    label: Label
    dishes: list[ServedDish]
    style: Style = Style.SET
    occasion: Label | None = None

    @property
    def subtitle(self) -> str:
        """Such as “Italian night · Buffet”."""
        is_buffet = self.style == Style.BUFFET and not any(section.is_choice for section in self.sections)
        return " · ".join(filter(None, [str(self.occasion or ""), _("Buffet") if is_buffet else ""]))

    @cached_property
    def sections(self) -> list[MenuSection]:
        """By course, and the standing items last."""
        by_course = any(dish.station and not dish.station.is_standing for dish in self.dishes)
        sections: dict[tuple[str, bool], MenuSection] = {}
        for dish in self.dishes:
            standing = bool(dish.station and dish.station.is_standing)
            heading = _("Always there") if standing else str(dish.card.course) if by_course else ""
            section = sections.setdefault((heading, dish.station is None), MenuSection(heading, dish.station, []))
            section.dishes.append(dish)
        return sorted(sections.values(), key=lambda section: section.is_standing)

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
    notes: list[str] = field(default_factory=list)

    @property
    def dishes(self) -> list[ServedDish]:
        """Each once, choices included."""
        return list({dish.card.label.code: dish for meal in self.meals for dish in meal.with_choices()}.values())

    @property
    def energy(self) -> float | None:
        """Of a guest who comes to every meal. Where there are stations, of the average one."""
        amounts = [dish.energy and dish.energy * float(dish.eaten) for meal in self.meals for dish in meal.dishes]
        return None if None in amounts else sum(filter(None, amounts))

    @property
    def has_stations(self) -> bool:
        return any(dish.station for meal in self.meals for dish in meal.dishes)

    @property
    def newly_warned(self) -> list[ServedDish]:
        return [dish for dish in self.dishes if dish.alerts]

    @property
    def with_changed_recipes(self) -> list[ServedDish]:
        return [dish for dish in self.dishes if dish.news.recipe_changed]


def read_days(days: Iterable[ServiceDay]) -> list[ServedDay]:
    """The one way to read published days' dishes, in three queries at most, however many days."""
    days = list(days)
    if not days:
        return []
    if stale := [day.pk for day in days if day.stale]:
        follow_the_catalogue()
        rows = ServiceDay.objects.filter(pk__in=stale).values_list("pk", "warnings", "news")
        fresh = {key: (warnings, news) for key, warnings, news in rows}
        for day in days:
            day.warnings, day.news = fresh.get(day.pk, (day.warnings, day.news))
    codes = {code for day in days for code in dishes_of(day.meals)}
    cards: dict[int, dict[str, Card]] = defaultdict(dict)
    for dish in PublishedDish.objects.filter(version__in={day.version_id for day in days}, code__in=codes):
        cards[dish.version_id][dish.code] = dish.card
    if parts := {part.code for each in cards.values() for card in each.values() for part in card.parts}:
        for dish in PublishedDish.objects.filter(version__in=list(cards), code__in=parts):
            cards[dish.version_id][dish.code] = dish.card
    listed = Allergen.declared_by(current_hotel())
    return [
        ServedDay(
            day.date,
            day.version,
            _meals(
                day.meals, _describer(cards[day.version_id], WARNINGS.read(day.warnings), NEWS.read(day.news), listed)
            ),
            CHANGES.read(day.changes),
            day.notes,
        )
        for day in days
    ]


def read_version(version: Version) -> list[ServedDay]:
    """Once through the menu, exactly as it was published: without the warnings that came later."""
    describe = _describer(version.cards(), {}, {}, Allergen.declared_by(current_hotel()))
    return [
        ServedDay(version.start_date + datetime.timedelta(index), version, _meals(plan, describe))
        for index, plan in enumerate(version.snapshot.days)
    ]


def _describer(
    cards: Mapping[str, Card], warnings: Mapping[str, Declared], news: Mapping[str, DishNews], listed: list[Allergen]
) -> Callable[[str], ServedDish]:
    def describe(code: str) -> ServedDish:
        card = cards[code]
        dish = ServedDish(card, warnings.get(code, card.declared), listed, news=news.get(code, DishNews()))
        dish.on_its_plate = [describe(part.code) for part in card.parts]
        return dish

    return describe


def _meals(plan: DayPlan, describe: Callable[[str], ServedDish]) -> list[ServedMeal]:
    meals = []
    for meal in plan:
        dishes = [describe(serving.dish) for serving in meal.servings]
        taken = meal.servings_for(choices=False) if meal.stations else {}
        for dish, serving in zip(dishes, meal.servings, strict=True):
            if station := meal.stations.get(serving.station):
                dish.station, dish.share, dish.eaten = station, taken[serving.dish].share, taken[serving.dish].eaten
            dish.choices = [describe(code) for code in serving.choices]
        meals.append(ServedMeal(meal.meal, dishes, meal.style, meal.occasion))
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
