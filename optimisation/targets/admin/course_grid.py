"""How many dishes of each course each meal has, as one grid of courses by meals."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.forms.composition import PartsWidget
from foods.models import Course, Meal
from menuplanning.hotels.amounts import CountField
from optimisation.targets.models import CourseRule, Targets

ENDS = ("minimum", "maximum")
MOST_DISHES = 100


def typed_form_of(targets: Targets) -> dict[str, str]:
    rules = [rule for rule in targets.course_rules.all() if rule.is_plain] if targets.pk else []
    counts = {f"{rule.meal_id}-{rule.course_id}-{end}": getattr(rule, end) for rule in rules for end in ENDS}
    return {cell: str(count) for cell, count in counts.items() if count is not None}


class CourseGrid(PartsWidget):
    template_name = "targets/course_grid.html"

    def __init__(self, *, editable: bool = True) -> None:
        super().__init__(meals=list(Meal.objects.all()), courses=list(Course.objects.all()), editable=editable)

    def rows(self, value: Mapping[str, str]) -> list[Any]:
        def cell(meal: Meal, course: Course) -> tuple[Any, ...]:
            key = f"{meal.pk}-{course.pk}"
            return meal, key, *(value.get(f"{key}-{end}", "") for end in ENDS)

        return [(course, [cell(meal, course) for meal in self.context["meals"]]) for course in self.context["courses"]]


class CourseGridField(forms.Field):
    """Cleans to unsaved rules, one for each cell that is not blank."""

    def __init__(self) -> None:
        self.grid = CourseGrid()
        super().__init__(required=False, widget=self.grid, label=_("Least and most dishes"))

    def clean(self, value: Mapping[str, str]) -> list[CourseRule]:
        count = CountField(required=False, min_value=0, max_value=MOST_DISHES)
        rules, faults = [], []
        for course, cells in self.grid.rows(value):
            for meal, _key, least, most in cells:
                try:
                    rule = CourseRule(meal=meal, course=course, minimum=count.clean(least), maximum=count.clean(most))
                    rule.clean()
                except ValidationError as error:
                    faults += [f"{meal.local_name}, {course.local_name}: {message}" for message in error.messages]
                else:
                    rules += [rule] if least or most else []
        if faults:
            raise ValidationError(faults)
        return rules
