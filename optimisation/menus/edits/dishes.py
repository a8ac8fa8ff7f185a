"""A chef's changes to a draft's dishes. `revision` is the one that the chef was looking at.

A change may break the targets' rules, and the draft then says so. It may not go against a lock or a ban.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import Choice, Problem
from optimisation.engine.problem import Menu as Plan
from optimisation.menus.edits.steps import Step, changing
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.names import Names

MOST_DISHES_A_MEAL = 60


def in_course_order(problem: Problem, meal: str, dishes: Iterable[str]) -> tuple[str, ...]:
    order = {course.id: position for position, course in enumerate(problem.meal(meal).courses)}

    def position(dish: str) -> int:
        return order.get(problem.dish(dish).course, len(order)) if dish in problem.dish_index else len(order)

    return tuple(sorted(dishes, key=position))


def choices_beside(plan: Plan, serving: PlacedDish) -> list[str]:
    return [each.choice for each in plan.choices if (each.day, each.meal, each.dish) == serving]


class Editor:
    """The small moves that changes are made of, with their refusals."""

    def __init__(self, menu: Menu, step: Step) -> None:
        self.menu, self.step, self.names = menu, step, Names(menu)
        self.problem = self.names.problem

    def served(self, day: int, meal: str) -> tuple[str, ...]:
        if not 1 <= day <= self.menu.days or meal not in {*self.problem.meal_index, *self.step.plan.days[day - 1]}:
            raise ValidationError(_("This menu has no such day or meal."))
        return self.step.plan.days[day - 1].get(meal, ())

    def words(self, serving: PlacedDish, other: str = "") -> dict[str, str]:
        return {
            "dish": self.names.dish(serving.dish),
            "place": self.names.place(serving.day, serving.meal),
            "other": other and self.names.dish(other),
        }

    def require_served(self, serving: PlacedDish) -> None:
        if serving.dish not in self.served(serving.day, serving.meal):
            raise ValidationError(_("%(dish)s is not served there (%(place)s).") % self.words(serving))

    def require_allowed(self, serving: PlacedDish) -> None:
        if serving.meal not in self.problem.meal_index:
            raise ValidationError(_("This menu has no such day or meal."))
        if serving.dish not in self.problem.dish_index:
            raise ValidationError(_("%(dish)s is not among the dishes that this draft can use.") % self.words(serving))
        if self.step.holds.bans(serving):
            raise ValidationError(_("%(dish)s is banned (%(place)s). Lift the ban first.") % self.words(serving))

    def of_the_same_course(self, dish: str, day: int, meal: str) -> PlacedDish:
        courses = {each.id: each.course for each in self.problem.dishes}
        for other in self.served(day, meal):
            if courses.get(other) == courses.get(dish):
                return PlacedDish(day, meal, other)
        raise ValidationError(_("That meal has no dish of the same course to trade with."))

    def take(self, serving: PlacedDish) -> None:
        self.require_served(serving)
        if self.step.holds.locks(serving):
            raise ValidationError(_("%(dish)s is locked (%(place)s). Unlock it first.") % self.words(serving))
        day, meal, dish = serving
        self.step.plan = self.step.plan.with_meal(day, meal, tuple(d for d in self.served(day, meal) if d != dish))

    def put(self, serving: PlacedDish, *, in_place_of_another: bool = False) -> None:
        day, meal, dish = serving
        served = self.served(day, meal)
        self.require_allowed(serving)
        if (day, meal) in self.step.holds.meals:
            raise ValidationError(_("This meal is locked (%(place)s). Unlock it first.") % self.words(serving))
        if dish in served:
            raise ValidationError(_("%(dish)s is already served there (%(place)s).") % self.words(serving))
        if len(served) >= MOST_DISHES_A_MEAL and not in_place_of_another:
            raise ValidationError(_("A meal holds at most %(most)d dishes.") % {"most": MOST_DISHES_A_MEAL})
        self.step.plan = self.step.plan.with_meal(day, meal, in_course_order(self.problem, meal, (*served, dish)))

    def swap(self, serving: PlacedDish, other: str) -> None:
        before, new = self.step.plan, serving._replace(dish=other)
        self.require_served(serving)
        self.put(new, in_place_of_another=True)
        self.take(serving)
        self.carry_choices(before, serving, new)

    def carry_choices(self, before: Plan, source: PlacedDish, target: PlacedDish) -> None:
        """Choices follow their dish, with their take-up, if they can be offered where it goes."""
        for choice in before.choices:
            if (choice.day, choice.meal, choice.dish) != source or choice.choice not in self.problem.dish_index:
                continue
            offered = PlacedDish(target.day, target.meal, choice.choice)
            suits = target.meal in self.problem.dish(choice.choice).meals and not self.step.holds.bans(offered)
            if suits and choice.choice != target.dish:
                moved = Choice(day=target.day, meal=target.meal, dish=target.dish, choice=choice.choice)
                self.menu.take_up[choice_key(moved)] = self.menu.take_up[choice_key(choice)]
                self.step.plan = replace(self.step.plan, choices=(*self.step.plan.choices, moved))

    def attach_needed_choices(self, servings: Iterable[tuple[int, str, str]]) -> None:
        """Give these servings the choices that the targets ask for, and leave all others as they are."""
        wanted, plan = set(servings), self.step.plan
        if wanted and self.problem.choices:
            attached = attach_choices(replace(self.problem, pins=self.step.holds.pins(self.problem)), plan).choices
            new = [each for each in attached if (each.day, each.meal, each.dish) in wanted]
            self.step.plan = replace(plan, choices=tuple(dict.fromkeys([*plan.choices, *new])))


@contextmanager
def editing(menu: Menu, revision: int | None, by: User | None) -> Iterator[Editor]:
    with changing(menu, revision, by) as step:
        editor, before = Editor(menu, step), step.plan.servings()
        yield editor
        editor.attach_needed_choices(step.plan.servings() - before)


def add_dish(menu: Menu, serving: PlacedDish, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        editor.put(serving)
        editor.step.summary = _("%(place)s: added %(dish)s.") % editor.words(serving)


def remove_dish(menu: Menu, serving: PlacedDish, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        editor.take(serving)
        editor.step.summary = _("%(place)s: removed %(dish)s.") % editor.words(serving)


def swap_dish(menu: Menu, serving: PlacedDish, other: str, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        offered = choices_beside(editor.step.plan, serving)
        editor.swap(serving, other)
        editor.step.summary = _("%(place)s: swapped %(dish)s for %(other)s.") % editor.words(serving, other)
        kept = choices_beside(editor.step.plan, serving._replace(dish=other))
        for choice in offered:
            fate = _("%(dish)s stays as a choice.") if choice in kept else _("%(dish)s is no longer a choice.")
            editor.step.summary += " " + fate % {"dish": editor.names.dish(choice)}


def move_dish(menu: Menu, serving: PlacedDish, day: int, meal: str, *, revision: int, by: User) -> None:
    with editing(menu, revision, by) as editor:
        before, target = editor.step.plan, PlacedDish(day, meal, serving.dish)
        editor.require_served(serving)
        editor.put(target)
        editor.take(serving)
        editor.carry_choices(before, serving, target)
        editor.step.summary = _("Moved %(dish)s to %(place)s.") % editor.words(target)


def trade_dishes(menu: Menu, first: PlacedDish, second: PlacedDish, *, revision: int, by: User) -> None:
    """Each takes the other's place. If `second` names no dish, the one of the same course at that meal is meant."""
    with editing(menu, revision, by) as editor:
        before = editor.step.plan
        editor.require_served(first)
        second = second if second.dish else editor.of_the_same_course(first.dish, second.day, second.meal)
        editor.require_served(second)
        for source, place in ((first, second), (second, first)):
            editor.put(place._replace(dish=source.dish), in_place_of_another=True)
            editor.take(source)
            editor.carry_choices(before, source, place._replace(dish=source.dish))
        editor.step.summary = _("%(dish)s and %(other)s traded places.") % editor.words(first, second.dish)
