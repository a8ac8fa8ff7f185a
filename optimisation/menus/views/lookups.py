from django.http import QueryDict
from django.shortcuts import get_object_or_404

from menuplanning.hotels.pages import whole_number
from optimisation.menus.models import Menu


def menu_or_404(pk: int) -> Menu:
    return get_object_or_404(Menu.objects.select_related("frozen", "targets", "changed_by"), pk=pk)


def week_asked(query: QueryDict) -> int:
    return whole_number(query.get("week")) or 1
