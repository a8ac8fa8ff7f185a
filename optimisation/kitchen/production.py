"""What the kitchen makes on a day: recipes scaled to the covers, and the sub-recipes that they share summed."""

import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.models import Dish
from menuplanning.hotels.formats import number, percent
from optimisation.kitchen.covers import covers_of
from optimisation.menus.costs import total
from optimisation.publishing.cards import Label
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.phrasing import amount
from optimisation.publishing.served_days import ServedDay, ServedDish, read_days
from optimisation.publishing.versions.snapshot import Snapshot

# A model's estimate of what a full-size tray (GN 1/1, 65 mm) is filled with.
USUAL_TRAY_GRAMS = 4000


@dataclass(frozen=True)
class ScaledLine:
    label: Label
    quantity: Decimal | None  # after trimming
    unit: str
    is_recipe: bool


@dataclass(frozen=True)
class ScaledRecipe:
    label: Label
    batches: Decimal | None
    grams: Decimal | None  # after cooking
    lines: list[ScaledLine]
    method: str


@dataclass(frozen=True)
class DishToMake:
    dish: ServedDish
    portions: Decimal
    is_choice: bool
    recipe: ScaledRecipe | None
    own_tray_portions: int | None = None
    for_plates: tuple[Label, ...] = ()

    @property
    def serving_grams(self) -> Decimal | None:
        return None if self.dish.card.grams is None else Decimal(str(self.dish.card.grams))

    @property
    def grams(self) -> Decimal | None:
        """Of all its portions, as served."""
        return self.serving_grams and self.serving_grams * self.portions

    @property
    def tray_portions(self) -> int | None:
        """How many one tray holds. None away from a buffet."""
        if not (self.dish.station and self.dish.station.is_buffet):
            return None
        return self.own_tray_portions or (
            max(1, int(USUAL_TRAY_GRAMS / each)) if (each := self.serving_grams) else None
        )

    @property
    def trays(self) -> int | None:
        return math.ceil(self.portions / self.tray_portions) if self.tray_portions else None

    @property
    def in_bulk(self) -> str:
        """For a dish at a station or on a plate: its weight, its trays, its share and its plates."""
        if self.dish.station is None and not self.for_plates:
            return ""
        facts = [amount(self.grams)] if self.grams and not self.dish.parts else []
        if self.trays:
            facts.append(
                _("Trays: %(trays)s, of up to %(portions)s portions")
                % {"trays": number(self.trays), "portions": number(self.tray_portions)}
            )
        if self.dish.share is not None and self.dish.share < 1:
            facts.append(_("%(share)s of what guests take here") % {"share": percent(self.dish.share)})
        if self.for_plates:
            facts.append(_("For: %s") % ", ".join(map(str, self.for_plates)))
        return " · ".join(facts)


@dataclass(frozen=True)
class MealToMake:
    label: Label
    covers: int
    dishes: list[DishToMake]
    subtitle: str = ""


@dataclass(frozen=True)
class Preparation:
    recipe: ScaledRecipe
    used_in: list[Label]


@dataclass(frozen=True)
class Production:
    day: ServedDay
    meals: list[MealToMake]
    preparations: list[Preparation]  # each before any that uses it


def production_for(day: ServiceDay, *, meal: str = "", guests: int | None = None) -> Production | None:
    """For one meal, by its code, or the whole day. `guests` stands in for the covers; with neither, it is None."""
    covers = covers_of([day], guests)[day.pk]
    if covers is None:
        return None
    snapshot, [served] = day.version.snapshot, read_days([day])
    with_trays = Dish.objects.filter(tray_portions__isnull=False).values_list("code", "tray_portions")
    trays = dict(with_trays) if served.has_stations else {}
    meals: list[MealToMake] = []
    batches: dict[str, list[Decimal | None]] = defaultdict(list)
    users: dict[str, dict[str, Label]] = defaultdict(dict)
    for plan, described in zip(day.meals, served.meals, strict=True):
        if meal not in ("", plan.meal.code):
            continue
        offered = [*described.with_choices(), *described.dishes]
        on_plates = [part for dish in offered for part in dish.on_its_plate]
        dishes = {dish.card.label.code: dish for dish in (*on_plates, *offered)}
        choices = {code for serving in plan.servings for code in serving.choices} - {
            each.dish for each in plan.servings
        }
        meals.append(MealToMake(plan.meal, covers[plan.meal.code], [], described.subtitle))
        for code, count in snapshot.to_cook(plan, covers[plan.meal.code]).items():
            portions = count.portions
            frozen = snapshot.dishes[code]
            scaled = (
                _scale(snapshot, frozen.recipe, frozen.batches[frozen.recipe] * portions) if frozen.recipe else None
            )
            meals[-1].dishes.append(
                DishToMake(dishes[code], portions, code in choices, scaled, trays.get(code), count.plates)
            )
            for used, each in () if frozen.parts else frozen.batches.items():
                if used != frozen.recipe:
                    batches[used].append(each * portions or None)
                    users[used][code] = frozen.label
    preparations = [
        Preparation(_scale(snapshot, code, total(batches[code])), list(users[code].values()))
        for code in _in_working_order(snapshot, list(batches))
    ]
    return Production(served, meals, preparations)


def _scale(snapshot: Snapshot, code: str, batches: Decimal | None) -> ScaledRecipe:
    """A recipe that is used by weight, but whose own weight is unknown, comes with no batches: unknown, not none."""
    recipe = snapshot.recipes[code]
    lines = [
        ScaledLine(
            (snapshot.recipes[line.code] if line.is_recipe else snapshot.ingredients[line.code]).label,
            line.quantity * batches if line.quantity and batches else None,
            line.unit,
            line.is_recipe,
        )
        for line in recipe.lines
    ]
    grams = recipe.grams * batches if recipe.grams and batches else None
    return ScaledRecipe(recipe.label, batches or None, grams, lines, recipe.method)


def _in_working_order(snapshot: Snapshot, codes: list[str]) -> list[str]:
    ordered: list[str] = []
    waiting = set(codes)

    def place(code: str) -> None:
        if code in waiting:
            waiting.remove(code)
            for line in snapshot.recipes[code].lines:
                if line.is_recipe:
                    place(line.code)
            ordered.append(code)

    for code in codes:
        place(code)
    return ordered
