from django.http import QueryDict
from django.shortcuts import get_object_or_404

from optimisation.menus.models import Menu


def menu_or_404(pk: int) -> Menu:
    return get_object_or_404(Menu.objects.select_related("frozen", "targets", "changed_by"), pk=pk)


def whole_number(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else default


def week_asked(query: QueryDict) -> int:
    return whole_number(query.get("week"), 1)
