"""Takes from the catalogue everything that a published menu must keep."""

import datetime
import hashlib
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.figures.contents import ZERO
from foods.figures.price_book import PriceBook
from foods.models import Dish, Ingredient, Price, RecipeLine
from optimisation.engine.problem import Problem
from optimisation.menus.differences import dishes_named
from optimisation.menus.models import Menu
from optimisation.publishing.cards import Card, Declared, Label
from optimisation.publishing.versions.meal_plans import MealPlans
from optimisation.publishing.versions.snapshot import (
    FrozenDish,
    FrozenIngredient,
    FrozenLine,
    FrozenRecipe,
    Pack,
    Snapshot,
)


def dishes_on(menu: Menu, catalogue: Catalogue) -> list[Dish]:
    """With the parts of its plates."""
    codes = dishes_named(menu.plan)
    if not codes:
        raise ValidationError(_("This menu has no dishes yet."))
    if missing := sorted(codes - catalogue.dishes.keys()):
        raise ValidationError(_("These dishes are no longer in the catalogue: %s.") % ", ".join(missing))
    codes |= {part.code for code in codes for part, _servings in catalogue.parts_of(catalogue.dishes[code])}
    return [catalogue.dishes[code] for code in sorted(codes)]


def take_snapshot(
    menu: Menu,
    catalogue: Catalogue,
    first: datetime.date | None = None,
    last: datetime.date | None = None,
    problem: Problem | None = None,
) -> Snapshot:
    """With the prices now known from `first` to `last`, and the stations of `problem`: by default, the draft's own."""
    first, dishes = first or menu.start_date, dishes_on(menu, catalogue)
    book = catalogue.price_book(first, max(last or first, first + datetime.timedelta(menu.days - 1)))
    contents = [catalogue.figures(dish).contents for dish in dishes]
    recipes = (_recipe(key, catalogue) for key in sorted({key for each in contents for key in each.batches}))
    ingredients = (
        _ingredient(key, catalogue) for key in sorted({key for each in contents for key in each.trimmed_grams})
    )
    return Snapshot(
        days=MealPlans(menu, problem or menu.frozen.problem, catalogue, first).days(),
        dishes={dish.code: _dish(dish, catalogue, book) for dish in dishes},
        recipes={recipe.label.code: recipe for recipe in recipes},
        ingredients={ingredient.label.code: ingredient for ingredient in ingredients},
    )


def card_of(dish: Dish, catalogue: Catalogue) -> Card:
    figures = catalogue.figures(dish)
    weights = figures.contents.trimmed_grams
    used = [catalogue.ingredients[key] for key in sorted(weights, key=lambda key: (-weights[key], key))]
    recipe = [(each.code, f"{weights[each.pk]:.2f}") for each in used]
    parts = catalogue.parts_of(dish)
    recipe += [(part.code, f"{servings:.3f}") for part, servings in parts]
    return Card(
        parts=tuple(Label.of(part) for part, _servings in parts),
        label=Label.of(dish),
        course=Label.of(dish.course),
        declared=Declared.of(figures.allergens, figures.diets),
        grams=None if figures.grams is None else round(float(figures.grams), 1),
        nutrients={code: round(amount, 3) for code, amount in figures.nutrients.items() if amount is not None},
        ingredients=tuple(map(Label.of, used)),
        recipe_digest=hashlib.sha256(repr(recipe).encode()).hexdigest()[:12],
    )


def pack_of(ingredient_id: int, catalogue: Catalogue) -> Pack | None:
    price = catalogue.prices.get(ingredient_id)
    return pack_at(price, catalogue.ingredients[ingredient_id]) if price else None


def pack_at(price: Price, ingredient: Ingredient) -> Pack:
    grams = ingredient.grams_in(price.pack_size, price.pack_unit)
    return Pack(price.supplier, price.pack_size, price.pack_unit, price.price, grams, price.article_code)


def _dish(dish: Dish, catalogue: Catalogue, book: PriceBook) -> FrozenDish:
    contents = catalogue.figures(dish).contents
    (_first, price), *later = ((day, cost.expected) for day, cost in catalogue.costs(dish, book))
    needs = {catalogue.ingredients[key].code: need for key, need in contents.needs.items() if need}
    return FrozenDish(
        label=Label.of(dish),
        price=price,
        parts={part.code: servings for part, servings in catalogue.parts_of(dish)},
        later_prices=tuple(later),
        recipe=catalogue.recipes[dish.recipe_id].code if dish.recipe_id else "",
        trimmed_grams={catalogue.ingredients[key].code: _short(g) for key, g in contents.trimmed_grams.items()},
        millilitres={code: _short(need.millilitres) for code, need in needs.items() if need.millilitres},
        pieces={code: _short(need.pieces) for code, need in needs.items() if need.pieces},
        batches={catalogue.recipes[key].code: _short(contents.batches_of(key) or ZERO) for key in contents.batches},
        weighed=not any(gap.figure == "all" for gap in contents.gaps),
    )


def _short(amount: Decimal) -> Decimal:
    return round(amount, 12).normalize()


def _recipe(key: int, catalogue: Catalogue) -> FrozenRecipe:
    recipe = catalogue.recipes[key]
    lines = tuple(_line(line, catalogue) for line in catalogue.lines[key])
    return FrozenRecipe(Label.of(recipe), recipe.portions, catalogue.batch(key).grams, lines, recipe.method)


def _line(line: RecipeLine, catalogue: Catalogue) -> FrozenLine:
    if line.sub_recipe_id:
        return FrozenLine(catalogue.recipes[line.sub_recipe_id].code, line.quantity, line.unit, is_recipe=True)
    assert line.ingredient_id
    return FrozenLine(catalogue.ingredients[line.ingredient_id].code, line.quantity, line.unit)


def _ingredient(key: int, catalogue: Catalogue) -> FrozenIngredient:
    ingredient = catalogue.ingredients[key]
    return FrozenIngredient(Label.of(ingredient), ingredient.yield_percent, pack_of(key, catalogue))
