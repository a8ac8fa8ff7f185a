"""Dishes that stand in for each other. Two are equivalent if the row of either names the other."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.tables.numbers import is_unknown
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import Text, items_of
from foods.models import Dish

COLUMN = "equivalents"
# Where the codes are kept beside a dish.
CODES = "equivalent_codes"


class _Equivalents(SharedColumn):
    def get_value(self, instance: Any) -> str:
        return _listed(getattr(instance, CODES, ()))


def equivalents_column() -> Column:
    hint = _("Dishes that can stand in for it, by code or name. Naming one on either row is enough.")
    return _Equivalents(COLUMN, Text(), hint, label=_("Equivalent dishes"))


def _listed(codes: Any) -> str:
    return "|".join(sorted(codes))


def settle_equivalents(entries: list[Entry], stored: Mapping[Any, Dish]) -> None:
    """Once all rows are read, since a row may name a dish that is further down."""
    dishes: Lookup[str] = Lookup(_("dish"))
    for dish in (*stored.values(), *(entry.instance for entry in entries if entry.is_new)):
        dishes.add(dish.code, dish.code, dish.name)
    named = {entry.key: _named_by(entry, dishes) for entry in entries if entry.key is not None}
    taken = {str(entry.key): entry for entry in entries if not entry.refused}
    partners: dict[str, set[str]] = defaultdict(set)
    for code, entry in taken.items():
        for other in sorted(named[code]):
            if other in taken or other in stored:
                partners[code].add(other)
                partners[other].add(code)
            else:
                entry.warn(COLUMN, _("“%(code)s” is refused, so it is not made an equivalent.") % {"code": other})
    for code, entry in taken.items():
        before: frozenset[str] = getattr(entry.instance, CODES, frozenset())
        setattr(entry.instance, CODES, frozenset(partners[code]))
        if not entry.is_new and before != partners[code]:
            entry.changes.append((COLUMN, _listed(before), _listed(partners[code])))


def _named_by(entry: Entry, dishes: Lookup[str]) -> set[str]:
    cell = entry.cells[COLUMN]
    text = cell_text(cell)
    try:
        items = [text] if dishes.get(text) else [] if is_unknown(cell) else items_of(cell)
        codes = set(map(dishes.find, items))
        if entry.key in codes:
            raise ValueError(_("A dish cannot be its own equivalent."))
    except ValueError as error:
        entry.refuse(COLUMN, error)
        return set()
    return codes


def save_equivalents(changed: list[Dish], dishes: Mapping[Any, Dish]) -> None:
    """The table holds each pair in both directions."""
    through = Dish.equivalents.through
    through.objects.filter(from_dish__in=changed).delete()
    through.objects.filter(to_dish__in=changed).delete()
    pairs = {(dish.pk, dishes[code].pk) for dish in changed for code in getattr(dish, CODES, ())}
    pairs |= {(other, one) for one, other in pairs}
    through.objects.bulk_create([through(from_dish_id=one, to_dish_id=other) for one, other in sorted(pairs)])
