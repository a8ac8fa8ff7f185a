"""The column of a dishes sheet that names a plate's parts. They may stand anywhere in the same sheet."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.faults import shorten
from foods.importing.resources.base import BATCH_SIZE
from foods.importing.resources.columns import Column
from foods.importing.resources.entries import Entry
from foods.importing.tables import Cell, cell_text
from foods.importing.values.widgets import SheetWidget
from foods.models import Dish, DishPart

COLUMN, CODES = "parts", "part_codes"
Parts = tuple[tuple[str, Decimal], ...]


class _Parts(SheetWidget):
    """“steak|chips:0.5”, in the order in which guests read them."""

    def parse(self, cell: Cell) -> Parts:
        parts: dict[str, Decimal] = {}
        for item in filter(None, map(str.strip, cell_text(cell).split("|"))):
            code, colon, count = map(str.strip, item.rpartition(":"))
            code, servings = (code, self.notation.numbers.read(count)) if colon else (item, Decimal(1))
            if servings is None or not Decimal("0.01") <= servings <= 999 or code in parts:
                raise ValueError(_("Name each part once, with its servings above zero, such as chips:0.5."))
            parts[code] = round(servings, 2)
        return tuple(parts.items())

    def render(self, value: Parts | None, obj: Any = None, **kwargs: Any) -> str:
        return "|".join(f"{code}:{servings.normalize():f}" for code, servings in value or ())


def parts_column() -> Column:
    hint = _("For a plate: the codes of its dishes, each with its servings if not 1, such as steak|chips:0.5.")
    return Column(COLUMN, _Parts(), hint, label=_("Parts"), attribute=CODES, rare=True)


def _parts_of(dish: Dish) -> Parts:
    return getattr(dish, CODES, None) or ()


def check_parts(entries: Sequence[Entry], stored: Mapping[Any, Dish]) -> None:
    read = [entry for entry in entries if entry.instance is not None and not entry.refused]
    dishes = {**stored, **{entry.key: entry.instance for entry in read}}
    on_plates = {code for dish in dishes.values() for code, _servings in _parts_of(dish)}
    for entry in read:
        plate, column = entry.instance, COLUMN if COLUMN in entry.cells else ""
        if not (parts := _parts_of(plate)):
            continue
        if plate.recipe_id or plate.price is not None or plate.nutrients:
            entry.refuse(column, _("A plate's figures follow from its parts. Clear its recipe, cost and nutrients."))
        elif entry.key in on_plates:
            entry.refuse(column, _("%(name)s is part of a plate, so it cannot have parts.") % {"name": plate})
        for code, _servings in parts:
            if code not in dishes:
                entry.refuse(column, _("There is no dish with the code “%(code)s”.") % {"code": shorten(code)})
            elif _parts_of(dishes[code]):
                entry.refuse(column, _("%(name)s is a plate. Name its parts instead.") % {"name": dishes[code]})


def save_parts(plates: Sequence[Dish], dishes: Mapping[Any, Dish]) -> None:
    DishPart.objects.filter(dish__in=plates).delete()
    lines = [
        DishPart(dish=plate, part=dishes[code], servings=servings)
        for plate in plates
        for code, servings in _parts_of(plate)
        if code in dishes and dishes[code].pk
    ]
    DishPart.objects.bulk_create(lines, batch_size=BATCH_SIZE)
