"""What goes into some amount of a recipe, through all its sub-recipes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.figures.gaps import Gap, in_recipe, no_conversion
from foods.models import Ingredient, Recipe, RecipeLine, Unit
from foods.models.ingredients import GRAMS_IN, MILLILITRES_IN

ZERO, ONE = Decimal(0), Decimal(1)
# Of grams, pieces or batches. Nested recipes multiply, and could otherwise outgrow every number format.
IMPOSSIBLE_AMOUNT = 10**10


@dataclass(frozen=True)
class IngredientAmount:
    """Of one ingredient: the sum of its three parts. What can be weighed is in `grams`."""

    grams: Decimal = ZERO  # after trimming or draining
    millilitres: Decimal = ZERO  # after trimming
    pieces: Decimal = ZERO  # as bought

    def __add__(self, other: "IngredientAmount") -> "IngredientAmount":
        return IngredientAmount(
            self.grams + other.grams, self.millilitres + other.millilitres, self.pieces + other.pieces
        )

    def __mul__(self, times: Decimal | int) -> "IngredientAmount":
        return IngredientAmount(self.grams * times, self.millilitres * times, self.pieces * times)

    def __bool__(self) -> bool:
        return bool(self.grams or self.millilitres or self.pieces)


@dataclass
class Contents:
    """Ingredients and recipes go by their ids."""

    grams: Decimal | None = ZERO  # as eaten, after cooking
    # Every ingredient is a key, with as much of it as could be weighed. `needs` has the whole answer.
    trimmed_grams: dict[int, Decimal] = field(default_factory=dict)
    # Every recipe is a key, this one too, with as many batches as could be counted. See `batches_of`.
    batches: dict[int, Decimal] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)
    needs: dict[int, IngredientAmount | None] = field(default_factory=dict)  # what the kitchen uses up; None is unknown
    eaten_grams: dict[int, Decimal] = field(default_factory=dict)  # what the nutrients come from
    to_taste: dict[int, Recipe] = field(default_factory=dict)  # used beyond `needs`, and the recipe that says so
    uncounted_recipes: set[int] = field(default_factory=set)

    def batches_of(self, recipe_id: int) -> Decimal | None:
        return None if recipe_id in self.uncounted_recipes else self.batches[recipe_id]

    def add(self, other: "Contents", times: Decimal) -> None:
        self.grams = None if self.grams is None or other.grams is None else self.grams + other.grams * times
        for mine, theirs in (
            (self.trimmed_grams, other.trimmed_grams),
            (self.batches, other.batches),
            (self.eaten_grams, other.eaten_grams),
        ):
            for key, amount in theirs.items():
                mine[key] = mine.get(key, ZERO) + amount * times
        for key, need in other.needs.items():
            so_far = self.needs.get(key, IngredientAmount())
            self.needs[key] = None if so_far is None or need is None else so_far + need * times
        self.to_taste |= other.to_taste
        self.uncounted_recipes |= other.uncounted_recipes
        self.gaps += [gap for gap in other.gaps if gap not in self.gaps]

    def times(self, factor: Decimal) -> "Contents":
        scaled = Contents()
        scaled.add(self, factor)
        return scaled

    def in_unknown_amount(self, why: Iterable[Gap]) -> "Contents":
        """The ingredients stay listed, so that their allergens still count."""
        unknown = self.times(ZERO)
        unknown.grams, unknown.needs = None, dict.fromkeys(self.needs)
        unknown.uncounted_recipes = set(self.batches)
        why = list(why)
        unknown.gaps = [gap for gap in self.gaps if gap not in why] + [replace(gap, figure="all") for gap in why]
        return unknown

    def is_impossible(self) -> bool:
        amounts = [self.grams or ZERO, *self.batches.values()]
        amounts += (need.grams + need.millilitres + need.pieces for need in self.needs.values() if need)
        return max(amounts) >= IMPOSSIBLE_AMOUNT


class RecipeBook:
    """Works out each recipe's batch once."""

    def __init__(
        self,
        ingredients: Mapping[int, Ingredient],
        recipes: Mapping[int, Recipe],
        lines: Mapping[int, list[RecipeLine]],
    ) -> None:
        self.ingredients, self.recipes, self.lines = ingredients, recipes, lines
        self._batches: dict[int, Contents] = {}
        self._millilitres: dict[int, Decimal | None] = {}

    def batch(self, recipe_id: int) -> Contents:
        """Sub-recipes first, and without recursion: stored recipes may be nested to any depth."""
        waiting = [] if recipe_id in self._batches else [(recipe_id, False)]
        while waiting:
            key, ready = waiting.pop()
            recipe = self.recipes[key]
            if ready:
                self._batches[key] = self.mix(recipe, self.lines[key])
            elif key not in self._batches:
                # Two people saving at once can close a loop that neither form saw; meeting this entry again ends it.
                self._batches[key] = Contents(grams=None, gaps=[in_recipe(recipe, _("%(name)s uses itself."))])
                waiting.append((key, True))
                waiting += ((line.sub_recipe_id, False) for line in self.lines[key] if line.sub_recipe_id)
        return self._batches[recipe_id]

    def mix(self, recipe: Recipe, lines: list[RecipeLine]) -> Contents:
        batch = Contents(batches={recipe.pk: ONE})
        if not lines:
            batch.gaps.append(in_recipe(recipe, _("The recipe %(name)s has no lines.")))
        elif all(line.quantity is None for line in lines):
            batch.gaps.append(in_recipe(recipe, _("No line of the recipe %(name)s has an amount.")))
        parts = [self.line(line, recipe) for line in lines]
        for part in parts:
            batch.add(part, ONE)
        if lines is self.lines.get(recipe.pk):
            self._millilitres[recipe.pk] = _volume(recipe, lines, parts)
        batch.grams = recipe.cooked_grams or batch.grams
        return batch

    def millilitres(self, recipe_id: int) -> Decimal | None:
        """The volume of a batch."""
        self.batch(recipe_id)
        return self._millilitres.get(recipe_id)

    def line(self, line: RecipeLine, recipe: Recipe) -> Contents:
        if line.quantity is None:
            return self._to_taste(line, recipe)
        if line.ingredient_id:
            part = _weigh(self.ingredients[line.ingredient_id], line.quantity, line.unit)
        else:
            assert line.sub_recipe_id
            part = self.measure(line.sub_recipe_id, line.quantity, line.unit)
        if line.eaten_percent == 0:
            part.grams, part.eaten_grams = ZERO, {}
            part.gaps = [gap for gap in part.gaps if gap.figure != "weight"]
        elif line.eaten_percent is not None:
            share = line.eaten_percent / 100
            part.grams = part.grams and part.grams * share
            part.eaten_grams = {key: grams * share for key, grams in part.eaten_grams.items()}
        return part

    def _to_taste(self, line: RecipeLine, recipe: Recipe) -> Contents:
        used = self.batch(line.sub_recipe_id) if line.sub_recipe_id else Contents()
        keys = [line.ingredient_id] if line.ingredient_id else list(used.needs)
        return Contents(
            trimmed_grams=dict.fromkeys(keys, ZERO),
            batches=dict.fromkeys(used.batches, ZERO),
            gaps=[gap for gap in used.gaps if isinstance(gap.row, Recipe)],
            needs=dict.fromkeys(keys, IngredientAmount()),
            to_taste=dict.fromkeys(keys, recipe),
            uncounted_recipes=set(used.batches),
        )

    def measure(self, recipe_id: int, quantity: Decimal, unit: str) -> Contents:
        recipe, batch = self.recipes[recipe_id], self.batch(recipe_id)
        if unit in GRAMS_IN:
            if not batch.grams:
                weightless = in_recipe(recipe, _("%(name)s needs its weight after cooking."), "id_cooked_grams")
                return batch.in_unknown_amount(batch.gaps or [weightless])
            part = batch.times(quantity * GRAMS_IN[unit] / batch.grams)
        elif unit in MILLILITRES_IN:
            if not (volume := self.millilitres(recipe_id)):
                message = _("%(name)s is used by volume, and needs its volume after cooking.")
                return batch.in_unknown_amount([in_recipe(recipe, message, "id_cooked_litres")])
            part = batch.times(quantity * MILLILITRES_IN[unit] / volume)
        else:
            part = batch.times(quantity / recipe.portions if unit == Unit.PORTION else quantity)
        if part.is_impossible():
            message = _("%(name)s takes more than any kitchen can make. Check its quantities.")
            return part.in_unknown_amount([in_recipe(recipe, message)])
        return part


def _weigh(ingredient: Ingredient, quantity: Decimal, unit: str) -> Contents:
    key, grams = ingredient.pk, ingredient.grams_in(quantity, unit)
    if grams is None:
        need = (
            IngredientAmount(millilitres=quantity * MILLILITRES_IN[unit])
            if unit in MILLILITRES_IN
            else IngredientAmount(pieces=quantity)
        )
        return Contents(None, {key: ZERO}, gaps=[no_conversion("weight", ingredient, unit)], needs={key: need})
    if unit == Unit.PIECE:
        grams *= ingredient.yield_percent / 100
    return Contents(grams, {key: grams}, needs={key: IngredientAmount(grams)}, eaten_grams={key: grams})


def _volume(recipe: Recipe, lines: list[RecipeLine], parts: list[Contents]) -> Decimal | None:
    """As stated; or else, if half its weight or more is poured in, its weight at the density of what is poured."""
    if recipe.cooked_litres:
        return recipe.cooked_litres * 1000
    poured = [
        (line.quantity * MILLILITRES_IN[line.unit] * line.eaten_share, part)
        for line, part in zip(lines, parts, strict=True)
        if line.quantity and line.unit in MILLILITRES_IN
    ]
    millilitres = sum((volume for volume, _part in poured), ZERO)
    if not recipe.cooked_grams and len(poured) == sum(line.quantity is not None for line in lines):
        return millilitres or None
    if any(part.grams is None for part in parts):
        return None
    grams = sum((part.grams or ZERO for part in parts), ZERO)
    poured_grams = sum((part.grams or ZERO for _volume, part in poured), ZERO)
    if not poured_grams or 2 * poured_grams < grams:
        return None
    return (recipe.cooked_grams or grams) * millilitres / poured_grams
