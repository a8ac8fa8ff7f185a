"""The way on from data health: to a first plan, and to the saving on the menu that the hotel brought with it."""

from typing import Any

from django import template

from optimisation.menus.models import Menu
from optimisation.targets.models import Targets

register = template.Library()
_MENUS_SHOWN = 3


@register.inclusion_tag("menus/way_on.html", takes_context=True)
def way_on(context: Any) -> dict[str, Any]:
    menus = Menu.objects.filter(listed=True).defer("content", "take_up", "locks_and_bans")
    planned = menus.exclude(runs=None).first()
    own = {menu.name: menu for menu in reversed(menus.filter(runs=None, published_versions=None)[:_MENUS_SHOWN])}
    return {
        "request": context["request"],
        "csrf_token": context["csrf_token"],
        "planned": planned,
        "own_menus": list(own.values()),
        "is_set_up": Targets.objects.filter(archived=False, nutrition=False).exists(),
    }
