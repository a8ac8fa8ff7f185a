"""A menu's plain rows as days of meals, and as a draft."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, SheetFault, shorten
from foods.importing.options import EVERY_SHEET, TERM, Question
from foods.importing.resources.base import SheetResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.dishes import unsorted_course
from foods.importing.resources.entries import Entry
from foods.importing.shapes.calendar_grid import REPEATS
from foods.importing.shapes.plain_rows import ShapedTable, words
from foods.importing.tables import Row, Table, cell_text, fold
from foods.importing.tables.cells import check_stated
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import Text
from foods.models import Course, Dish, Meal, Recipe
from menuplanning.hotels.dates import YEARS
from menuplanning.hotels.tenancy import current_hotel
from optimisation.engine.problem import WEEK, Day
from optimisation.menus.drafts import enter_menu
from optimisation.menus.edits.dishes import MOST_DISHES_A_MEAL
from optimisation.menus.importing.day_numbers import Days, MenuCell
from optimisation.menus.importing.dish_names import names_in
from optimisation.menus.models import Menu
from optimisation.targets.models import Targets

MOST_ROWS = 10_000
_NEAR_MISSES_SOUGHT = 30


@dataclass
class _ShownDay:
    """A day as the preview lists it."""

    title: str
    dishes: dict[str, str]

    def __str__(self) -> str:
        return self.title


def cells_of(table: Table) -> Iterator[MenuCell]:
    for row in table.rows:
        cells = dict(zip(table.headings, row.cells, strict=True))
        week, day, meal, dish, course, code = (
            cells.get(k, "") for k in ("week", "day", "meal", "dish", "course", "code")
        )
        yield MenuCell(row.number, getattr(row, "heading", ""), week, day, meal, dish, table.sheet, course, code)


class MenuResource(SheetResource[Menu]):
    """The preview counts days. A cell that is refused and skipped leaves its meal without those dishes."""

    kind = "menu"
    required = (("day",), ("meal",), ("dish",))
    menu: Menu | None = None
    saved_by: Any = None

    class Meta:
        model = Menu

    def columns(self) -> list[Column]:
        about = {
            "week": (_("Week"), _("Needed only with weekdays, for more than one week.")),
            "day": (_("Day"), _("Its number, weekday or date.")),
            "date": (_("Date"), ""),
            "meal": (_("Meal"), _("Its code or its name.")),
            "course": (_("Course"), ""),
            "code": (_("Code"), ""),
            "dish": (_("Dish"), _("Its code or its name. Several go on separate lines, or have | or + between them.")),
            "note": (_("Note"), ""),
        }
        columns: list[Column] = []
        for key, (label, hint) in about.items():
            columns.append(SharedColumn(key, Text(), hint, label=label, rare=not hint))
            columns[-1].also_known_as = [*words("grids", key.replace("code", "dish_code"))] if key != "note" else []
        return columns

    def examples(self) -> list[dict[str, object]]:
        return [{"week": 1, "day": "Monday", "meal": "lunch", "dish": "Lentil soup|Moussaka"}]

    @cached_property
    def meals(self) -> Lookup[Meal]:
        meals = Lookup.of_rows(_("meal"), Meal.objects.all(), "meals")
        for term, code in self.options.terms.items():
            if term.startswith("meals:") and code in meals.by_code:
                meals.add(code, meals.by_code[code], term.removeprefix("meals:"))
        return meals

    @cached_property
    def courses(self) -> Lookup[Course]:
        return Lookup.of_rows(_("course"), Course.objects.all(), "courses")

    @cached_property
    def dishes(self) -> Lookup[Dish]:
        dishes = Lookup.of_rows(_("dish"), Dish.objects.only("code", "name", "names", "course", "hotel"))
        # A menu changes no dish, and menus are typed in capitals and without accents.
        dishes.lenient = True
        return dishes

    def is_meal(self, text: str) -> bool:
        return _knows(self.meals, text)

    def is_course(self, text: str) -> bool:
        return _knows(self.courses, text) or fold(text) in words("grids", "courses")

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        if not isinstance(mapping.table, ShapedTable):
            yield _(
                "The sheet needs the columns day (or date), meal and dish; or a column for each meal, or for each day."
            )
        elif len(mapping.table.rows) > MOST_ROWS:
            yield _("A menu's sheet has at most %(most)d rows.") % {"most": MOST_ROWS}

    def check(self, mappings: Sequence[TableMapping]) -> None:
        self._mapping = mappings[0]
        cells = [cell for mapping in mappings for cell in cells_of(mapping.table)]
        answers = self.options.answers
        days = Days(
            self._start(),
            date_order=self.options.date_order,
            repeats=answers.get(REPEATS, ""),
            courses_of=self._courses_of,
        )
        days.settle(cells)
        for doubt in days.doubts:
            self.preview.ask(doubt)
        self.start = days.start
        self.served: dict[int, dict[str, list[Dish]]] = defaultdict(lambda: defaultdict(list))
        self._rows: dict[int, int] = {}
        self._course_names: dict[str, str] = {}
        for number, meal, cell in self._one_after_another(self._placed(filter(lambda c: c.is_filled, cells), days)):
            try:
                self._serve(number, meal, cell)
            except ValueError as error:
                self._refuse(cell, error)
        for number in range(1, max(self._rows, default=0) + 1):
            self.entries.append(self._entry_of(number))
        self._note_recipes()
        if not self._rows and not self.preview.questions and not self.preview.faults:
            self.preview.faults.append(SheetFault(_("The sheet names no dish.")))
        elif self._rows and self.targets and "targets" not in answers:
            self.preview.note(_("The menu is judged by the targets “%(name)s”.") % {"name": self.targets})

    def _start(self) -> datetime.date:
        told = self.options.answers.get("start_date", "")
        with suppress(ValueError):
            if (start := datetime.date.fromisoformat(told)).year in YEARS:
                return start
        if told:
            self.preview.faults.append(
                SheetFault(_("“%(cell)s” is not a date. Write it like 2027-03-31.") % {"cell": shorten(told)})
            )
        return current_hotel().today()

    @cached_property
    def targets(self) -> Targets | None:
        every, told = list(Targets.objects.filter(archived=False)), self.options.answers.get("targets", "")
        named = [each for each in every if each.name == told] or [
            each for each in every if fold(each.name) == fold(told)
        ]
        if not every:
            self.preview.faults.append(
                SheetFault(_("A menu is judged by targets, and the hotel has none. Add some first."))
            )
        elif told and not named:
            question = _("There are no targets “%(name)s”. Which are meant?") % {"name": shorten(told)}
            self.preview.ask(Doubt(question, "targets", [(each.name, each.name) for each in every]))
        return next(iter(named or every), None)

    def _courses_of(self, cell: MenuCell) -> set[str]:
        if cell.course != "":
            return {cell_text(cell.course)}
        with suppress(ValueError):
            return {str(dish.course_id) if (dish := self.dishes.get(name)) else "" for name in self._names(cell)}
        return {""}

    def _placed(self, cells: Iterator[MenuCell], days: Days) -> list[tuple[int, str, MenuCell]]:
        placed = []
        for cell in cells:
            try:
                if self._names(cell):
                    placed.append((days.number(cell), self._meal(cell), cell))
            except ValueError as error:
                self._refuse(cell, error)
        return placed

    def _meal(self, cell: MenuCell) -> str:
        text = cell_text(cell.meal) or self.options.answers.get("meal", "")
        choices = [(code, meal.local_name) for code, meal in self.meals.by_code.items()]
        if not text:
            raise Doubt(_("The sheet names no meal here. Which one is it?"), "meal", choices)
        meal = self.meals.get(text)
        # “Diner” is a word for dinner elsewhere, but beside the hotel's own “Dinner” it is as likely a slip.
        if meal and not 0.9 < SequenceMatcher(None, text.casefold(), meal.name.casefold()).ratio() < 1:
            return meal.code
        if meal and (fold(text) in (fold(meal.name), fold(meal.code)) or f"meals:{text}" in self.options.terms):
            return meal.code
        question = _("Which %(what)s does “%(word)s” mean?") % {"what": _("meal"), "word": shorten(text)}
        if all(asked.text != question for asked in self.preview.questions) and len(self.preview.questions) < 20:
            answers = [(f"meals:{text}={code}", name) for code, name in choices]
            self.preview.questions.append(Question(question, TERM, answers, optional=True))
        raise self._unknown(_("There is no meal “%(name)s”."), text, self.meals)

    def _unknown(self, message: str, text: str, lookup: Lookup[Any]) -> ValueError:
        message %= {"name": shorten(text)}
        if len(self.preview.faults) < _NEAR_MISSES_SOUGHT:
            names = {fold(row.name): row.name for row in lookup.by_code.values()}
            if close := get_close_matches(fold(text[:200]), names, n=1, cutoff=0.7):
                message += " " + _("Did you mean “%(name)s”?") % {"name": names[close[0]]}
        return ValueError(message)

    def _one_after_another(self, placed: list[tuple[int, str, MenuCell]]) -> list[tuple[int, str, MenuCell]]:
        """Worksheets for the same days and meals are rival menus, or else weeks that do not say so."""
        slots: dict[str, set[tuple[int, str]]] = defaultdict(set)
        for number, meal, cell in placed:
            slots[cell.sheet].add((number, meal))
        if sum(map(len, slots.values())) == len(set().union(*slots.values())):
            return placed
        if self.options.sheet != EVERY_SHEET:
            choices = [*((name, name) for name in slots), (EVERY_SHEET, _("All of them, one after another"))]
            self.preview.ask(Doubt(_("Several worksheets are for the same days. Which is meant?"), "sheet", choices))
        shifts, end = {}, 0
        for sheet, own in slots.items():
            shifts[sheet] = max(0, -((min(own)[0] - end - 1) // WEEK)) * WEEK
            end = max(own)[0] + shifts[sheet]
        return [(number + shifts[cell.sheet], meal, cell) for number, meal, cell in placed]

    def _names(self, cell: MenuCell) -> list[str]:
        check_stated(cell.code or cell.dishes)
        return names_in(cell_text(cell.code or cell.dishes), lambda name: _knows(self.dishes, name))

    def _dish(self, name: str, *, may_make: bool = True) -> Dish:
        dish = self.dishes.by_code.get(name)
        with suppress(ValueError):  # Pâte and Pâté are told apart if the hotel has both.
            self.dishes.lenient = False
            dish = dish or self.dishes.get(name)
        self.dishes.lenient = True
        dish = dish or self.dishes.get(name)
        if dish is None and may_make and self.dishes.when_missing:
            dish = self.dishes.when_missing(name)
        if dish is None:
            raise self._unknown(_("The catalogue has no dish “%(name)s”."), name, self.dishes)
        return dish

    def _serve(self, number: int, meal: str, cell: MenuCell) -> None:
        dishes = [self._dish(name, may_make=cell.code == "") for name in self._names(cell)]
        name = cell_text(cell.dishes)
        if cell.code != "" and name and len(dishes) == 1:
            own = (dishes[0].code, dishes[0].name, *dishes[0].names.values())
            if fold(name) not in map(fold, own):
                message = _("The code “%(code)s” is your “%(ours)s”, but the row says “%(name)s”.")
                message %= {"code": dishes[0].code, "ours": dishes[0].name, "name": shorten(name)}
                raise ValueError(f"{message} " + _("Clear the code or the name, whichever is not meant."))
        served = self.served[number][meal]
        for index, dish in enumerate(dishes):
            if dish.code in [other.code for other in (*served, *dishes[:index])]:
                raise ValueError(_("“%(name)s” stands twice in one meal.") % {"name": dish.name})
            if cell.course != "":
                self._course_names.setdefault(dish.code, cell_text(cell.course))
        if len(served) + len(dishes) > MOST_DISHES_A_MEAL:
            raise ValueError(_("A meal holds at most %(most)d dishes.") % {"most": MOST_DISHES_A_MEAL})
        served += dishes
        self._rows.setdefault(number, cell.row)

    def _refuse(self, cell: MenuCell, error: ValueError) -> None:
        fault = SheetFault(str(error), cell.row, cell.column, cell.sheet)
        self.entries.append(Entry(Row(cell.row, []), self._mapping, self.preview, {}, refused=True))
        if isinstance(error, Doubt):
            self.preview.ask(error, fault.place)
        else:
            self.preview.faults.append(fault)

    def _entry_of(self, number: int) -> Entry:
        meals = {meal: dishes for meal, dishes in self.served[number].items() if dishes}
        listed = {
            self.meals.by_code[meal].local_name: ", ".join(d.name for d in dishes) for meal, dishes in meals.items()
        }
        # What is missing is made only if an entry's cells name it.
        names: dict[str, Any] = {dish.code: dish.name for dishes in meals.values() for dish in dishes}
        entry = Entry(Row(self._rows.get(number, 0), []), self._mapping, self.preview, names, is_new=True)
        entry.instance = _ShownDay(_("Day %(number)d") % {"number": number}, listed)
        return entry

    def described(self, instance: Any) -> dict[str, Any]:
        return dict(instance.dishes)

    @property
    def days(self) -> list[Day]:
        return [
            {meal: tuple(dish.code for dish in dishes) for meal, dishes in self.served[number].items() if dishes}
            for number in range(1, max(self._rows, default=0) + 1)
        ]

    @cached_property
    def _recipes(self) -> Lookup[Recipe]:
        return Lookup.of_rows(_("recipe"), Recipe.objects.filter(archived=False))

    def _recipe_named(self, name: str) -> Recipe | None:
        """Letter for letter, since a recipe brings its allergens."""
        with suppress(ValueError):  # Two have that name.
            return self._recipes.get(name)
        return None

    def _note_recipes(self) -> None:
        new = {dish.name for meals in self.served.values() for each in meals.values() for dish in each if not dish.pk}
        if bare := sorted(name for name in new if not self._recipe_named(name)):
            message = _("No recipe has the name of these new dishes, so they have no cost yet: %(names)s.")
            self.preview.note(message % {"names": shorten(", ".join(bare), 300)})
        if len(bare) < len(new):
            self.preview.note(_("A new dish is served from the recipe that has its name."))

    def prepare_new(self, rows: list[Any]) -> list[Any]:
        """A new dish gets the recipe that has its name, and the course that its row or column names."""
        self._new_dishes, made = rows, []
        for dish in rows:
            dish.recipe = self._recipe_named(dish.name)
            name = self._course_names.get(dish.code, "")
            course = self.courses.get(name) if _knows(self.courses, name) else None
            if course is None and name and len(name) <= 60 and fold(name):
                course = Course.objects.create(code=fold(name).replace(" ", "-"), name=name)
                self.courses.add(course.code, course, name)
                made.append(course)
            dish.course = course or unsorted_course(self.courses)
            if dish.course.pk is None:
                dish.course.save()
        return made

    def save(self) -> list[Any]:
        new = {dish.code: dish for dish in getattr(self, "_new_dishes", ())}
        at = {(code, meal) for day in self.days for meal, codes in day.items() for code in codes if code in new}
        Dish.meals.through.objects.bulk_create(
            [Dish.meals.through(dish=new[code], meal=self.meals.by_code[meal]) for code, meal in sorted(at)]
        )
        name = self.options.answers.get("name") or self.options.source or _("The menu we serve today")
        targets = self.targets
        assert targets is not None
        self.menu = enter_menu(name=name, targets=targets, start_date=self.start, days=self.days, by=self.saved_by)
        self.preview.result_url = f"{self.menu.get_absolute_url()}#savings"
        return []


def _knows(lookup: Lookup[Any], text: str) -> bool:
    try:
        return bool(text) and lookup.get(text) is not None
    except ValueError:
        return True
