import csv
import io
from importlib.resources import files

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.importing.importer import import_sheet
from foods.importing.kinds import Kind
from foods.importing.options import Options
from foods.importing.resources.coded import KNOWN_NAMES
from foods.models import Dish, Ingredient, Recipe
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

# Each sheet names rows of those before it.
SHEETS = (Kind.INGREDIENTS, Kind.PRICES, Kind.RECIPES, Kind.FAMILIES, Kind.DISHES)


def starter_sheet(kind: str) -> bytes:
    return files(__package__).joinpath(f"{kind}.csv").read_bytes()


def load_starter_catalogue(hotel: Hotel, *, by: User | None = None) -> None:
    """Add the whole catalogue or nothing. Its prices are euros, and are not converted to the hotel's currency."""
    with hotel_scope(hotel), transaction.atomic():
        _refuse_to_overwrite()
        for kind in SHEETS:
            import_sheet(kind, starter_sheet(kind), options=Options(answers={KNOWN_NAMES: "new"}), by=by)


def _refuse_to_overwrite() -> None:
    """An import updates rows by code, which would put estimates back over what the hotel has verified."""
    for kind, model in ((Kind.INGREDIENTS, Ingredient), (Kind.RECIPES, Recipe), (Kind.DISHES, Dish)):
        codes = {row["code"] for row in csv.DictReader(io.StringIO(starter_sheet(kind).decode()))}
        if taken := model.objects.filter(code__in=codes).values_list("name", "code").first():
            message = _("The starter catalogue was not added: it would overwrite %(name)s (code “%(code)s”).")
            raise ValidationError(message % {"name": taken[0], "code": taken[1]})
