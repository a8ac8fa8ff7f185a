"""How a draft's meals are served: its stations and standing items, read from the frozen problem."""

from optimisation.engine.problem import Course, Problem
from optimisation.targets.service import is_standing


def courses_at(problem: Problem, day: int, meal: str) -> dict[str, Course]:
    return problem.meal(meal).courses_on(day) if meal in problem.meal_index else {}


def course_of(problem: Problem, dish: str) -> str:
    """Empty for a dish that the problem lacks."""
    return problem.dish(dish).course if dish in problem.dish_index else ""


def station_at(problem: Problem, day: int, meal: str, dish: str) -> Course | None:
    course = courses_at(problem, day, meal).get(course_of(problem, dish))
    return course if course and course.is_station else None


def has_stations(problem: Problem, meal: str) -> bool:
    return meal in problem.meal_index and any(course.is_station for course in problem.meal(meal).courses)


def is_standing_item(problem: Problem, dish: str) -> bool:
    return is_standing(course_of(problem, dish))
