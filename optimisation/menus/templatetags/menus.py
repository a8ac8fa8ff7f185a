import re
from decimal import Decimal

from django import template

from menuplanning.hotels.formats import money, percent
from optimisation.engine.result import Fault
from optimisation.menus.fault_labels import labelled
from optimisation.menus.holds import Serving
from optimisation.menus.names import Names

register = template.Library()
_DAY = re.compile(r"^Day \d+[:,] ")


@register.filter
def money_change(amount: Decimal | None) -> str:
    """With its sign, unless it rounds to nothing."""
    if amount is None:
        return money(None)
    text = money(abs(amount))
    return text if text == money(0) else f"{'+' if amount > 0 else '−'}{text}"


@register.filter
def percent_change(share: float) -> str:
    text = percent(abs(share), 1)
    return text if text == percent(0) else f"{'+' if share > 0 else '−'}{text}"


@register.filter
def on_day(fault: Fault, day: int) -> str:
    """A fault's message for someone who is already looking at that day."""
    text = _DAY.sub("", fault.message) if fault.day == day else fault.message
    return text[:1].upper() + text[1:]


@register.filter
def as_percent_input(share: float) -> str:
    return f"{100 * share:g}"


@register.filter
def dish_name(code: str, names: Names) -> str:
    return names.dish(code)


@register.filter
def place(serving: Serving, names: Names) -> str:
    return names.place(serving.day, serving.meal)


@register.filter
def by_label(faults: list[Fault], names: Names) -> list[tuple[str, list[str]]]:
    return list(labelled(names.problem, faults).items())
