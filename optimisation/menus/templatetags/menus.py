import re
from decimal import Decimal

from django import template

from menuplanning.hotels.amounts import plain_number
from menuplanning.hotels.formats import money, number, percent
from optimisation.engine.problem import Goals
from optimisation.engine.result import Fault
from optimisation.menus.budgets import goal_text
from optimisation.menus.holds import PlacedDish
from optimisation.menus.names import Names
from optimisation.menus.views.fault_labels import labelled

register = template.Library()
_DAY = re.compile(r"^Day \d+[:,] ")


@register.filter
def money_change(amount: Decimal | None) -> str:
    return money(None) if amount is None else _signed(amount, money(abs(amount)), zero=money(0))


@register.filter
def percent_change(share: float) -> str:
    return _signed(share, percent(abs(share), 1), zero=percent(0))


@register.filter
def appeal_change(change: float) -> str:
    return _signed(change, number(abs(change), 2), zero=number(0))


@register.filter
def per_hundred(servings: Decimal) -> str:
    return number(100 * servings)


@register.filter
def as_goal(daily_goal: float, goals: Goals) -> str:
    return goal_text(goals, daily_goal)


def _signed(change: Decimal | float, size: str, *, zero: str) -> str:
    """With its sign, unless it rounds to nothing."""
    return size if size == zero else f"{'+' if change > 0 else '−'}{size}"


@register.filter
def on_day(fault: Fault, day: int) -> str:
    """A fault's message for someone who is already looking at that day."""
    text = _DAY.sub("", fault.message) if fault.day == day else fault.message
    return text[:1].upper() + text[1:]


@register.filter
def as_percent_input(share: float) -> str:
    return plain_number(round(100 * share, 4))


@register.filter
def dish_name(code: str, names: Names) -> str:
    return names.dish(code)


@register.filter
def place(serving: PlacedDish, names: Names) -> str:
    return names.place(serving.day, serving.meal)


@register.filter
def by_label(faults: list[Fault], names: Names) -> list[tuple[str, list[str]]]:
    return list(labelled(names.problem, faults).items())
