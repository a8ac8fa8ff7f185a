"""What to buy for some dates, by supplier, and how its cost squares with the menu's."""

import datetime
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.models import Unit
from foods.searching import fold
from optimisation.kitchen.covers import covers_of
from optimisation.menus.costs import total
from optimisation.publishing.cards import Label
from optimisation.publishing.phrasing import span, staff_day
from optimisation.publishing.schedule import dates_from, days_between, versions_of
from optimisation.publishing.versions.proof import LONGEST_SPAN_DAYS
from optimisation.publishing.versions.snapshot import Pack, portions_per_guest
from optimisation.publishing.versions.taking_snapshots import pack_of


def whole_packs(grams: Decimal, pack: Pack) -> int:
    # Thirds of a batch leave a trace in the last places, which must not open another pack.
    return math.ceil(round(grams / pack.grams, 7))


@dataclass(frozen=True)
class Purchase:
    label: Label
    grams: Decimal  # as bought, before trimming
    pack: Pack | None  # at publication
    current_pack: Pack | None

    @property
    def unit(self) -> str:
        return self.pack.unit if self.pack else Unit.GRAM

    @property
    def quantity(self) -> Decimal:
        """In the unit that it is sold by."""
        return self.grams * self.pack.size / self.pack.grams if self.pack else self.grams

    @property
    def packs(self) -> int | None:
        return whole_packs(self.grams, self.pack) if self.pack else None

    @property
    def cost(self) -> Decimal | None:
        return whole_packs(self.grams, self.pack) * self.pack.price if self.pack else None

    @property
    def rounding(self) -> Decimal | None:
        """The cost of what is left over in the last pack."""
        return total([self.cost, -self.grams * self.pack.price / self.pack.grams]) if self.pack else None

    @property
    def current_cost(self) -> Decimal | None:
        pack = self.current_pack
        return whole_packs(self.grams, pack) * pack.price if pack else None


@dataclass(frozen=True)
class Order:
    supplier: str  # blank where none is recorded
    purchases: list[Purchase]

    @property
    def cost(self) -> Decimal | None:
        return total(purchase.cost for purchase in self.purchases)

    @property
    def current_cost(self) -> Decimal | None:
        return total(purchase.current_cost for purchase in self.purchases)


@dataclass(frozen=True)
class DishWithoutRecipe:
    label: Label
    portions: Decimal
    cost: Decimal | None
    current_cost: Decimal | None


@dataclass(frozen=True)
class PurchasingList:
    """`cost` = `menu_cost` - `without_recipe_cost` + `rounding`."""

    first: datetime.date
    last: datetime.date
    orders: list[Order]
    without_recipe: list[DishWithoutRecipe]
    menu_cost: Decimal | None  # from the dishes' own published costs
    dates_without_menu: list[datetime.date]
    dates_without_covers: list[datetime.date]
    not_fully_weighed: list[Label]

    @property
    def cost(self) -> Decimal | None:
        return total(order.cost for order in self.orders)

    @property
    def current_cost(self) -> Decimal | None:
        return total(order.current_cost for order in self.orders)

    @property
    def rounding(self) -> Decimal | None:
        return total(purchase.rounding for order in self.orders for purchase in order.purchases)

    @property
    def without_recipe_cost(self) -> Decimal | None:
        return total(dish.cost for dish in self.without_recipe)


def purchasing_list(first: datetime.date, last: datetime.date, *, guests: int | None = None) -> PurchasingList:
    """For all menus in force on those dates, both included. `guests` stands in for the covers of every meal."""
    if last < first:
        raise ValidationError(_("The last day is before the first."))
    if (last - first).days >= LONGEST_SPAN_DAYS:
        raise ValidationError(_("A list covers two years at most."))
    days = list(days_between(first, last))
    covers, versions = covers_of(days, guests), versions_of(days)
    portions: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for day in days:
        for meal in day.meals:
            if eating := (covers[day.pk] or Counter())[meal.meal.code]:
                for code, share in portions_per_guest(meal).items():
                    portions[day.version_id, code] += share * eating

    # An ingredient that two versions bought differently gets two lines, so that each keeps its price.
    grams: dict[tuple[str, Pack | None], Decimal] = defaultdict(Decimal)
    labels: dict[str, Label] = {}
    dishes = [(versions[key].snapshot, code, count) for (key, code), count in portions.items() if count]
    for snapshot, code, count in dishes:
        for used, trimmed in snapshot.dishes[code].trimmed_grams.items():
            ingredient = snapshot.ingredients[used]
            labels[used] = ingredient.label
            grams[used, ingredient.pack] += trimmed * count * 100 / ingredient.yield_percent

    catalogue = Catalogue()
    current = {ingredient.code: pack_of(key, catalogue) for key, ingredient in catalogue.ingredients.items()}
    purchases = [Purchase(labels[code], need, pack, current.get(code)) for (code, pack), need in grams.items() if need]
    served = [(snapshot.dishes[code], count) for snapshot, code, count in dishes]
    return PurchasingList(
        first=first,
        last=last,
        orders=_by_supplier(purchases),
        without_recipe=_without_recipe([(d.label, d.price, count) for d, count in served if not d.recipe], catalogue),
        menu_cost=total(dish.price and dish.price * count for dish, count in served),
        dates_without_menu=sorted(set(dates_from(first, last)) - {day.date for day in days}),
        dates_without_covers=sorted({day.date for day in days if covers[day.pk] is None}),
        not_fully_weighed=list({dish.label.code: dish.label for dish, _count in served if not dish.weighed}.values()),
    )


def _by_supplier(purchases: list[Purchase]) -> list[Order]:
    def supplier(purchase: Purchase) -> str:
        return purchase.pack.supplier if purchase.pack else ""

    purchases.sort(key=lambda each: (not supplier(each), fold(supplier(each)), supplier(each), fold(str(each.label))))
    return [Order(name, list(group)) for name, group in groupby(purchases, supplier)]


def _without_recipe(
    served: list[tuple[Label, Decimal | None, Decimal]], catalogue: Catalogue
) -> list[DishWithoutRecipe]:
    dishes = []
    for code, group in groupby(sorted(served, key=lambda each: each[0].code), lambda each: each[0].code):
        rows = list(group)
        portions = sum((count for _label, _price, count in rows), Decimal(0))
        now = catalogue.figures(catalogue.dishes[code]).price if code in catalogue.dishes else None
        cost = total(price and price * count for _label, price, count in rows)
        dishes.append(DishWithoutRecipe(rows[-1][0], portions, cost, now and now * portions))
    return sorted(dishes, key=lambda dish: fold(str(dish.label)))


def gaps_in(needs: PurchasingList) -> list[str]:
    """What a purchasing list leaves out, in sentences."""
    gaps = {
        _("No menu is published for: %s."): _runs(needs.dates_without_menu),
        _("Left out, as they have no covers: %s."): _runs(needs.dates_without_covers),
        _("Some quantities are missing for: %s."): [str(dish) for dish in needs.not_fully_weighed],
    }
    return [sentence % ", ".join(names) for sentence, names in gaps.items() if names]


def _runs(days: list[datetime.date]) -> list[str]:
    runs = [list(run) for _key, run in groupby(enumerate(days), lambda each: each[1].toordinal() - each[0])]
    return [staff_day(run[0][1], "yMMMd") if len(run) == 1 else span(run[0][1], run[-1][1]) for run in runs]
