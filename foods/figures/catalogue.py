"""All of a hotel's food data, and the figures of a serving."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from foods.allergens import allergens_of, known
from foods.diets import diets_of
from foods.figures import gaps, plates
from foods.figures.contents import Contents, IngredientAmount, RecipeBook
from foods.figures.costing import COST_PRECISION, IMPOSSIBLE_COST, Cost, MeanCost, cost_of, price_range
from foods.figures.gaps import Gap
from foods.figures.price_book import PriceBook
from foods.figures.suppliers import A_GRAM, packs_for
from foods.models import Allergen, Dish, DishPart, Ingredient, Nutrient, Price, Recipe, RecipeLine, Unit
from menuplanning.hotels.tenancy import current_hotel

# Sodium in 100 g. A pinch of pepper changes no figure, but salt or soy sauce to taste can double this one.
SALTY_MG = 1000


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
        self._unsaved_prices: list[Price] = []
        self._figures: dict[int, Figures] = {}

    @cached_property
    def dishes(self) -> dict[str, Dish]:
        """By code, archived ones included."""
        dishes = Dish.objects.select_related("course").prefetch_related("meals", "families", "group_portions__group")
        return {dish.code: dish for dish in dishes}

    @cached_property
    def parts(self) -> dict[int, list[DishPart]]:
        """By the id of their plate, in order."""
        parts = defaultdict(list)
        for line in DishPart.objects.select_related("part"):
            parts[line.dish_id].append(line)
        return dict(parts)

    def parts_of(self, dish: Dish) -> list[tuple[Dish, Decimal]]:
        """The dishes on a plate, each with its servings. Empty for any other dish."""
        return [] if dish.recipe_id else [(line.part, line.servings) for line in self.parts.get(dish.pk, ())]

    def foods_of(self, dish: Dish) -> list[Ingredient | Dish]:
        """The rows on which its allergens and origin are stated: ingredients, and dishes that are typed in."""
        if parts := self.parts_of(dish):
            return list(dict.fromkeys(food for part, _servings in parts for food in self.foods_of(part)))
        return [self.ingredients[key] for key in self.contents(dish).trimmed_grams] if dish.recipe_id else [dish]

    @cached_property
    def ingredients_by_code(self) -> dict[str, Ingredient]:
        """The code of an ingredient that was merged into another leads to that one."""
        rows = [self.ingredients[key] for key in sorted(self.ingredients, reverse=True)]
        return {code: row for row in rows for code in row.former_codes} | {row.code: row for row in rows}

    @cached_property
    def _recipe_book(self) -> RecipeBook:
        return RecipeBook(self.ingredients, self.recipes, self.lines)

    def price_book(self, first: datetime.date, last: datetime.date, only: Collection[int] | None = None) -> PriceBook:
        """The prices of these days, for all ingredients or at least those with the ids `only`."""
        return PriceBook(self.ingredients, first, last, known_on=self.date, only=only, unsaved=self._unsaved_prices)

    @cached_property
    def todays_book(self) -> PriceBook:
        """Of the catalogue's own day."""
        return self.price_book(self.date, self.date)

    @cached_property
    def prices(self) -> dict[int, Price]:
        """The price that counts, by ingredient id."""
        return {key: price for key in self.ingredients if (price := self.todays_book.price(key, self.date))}

    def add_prices(self, prices: Iterable[Price]) -> None:
        """Count unsaved prices as if they were saved."""
        self._unsaved_prices += prices
        for name in ("todays_book", "prices"):
            vars(self).pop(name, None)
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
        return packs_for(A_GRAM, self.ingredients[price.ingredient_id], price)

    def figures(self, dish: Dish) -> Figures:
        if dish.pk is None or dish.pk not in self._figures:
            if dish.recipe_id:
                self._figures[dish.pk] = self._derive(self.contents(dish), dish.allergens)
            else:
                self._figures[dish.pk] = self._plate(dish) if self.parts_of(dish) else self._typed(dish)
        return self._figures[dish.pk]

    def contents(self, dish: Dish) -> Contents:
        """Of one serving. It reads no price."""
        if parts := self.parts_of(dish):
            return plates.summed_contents((self.contents(part), servings) for part, servings in parts)
        if not dish.recipe_id:
            return Contents(dish.grams)
        quantity, unit = (dish.grams, Unit.GRAM) if dish.grams else (Decimal(1), Unit.PORTION)
        return self._recipe_book.measure(dish.recipe_id, quantity, unit)

    def costs(self, dish: Dish, book: PriceBook) -> list[tuple[datetime.date, Cost]]:
        """Of one serving on the book's first day, and from each day on which that changes."""
        if parts := self.parts_of(dish):
            return plates.summed_steps([(self.costs(part, book), servings) for part, servings in parts])
        figures = self.figures(dish)
        if dish.recipe_id and not _is_incomplete(figures.contents):
            return book.costs(figures.contents.needs)
        why = [gap for gap in figures.gaps if gap.figure in ("all", "price")]
        return [(book.first, Cost(figures.price, figures.price_range, why))]

    def mean_cost(self, dish: Dish, book: PriceBook) -> MeanCost:
        """Of one serving, over the book's days."""
        return book.mean(self.costs(dish, book))

    def portion_figures(self, recipe: Recipe, lines: Iterable[RecipeLine] | None = None) -> Figures:
        """One portion of a recipe, or of the unsaved lines that a form holds for it."""
        batch = self.batch(recipe.pk) if lines is None else self._recipe_book.mix(recipe, list(lines))
        return self._derive(batch.times(1 / Decimal(recipe.portions)), {})

    def line_cost(self, line: RecipeLine) -> Decimal | None:
        return self._cost(self._recipe_book.line(line, Recipe())).expected

    def batch(self, recipe_id: int) -> Contents:
        return self._recipe_book.batch(recipe_id)

    def batch_millilitres(self, recipe_id: int) -> Decimal | None:
        return self._recipe_book.millilitres(recipe_id)

    def _cost(self, contents: Contents) -> Cost:
        needs = ((key, need) for key, need in contents.needs.items() if need or need is None)
        cost = cost_of((self.ingredients[key], need, self._price_for(key, need)) for key, need in needs)
        return Cost(gaps=cost.gaps) if _is_incomplete(contents) else cost

    def _price_for(self, key: int, need: IngredientAmount | None) -> Price | Gap:
        unweighed = need and (need.millilitres or need.pieces)
        price = self.todays_book.price(key, self.date, need) if unweighed else self.prices.get(key)
        return price or self.todays_book.why_no_price(key, self.date)

    def _nutrient(self, nutrient: Nutrient, contents: Contents) -> tuple[float | None, list[Gap]]:
        code = nutrient.code
        eaten = [(self.ingredients[key], grams) for key, grams in contents.eaten_grams.items()]
        lacking = [gaps.no_nutrient(nutrient, food) for food, _grams in eaten if code not in food.nutrients]
        if code == "sodium":
            for key, recipe in contents.to_taste.items():
                if (food := self.ingredients[key]).nutrients.get(code, SALTY_MG) >= SALTY_MG:
                    lacking.append(gaps.salted_to_taste(food, recipe))
        if lacking or contents.gaps:
            return None, lacking
        return round(sum(food.nutrients[code] * float(grams) / 100 for food, grams in eaten), 9), []

    def _derive(self, contents: Contents, warnings: Mapping[str, str]) -> Figures:
        cost = self._cost(contents)
        # A missing density that leaves both the weight and the cost unknown is one thing to mend.
        unweighed = {replace(gap, figure="price"): gap for gap in contents.gaps}
        why = [replace(gap, figure="all") if twin in cost.gaps else gap for twin, gap in unweighed.items()]
        why += [gap for gap in cost.gaps if gap not in unweighed]
        nutrients: dict[str, float | None] = {}
        for nutrient in self.nutrients:
            nutrients[nutrient.code], lacking = self._nutrient(nutrient, contents)
            why += lacking

        used = [self.ingredients[key] for key in contents.trimmed_grams]
        complete = not any(isinstance(gap.row, Recipe) for gap in contents.gaps)
        origins = {food.origin for food in used} | (set() if complete else {""})
        allergens = allergens_of(used, (each.code for each in self.allergens), added=warnings, complete=complete)
        diets = diets_of(origins, allergens)
        return Figures(contents.grams, cost.expected, cost.range, nutrients, allergens, diets, contents, why)

    def _plate(self, dish: Dish) -> Figures:
        parts = [(self.figures(part), servings) for part, servings in self.parts_of(dish)]
        contents = self.contents(dish)
        cost = plates.summed_cost([(Cost(part.price, part.price_range), servings) for part, servings in parts])
        nutrients = {
            each.code: plates.summed_amount([(part.nutrients[each.code], servings) for part, servings in parts])
            for each in self.nutrients
        }
        declared: list[Any] = [SimpleNamespace(allergens=known(part.allergens), origin="") for part, _n in parts]
        allergens = allergens_of(declared, (each.code for each in self.allergens), added=dish.allergens)
        complete = not any(isinstance(gap.row, Recipe) for gap in contents.gaps)
        diets = diets_of({food.origin for food in self.foods_of(dish)} | (set() if complete else {""}), allergens)
        why = list(dict.fromkeys(gap for part, _servings in parts for gap in part.gaps))
        return Figures(contents.grams, cost.expected, cost.range, nutrients, allergens, diets, contents, why)

    def _typed(self, dish: Dish) -> Figures:
        price = dish.price
        why = [gaps.no_price(dish)] if price is None else []
        if price is not None and price >= IMPOSSIBLE_COST:
            price, why = None, [gaps.impossible_price(dish)]
        why += [gaps.no_nutrient(nutrient, dish) for nutrient in self.nutrients if nutrient.code not in dish.nutrients]
        allergens = allergens_of([dish], (each.code for each in self.allergens))
        return Figures(
            grams=dish.grams,
            price=price,
            price_range=None if price is None else price_range(dish, price),
            nutrients={nutrient.code: dish.nutrients.get(nutrient.code) for nutrient in self.nutrients},
            allergens=allergens,
            diets=diets_of([dish.origin], allergens),
            contents=Contents(dish.grams),
            gaps=why,
        )


def _is_incomplete(contents: Contents) -> bool:
    return any(gap.figure == "all" for gap in contents.gaps)
