"""Why a figure is unknown, in words that name the row to mend."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from foods.models import Dish, Ingredient, Nutrient, Recipe, Unit


@dataclass(frozen=True)
class Gap:
    """Why a figure is unknown, and the row to mend."""

    figure: str  # "price", a nutrient's code, "weight" (and with it every nutrient), or "all"
    row: Ingredient | Recipe | Dish
    message: str
    anchor: str = ""  # the field's place on the row's page


def no_price(row: Ingredient | Dish) -> Gap:
    anchor = "id_price" if isinstance(row, Dish) else "prices-group"
    return Gap("price", row, _("%(name)s has no price.") % {"name": row}, anchor)


def not_available(ingredient: Ingredient) -> Gap:
    return replace(no_price(ingredient), message=_("No supplier has %(name)s available.") % {"name": ingredient})


def impossible_price(row: Ingredient | Dish) -> Gap:
    message = _("%(name)s costs more than any food can. Check its price and its quantity.") % {"name": row}
    return replace(no_price(row), message=message)


def no_nutrient(nutrient: Nutrient, row: Ingredient | Dish) -> Gap:
    message = _("%(nutrient)s is unknown for %(name)s.") % {"nutrient": nutrient.local_name, "name": row}
    return Gap(nutrient.code, row, message, f"id_nutrients-{nutrient.code}")


def salted_to_taste(ingredient: Ingredient, recipe: Recipe) -> Gap:
    message = _("Sodium is unknown while %(recipe)s has %(name)s to taste. Give it an amount.")
    return Gap("sodium", recipe, message % {"name": ingredient, "recipe": recipe}, "lines-group")


def no_conversion(figure: str, ingredient: Ingredient, unit: str) -> Gap:
    message = _("%(name)s needs the weight of a piece.") if unit == Unit.PIECE else _("%(name)s needs a density.")
    anchor = "id_piece_grams" if unit == Unit.PIECE else "id_density_g_per_ml"
    return Gap(figure, ingredient, message % {"name": ingredient}, anchor)


def in_recipe(recipe: Recipe, message: str, anchor: str = "lines-group") -> Gap:
    return Gap("all", recipe, message % {"name": recipe}, anchor)
