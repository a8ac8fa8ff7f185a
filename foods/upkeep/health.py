"""What keeps dishes out of planning, and what else in the catalogue wants a look."""

import datetime
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.dispatch import Signal
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from foods.allergens import CONTAINS, KINDS, implied, is_named
from foods.figures import Catalogue
from foods.figures.gaps import Gap
from foods.figures.suppliers import PRICES_STAY_FRESH
from foods.models import Allergen, Dish, Ingredient, Nutrient, Price, Recipe
from foods.starter.estimates import is_estimate
from foods.upkeep.changes_to_check import changes_to_review
from menuplanning.hotels import formats
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.tenancy import current_hotel, hotel_reverse

# The catalogue knows no targets. Receivers return the codes of the nutrients that the current hotel plans with.
asking_for_limited_nutrients = Signal()

# Functions that take the catalogue and yield a `Doubt` for each stored fact that a chef should look at again.
DOUBT_FINDERS: list[str] = [
    "foods.upkeep.price_doubts.doubts",
    "foods.upkeep.origin_doubts.doubts",
    "foods.upkeep.nutrient_doubts.doubts",
]


class DoubtfulFigure(NamedTuple):
    row: Ingredient | Recipe | Dish
    anchor: str  # the field's place on the row's page
    message: str


@dataclass
class Finding:
    """One row to mend, and the dishes that it affects."""

    row: Ingredient | Recipe | Dish
    anchor: str
    messages: list[str] = field(default_factory=list)
    dishes: list[Dish] = field(default_factory=list)

    @property
    def url(self) -> str:
        return f"{admin_reverse(f'admin:foods_{self.row._meta.model_name}_change', self.row.pk)}#{self.anchor}"


@dataclass(frozen=True)
class Health:
    dishes: int
    left_out: int
    blocking: list[Finding]
    estimated_prices: list[Finding]
    stale_prices: list[Finding]
    undeclared: list[Finding]
    doubtful: list[Finding] = field(default_factory=list)
    # What `blocking` sums up: each gap, with a dish that it keeps out.
    gaps: list[tuple[Gap, Dish]] = field(default_factory=list)

    @property
    def ready(self) -> int:
        return self.dishes - self.left_out


@dataclass(frozen=True)
class Attention:
    message: str
    url: str


class FindingsByRow:
    def __init__(self) -> None:
        self.by_row: dict[object, Finding] = {}

    def add(self, row: Ingredient | Recipe | Dish, anchor: str, message: str, dish: Dish | None = None) -> None:
        finding = self.by_row.setdefault(row, Finding(row, anchor))
        if message not in finding.messages:
            finding.messages.append(message)
        if dish and dish not in finding.dishes[-1:]:
            finding.dishes.append(dish)

    def widest_first(self) -> list[Finding]:
        return sorted(self.by_row.values(), key=lambda finding: (-len(finding.dishes), finding.row.name))


def is_stale(price: Price, today: datetime.date) -> bool:
    """What costs nothing, such as water, does not go stale."""
    return price.price > 0 and price.date < today - PRICES_STAY_FRESH


def figures_needed_to_plan() -> set[str]:
    answers: list[Any] = asking_for_limited_nutrients.send(Nutrient)
    limited = {code for _receiver, codes in answers for code in codes}
    return {"all", "price", *limited, *(["weight"] if limited else [])}


def meals_are_needed(needed: set[str]) -> bool:
    """Targets without nutrient limits serve a dish that names no meal wherever they ask for its course."""
    return Nutrient.ENERGY in needed


def check_health(catalogue: Catalogue | None = None) -> Health:
    catalogue = catalogue or Catalogue()
    needed, declared = figures_needed_to_plan(), Allergen.declared_by(current_hotel())
    # Not `catalogue.dishes`: loading every dish's meals, groups and families takes as long as all the rest.
    dishes = list(Dish.objects.filter(archived=False))
    at_no_meal = set(Dish.objects.filter(meals=None).values_list("pk", flat=True))
    blocking, estimated, stale, undeclared = FindingsByRow(), FindingsByRow(), FindingsByRow(), FindingsByRow()
    doubts: dict[object, list[str]] = {}
    gaps: list[tuple[Gap, Dish]] = []
    for dish in dishes:
        figures = catalogue.figures(dish)
        gaps += [(gap, dish) for gap in figures.gaps if gap.figure in needed]
        if dish.pk in at_no_meal and meals_are_needed(needed):
            gaps.append((Gap("meals", dish, _("%(name)s is listed for no meal.") % {"name": dish}, "id_meals"), dish))
        ingredients = [catalogue.ingredients[key] for key in figures.contents.trimmed_grams]
        for ingredient in ingredients:
            price = catalogue.prices.get(ingredient.pk)
            if price and is_estimate(ingredient, price):
                estimated.add(ingredient, "prices-group", _("Its price is an estimate."), dish)
            elif price and is_stale(price, catalogue.date):
                if ingredient.pk not in doubts:
                    doubts[ingredient.pk] = [_("Last priced on %(date)s.") % {"date": formats.day(price.date)}]
                stale.add(ingredient, "prices-group", doubts[ingredient.pk][0], dish)
        for food in ingredients if dish.recipe_id else catalogue.foods_of(dish):
            if food not in doubts:
                doubts[food] = _undeclared(food, declared)
            for message in doubts[food]:
                undeclared.add(food, "id_allergens", message, dish)
    for gap, dish in gaps:
        blocking.add(gap.row, gap.anchor, gap.message, dish)
    doubtful = FindingsByRow()
    for finder in DOUBT_FINDERS:
        for doubt in import_string(finder)(catalogue):
            doubtful.add(*doubt)
    return Health(
        dishes=len(dishes),
        left_out=len({dish for _gap, dish in gaps}),
        blocking=blocking.widest_first(),
        estimated_prices=estimated.widest_first(),
        stale_prices=stale.widest_first(),
        undeclared=undeclared.widest_first(),
        doubtful=doubtful.widest_first(),
        gaps=gaps,
    )


def _undeclared(food: Ingredient | Dish, declared: list[Allergen]) -> list[str]:
    statuses = implied(food.allergens, food.origin)
    unknown = [each for each in declared if each.code not in statuses]
    messages = []
    if unknown and len(unknown) == len(declared):
        messages.append(_("No allergen is declared."))
    elif unknown:
        messages.append(_("Unknown: %(allergens)s.") % {"allergens": ", ".join(each.local_name for each in unknown)})
    for each in declared:
        if statuses.get(each.code) == CONTAINS and each.code in KINDS and not is_named(each.code, statuses):
            messages.append(_("The cereal is not named.") if each.code == "gluten" else _("The nut is not named."))
    if not food.origin:
        messages.append(_("The origin is unknown, and so are the diet tags."))
    return messages


def needs_attention(catalogue: Catalogue | None = None) -> list[Attention]:
    """A line for each kind of finding, for the home page."""
    health, page = check_health(catalogue), hotel_reverse("foods:health")
    left_out, stale, undeclared = health.left_out, len(health.stale_prices), len(health.undeclared)
    estimated = len(health.estimated_prices)
    to_review = changes_to_review().count()
    lines = [
        (
            to_review,
            "review",
            ngettext(
                "%(count)d change to allergens or names is waiting to be checked.",
                "%(count)d changes to allergens or names are waiting to be checked.",
                to_review,
            ),
        ),
        (
            left_out,
            "blocking",
            ngettext("%(count)d dish lacks data for planning.", "%(count)d dishes lack data for planning.", left_out),
        ),
        (
            estimated,
            "estimated",
            ngettext(
                "%(count)d price is still the starter catalogue's estimate: enter what you pay.",
                "%(count)d prices are still the starter catalogue's estimates: enter what you pay.",
                estimated,
            ),
        ),
        (stale, "stale", ngettext("%(count)d price is stale.", "%(count)d prices are stale.", stale)),
        (
            undeclared,
            "undeclared",
            ngettext(
                "%(count)d food has unknown allergens or origin.",
                "%(count)d foods have unknown allergens or origin.",
                undeclared,
            ),
        ),
    ]
    return [Attention(message % {"count": count}, f"{page}#{anchor}") for count, anchor, message in lines if count]
