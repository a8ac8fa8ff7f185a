"""How a frozen problem's meals are served: what the engine has no need to know, but pages and the kitchen do."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from optimisation.engine.problem import Problem
from optimisation.engine.servings import Station, station_of
from optimisation.targets.courses import CourseRules
from optimisation.targets.models import ChoiceRule, Targets, Theme

STANDING, NIGHT = "standing:", "night-"


def rule_id(rule: Theme | ChoiceRule) -> str:
    return f"{NIGHT}{rule.pk}" if isinstance(rule, Theme) and rule.printed else f"{rule._meta.model_name}-{rule.pk}"


def night_name(problem: Problem, day: int, meal: str) -> str:
    """The named night or holiday that a meal was planned as. Blank if none."""
    nights = (theme for theme in problem.themes if theme.id.startswith(NIGHT))
    return next((theme.name for theme in nights if day in theme.days and meal in theme.meals), "")


def is_standing(course_id: str) -> bool:
    """In a problem, each standing item is the only dish of a course of its own."""
    return course_id.startswith(STANDING)


class Style(StrEnum):
    SET = "set"
    CHOICE = "choice"
    BUFFET = "buffet"


@dataclass(frozen=True)
class Night:
    """A name to print over a meal. A holiday has a `date`, and is not printed when its menu comes round again."""

    name: str
    names: Mapping[str, str]
    date: datetime.date | None


class Service:
    """Days count from 1. Meals and courses go by their ids in the problem."""

    def __init__(self, targets: Targets, problem: Problem, start_date: datetime.date) -> None:
        self.targets, self.problem, self.start_date = targets, problem, start_date

    @cached_property
    def _rules(self) -> CourseRules:
        return CourseRules(self.targets)

    @cached_property
    def _printed(self) -> list[Theme]:
        return list(self.targets.themes.filter(printed=True))

    def _date(self, day: int) -> datetime.date:
        return self.start_date + datetime.timedelta(day - 1)

    def night(self, day: int, meal: str) -> Night | None:
        """Its theme is found by name, since the API saves themes anew."""
        if not (name := night_name(self.problem, day, meal)):
            return None
        themes = (each for each in self._printed if each.name == name and each.holds_on(self._date(day)))
        return next((Night(name, theme.names, theme.date) for theme in themes), Night(name, {}, None))

    def stations(self, day: int, meal: str) -> dict[str, Station]:
        """By course, standing items too. What stays on display is in portions, so they suit any number of covers."""
        stations = {}
        for code, course in self.problem.meal(meal).courses_on(day).items():
            if station := station_of(course):
                rule = self._rules.on(meal, code, self._date(day)) if course.display else None
                in_portions = replace(station, display=0, display_portions=rule.display_portions) if rule else station
                stations[code] = in_portions
        return stations

    def style(self, day: int, meal: str) -> Style:
        """A buffet is taken by weight, keeps portions on display, or is nothing but standing items."""
        courses = [course for course in self.problem.meal(meal).courses_on(day).values() if course.max != 0]
        changing = [course for course in courses if not is_standing(course.id)]
        if any(course.take_grams or course.display for course in changing) or (courses and not changing):
            return Style.BUFFET
        return Style.CHOICE if any(course.is_station for course in changing) else Style.SET
