"""Keys that the checker knows and a solver does not. Such a problem is refused, never answered wrongly."""

from .problem import Problem
from .reading import ProblemError


def refuse_unsupported(problem: Problem) -> None:
    courses = [course for meal in problem.meals for course in meal.courses]
    used = {
        "take": any(course.is_station for course in courses),
        "a course's days": any(course.days is not None for course in courses),
        "min_uses": any(dish.min_uses for dish in problem.dishes),
        "goals.per": problem.goals.per != "day",
        "goals.aim": problem.goals.aim != "cheapest",
        'per "menu"': any(each.per == "menu" for each in (*problem.nutrients, *problem.groups)),
    }
    if faults := [f"{key}: can be checked, but not yet planned" for key, is_used in used.items() if is_used]:
        raise ProblemError(faults)
