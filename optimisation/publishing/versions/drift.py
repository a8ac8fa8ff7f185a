"""How far today's prices have moved from those of a published menu."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from foods.figures import Catalogue
from optimisation.publishing.cards import Label
from optimisation.publishing.models import Version
from optimisation.publishing.versions.snapshot import cost_per_guest, portions_per_guest

WORTH_A_WARNING = Decimal("0.02")
# Less than this a serving is what rounding leaves.
NOTICEABLE = Decimal("0.00005")


@dataclass(frozen=True)
class DishDrift:
    label: Label
    then: Decimal | None
    now: Decimal | None
    portions: Decimal  # per guest, once through the menu

    @property
    def effect(self) -> Decimal | None:
        return None if self.then is None or self.now is None else (self.now - self.then) * self.portions


@dataclass(frozen=True)
class Drift:
    """Costs per guest and day."""

    then: Decimal | None
    now: Decimal | None
    dishes: list[DishDrift]  # the greatest effect first

    @property
    def share(self) -> Decimal | None:
        return self.now / self.then - 1 if self.then and self.now is not None else None

    @property
    def matters(self) -> bool:
        return bool(self.dishes) and (self.share is None or abs(self.share) >= WORTH_A_WARNING)


def drift_of(version: Version, catalogue: Catalogue) -> Drift:
    """The published recipes at the catalogue's prices: a recipe changed since plays no part."""
    snapshot = version.snapshot
    per_gram = {
        catalogue.ingredients[key].code: packs * price.price
        for key, price in catalogue.prices.items()
        if (packs := catalogue.packs_per_gram(price)) is not None
    }
    now: dict[str, Decimal | None] = {}
    for code, dish in snapshot.dishes.items():
        if not dish.recipe:
            now[code] = catalogue.figures(catalogue.dishes[code]).price if code in catalogue.dishes else None
        elif dish.weighed and dish.trimmed_grams.keys() <= per_gram.keys():
            now[code] = sum((grams * per_gram[key] for key, grams in dish.trimmed_grams.items()), Decimal(0))
        else:
            now[code] = None
    meals = tuple(meal for day in snapshot.days for meal in day)
    portions: dict[str, Decimal] = defaultdict(Decimal)
    for meal in meals:
        for code, count in portions_per_guest(meal).items():
            portions[code] += count
    moved = [
        DishDrift(dish.label, dish.price, now[code], portions[code])
        for code, dish in snapshot.dishes.items()
        if _differ(dish.price, now[code])
    ]
    moved.sort(key=lambda dish: (dish.effect is not None, -abs(dish.effect or Decimal(0))))
    then, today = (cost_per_guest(meals, prices) for prices in (snapshot.prices, now))
    return Drift(then and then / version.days, today and today / version.days, moved)


def _differ(then: Decimal | None, now: Decimal | None) -> bool:
    return then != now if then is None or now is None else abs(then - now) >= NOTICEABLE
