"""How small and how large a dish's share of a station can be, whichever rivals stand beside it. Needs no solver."""

import numpy as np
from numpy.typing import NDArray

from ..problem import Course, Floats, Problem


def station_dishes(problem: Problem, course: Course, available: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The indexes of the course's dishes among those available, [dish]."""
    return np.array([f for f in np.flatnonzero(available) if problem.dishes[f].course == course.id], dtype=np.intp)


def full_takes(problem: Problem, course: Course, dishes: NDArray[np.intp]) -> Floats:
    """The servings that a guest would eat of each dish if it had the station to itself."""
    if course.take_grams is None:
        return np.full(len(dishes), course.take, dtype=float)
    # Only a dish that may not stand at the station can lack a weight.
    return course.take_grams / np.array([problem.dishes[f].grams or course.take_grams for f in dishes], dtype=float)


def total_draw_limits(draws: Floats, fewest: int | None, most: int | None) -> tuple[Floats, Floats]:
    """For each dish, the least and the greatest total draw of an offer of `fewest` to `most` dishes that holds it."""
    fewest, most = (min(max(1, count), len(draws)) for count in (fewest or 1, len(draws) if most is None else most))
    weakest, strongest = np.sort(draws)[:fewest], np.sort(draws)[::-1][:most]
    return (
        np.maximum(weakest.sum(), draws + weakest[:-1].sum()),
        np.minimum(strongest.sum(), draws + strongest[:-1].sum()),
    )


def most_eaten(problem: Problem, available: NDArray[np.bool_]) -> Floats:
    """The most servings that a guest eats of each dish each time it is offered, [meal, dish]."""
    most = np.zeros(available.shape[1:])
    for days in problem.alike_in_courses(range(problem.days)):
        ever = np.asarray(available[days].any(axis=0))
        eaten = ever.astype(float)
        for index, meal in enumerate(problem.meals):
            for course in meal.courses_on(days[0] + 1).values():
                if course.is_station and len(dishes := station_dishes(problem, course, ever[index])):
                    draws = problem.draws[dishes]
                    least_total, _ = total_draw_limits(draws, course.min, course.max)
                    eaten[index, dishes] = full_takes(problem, course, dishes) * draws / least_total
        most = np.maximum(most, eaten)
    return most
