"""A serving's cost, nutrients and allergens, derived from recipes and prices. Nothing here is stored."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from foods.diets import diets_of
from foods.models import Allergen, AllergenStatus, Dish, Ingredient, Nutrient, Price, Recipe, RecipeLine, Unit
from foods.models.ingredients import GRAMS_IN
from menuplanning.hotels.tenancy import current_hotel

# Far finer than any coin, and coarse enough to clear what dividing by 3 leaves behind.
COST_PRECISION = Decimal("1e-10")
# In any currency this much for a serving is a slip, and a menu of dearer ones would not fit its column.
IMPOSSIBLE_COST = 10**8
GRAVEST_FIRST = tuple(AllergenStatus.values)


@dataclass(frozen=True)
class Gap:
    """Why a figure is unknown, and the row to mend."""

    figure: str  # "price", a nutrient's code, or "all"
    row: Ingredient | Recipe | Dish
    message: str
    anchor: str = ""  # the field's place on the row's page


@dataclass
class Contents:
    """The ingredients in some amount of a recipe, through all its sub-recipes."""

    grams: Decimal | None = Decimal(0)  # after cooking
    trimmed_grams: dict[int, Decimal] = field(default_factory=dict)  # by ingredient id
    batches: dict[int, Decimal] = field(default_factory=dict)  # by recipe id, the recipe itself included
    gaps: list[Gap] = field(default_factory=list)

    def add(self, other: "Contents", times: Decimal) -> None:
        self.grams = None if self.grams is None or other.grams is None else self.grams + other.grams * times
        for mine, theirs in ((self.trimmed_grams, other.trimmed_grams), (self.batches, other.batches)):
            for key, amount in theirs.items():
                mine[key] = mine.get(key, Decimal(0)) + amount * times
        self.gaps += [gap for gap in other.gaps if gap not in self.gaps]


@dataclass(frozen=True)
class Figures:
    """One serving. None is unknown, and `gaps` says why."""

    grams: Decimal | None
    price: Decimal | None
    price_range: tuple[Decimal, Decimal] | None
    nutrients: dict[str, float | None]
    allergens: dict[str, str]
    diets: dict[str, bool | None]
    contents: Contents
    gaps: list[Gap]


class Catalogue:
    """The current hotel's food data at one day's prices, read in a fixed number of queries.

    Replace entries of `ingredients`, `prices`, `recipes` or `lines` before asking for figures to see what a change
    would do.
    """

    def __init__(self, on: datetime.date | None = None) -> None:
        self.date = on or current_hotel().today()
        self.nutrients = list(Nutrient.objects.all())
        self.allergens = list(Allergen.objects.all())
        self.ingredients = Ingredient.objects.in_bulk()
        self.recipes = Recipe.objects.in_bulk()
        self.lines: dict[int, list[RecipeLine]] = defaultdict(list)
        for line in RecipeLine.objects.all():
            self.lines[line.recipe_id].append(line)
        self._offers = self._newest_offers()
        self.prices = self._best(self._offers)
        self._batches: dict[int, Contents] = {}
        self._figures: dict[int, Figures] = {}

    @cached_property
    def dishes(self) -> dict[str, Dish]:
        """By code, archived ones included."""
        dishes = Dish.objects.select_related("course").prefetch_related("meals", "families", "group_portions__group")
        return {dish.code: dish for dish in dishes}

    def _newest_offers(self) -> list[Price]:
        in_force = Price.objects.filter(date__lte=self.date)
        newest = in_force.filter(ingredient=OuterRef("ingredient")).order_by("-date").values("date")[:1]
        return list(in_force.filter(date=Subquery(newest)))

    def _best(self, offers: Iterable[Price]) -> dict[int, Price]:
        """Each ingredient's newest price; of several from one day, the cheapest."""

        def merit(price: Price) -> tuple[datetime.date, bool, Decimal]:
            packs = self.packs_per_gram(price)
            return price.date, packs is not None, -(packs or 0) * price.price

        usable = (price for price in offers if price.ingredient_id in self.ingredients and price.date <= self.date)
        return {price.ingredient_id: price for price in sorted(usable, key=merit)}

    def add_prices(self, prices: Iterable[Price]) -> None:
        """Count unsaved prices as if they were saved."""
        offers = {(price.ingredient_id, price.date, price.supplier): price for price in (*self._offers, *prices)}
        self._offers = list(offers.values())
        self.prices = self._best(self._offers)
        self._figures.clear()

    def cost_per_kg(self, ingredient: Ingredient) -> Decimal | None:
        """After trimming."""
        price = self.prices.get(ingredient.pk)
        packs = price and self.packs_per_gram(price)
        if not (price and packs) or packs * price.price >= IMPOSSIBLE_COST:
            return None
        return (1000 * packs * price.price).quantize(COST_PRECISION)

    def packs_per_gram(self, price: Price) -> Decimal | None:
        """Packs to buy for one trimmed gram."""
        ingredient = self.ingredients[price.ingredient_id]
        pack_grams = ingredient.grams_in(price.pack_size, price.pack_unit)
        return None if pack_grams is None else 100 / (pack_grams * ingredient.yield_percent)

    def figures(self, dish: Dish) -> Figures:
        if dish.pk is None or dish.pk not in self._figures:
            self._figures[dish.pk] = self._from_recipe(dish, dish.recipe_id) if dish.recipe_id else self._typed(dish)
        return self._figures[dish.pk]

    def portion_figures(self, recipe: Recipe, lines: Iterable[RecipeLine] | None = None) -> Figures:
        """One portion of a recipe, or of the unsaved lines that a form holds for it."""
        batch = self.batch(recipe.pk) if lines is None else self._mix(recipe, list(lines))
        portion = Contents()
        portion.add(batch, 1 / Decimal(recipe.portions))
        return self._derive(portion, {})

    def line_cost(self, line: RecipeLine) -> Decimal | None:
        return self._derive(self._line(line), {}).price

    def batch(self, recipe_id: int) -> Contents:
        if recipe_id not in self._batches:
            recipe = self.recipes[recipe_id]
            # Two people saving at once can close a loop that neither form saw; meeting this entry again ends it.
            loop = Gap("all", recipe, _("%(name)s uses itself.") % {"name": recipe}, "lines-group")
            self._batches[recipe_id] = Contents(grams=None, gaps=[loop])
            self._batches[recipe_id] = self._mix(recipe, self.lines[recipe_id])
        return self._batches[recipe_id]

    def _mix(self, recipe: Recipe, lines: list[RecipeLine]) -> Contents:
        batch = Contents(batches={recipe.pk: Decimal(1)})
        if not lines:
            message = _("The recipe %(name)s has no lines.") % {"name": recipe}
            batch.gaps.append(Gap("all", recipe, message, "lines-group"))
        for line in lines:
            batch.add(self._line(line), Decimal(1))
        batch.grams = recipe.cooked_grams or batch.grams
        return batch

    def _line(self, line: RecipeLine) -> Contents:
        if line.ingredient_id:
            return self._weigh(self.ingredients[line.ingredient_id], line.quantity, line.unit)
        assert line.sub_recipe_id
        return self._measure(line.sub_recipe_id, line.quantity, line.unit)

    def _weigh(self, ingredient: Ingredient, quantity: Decimal, unit: str) -> Contents:
        grams = ingredient.grams_in(quantity, unit)
        if grams is None:
            # It stays listed, so that its allergens still count.
            return Contents(None, {ingredient.pk: Decimal(0)}, gaps=[_conversion_gap("all", ingredient, unit)])
        if unit == Unit.PIECE:
            grams *= ingredient.yield_percent / 100
        return Contents(grams, {ingredient.pk: grams})

    def _measure(self, recipe_id: int, quantity: Decimal, unit: str) -> Contents:
        batch, part = self.batch(recipe_id), Contents()
        if unit in GRAMS_IN:
            # A batch of unknown weight already carries the gap that says why.
            part.add(batch, quantity * GRAMS_IN[unit] / batch.grams if batch.grams else Decimal(0))
        else:
            part.add(batch, quantity / self.recipes[recipe_id].portions if unit == Unit.PORTION else quantity)
        return part

    def _from_recipe(self, dish: Dish, recipe_id: int) -> Figures:
        quantity, unit = (dish.grams, Unit.GRAM) if dish.grams else (Decimal(1), Unit.PORTION)
        return self._derive(self._measure(recipe_id, quantity, unit), dish.allergens)

    def _derive(self, contents: Contents, warnings: Mapping[str, str]) -> Figures:
        used = [(self.ingredients[key], grams) for key, grams in contents.trimmed_grams.items()]
        gaps = list(contents.gaps)
        costs = self._costs(used, gaps)
        nutrients: dict[str, float | None] = {}
        for nutrient in self.nutrients:
            lacking = [_nutrient_gap(nutrient, food) for food, _grams in used if nutrient.code not in food.nutrients]
            gaps += lacking
            amounts = (food.nutrients[nutrient.code] * float(grams) / 100 for food, grams in used)
            nutrients[nutrient.code] = None if lacking or contents.gaps else round(sum(amounts), 9)

        declared = [food.allergens for food, _grams in used]
        origins = {food.origin for food, _grams in used}
        if any(isinstance(gap.row, Recipe) for gap in contents.gaps):
            declared.append({})
            origins.add("")
        allergens = {
            allergen.code: _gravest(
                [statuses.get(allergen.code, "unknown") for statuses in declared]
                # A dish may add a warning to its recipe's, such as a shared fryer, but never clear one.
                + [status for status in [warnings.get(allergen.code)] if status in ("contains", "may_contain")]
            )
            for allergen in self.allergens
        }
        price, price_range = (costs[0], (costs[1], costs[2])) if costs and not contents.gaps else (None, None)
        diets = diets_of(origins, allergens)
        return Figures(contents.grams, price, price_range, nutrients, allergens, diets, contents, gaps)

    def _costs(self, used: list[tuple[Ingredient, Decimal]], gaps: list[Gap]) -> list[Decimal] | None:
        """The expected, lowest and highest cost."""
        totals, gaps_before = [Decimal(0)] * 3, len(gaps)
        for ingredient, grams in used:
            price = self.prices.get(ingredient.pk)
            if price is None:
                gaps.append(_price_gap(ingredient))
            elif (packs := self.packs_per_gram(price)) is None:
                gaps.append(_conversion_gap("price", ingredient, price.pack_unit))
            elif grams * packs * _price_range(price, price.price)[1] >= IMPOSSIBLE_COST:
                gaps.append(_impossible_price_gap(ingredient))
            else:
                pack_prices = (price.price, *_price_range(price, price.price))
                totals = [total + grams * packs * each for total, each in zip(totals, pack_prices, strict=True)]
        return [total.quantize(COST_PRECISION) for total in totals] if len(gaps) == gaps_before else None

    def _typed(self, dish: Dish) -> Figures:
        price = dish.price
        gaps = [_price_gap(dish)] if price is None else []
        if price is not None and price >= IMPOSSIBLE_COST:
            price, gaps = None, [_impossible_price_gap(dish)]
        gaps += [_nutrient_gap(nutrient, dish) for nutrient in self.nutrients if nutrient.code not in dish.nutrients]
        allergens = {allergen.code: dish.allergens.get(allergen.code, "unknown") for allergen in self.allergens}
        return Figures(
            grams=dish.grams,
            price=price,
            price_range=None if price is None else _price_range(dish, price),
            nutrients={nutrient.code: dish.nutrients.get(nutrient.code) for nutrient in self.nutrients},
            allergens=allergens,
            diets=diets_of([dish.origin], allergens),
            contents=Contents(dish.grams),
            gaps=gaps,
        )


def _gravest(statuses: list[str]) -> str:
    return next(status for status in GRAVEST_FIRST if status in statuses)


def _price_range(row: Price | Dish, price: Decimal) -> tuple[Decimal, Decimal]:
    return (price if row.price_low is None else row.price_low, price if row.price_high is None else row.price_high)


def _price_gap(row: Ingredient | Dish) -> Gap:
    anchor = "id_price" if isinstance(row, Dish) else "prices-group"
    return Gap("price", row, _("%(name)s has no price.") % {"name": row}, anchor)


def _impossible_price_gap(row: Ingredient | Dish) -> Gap:
    message = _("%(name)s costs more than any food can. Check its price and its quantity.") % {"name": row}
    return replace(_price_gap(row), message=message)


def _nutrient_gap(nutrient: Nutrient, row: Ingredient | Dish) -> Gap:
    message = _("%(nutrient)s is unknown for %(name)s.") % {"nutrient": nutrient.local_name, "name": row}
    return Gap(nutrient.code, row, message, f"id_nutrients-{nutrient.code}")


def _conversion_gap(figure: str, ingredient: Ingredient, unit: str) -> Gap:
    message = _("%(name)s needs the weight of a piece.") if unit == Unit.PIECE else _("%(name)s needs a density.")
    anchor = "id_piece_grams" if unit == Unit.PIECE else "id_density_g_per_ml"
    return Gap(figure, ingredient, message % {"name": ingredient}, anchor)
