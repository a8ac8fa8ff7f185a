"""A meal with stations as rows of the calendar: one for each course, and one for all its standing items."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from menuplanning.hotels import formats
from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import Course, Problem
from optimisation.engine.result import Fault
from optimisation.menus.costs import cooked_cost
from optimisation.menus.portions import portions_at
from optimisation.menus.stations import course_of, courses_at, has_stations
from optimisation.targets.service import is_standing

if TYPE_CHECKING:
    from optimisation.menus.views.week_view import CalendarDish, MealCell


@dataclass(frozen=True)
class StationCell:
    meal: "MealCell"
    dishes: list[tuple["CalendarDish", str]]  # each with its share, where guests have a choice
    cost: Decimal | None
    broken: bool
    closed: bool

    @property
    def needs_a_look(self) -> bool:
        return self.broken or any(dish.broken or dish.new for dish, _share in self.dishes)


@dataclass(frozen=True)
class StationRow:
    course: str  # empty where the row gathers several
    label: str
    take: str
    cells: list[StationCell]
    standing: bool = False


def take_text(course: Course) -> str:
    if course.take_grams:
        return _("%(grams)s g a guest") % {"grams": formats.number(course.take_grams)}
    return _("servings a guest: %(servings)s") % {"servings": formats.number(course.take, 2)} if course.take else ""


def station_rows(problem: Problem, cells: Sequence["MealCell"], faults: Sequence[Fault]) -> list[StationRow]:
    """Empty for a set meal."""
    meal = cells[0].meal
    if not has_stations(problem, meal):
        return []
    listed = problem.meal(meal).courses
    standing = {course.id for course in listed if is_standing(course.id)}
    miscounted = {(each.day, each.subject) for each in faults if each.rule is FaultKind.COURSE and each.meal == meal}
    portions = {cell.day: dict(portions_at(problem, cell.day, meal, [d.code for d in cell.dishes])) for cell in cells}
    entries = {cell.day: courses_at(problem, cell.day, meal) for cell in cells}

    def part(cell: "MealCell", courses: set[str]) -> StationCell:
        dishes = [dish for dish in cell.dishes if course_of(problem, dish.code) in courses]
        servings = [(dish.code, portions[cell.day][dish.code]) for dish in dishes]
        return StationCell(
            cell,
            [
                (dish, formats.percent(its.share) if its.share < 1 else "")
                for dish, (_code, its) in zip(dishes, servings, strict=True)
            ],
            cooked_cost(problem, servings),
            broken=cell.broken and any((cell.day, course) in miscounted for course in courses),
            closed=all(course in entries[cell.day] and entries[cell.day][course].max == 0 for course in courses),
        )

    def row(course: str, label: str, courses: set[str], take: str = "", standing: bool = False) -> StationRow:
        return StationRow(course, label, take, [part(cell, courses) for cell in cells], standing)

    rows = []
    for course, label in {each.id: each.label for each in listed if each.id not in standing}.items():
        takes = {take_text(each[course]) for each in entries.values() if each[course].max != 0}
        rows.append(row(course, label, {course}, takes.pop() if len(takes) == 1 else ""))
    served = {course_of(problem, dish.code) for cell in cells for dish in cell.dishes}
    if unlisted := served - {each.id for each in listed}:
        rows.append(row("", _("Other dishes"), unlisted))
    if standing:
        rows.append(row("", _("Every day"), standing, standing=True))
    return [each for each in rows if any(cell.dishes or not cell.closed for cell in each.cells)]
