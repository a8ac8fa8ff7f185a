"""Allergens as three lists, or as a column for each. Whatever a sheet does not mention stays unknown."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from foods.allergens import PARENT
from foods.importing import synonyms
from foods.importing.faults import shorten
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.tables import Cell, cell_text
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import One, SheetWidget, answer_of, items_of, parted
from foods.models import Allergen, AllergenStatus, Origin

_OTHERS = "*"
_LISTS = {"contains": "contains", "may_contain": "may_contain", "free_from": "free"}


class _Codes(SheetWidget):
    def __init__(self, allergens: Lookup[str]) -> None:
        super().__init__()
        self.allergens = allergens

    def parse(self, cell: Cell) -> list[str]:
        items = [item for each in items_of(cell) if answer_of(each) != "none" for item in parted(each, self.allergens)]
        return [_OTHERS if answer_of(item) in ("others", "all") else self.allergens.find(item) for item in items]


class _Tick(SheetWidget):
    def parse(self, cell: Cell) -> str:
        text = cell_text(cell)
        statuses = {"yes": "contains", "no": "free", "none": "free", "may_contain": "may_contain"}
        if status := statuses.get(answer_of(text)) or (text.lower() in ("contains", "free") and text.lower()):
            return status
        raise ValueError(_("“%(cell)s” is not yes, no or may contain.") % {"cell": shorten(text)})


class _AllergenList(SharedColumn):
    def __init__(self, key: str, allergens: Lookup[str], hint: str, label: str) -> None:
        super().__init__(key, _Codes(allergens), hint, label=label)
        self.codes = list(allergens.by_code)

    def get_value(self, instance: Any) -> str:
        return "|".join(code for code in self.codes if instance.allergens.get(code) == _LISTS[self.column_name])


class AllergenColumns:
    def __init__(self) -> None:
        lookup: Lookup[str] = Lookup(_("allergen"))
        self.ticks: dict[str, Column] = {}
        for allergen in Allergen.objects.all():
            names = [allergen.name, *allergen.names.values()]
            lookup.add(allergen.code, allergen.code, *names)
            label = _("Allergen: %(name)s (yes or no)") % {"name": allergen.local_name}
            tick = self.ticks[allergen.code] = SharedColumn(f"has_{allergen.code}", _Tick(), label=label, rare=True)
            others = [phrase for phrase, code in synonyms.meanings("allergens").items() if code == allergen.code]
            # A column headed “dairy” more likely counts portions of that food group.
            tick.also_known_as = [allergen.code, f"contains {allergen.code}", *names, *set(others) - {"dairy"}]
        lookup.add_synonyms("allergens")
        codes = _("Any of %(codes)s, with | between them.") % {"codes": ", ".join(lookup.by_code)}
        self.lists = [
            _AllergenList("contains", lookup, codes, _("Contains")),
            _AllergenList("may_contain", lookup, _("Allergens that it may hold traces of."), _("May contain")),
            _AllergenList(
                "free_from", lookup, _("“others” means all the rest. One in no list is unknown."), _("Free from")
            ),
        ]

    def columns(self) -> list[Column]:
        origins = Lookup.of_choices(_("origin"), Origin.choices)
        hint = _("The last that applies of %(codes)s.") % {"codes": ", ".join(Origin.values)}
        return [Column("origin", One(origins), hint), *self.lists, *self.ticks.values()]

    def apply(self, food: Any, row: Mapping[str, Any]) -> Iterator[tuple[str, ValueError]]:
        """Set the food's allergens from the columns that the row has, and yield each column's fault."""
        lists = [column for column in self.lists if column.column_name in row]
        ticks = {code: column for code, column in self.ticks.items() if column.column_name in row}
        stated: dict[str, str] = {}
        for code, column in [*(("", column) for column in lists), *ticks.items()]:
            try:
                value = column.clean(row)
                pairs = [(code, value)] if code else [(item, _LISTS[column.column_name]) for item in value or ()]
                for allergen, status in pairs:
                    if status and stated.setdefault(allergen, status) != status:
                        raise ValueError(_("Another column says otherwise of %(code)s.") % {"code": allergen})
            except ValueError as error:
                yield column.column_name, error
        replaced = {_LISTS[column.column_name] for column in lists}
        kept = {code: status for code, status in food.allergens.items() if status not in replaced and code not in ticks}
        if rest := stated.pop(_OTHERS, ""):
            # A warning from a column that this sheet lacks is never cleared by “others”.
            kept = dict.fromkeys(self.ticks.keys() - (PARENT.keys() - {"wheat"}), rest) | _known(kept)
        if _known(kept | stated) != _known(food.allergens):
            food.allergens = kept | stated


def _known(statuses: Mapping[str, str]) -> dict[str, str]:
    return {code: status for code, status in statuses.items() if status != AllergenStatus.UNKNOWN}
