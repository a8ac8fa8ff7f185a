"""Short ways to publish and read menus."""

import datetime

from optimisation.engine.problem import Choice
from optimisation.engine.problem import Menu as Plan
from optimisation.kitchen.covers import set_covers
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import create_menu
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board
from optimisation.publishing.schedule import in_force
from optimisation.publishing.served_days import read_days
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from tests.support.kitchen import MONDAY, add_tiny_targets


def march(day):
    """Of 2027. Days past either end run into the months beside it."""
    return MONDAY + datetime.timedelta(day - 1)


def publish_dishes(days, start=MONDAY, choices=(), **options):
    """Whatever rules it breaks. A day is {meal: [dish]}; a choice is (day, meal, dish, choice), taken by a tenth."""
    targets = Targets.objects.filter(name="Tiny").first() or add_tiny_targets()
    plan = Plan(
        tuple({meal: tuple(dishes) for meal, dishes in day.items()} for day in days),
        tuple(Choice(day=day, meal=meal, dish=dish, choice=choice) for day, meal, dish, choice in choices),
    )
    frozen = FrozenProblem.store(freeze(targets, start, days=len(days)))
    draft = create_menu(name="By hand", targets=targets, frozen=frozen, start_date=start, plan=plan)
    return publish(draft, by=None, reason="Made by hand", **options)


def dishes_on(date):
    [day] = read_days(in_force(date))
    return {meal.label.code: [dish.card.label.code for dish in meal.dishes] for meal in day.meals}


def served(date, code):
    [day] = read_days(in_force(date))
    return next(dish for dish in day.dishes if dish.card.label.code == code)


def expect(date, **guests):
    set_covers({(date, Board.objects.get(code=code)): count for code, count in guests.items()})
