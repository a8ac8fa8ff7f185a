"""One week of a draft as the calendar shows it."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from optimisation.engine.kinds import RuleKind
from optimisation.engine.problem import Menu as Plan
from optimisation.engine.reading import parse_menu
from optimisation.engine.result import Fault
from optimisation.menus.broken_rules import days_of, faults_of
from optimisation.menus.budgets import over_budget_text
from optimisation.menus.costs import change_in_appeal, change_in_cost, difference, meal_cost, total
from optimisation.menus.differences import MealDifference, differences, served_at
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Change, Menu
from optimisation.menus.models.menu import choice_key, week_of
from optimisation.menus.names import MAIN_COURSES, Names
from optimisation.menus.totals import Totals, budget_totals
from optimisation.menus.views import limit_rows
from optimisation.menus.views.station_rows import StationRow, station_rows
from optimisation.targets.service import night_name


@dataclass(frozen=True)
class CalendarDish:
    code: str
    name: str
    is_main: bool
    locked: bool
    broken: bool
    new: bool
    choices: list[tuple[str, float]]  # name and take-up


@dataclass(frozen=True)
class MealCell:
    day: int
    meal: str
    place: str
    dishes: list[CalendarDish]
    cost: Decimal | None
    locked: bool
    broken: bool
    night: str = ""

    @property
    def key(self) -> str:
        return f"{self.day}-{self.meal}"


@dataclass(frozen=True)
class DayColumn:
    number: int
    date: datetime.date
    label: str
    totals: Totals
    locked: bool
    faults: list[Fault]


@dataclass(frozen=True)
class WeekTab:
    number: int
    first: datetime.date
    last: datetime.date
    totals: Totals
    faults: int


@dataclass(frozen=True)
class ChangedMeal:
    place: str
    week: int
    gone: list[str]
    new: list[str]
    extra_cost: Decimal | None
    extra_appeal: float | None = None


class WeekView:
    def __init__(self, menu: Menu, week: int) -> None:
        self.menu, self.number = menu, min(max(week, 1), menu.weeks)
        self.problem, self.plan, self.holds = menu.frozen.problem, menu.plan, menu.holds
        self.names, self.faults = Names(menu), faults_of(menu)
        self.whole = Totals(menu, range(1, menu.days + 1))

    def _faults_in(self, days: Iterable[int]) -> list[Fault]:
        wanted = set(days)
        return [fault for fault in self.faults if not wanted.isdisjoint(days_of(fault))]

    @cached_property
    def weeks(self) -> list[WeekTab]:
        spans = [self.menu.days_of_week(week) for week in range(1, self.menu.weeks + 1)]
        return [
            WeekTab(
                number,
                self.menu.date_of(days[0]),
                self.menu.date_of(days[-1]),
                Totals(self.menu, days),
                len(self._faults_in(days)),
            )
            for number, days in enumerate(spans, 1)
        ]

    @cached_property
    def week_faults(self) -> list[Fault]:
        return sorted(self._faults_in(self.menu.days_of_week(self.number)), key=lambda fault: fault.day or 0)

    @cached_property
    def days(self) -> list[DayColumn]:
        return [
            DayColumn(
                day,
                self.menu.date_of(day),
                self.names.day(day),
                Totals(self.menu, [day]),
                locked=all((day, meal) in self.holds.meals for meal in self.problem.meal_index),
                faults=[fault for fault in self._faults_in([day]) if fault.day is not None],
            )
            for day in self.menu.days_of_week(self.number)
        ]

    @property
    def meals(self) -> list[tuple[str, list[MealCell]]]:
        """A meal that the targets no longer have stays in view for as long as it holds dishes."""
        others = sorted({meal for _day, meal, _dish in self.plan.servings()} - self.problem.meal_index.keys())
        return [
            (self.names.meal(meal), [self._cell(day, meal) for day in self.days])
            for meal in (*self.problem.meal_index, *others)
        ]

    @property
    def sections(self) -> list[tuple[str, list[MealCell], list[StationRow]]]:
        """Each meal, with a row for each of its stations if it has any."""
        return [(label, cells, station_rows(self.problem, cells, self.week_faults)) for label, cells in self.meals]

    def _cell(self, day: DayColumn, meal: str) -> MealCell:
        dishes = served_at(self.plan, day.number, meal)
        return MealCell(
            day.number,
            meal,
            f"{day.label} · {self.names.meal(meal)}",
            [self._dish(PlacedDish(day.number, meal, dish)) for dish in dishes],
            meal_cost(self.problem, day.number, meal, dishes),
            locked=(day.number, meal) in self.holds.meals,
            broken=not day.totals.empty
            and any((each.day, each.meal, each.dish) == (day.number, meal, None) for each in self.week_faults),
            night=night_name(self.problem, day.number, meal),
        )

    def _dish(self, serving: PlacedDish) -> CalendarDish:
        known = serving.dish in self.problem.dish_index
        return CalendarDish(
            serving.dish,
            self.names.dish(serving.dish),
            is_main=known and self.problem.dish(serving.dish).course in MAIN_COURSES,
            locked=serving in self.holds.dishes,
            broken=bool(self.faults_about(serving)),
            new=serving in self._new_servings,
            choices=self._choices.get(serving, []),
        )

    def faults_about(self, serving: PlacedDish) -> list[Fault]:
        """The faults that name this dish or one of its families."""
        known = serving.dish in self.problem.dish_index
        families = self.problem.dish(serving.dish).families if known else ()
        return [
            fault
            for fault in self.week_faults
            if (fault.dish == serving.dish or (fault.subject in families and fault.rule.rule_kind is RuleKind.FAMILY))
            and fault.meal in (None, serving.meal)
            and serving.day in days_of(fault)
        ]

    @cached_property
    def _choices(self) -> dict[PlacedDish, list[tuple[str, float]]]:
        choices = defaultdict(list)
        for each in self.plan.choices:
            offered = self.names.dish(each.choice), self.menu.take_up[choice_key(each)]
            choices[PlacedDish(each.day, each.meal, each.dish)].append(offered)
        return choices

    @cached_property
    def nutrient_rows(self) -> list[limit_rows.LimitRow]:
        days = [day.totals for day in self.days]
        return [*limit_rows.daily_nutrient_rows(days), *limit_rows.carbon_rows(days)]

    @cached_property
    def group_rows(self) -> list[limit_rows.LimitRow]:
        return limit_rows.group_rows([day.totals for day in self.days], "day", self.week_faults)

    @property
    def week_rows(self) -> list[limit_rows.LimitRow]:
        weeks = [week.totals for week in self.weeks]
        return [
            *limit_rows.carbon_rows(weeks, unless_capped=True),
            *limit_rows.weekly_nutrient_rows(weeks, self.faults),
            *limit_rows.group_rows(weeks, "week", self.faults),
        ]

    @cached_property
    def menu_rows(self) -> list[limit_rows.LimitRow]:
        return [
            *limit_rows.weekly_nutrient_rows([self.whole], self.faults, "menu"),
            *limit_rows.group_rows([self.whole], "menu", self.faults),
        ]

    @property
    def aims_at_appeal(self) -> bool:
        return self.problem.goals.aim == "appeal"

    @cached_property
    def budget(self) -> Totals | None:
        """The week on show or the whole menu, whichever the goals are held against. None under daily goals."""
        return {"day": None, "week": self.weeks[self.number - 1].totals, "menu": self.whole}[self.problem.goals.per]

    @cached_property
    def _spans_over_goal(self) -> list[Totals]:
        weeks = [week.totals for week in self.weeks]
        spans = weeks if self.problem.goals.per == "week" else budget_totals(self.menu)
        return [span for span in spans if span.over_a_goal]

    @property
    def days_over_goal(self) -> int:
        """Under a budget by the week or menu, all the days of each span that passes it."""
        return sum(len(span.days) for span in self._spans_over_goal)

    @property
    def budget_verdict(self) -> str:
        return over_budget_text(self.problem.goals.per, len(self._spans_over_goal))

    @cached_property
    def last_step(self) -> Change | None:
        return self.menu.changes.filter(undone=False).last()

    @cached_property
    def next_step(self) -> Change | None:
        return self.menu.changes.filter(undone=True).defer("state").first()

    @cached_property
    def _before(self) -> Plan:
        return parse_menu(self.last_step.state["content"]) if self.last_step else self.plan

    @cached_property
    def _differences(self) -> list[MealDifference]:
        return differences(self._before, self.plan)

    @cached_property
    def _new_servings(self) -> set[PlacedDish]:
        return {PlacedDish(each.day, each.meal, dish) for each in self._differences for dish in each.new}

    @cached_property
    def changed_meals(self) -> list[ChangedMeal]:
        return [
            ChangedMeal(
                self.names.place(each.day, each.meal),
                week_of(each.day),
                list(map(self.names.dish, each.gone)),
                list(map(self.names.dish, each.new)),
                change_in_cost(self.problem, self._before, self.plan, each.day, each.meal),
                change_in_appeal(self.problem, each.gone, each.new),
            )
            for each in self._differences
        ]

    @property
    def last_step_appeal(self) -> float:
        return sum(meal.extra_appeal or 0 for meal in self.changed_meals)

    @property
    def last_step_cost(self) -> Decimal | None:
        before = self.last_step.state["total_cost"] if self.last_step else None
        return difference(self.menu.total_cost, None if before is None else Decimal(before))

    @property
    def last_step_choices_cost(self) -> Decimal | None:
        """The part of the last step's cost that no served dish accounts for."""
        rest = difference(self.last_step_cost, total(meal.extra_cost for meal in self.changed_meals))
        return None if rest is None else round(rest, 3)

    @cached_property
    def bans(self) -> list[tuple[str, str, list[str]]]:
        """Each banned dish's code, name and places; no place means the whole menu."""
        places: dict[str, list[str]] = defaultdict(list)
        for each in sorted(self.holds.banned_at):
            places[each.dish].append(self.names.place(each.day, each.meal))
        places.update({dish: [] for dish in self.holds.banned})
        return [(dish, self.names.dish(dish), places[dish]) for dish in sorted(places)]
