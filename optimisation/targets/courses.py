"""Which course rule holds at a meal on a date, and the same in the engine's terms."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimisation.engine import problem as engine
from optimisation.targets.models import CourseRule, Targets

Dates = Mapping[int, datetime.date]


def _in_force(rules: Iterable[CourseRule], date: datetime.date) -> CourseRule | None:
    return max((rule for rule in rules if rule.holds_on(date)), key=lambda rule: rule.precedence, default=None)


class CourseRules:
    """Meals and courses go by their codes."""

    def __init__(self, targets: Targets) -> None:
        self.guests = targets.usual_guests
        self.by_meal: dict[str, dict[str, list[CourseRule]]] = defaultdict(dict)
        for rule in targets.course_rules.select_related("meal", "course").order_by("course__position", "pk"):
            self.by_meal[rule.meal.code].setdefault(rule.course.code, []).append(rule)

    def on(self, meal: str, course: str, date: datetime.date) -> CourseRule | None:
        return _in_force(self.by_meal[meal].get(course, ()), date)

    def with_days(self, meal: str, dates: Dates) -> Iterator[tuple[CourseRule, tuple[int, ...] | None]]:
        """Each rule that is in force on any of these days, and on which. None is all of them."""
        for rules in self.by_meal[meal].values():
            for rule in rules:
                days = tuple(day for day, date in dates.items() if _in_force(rules, date) is rule)
                if len(days) == len(dates) and (days or not rule.precedence):
                    yield rule, None
                elif days:
                    yield rule, days

    def entries(self, meal: str, dates: Dates) -> tuple[engine.Course, ...]:
        entries = [replace(self._entry(rule), days=days) for rule, days in self.with_days(meal, dates)]
        never_open = self.by_meal[meal].keys() - {entry.id for entry in entries}
        closed = (
            engine.Course(id=code, name=self.by_meal[meal][code][0].course.name, max=0) for code in sorted(never_open)
        )
        return (*entries, *closed)

    def _entry(self, rule: CourseRule) -> engine.Course:
        if rule.display_portions and not self.guests:
            raise ValidationError(_("“%(rule)s” keeps portions on display, so give the usual guests.") % {"rule": rule})
        return engine.Course(
            id=rule.course.code,
            name=rule.course.name,
            min=rule.minimum,
            max=rule.maximum,
            take=None if rule.take is None else float(rule.take),
            take_grams=None if rule.take_grams is None else float(rule.take_grams),
            spare=float(rule.spare_percent / 100),
            display=rule.display_portions / (self.guests or 1),
        )
