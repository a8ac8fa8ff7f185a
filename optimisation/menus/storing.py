"""The one way that a menu's content is stored: with the independent checker's verdict, whole or not at all."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction

from foods.models import Dish
from optimisation.engine import problem as engine
from optimisation.menus.costs import cooked_cost, difference
from optimisation.menus.differences import dishes_named
from optimisation.menus.models import FrozenProblem, Menu, MenuDish
from optimisation.menus.models.menu import choice_key
from optimisation.menus.portions import portions_over
from optimisation.targets.freezing import rule_id
from optimisation.targets.models import Targets

USUAL_TAKE_UP = 0.1


def create_menu(
    *,
    name: str,
    targets: Targets,
    frozen: FrozenProblem,
    start_date: datetime.date,
    plan: engine.Menu,
    by: User | None = None,
    listed: bool = True,
) -> Menu:
    menu = Menu(name=name, targets=targets, frozen=frozen, start_date=start_date, created_by=by, listed=listed)
    store_plan(menu, plan)
    return menu


def store_plan(menu: Menu, plan: engine.Menu) -> None:
    problem = menu.frozen.problem
    faults = menu.frozen.checker.faults(plan)
    menu.content, menu.days = plan.to_json(), len(plan.days)
    menu.days_served = sum(any(day.values()) for day in plan.days)
    menu.valid, menu.faults = not faults, engine.plain(faults)
    menu.take_up = take_up_for(menu, plan, rule_shares(menu))
    days = range(1, menu.days + 1)
    cost, plain = (cooked_cost(problem, portions_over(problem, plan, days, each)) for each in (menu.take_up, None))
    added = difference(cost, plain) if plan.choices else Decimal(0)
    menu.total_cost, menu.choices_cost = (None if each is None else round(each, 4) for each in (cost, added))
    codes = dishes_named(plan)
    with transaction.atomic():
        menu.save()
        menu.dishes_used.exclude(dish__code__in=codes).delete()
        dishes = Dish.objects.filter(code__in=codes).exclude(pk__in=menu.dishes_used.values("dish")).only("hotel")
        MenuDish.objects.bulk_create(MenuDish(menu=menu, dish=dish) for dish in dishes)


def rule_shares(menu: Menu) -> dict[str, float]:
    """The share of guests that each choice rule is for."""
    return {rule_id(rule): float(rule.take_up_percent / 100) for rule in menu.targets.choice_rules.all()}


def take_up_for(menu: Menu, plan: engine.Menu, shares: Mapping[str, float]) -> dict[str, float]:
    """Shares already set stay; a new choice takes the shares of the rules that it meets, or all the guests left."""
    problem = menu.frozen.problem
    met: set[tuple[int, str, str, str]] = set()

    def share(choice: engine.Choice) -> float:
        """A rule's guests take the first choice that suits them."""
        course = problem.dish(choice.dish).course if choice.dish in problem.dish_index else None
        asking = {
            (choice.day, choice.meal, choice.dish, rule.id): shares[rule.id]
            for rule in problem.choices
            if rule.id in shares and rule.course == course and choice.meal in rule.meals
            if choice.choice in rule.dishes and choice.dish not in rule.dishes
        }
        unmet = [each for key, each in asking.items() if key not in met]
        met.update(asking)
        return sum(unmet) if unmet else min(asking.values(), default=USUAL_TAKE_UP)

    take_up: dict[str, float] = {}
    taken: dict[tuple[int, str, str], float] = defaultdict(float)
    for choice in plan.choices:
        key, serving = choice_key(choice), (choice.day, choice.meal, choice.dish)
        wanted = menu.take_up.get(key, share(choice))
        take_up[key] = round(min(wanted, 1 - taken[serving]), 4)
        taken[serving] += take_up[key]
    return take_up
