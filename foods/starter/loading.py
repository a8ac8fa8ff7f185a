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

    A hotel that has the first part can still take the second. The prices are euros, and are not converted.
    """
    options = Options(answers={KNOWN_NAMES: "new"})
    with hotel_scope(hotel), transaction.atomic():
        sheets = [] if whole and _has_first_part() else [(kind, starter_sheet(kind)) for kind in SHEETS]
        if whole:
            sheets += [(kind, international_sheet(kind)) for kind in SHEETS]
            add_service_courses()
        _refuse_to_overwrite(sheets)
        for kind, sheet in sheets:
            import_sheet(kind, sheet, options=options, by=by)
        if whole and (ratings := _ratings_of_untouched_dishes()):
            import_sheet(Kind.DISHES, ratings, options=options, by=by)


def _rows(sheet: bytes) -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in csv.DictReader(io.StringIO(sheet.decode()))}


def _has_first_part() -> bool:
    """All that the second part builds on. The hotel may have deleted other dishes."""
    recipes = _rows(starter_sheet(Kind.RECIPES))
    dishes = _rows(international_sheet(Kind.DISHES))
    parts = {part.partition(":")[0] for row in dishes.values() for part in row["parts"].split("|")} - {"", *dishes}
    return Dish.objects.filter(code__in=parts, recipe__code__in=recipes).count() == len(parts)


def _refuse_to_overwrite(sheets: list[tuple[Kind, bytes]]) -> None:
    """An import updates rows by code, which would put estimates back over what the hotel has verified."""
    for kind, sheet in sheets:
        model = _NEVER_OVERWRITTEN.get(kind)
        if model and (taken := model.objects.filter(code__in=_rows(sheet)).values_list("name", "code").first()):
            message = _("The starter catalogue was not added: it would overwrite %(name)s (code “%(code)s”).")
            raise ValidationError(message % {"name": taken[0], "code": taken[1]})


def _ratings_of_untouched_dishes() -> bytes:
    """Empty if the hotel has made every one of them its own."""
    first = _rows(starter_sheet(Kind.DISHES))
    unrated = Dish.objects.filter(code__in=first, liking=0, draw=None, tags=None).prefetch_related("families")
    untouched = {
        dish.code
        for dish in unrated
        if dish.min_gap == int(first[dish.code]["min_gap"])
        and {family.code for family in dish.families.all()} == set(first[dish.code]["families"].split("|")) - {""}
    }
    heading, *lines = international_sheet("ratings").decode().splitlines()
    kept = [line for line in lines if line.partition(",")[0] in untouched]
    return "\n".join([heading, *kept]).encode() if kept else b""
