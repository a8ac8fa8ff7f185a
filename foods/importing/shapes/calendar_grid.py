"""Menus as calendars: days across the top or down the side, with weeks and meals in columns, captions or tabs."""

from collections.abc import Sequence
from functools import cached_property

from django.utils.translation import gettext as _

from foods.importing.faults import Doubt
from foods.importing.shapes.day_words import day_number_in, is_date, is_day, week_in, weekday_in
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, cell_at, filled, words
from foods.importing.tables import Cell, Row, cell_text, fold
from foods.importing.tables.cells import Sheet
from foods.importing.values.widgets import answer_of

# The columns of the plain rows. A row with no dish still shows the order of the days.
MENU_KEYS = ("week", "day", "meal", "course", "code", "dish")
REPEATS, NEXT_WEEK, SAME_DAYS = "repeats", "weeks", "same"
_ROWS_SEARCHED = 30


def repeats_doubt(row: int) -> Doubt:
    return Doubt(
        _("From row %(row)d on, the same days and meals come again. What are they?") % {"row": row},
        REPEATS,
        [(NEXT_WEEK, _("The next week")), (SAME_DAYS, _("More dishes for the same days"))],
    )


def calendar_grid(sheet: Sheet, vocabulary: SheetWords) -> ShapedTable | None:
    """The kind's resource says which words are the hotel's meals and courses, by `is_meal` and `is_course`."""
    for index, row in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        for grid in (_DaysAcross(sheet, vocabulary), _DaysDown(sheet, vocabulary)):
            if grid.is_heading_row(row, sheet.rows[index + 1 : index + 4]):
                return grid.read(index)
    return None


class _Calendar:
    def __init__(self, sheet: Sheet, vocabulary: SheetWords) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary
        self.table = ShapedTable.of(sheet, _("a calendar"), MENU_KEYS)
        self.week: Cell = str(week_in(sheet.name) or "")
        self.meal: Cell = sheet.name if self.is_meal(sheet.name) else ""
        self.course: Cell = ""

    @cached_property
    def _rows(self) -> dict[int, Row]:
        return {row.number: row for row in self.sheet.rows}

    def under_merge(self, row: Row, column: int, *, across: bool) -> Cell:
        """A cell that is merged over several days holds for each, but is saved in the first only."""
        for left, top, bottom, width in self.sheet.merges:
            if (
                top <= row.number <= bottom
                and left <= column < left + width
                and (top == row.number if across else left == column)
            ):
                return cell_at(self._rows.get(top, row), left)
        return ""

    def is_meal(self, cell: Cell) -> bool:
        return cell != "" and self.vocabulary.resource.is_meal(cell_text(cell))

    def is_course(self, cell: Cell) -> bool:
        return cell != "" and self.vocabulary.resource.is_course(cell_text(cell))

    def is_aside(self, cell: Cell) -> bool:
        told_off = self.vocabulary.is_told(cell) and not self.vocabulary.key(cell)
        return told_off or self.vocabulary.key(cell) == "note" or fold(cell_text(cell)) in words("grids", "aside")

    def is_heading_row(self, row: Row, below: Sequence[Row]) -> bool:
        raise NotImplementedError

    def take_headings(self, row: Row) -> None:
        raise NotImplementedError

    def take_row(self, row: Row) -> None:
        raise NotImplementedError

    def read(self, start: int) -> ShapedTable:
        rows = self.sheet.rows
        for row in rows[:start]:
            self.table.leave_out(
                row.number, [pair for pair in filled(row) if not self.take_caption(pair[1], title=True)][:50]
            )
        for index, row in enumerate(rows[start:], start):
            cells = filled(row)
            alone = len({cell for _column, cell in cells}) == 1
            if self.is_heading_row(row, rows[index + 1 : index + 4]):
                self.take_headings(row)
            elif not (alone and self.is_caption(row) and self.take_caption(cells[0][1])):
                self.take_row(row)
        return self.table

    def is_caption(self, row: Row) -> bool:
        return True

    def take_caption(self, cell: Cell, *, title: bool = False) -> bool:
        text = cell_text(cell)
        # “Dinner menu, week 2” names its meal, and “Bed & Breakfast Sunrise” does not.
        said = text.replace(",", " ").split() if title and "&" not in text else []
        meals = [word for word in said if self.is_meal(word)] if len(said) <= 5 else []
        if self.is_meal(cell) or len(meals) == 1:
            self.meal, self.course = cell if self.is_meal(cell) else meals[0], ""
        elif week_in(text) is None:
            return False
        if (week := week_in(text)) is not None:
            self.start_week(week)
        return True

    def start_week(self, week: int) -> None:
        if self.table.rows and self.week == "":
            # What stands above “Week 2” is week 1.
            for row in self.table.rows:
                row.cells[0] = str(week - 1)
        self.week = str(week)

    def add(self, row: Row, heading: str, **cells: Cell) -> None:
        placed = {"week": self.week, "meal": self.meal, "course": self.course} | cells
        self.table.add(row.number, placed, heading)


class _DaysAcross(_Calendar):
    def __init__(self, sheet: Sheet, vocabulary: SheetWords) -> None:
        super().__init__(sheet, vocabulary)
        self.days: dict[int, Cell] = {}
        self.meals_across: dict[int, Cell] = {}
        self.side: dict[int, str] = {}
        self.aside: set[int] = set()
        self.under_headings = False
        # Whether the meal was named apart from the rows, whose own labels are then courses.
        self.meal_stands_apart = False
        self.met: list[tuple[str, str]] = []
        self.fresh_headings = False

    def is_heading_row(self, row: Row, below: Sequence[Row]) -> bool:
        cells = filled(row)
        first = next((index for index, (_column, cell) in enumerate(cells) if is_day(cell)), None)
        if first is None or first > 3:
            return False
        side = {column: cell for column, cell in cells if column < cells[first][0] or self._heads_labels(cell)}
        days = [cell for column, cell in cells if column not in side and not self.is_aside(cell)]
        known = [cell for cell in days if is_day(cell)]
        names_meals = "meal" in map(self.vocabulary.key, side.values())
        if not names_meals and (len(known) * 3 < len(days) * 2 or len(known) < min(len(days), 3)):
            return False
        meal_below = names_meals or any(self.is_meal(c) for each in below[:2] for c in each.cells[: cells[first][0]])
        beside_a_meal = any(map(self.is_meal, side.values()))
        if all(cell_text(cell).isdecimal() for cell in known):
            # Bare numbers may also be dishes' codes.
            numbers = [day_number_in(cell) or 0 for cell in known]
            runs_on = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
            if self.days:
                return runs_on and meal_below and not beside_a_meal
            return not beside_a_meal and (meal_below or (runs_on and len(known) > 2))
        # “Monday, 2027-03-01” is one day, on a row of a calendar that runs down.
        several = sum(weekday_in(cell) is not None for cell in known) > 1 or sum(map(is_date, known)) > 1
        several = several or sum(day_number_in(cell) is not None for cell in known) > 1
        return several or (meal_below and not (self.days and beside_a_meal))

    def _heads_labels(self, cell: Cell) -> bool:
        return self.vocabulary.key(cell) in ("week", "meal", "course")

    def take_headings(self, row: Row) -> None:
        cells = filled(row)
        left = next(column for column, cell in cells if is_day(cell))
        side = {
            column: self.vocabulary.key(cell) for column, cell in cells if column < left or self._heads_labels(cell)
        }
        days = {column: cell for column, cell in cells if column not in side and not self.is_aside(cell)}
        if self.under_headings and days.keys() == self.days.keys():
            # Weekdays over dates, or the other way round: the dates say more.
            self.days = days if all(map(is_date, days.values())) else self.days
            return
        self.fresh_headings = list(days.values()) == list(self.days.values()) or weekday_in(days[left]) is not None
        if not self.fresh_headings:
            self.met = []
        self.days, self.left, self.under_headings, self.meals_across = days, left, True, {}
        self.aside = {column for column, cell in cells if self.is_aside(cell)}
        self.side = side
        for column, cell in cells:
            if column < left and self.take_caption(cell, title=True) and self.is_meal(cell):
                self.meal_stands_apart = True
        self.meal_stands_apart = self.meal_stands_apart or (self.meal != "" and not self.table.rows)

    def start_week(self, week: int) -> None:
        if str(week) != self.week:
            self.met = []
        super().start_week(week)

    def take_caption(self, cell: Cell, *, title: bool = False) -> bool:
        taken = super().take_caption(cell, title=title)
        if taken and not title and self.is_meal(cell):
            self.meal_stands_apart = True
        return taken

    def take_row(self, row: Row) -> None:
        cells = filled(row)
        used = {column: cell for column, cell in cells if column not in self.aside}
        labels = {column: cell for column, cell in used.items() if column < self.left or column in self.side}
        body = {column: cell for column, cell in used.items() if column not in labels}
        self.table.leave_out(row.number, [pair for pair in cells if pair[0] in self.aside])
        under_headings, self.under_headings = self.under_headings, False
        if (
            under_headings
            and len(body) > 1
            and "dish" not in self.side.values()
            and all(map(self.is_meal, body.values()))
        ):
            self.meals_across = body
            self.days = {column: self.days[max(c for c in self.days if c <= column)] for column in body}
        elif any(map(self.is_aside, labels.values())):
            self.table.leave_out(row.number, cells)
        else:
            named = self._take_labels(row, labels, has_dishes=bool(body))
            if body:
                self._come_round(row)
                self._add_dishes(row, body, named)

    def _take_labels(self, row: Row, labels: dict[int, Cell], *, has_dishes: bool) -> dict[str, Cell]:
        named: dict[str, Cell] = {}
        meal_here = any(map(self.is_meal, labels.values()))
        for column, cell in labels.items():
            key = self.side.get(column, "")
            if key in ("dish", "code"):
                named[key] = cell
            elif (week := week_in(cell_text(cell))) is not None or (key == "week" and (week := day_number_in(cell))):
                self.start_week(week)
            elif self.is_meal(cell):
                self.meal, self.course, self.meal_stands_apart = cell, "", column < self.left - 1 or not has_dishes
            elif (
                (self.is_course(cell) and fold(cell_text(cell)) not in words("grids", "meal_like"))
                or key == "course"
                or meal_here
                or self.meals_across
                or (self.meal_stands_apart and has_dishes and key != "meal")
                or (column > min(self.side or [column]) and self.meal != "")
            ):
                self.course = cell
            else:
                # Taken for a meal, so that a misspelt one is reported and its dishes join no other.
                self.meal, self.course = cell, ""
                if not has_dishes:
                    self.table.leave_out(row.number, [(column, cell)])
                    self.met.append((fold(cell_text(cell)), ""))
        return named

    def _come_round(self, row: Row) -> None:
        """A meal that comes again, after others or under the same headings again, may have begun another week."""
        here = fold(cell_text(self.meal)), fold(cell_text(self.course))
        fresh, self.fresh_headings = self.fresh_headings, False
        if here in self.met and (fresh or here[0] != self.met[-1][0]) and "dish" not in self.side.values():
            answer = self.vocabulary.answers.get(REPEATS) or (NEXT_WEEK if fresh else "")
            if any(map(is_date, self.days.values())):
                answer = SAME_DAYS
            if not answer and not self.table.shape_doubts:
                self.table.shape_doubts.append(repeats_doubt(row.number))
            if answer == NEXT_WEEK:
                self.start_week(int(cell_text(self.week) or 1) + 1)
        self.met.append(here)

    def _add_dishes(self, row: Row, body: dict[int, Cell], named: dict[str, Cell]) -> None:
        seen: list[tuple[int | None, Cell]] = []
        for column in sorted(self.days.keys() | body.keys()):
            day, cell = self.days.get(column, ""), body.get(column, "")
            if cell == "" and min(body) < column:
                cell = self.under_merge(row, column, across=True)
            cells: dict[str, Cell] = {"day": day, "meal": self.meals_across.get(column, self.meal), "dish": cell}
            # Two weeks side by side. Neighbours under one merged heading are one day.
            this = (weekday_in(day), cells["meal"])
            if seen[-1:] != [this]:
                seen.append(this)
            if this[0] is not None and (later := seen.count(this) - 1):
                cells["week"] = str(int(cell_text(self.week) or 1) + later)
            if named and (self.is_meal(cell) or answer_of(cell_text(cell)) in ("yes", "no", "none")):
                # A tick matrix: the dish stands at the side.
                served = self.is_meal(cell) or answer_of(cell_text(cell)) == "yes"
                cells |= {"dish": ""} | (named if served else {}) | ({"meal": cell} if self.is_meal(cell) else {})
            self.add(row, cell_text(day), **cells)


class _DaysDown(_Calendar):
    """A row for each dish, or a row for each day with its meals or courses across."""

    def __init__(self, sheet: Sheet, vocabulary: SheetWords) -> None:
        super().__init__(sheet, vocabulary)
        self.columns: dict[str, int] = {}
        self.headings = Row(0, [])
        self.courses_across = Row(0, [])
        self.day: Cell = ""

    def _columns_of(self, row: Row) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column, cell in filled(row):
            if not self.is_meal(cell) and (key := self.vocabulary.key(cell)):
                columns.setdefault(key, column)
        return columns

    def is_heading_row(self, row: Row, below: Sequence[Row]) -> bool:
        if self.columns:
            return (
                self._columns_of(row) == self.columns
                and [c for _i, c in filled(row)][1:] == [c for _i, c in filled(self.headings)][1:]
                and not is_day(filled(row)[0][1])
                and (len(filled(row)) > 1 or row.cells == self.headings.cells)
            )
        columns = self._columns_of(row)
        days_below = any(is_day(cell) for each in below for cell in each.cells[:2] if cell != "")
        if columns.keys() & {"day", "date"} and (
            columns.keys() & {"dish", "code", "meal"} or any(map(self.is_course, row.cells))
        ):
            return True
        across = [column for column, cell in filled(row) if self.is_meal(cell)]
        has_days = bool(columns.keys() & {"day", "date"}) or (days_below and (len(filled(row)) > 1 or across == [1]))
        return bool(across) and has_days and (across[0] > 0 or bool(columns)) and not any(map(is_day, row.cells))

    def take_headings(self, row: Row) -> None:
        if (week := week_in(cell_text(filled(row)[0][1]))) is not None:
            self.start_week(week)
        self.headings, self.columns = row, self._columns_of(row)
        first_meal = next((column for column, cell in filled(row) if self.is_meal(cell)), 1)
        self.day_column = self.columns.get("date", self.columns.get("day", first_meal - 1))
        self.in_a_list = bool(self.columns.keys() & {"dish", "code"})

    def is_caption(self, row: Row) -> bool:
        column, cell = filled(row)[0]
        in_place_of_a_dish = column not in (0, self.day_column, self.columns.get("meal"), self.columns.get("week"))
        return week_in(cell_text(cell)) is not None or not in_place_of_a_dish

    def take_row(self, row: Row) -> None:
        own = {key: cell for key, column in self.columns.items() if (cell := cell_at(row, column)) != ""}
        day = cell_at(row, self.day_column)
        if day == "" and self.day == "" and not self.in_a_list and any(map(self.is_course, row.cells)):
            self.courses_across = row
            return
        # People write a week, a day or a meal once, above the rows that belong to it.
        self.day = day if day != "" else self.day
        self.week, self.meal = own.get("week", self.week), own.get("meal", self.meal)
        self.course = own.get("course", "" if "meal" in own or day != "" else self.course)
        keys = {column: key for key, column in self.columns.items()} | {self.day_column: "day"}
        for column, heading in filled(self.headings):
            if self.in_a_list or column in keys:
                self.table.account_for(
                    cell_text(heading), keys.get(column, "").replace("note", ""), cell_at(row, column)
                )
        if self.in_a_list:
            self.table.leave_out(row.number, [pair for pair in filled(row) if cell_at(self.headings, pair[0]) == ""])
            self.add(row, "", day=self.day, code=own.get("code", ""), dish=own.get("dish", ""))
        else:
            self._add_across(row, keys)

    def _add_across(self, row: Row, keys: dict[int, str]) -> None:
        """Every other column counts, so that a misspelt meal is reported and not passed over."""
        meals_across = "meal" not in self.columns and any(map(self.is_meal, self.headings.cells))
        heading: Cell = ""
        for column in range(max(len(row.cells), len(self.headings.cells))):
            course, cell = cell_at(self.courses_across, column), cell_at(row, column)
            if cell == "" and cell_at(row, self.day_column) != "":
                cell = self.under_merge(row, column, across=False)
            heading = cell_at(self.headings, column) or (heading if course != "" else "")
            if self.is_aside(heading):
                self.table.account_for(cell_text(heading), "", cell)
            elif column not in keys and (cell != "" or heading != ""):
                placed = {"meal": heading or "–", "course": course} if meals_across else {"course": heading}
                self.add(row, cell_text(heading), day=self.day, dish=cell, **placed)
