import csv
import io
from importlib.resources import files

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.defaults import add_service_courses
from foods.importing.importer import import_sheet
from foods.importing.kinds import Kind
from foods.importing.options import Options
from foods.importing.resources.coded import KNOWN_NAMES
from foods.models import Dish, Ingredient, Recipe
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

# Each sheet names rows of those before it.
SHEETS = (Kind.INGREDIENTS, Kind.PRICES, Kind.RECIPES, Kind.FAMILIES, Kind.DISHES)
_NEVER_OVERWRITTEN: dict[Kind, type[Ingredient | Recipe | Dish]] = {
    Kind.INGREDIENTS: Ingredient,
    Kind.RECIPES: Recipe,
    Kind.DISHES: Dish,
}


def starter_sheet(kind: str) -> bytes:
    return files(__package__).joinpath(f"{kind}.csv").read_bytes()


def international_sheet(name: str) -> bytes:
    return starter_sheet(f"international/{name}")


def load_starter_catalogue(hotel: Hotel, *, by: User | None = None, whole: bool = False) -> None:
    """Add the dishes for set menus and, if `whole`, those for buffets and choice dinners: all of them or nothing.

    The prices are euros, and are not converted to the hotel's currency.
    """
    sheets = [(kind, starter_sheet(kind)) for kind in SHEETS]
    if whole:
        sheets += [(kind, international_sheet(kind)) for kind in SHEETS]
    with hotel_scope(hotel), transaction.atomic():
        _refuse_to_overwrite(sheets)
        if whole:
            add_service_courses()
            sheets.append((Kind.DISHES, international_sheet("ratings")))
        for kind, sheet in sheets:
            import_sheet(kind, sheet, options=Options(answers={KNOWN_NAMES: "new"}), by=by)


def _refuse_to_overwrite(sheets: list[tuple[Kind, bytes]]) -> None:
    """An import updates rows by code, which would put estimates back over what the hotel has verified."""
    for kind, sheet in sheets:
        if model := _NEVER_OVERWRITTEN.get(kind):
            codes = {row["code"] for row in csv.DictReader(io.StringIO(sheet.decode()))}
            if taken := model._default_manager.filter(code__in=codes).values_list("name", "code").first():
                message = _("The starter catalogue was not added: it would overwrite %(name)s (code “%(code)s”).")
                raise ValidationError(message % {"name": taken[0], "code": taken[1]})
