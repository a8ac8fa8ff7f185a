"""The independent check of a menu. It shares no rule code with the solvers, so that it can catch their mistakes."""

from dataclasses import dataclass

from ..kinds import FaultKind
from ..problem import Day, Menu, Problem
from ..result import Fault
from .choice_rules import choice_faults
from .coupling_rules import CouplingRules
from .day_rules import DayRules
from .figures import DayFigures, MenuFigures, NutrientFigure, day_figures

__all__ = ["Checker", "DayFigures", "Fault", "MenuFigures", "NutrientFigure", "check_menu", "menu_figures"]

DAYS_REMEMBERED = 4096


@dataclass(frozen=True)
class _CheckedDay:
    figures: DayFigures
    faults: tuple[Fault, ...]


class Checker:
    """Checks any number of menus against one problem, and remembers the days it has seen."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._day_rules = DayRules(problem)
        self._coupling_rules = CouplingRules(problem)
        self._seen: dict[object, _CheckedDay] = {}

    def faults(self, menu: Menu, *, choices: bool = True) -> list[Fault]:
        """Every broken rule. `choices=False` is for a menu whose choices are still to be attached."""
        days = self._checked_days(menu)
        faults = []
        if len(menu.days) != self.problem.days:
            message = f"The menu has {len(menu.days)} days, not {self.problem.days}."
            faults.append(Fault(rule=FaultKind.DAYS, message=message, value=len(menu.days), limit=self.problem.days))
        faults += [fault for day in days for fault in day.faults]
        faults += self._coupling_rules.faults([day.figures for day in days])
        if choices:
            faults += choice_faults(self._day_rules, menu)
        return faults

    def faults_on_day(self, menu: Menu, day: int, *, choices: bool = True) -> list[Fault]:
        """Those of `faults` that involve one day, counted from 1: quick enough to judge many swaps."""
        days = self._checked_days(menu)
        faults = [*days[day - 1].faults, *self._coupling_rules.faults([each.figures for each in days], day)]
        if choices:
            faults += choice_faults(self._day_rules, menu, day)
        return faults

    def figures(self, menu: Menu) -> MenuFigures:
        return MenuFigures(tuple(day.figures for day in self._checked_days(menu)), self.problem.goals)

    def day_figures(self, menu: Menu, day: int) -> DayFigures:
        return self._checked_day(day, menu.days[day - 1]).figures

    def _checked_days(self, menu: Menu) -> list[_CheckedDay]:
        return [self._checked_day(number, day) for number, day in enumerate(menu.days[: self.problem.days], 1)]

    def _checked_day(self, number: int, day: Day) -> _CheckedDay:
        key = (number, tuple(day), tuple(map(tuple, day.values())))
        if (checked := self._seen.get(key)) is None:
            if len(self._seen) >= DAYS_REMEMBERED:
                self._seen.clear()
            figures = day_figures(self.problem, number, day)
            checked = self._seen[key] = _CheckedDay(figures, tuple(self._day_rules.faults(day, figures)))
        return checked


def check_menu(problem: Problem, menu: Menu, *, choices: bool = True) -> list[Fault]:
    return Checker(problem).faults(menu, choices=choices)


def menu_figures(problem: Problem, menu: Menu) -> MenuFigures:
    return Checker(problem).figures(menu)
