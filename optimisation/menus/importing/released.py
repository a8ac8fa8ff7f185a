"""Released functions that the one importer has superseded, as adapters over it."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from foods.importing.faults import shorten
from foods.importing.importer import check_import
from foods.importing.options import Options
from foods.importing.sources import tables_in
from foods.importing.tables import Table
from foods.importing.values import lookup
from optimisation.engine.problem import Day
from optimisation.menus.drafts import enter_menu
from optimisation.menus.importing.day_numbers import MenuCell
from optimisation.menus.importing.dish_names import names_in
from optimisation.menus.importing.resource import MenuResource, cells_of
from optimisation.menus.models import Menu
from optimisation.targets.models import Targets

DAY = ("day", "day number", "weekday", "ημέρα")
DATE = ("date", "ημερομηνία")
WEEK_NUMBER = ("week", "εβδομάδα")
MEAL = ("meal", "γεύμα")
DISH = ("code", "dish code", "dish", "dishes", "dish name", "name", "πιάτο")
NOTES = ("note", "notes", "comment", "comments", "remarks")
ROWS_SEARCHED = 20
FAULTS_SHOWN = 30


def import_menu(content: bytes, *, name: str, targets: Targets, start_date: datetime.date, by: User) -> Menu:
    start_date, days = read_menu(content, start_date)
    return enter_menu(name=name, targets=targets, start_date=start_date, days=days, by=by)


def read_menu(content: bytes, start_date: datetime.date) -> tuple[datetime.date, list[Day]]:
    checked = check_import("menu", content, Options(answers={"start_date": start_date.isoformat()}))
    checked.require_acceptable(skip_refused=False)
    return checked.resource.start, checked.resource.days


class CodesByName(lookup.Lookup[str]):
    def __init__(self, rows: Iterable[tuple[str, str, dict[str, str]]]) -> None:
        super().__init__("", lenient=True)
        self.names: dict[str, str] = {}
        self.labels = self._by_name
        for code, name, other_names in rows:
            self.names[code] = name
            self.add(code, code, name, *other_names.values())

    def knows(self, text: str) -> bool:
        return text.strip() in self.names or bool(self._named(text))

    def code(self, text: str, missing: str) -> str:
        if (code := self.get(text.strip())) is None:
            raise ValueError(missing % {"name": shorten(text)})
        return code


def dishes_in(text: str, dishes: CodesByName) -> list[str]:
    return [dishes.code(name, "The catalogue has no dish “%(name)s”.") for name in names_in(text, dishes.knows)]


def table_in(content: bytes, encoding: str, meals: Any, days: Any) -> Table:
    tables = tables_in(content, "menu", MenuResource().sheet_fields, encoding)
    return max(tables, key=lambda table: (hasattr(table, "shape"), len(table.rows)))


def entries_of(table: Table, meals: Any) -> Iterator[MenuCell]:
    if not hasattr(table, "shape"):
        raise ValidationError("The sheet needs the columns day (or date), meal and dish.")
    return (replace(cell, dishes=cell.code or cell.dishes) for cell in cells_of(table))
