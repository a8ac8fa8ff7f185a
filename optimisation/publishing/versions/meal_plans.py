"""A draft's meals as they would be published: with their stations, choices and named nights."""

import datetime
from collections import defaultdict

from foods.figures import Catalogue
from foods.models import Course, Meal
from optimisation.engine import problem as engine
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.storing import USUAL_TAKE_UP
from optimisation.publishing.cards import DayPlan, Label, MealPlan, Offer, StationPlan
from optimisation.targets.service import Service, Style, is_standing


class MealPlans:
    """The stations and the dishes' draws are those of `problem`."""

    def __init__(self, menu: Menu, problem: engine.Problem, catalogue: Catalogue, start: datetime.date) -> None:
        self.menu, self.problem, self.catalogue = menu, problem, catalogue
        self.service = Service(menu.targets, problem, start)
        self.course_order = [*Course.objects.values_list("code", flat=True), ""]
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
        planned = meal.code in self.problem.meal_index and day <= self.problem.days
        stations = self._stations(day, meal.code) if planned else {}
        in_order = sorted(dishes, key=lambda code: self.course_order.index(self._course_of(code)))
        offers = tuple(self._offer(code, self.choices[day, meal.code, code], stations) for code in in_order)
        night = self.service.night(day, meal.code)
        return MealPlan(
            meal,
            offers,
            stations={offer.station: stations[offer.station] for offer in offers if offer.station},
            style=self.service.style(day, meal.code) if planned else Style.SET,
            occasion=Label("night", night.name, dict(night.names)) if night else None,
            holiday=night.date if night else None,
        )

    def _stations(self, day: int, meal: str) -> dict[str, StationPlan]:
        rules, stations = self.problem.meal(meal).courses_on(day), {}
        for code, station in self.service.stations(day, meal).items():
            rule, portions = rules[code], None if station.display else float(station.display_portions)
            stations[code] = StationPlan(
                rule.take, rule.take_grams, rule.spare, rule.display, portions, is_standing(code)
            )
        return stations

    def _offer(self, code: str, choices: dict[str, float], stations: dict[str, StationPlan]) -> Offer:
        """A dish that the problem lacks, as for want of a price, still shares the station of its course."""
        dish = self.problem.dish(code) if code in self.problem.dish_index else None
        course = dish.course if dish else self._course_of(code)
        if course not in stations:
            return Offer(code, choices)
        grams = None
        if stations[course].take_grams:
            grams = dish.grams if dish else self.catalogue.figures(self.catalogue.dishes[code]).grams
            if not grams:
                # As in the checker, it then counts as a whole serving.
                return Offer(code, choices)
        return Offer(code, choices, course, dish.drawing_power if dish else 1, float(grams) if grams else None)
