"""A draft's meals as they would be published: with their stations, choices and named nights."""

from collections import defaultdict

from foods.figures import Catalogue
from foods.models import Course, Meal
from optimisation.engine import problem as engine
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.storing import USUAL_TAKE_UP
from optimisation.publishing.cards import DayPlan, Label, MealPlan, Offer, StationPlan, Style


class MealPlans:
    """The stations and the dishes' draws are those of `problem`."""

    def __init__(self, menu: Menu, problem: engine.Problem, catalogue: Catalogue) -> None:
        self.menu, self.problem, self.catalogue = menu, problem, catalogue
        self.courses = {course.code: Label.of(course) for course in Course.objects.all()}
        self.choices: dict[tuple[int, str, str], dict[str, float]] = defaultdict(dict)
        for each in menu.plan.choices:
            self.choices[each.day, each.meal, each.dish][each.choice] = menu.take_up.get(
                choice_key(each), USUAL_TAKE_UP
            )

    def days(self) -> tuple[DayPlan, ...]:
        plan = self.menu.plan
        meals = {meal.code: Label.of(meal) for meal in Meal.objects.all()}
        # A meal that was deleted since the draft was made is still served, under its code.
        meals |= {code: Label(code, code) for day in plan.days for code in day if code not in meals}
        return tuple(
            tuple(self._meal(number, label, day[code]) for code, label in meals.items() if day.get(code))
            for number, day in enumerate(plan.days, 1)
        )

    def _course_of(self, code: str) -> str:
        return dish.course.code if (dish := self.catalogue.dishes.get(code)) else ""

    def _meal(self, day: int, meal: Label, dishes: tuple[str, ...]) -> MealPlan:
        rules = self.problem.meal(meal.code).courses_on(day) if meal.code in self.problem.meal_index else {}
        order, offers, stations = [*self.courses, ""], [], {}
        for code in sorted(dishes, key=lambda code: order.index(self._course_of(code))):
            course, choices = self._course_of(code), self.choices[day, meal.code, code]
            rule = rules.get(course)
            grams = self.catalogue.figures(self.catalogue.dishes[code]).grams if rule and rule.take_grams else None
            # As in the checker, a dish without the weight that its station needs counts as a whole serving.
            if rule and (rule.take or grams):
                stations[course] = self._station(meal.code, rule)
                draw = self.problem.dish(code).drawing_power if code in self.problem.dish_index else 1
                offers.append(Offer(code, choices, course, draw, float(grams) if grams else None))
            else:
                offers.append(Offer(code, choices))
        return MealPlan(meal, tuple(offers), stations)

    def _station(self, meal: str, rule: engine.Course) -> StationPlan:
        style = Style.BUFFET if rule.take_grams or rule.display else Style.CHOICE
        return StationPlan(self.courses[rule.id], style, rule.take, rule.take_grams, rule.spare, rule.display)
