"""Where each dish may stand: the rules that solvers meet by leaving a serving out."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .problem import Menu, Problem

Mask = NDArray[np.bool_]  # [day, meal, dish]


def offered(problem: Problem) -> Mask:
    """Listed for the meal, in season, free of the excluded allergens and not banned by a pin."""
    mask = np.zeros((problem.days, len(problem.meals), len(problem.dishes)), dtype=bool)
    for index, dish in enumerate(problem.dishes):
        if all(dish.allergens.get(allergen) == "free" for allergen in problem.excluded_allergens):
            days = slice(None) if dish.days is None else [day - 1 for day in dish.days]
            for meal in dish.meals:
                mask[days, problem.meal_index[meal], index] = True
    for pin in problem.pins:
        if not pin.served:
            mask[pin.day - 1, problem.meal_index[pin.meal], problem.dish_index[pin.dish]] = False
    return mask


def servable(problem: Problem) -> Mask:
    """Offered, of a course that is open, clear of the previous menu's gaps, and not lacking a needed choice."""
    available = offered(problem)
    mask = available.copy()
    for index, entries in enumerate(meal.courses for meal in problem.meals):
        for course in {entry.id for entry in entries if entry.days is not None}:
            open_days = {day - 1 for entry in entries if entry.id == course for day in entry.days or ()}
            closed = [day not in open_days for day in range(problem.days)]
            mask[:, index] &= ~np.outer(closed, [dish.course == course for dish in problem.dishes])
    for dishes, first_day in _served_too_lately(problem):
        mask[:first_day, :, dishes] = False
    for rule in problem.choices:
        of_course = np.array([dish.course == rule.course for dish in problem.dishes])
        suitable = np.zeros_like(of_course)
        suitable[[problem.dish_index[dish] for dish in rule.dishes]] = True
        for meal in (problem.meal_index[meal] for meal in rule.meals):
            no_choice = ~available[:, meal, of_course & suitable].any(axis=1)
            mask[:, meal] &= ~np.outer(no_choice, of_course)
    return mask


def _served_too_lately(problem: Problem) -> Iterator[tuple[list[int], int]]:
    """Dishes that the previous menu served too lately, with the index of the first day on which they may return."""
    if problem.cyclic:
        return
    days_ago = {
        dish: len(problem.previous) - position
        for position, day in enumerate(problem.previous)
        for dishes in day.values()
        for dish in dishes
        if dish in problem.dish_index
    }
    for dish, ago in days_ago.items():
        yield [problem.dish_index[dish]], max(0, problem.dish(dish).min_gap - ago)
    for family in problem.families if days_ago else ():
        if recent := [ago for dish, ago in days_ago.items() if family.id in problem.dish(dish).families]:
            members = [index for index, dish in enumerate(problem.dishes) if family.id in dish.families]
            yield members, max(0, (family.min_gap or 0) - min(recent))


def pinned(problem: Problem) -> Mask:
    """The servings that pins demand."""
    mask = np.zeros((problem.days, len(problem.meals), len(problem.dishes)), dtype=bool)
    for pin in problem.pins:
        if pin.served:
            mask[pin.day - 1, problem.meal_index[pin.meal], problem.dish_index[pin.dish]] = True
    return mask


def alike_days(problem: Problem) -> list[list[int]]:
    """The day indexes, grouped where they have the same courses, servable dishes, pins and themes."""
    mask, pins = servable(problem), pinned(problem)
    alike: dict[object, list[int]] = {}
    for group, days in enumerate(problem.alike_in_courses(range(problem.days))):
        for day in days:
            themes = tuple(day + 1 in theme.days for theme in problem.themes)
            alike.setdefault((group, mask[day].tobytes(), pins[day].tobytes(), themes), []).append(day)
    return sorted(alike.values())


def mask_of(problem: Problem, menu: Menu) -> Mask:
    """A menu's servings, without those that name a day, meal or dish that the problem lacks."""
    mask = np.zeros((problem.days, len(problem.meals), len(problem.dishes)), dtype=bool)
    for day, meal, dish in menu.servings():
        if day <= problem.days and meal in problem.meal_index and dish in problem.dish_index:
            mask[day - 1, problem.meal_index[meal], problem.dish_index[dish]] = True
    return mask


def menu_of(problem: Problem, mask: Mask) -> Menu:
    """The menu that serves a mask, each meal in the order of its courses."""

    def dishes(day: int, meal: int) -> tuple[str, ...]:
        order = {course.id: position for position, course in enumerate(problem.meals[meal].courses)}
        served = (problem.dishes[index] for index in np.flatnonzero(mask[day, meal]))
        return tuple(dish.id for dish in sorted(served, key=lambda dish: order.get(dish.course, len(order))))

    return Menu(tuple({meal.id: dishes(d, m) for m, meal in enumerate(problem.meals)} for d in range(problem.days)))
