from django import template

from menuplanning.hotels import formats

LEAST_SHOWN = 0.001

register = template.Library()


@register.filter
def chance(share: float) -> str:
    """A small risk is never rounded to none."""
    return f"< {formats.percent(LEAST_SHOWN, 1)}" if 0 < share < LEAST_SHOWN else formats.percent(share, 1)
