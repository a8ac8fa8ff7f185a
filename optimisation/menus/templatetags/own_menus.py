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
        "planned": planned,
        "own_menus": list(own.values()),
        "is_set_up": Targets.objects.filter(archived=False, nutrition=False).exists(),
    }


@register.inclusion_tag("menus/saving_on_own.html", takes_context=True)
def saving_on_own_menu(context: Any, planned: Menu) -> dict[str, Any]:
    """Only beside a hotel's first planned menu, when the one that it brought is what it will be measured by."""
    others = Menu.objects.filter(listed=True).exclude(pk=planned.pk).only("name", "hotel")
    own = None if others.exclude(runs=None).exists() else others.last()
    return {"request": context["request"], "menu": own, "targets_id": planned.targets_id}
