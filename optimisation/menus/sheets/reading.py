"""Reading the menu that a hotel serves today from its sheet."""

import datetime
from collections import defaultdict

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.importing.faults import EncodingDoubt, Fault, TableError
from foods.importing.tables import cell_text
from foods.models import Dish, Meal
from optimisation.engine.problem import Day
from optimisation.menus.drafts import enter_menu
from optimisation.menus.edits.dishes import MOST_DISHES_A_MEAL
from optimisation.menus.models import Menu
from optimisation.menus.sheets.days import Days
from optimisation.menus.sheets.layout import entries_of, table_in
from optimisation.menus.sheets.lookup import Lookup, dishes_in
from optimisation.targets.models import Targets

MOST_ROWS = 10_000
FAULTS_SHOWN = 30


def import_menu(content: bytes, *, name: str, targets: Targets, start_date: datetime.date, by: User) -> Menu:
    """A sheet with dates starts on its own first date."""
    start_date, days = read_menu(content, start_date)
    return enter_menu(name=name, targets=targets, start_date=start_date, days=days, by=by)


def read_menu(content: bytes, start_date: datetime.date) -> tuple[datetime.date, list[Day]]:
    try:
        return _read(content, start_date, "")
    except EncodingDoubt as doubt:
        # Only the right encoding turns every name into one of the catalogue's.
        refusals = []
        for encoding, _label in doubt.choices:
            try:
                return _read(content, start_date, encoding)
            except ValidationError as refusal:
                refusals.append(refusal)
        hint = _("The file does not name its encoding. If letters look wrong here, save it as CSV UTF-8 or xlsx.")
        raise ValidationError([*min((each.messages for each in refusals), key=len), hint]) from None


def _read(content: bytes, start_date: datetime.date, encoding: str) -> tuple[datetime.date, list[Day]]:
    meals = Lookup(Meal.objects.values_list("code", "name", "names"))
    days = Days(start_date)
    try:
        table = table_in(content, encoding, meals, days)
    except EncodingDoubt:
        raise
    except TableError as error:
        raise ValidationError(str(error)) from None
    if len(table.rows) > MOST_ROWS:
        raise ValidationError(_("A menu's sheet has at most %(most)d rows.") % {"most": MOST_ROWS})
    entries = [entry for entry in entries_of(table, meals) if entry.dishes != ""]
    days.settle(entries)
    dishes = Lookup(Dish.objects.values_list("code", "name", "names"))
    served: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    faults = list(table.faults)
    for entry in entries:
        try:
            meal = served[days.number(entry)][meals.code(cell_text(entry.meal), _("There is no meal “%(name)s”."))]
            for dish in dishes_in(cell_text(entry.dishes), dishes):
                if dish in meal:
                    raise ValueError(_("“%(name)s” stands twice in one meal.") % {"name": dishes.names[dish]})
                if len(meal) == MOST_DISHES_A_MEAL:
                    raise ValueError(_("A meal holds at most %(most)d dishes.") % {"most": MOST_DISHES_A_MEAL})
                meal.append(dish)
        except ValueError as error:
            faults.append(Fault(str(error), entry.row, entry.column))
        if len(faults) >= FAULTS_SHOWN:
            faults.append(Fault(_("Reading stopped here. Mend these first.")))
            break
    if faults or not served:
        raise ValidationError([str(fault) for fault in faults] or _("The sheet names no dish."))
    return days.start, [
        {meal: tuple(codes) for meal, codes in served[day].items()} for day in range(1, max(served) + 1)
    ]
