"""The kinds of import that fill the catalogue and the library."""

from functools import partial

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foods.importing.kinds import Kind
from foods.importing.options import Setting
from foods.importing.registry import ImportKind, register
from foods.importing.resources.dishes import DishResource
from foods.importing.resources.families import FamilyResource
from foods.importing.resources.ingredients import IngredientResource
from foods.importing.resources.library import LibraryResource
from foods.importing.resources.prices import PriceResource
from foods.importing.resources.recipe_sheets import RecipeSheetResource
from foods.importing.shapes.across import lines_across
from foods.importing.shapes.food_tables import food_data_central, food_table, sheets_with_nutrients
from foods.importing.shapes.pointed import POINT, pointed_cards
from foods.importing.shapes.recipe_cards import NAME_LINE, recipe_cards
from foods.importing.shapes.recipe_text import written_recipes
from foods.importing.shapes.ticks import ticks_under_foods
from foods.models import Course, Family, Ingredient, Price, Tag
from menuplanning.hotels.navigation import admin_reverse

register(
    ImportKind(
        IngredientResource,
        Kind.INGREDIENTS.label,
        _(
            "A row for each ingredient, with its allergens and its nutrients per 100 g. "
            "A sheet with only some columns changes only those."
        ),
        order=10,
        list_url=partial(admin_reverse, "admin:foods_ingredient_changelist"),
        shapes=[ticks_under_foods],
        own_format=food_data_central,
    )
)
register(
    ImportKind(
        PriceResource,
        Kind.PRICES.label,
        _("A supplier's list, with the price of each pack. The preview shows which dishes it moves."),
        order=20,
        list_url=partial(admin_reverse, "admin:foods_price_changelist"),
        may_make={"ingredient": ("ingredients", Ingredient)},
    )
)
register(
    ImportKind(
        RecipeSheetResource,
        Kind.RECIPES.label,
        _("Recipe cards as you keep them, a table with a row for each line, plain text, or schema.org Recipe JSON."),
        order=30,
        list_url=partial(admin_reverse, "admin:foods_recipe_changelist"),
        shapes=[pointed_cards, lines_across, recipe_cards],
        own_format=written_recipes,
        also_writes=[Price],
        may_make={"ingredient": ("ingredients", Ingredient)},
        settings=[
            Setting(NAME_LINE, "Which of the texts above a recipe card is its name, from the top.", metavar="N"),
            Setting(
                POINT,
                "The cells of one recipe in a layout of your own. The others are found by their likeness.",
                metavar="name=A1,yield=B2,ingredient=A4,quantity=B4,unit=C4",
            ),
        ],
    )
)
register(
    ImportKind(
        FamilyResource,
        Kind.FAMILIES.label,
        _("A row for each family of dishes that a guest would call a repeat, with how far apart to keep them."),
        order=40,
        list_url=partial(admin_reverse, "admin:foods_family_changelist"),
    )
)
register(
    ImportKind(
        DishResource,
        Kind.DISHES.label,
        _(
            "A row for each dish, with its cost and nutrients per serving or with the code of its recipe. "
            "This sheet alone is enough to plan with."
        ),
        order=50,
        list_url=partial(admin_reverse, "admin:foods_dish_changelist"),
        shapes=[ticks_under_foods],
        may_make={"course": ("courses", Course)},
        also_writes=[Family, Tag],
    )
)
register(
    ImportKind(
        LibraryResource,
        Kind.LIBRARY.label,
        _(
            "A national food table or a table of carbon footprints, as its publisher gives it, "
            "or a FoodData Central download. Every hotel can make ingredients from it."
        ),
        order=0,
        list_url=partial(reverse, "admin:foods_libraryfood_changelist"),
        shapes=[food_table],
        own_format=food_data_central,
        together=sheets_with_nutrients,
        is_shared=True,
    )
)
