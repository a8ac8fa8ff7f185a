"""Which dishes a theme is about, and on which days of a menu it holds."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from foods.diets import Diet
from foods.figures import Catalogue
from foods.models import AllergenStatus, Dish
from optimisation.engine import problem as engine
from optimisation.targets.courses import CourseRules, Dates
from optimisation.targets.models import CourseRule, Targets, Theme
from optimisation.targets.service import rule_id


def with_parts(dish: Dish, catalogue: Catalogue) -> list[tuple[Dish, Decimal]]:
    """A plate counts as what is on it, too."""
    return [
        (dish, Decimal(1)),
        *((catalogue.dishes[part.code], servings) for part, servings in catalogue.parts_of(dish)),
    ]


def groups_of(dish: Dish, catalogue: Catalogue) -> dict[str, Decimal]:
    """Portions by food group. What a plate states itself goes before the sum of its parts."""
    portions: dict[str, Decimal] = defaultdict(Decimal)
    for part, servings in with_parts(dish, catalogue)[1:]:
        for each in part.group_portions.all():
            portions[each.group.code] += each.portions * servings
    return {**portions, **{each.group.code: each.portions for each in dish.group_portions.all()}}


def families_of(dish: Dish, catalogue: Catalogue) -> set[str]:
    return {family.code for each, _servings in with_parts(dish, catalogue) for family in each.families.all()}


def suits(dish: Dish, catalogue: Catalogue, diet: str, free_from: Collection[str] = ()) -> bool:
    figures = catalogue.figures(dish)
    return (not diet or figures.diets[diet] is True) and all(
        figures.allergens[code] == AllergenStatus.FREE for code in free_from
    )


def meat_free_id(rule: CourseRule) -> str:
    """Without its key, which changes when the API saves the rules anew."""
    return f"meat-free:{rule.meal.code}:{rule.course.code}:{rule.date or ''.join(map(str, rule.weekdays))}"


class Themes:
    def __init__(
        self, targets: Targets, catalogue: Catalogue, dishes: Mapping[str, Dish], dates: Dates, meals: Sequence[str]
    ) -> None:
        self.catalogue, self.dishes, self.dates, self.meals = catalogue, dishes, dates, meals
        self.rows = list(
            targets.themes.prefetch_related("meals", "tags__dishes", "groups", "families", "dishes", "courses")
        )

    def of_the_hotel(self) -> Iterator[engine.Theme]:
        for theme in self.rows:
            meals, days = self._meals_of(theme), self._days_of(theme)
            if meals and days:
                yield engine.Theme(
                    id=rule_id(theme),
                    name=theme.name,
                    days=days,
                    meals=meals,
                    dishes=self._dishes_of(theme),
                    min=theme.minimum,
                    max=theme.maximum,
                )

    def meat_free(self, courses: CourseRules) -> Iterator[engine.Theme]:
        """A station's share is of the least number of dishes that it offers, rounded up."""
        for meal in self.meals:
            for rule, days in courses.with_days(meal, self.dates):
                if rule.meat_free_percent and rule.minimum:
                    of_course = (dish for dish in self.dishes.values() if dish.course_id == rule.course_id)
                    yield engine.Theme(
                        id=meat_free_id(rule),
                        name=_("Meat-free dishes (%(station)s)") % {"station": rule},
                        days=days or tuple(self.dates),
                        meals=(meal,),
                        dishes=tuple(dish.code for dish in of_course if suits(dish, self.catalogue, Diet.VEGETARIAN)),
                        min=math.ceil(rule.minimum * rule.meat_free_percent / 100),
                    )

    @cached_property
    def reserved(self) -> dict[str, set[int]]:
        """The only days of the dishes that themes keep for themselves."""
        days: dict[str, set[int]] = {}
        for theme in self.rows:
            for code in self._dishes_of(theme) if theme.exclusive else ():
                days.setdefault(code, set()).update(self._days_of(theme))
        return days

    def _meals_of(self, theme: Theme) -> tuple[str, ...]:
        at = {meal.code for meal in theme.meals.all()}
        return tuple(code for code in self.meals if not at or code in at)

    def _days_of(self, theme: Theme) -> tuple[int, ...]:
        meals = set(self._meals_of(theme))
        holidays = {each.date for each in self.rows if each.printed and not meals.isdisjoint(self._meals_of(each))}
        displaced = holidays if theme.printed and not theme.date else set()
        return tuple(day for day, date in self.dates.items() if theme.holds_on(date) and date not in displaced)

    def _dishes_of(self, theme: Theme) -> tuple[str, ...]:
        groups, families, dishes, courses = (
            {row.code for row in rows.all()} for rows in (theme.groups, theme.families, theme.dishes, theme.courses)
        )
        names_none = not (groups or families or dishes or theme.tags.all())
        dishes |= {dish.code for tag in theme.tags.all() for dish in tag.dishes.all()}

        def is_named(dish: Dish) -> bool:
            return (
                dish.code in dishes
                or not groups.isdisjoint(groups_of(dish, self.catalogue))
                or not families.isdisjoint(families_of(dish, self.catalogue))
            )

        return tuple(
            code
            for code, dish in self.dishes.items()
            if (not courses or dish.course.code in courses)
            and (theme.least_liking is None or dish.liking >= theme.least_liking)
            and (names_none or is_named(dish))
            and suits(dish, self.catalogue, theme.diet)
        )
