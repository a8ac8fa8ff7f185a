"""The kind of import `menu`: the menu that a hotel serves today becomes a draft."""

from functools import partial
from operator import attrgetter

from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from foods.importing.options import Setting
from foods.importing.registry import ImportKind, Product, register
from foods.importing.shapes.calendar_grid import REPEATS, calendar_grid
from foods.models import Course, Dish
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.drafts import delete_menu
from optimisation.menus.importing.resource import MenuResource
from optimisation.menus.models import Menu


def _in_use(menu: Menu) -> str:
    return _("Menu “%(name)s” has been published.") % {"name": menu} if menu.published_versions.exists() else ""


def _delete(menu: Menu, by: User) -> None:
    delete_menu(menu, revision=menu.revision, by=by)


register(
    ImportKind(
        MenuResource,
        _("Menus"),
        _("A grid of days and meals, either way round, or a row for each dish. It becomes a draft, with its cost."),
        order=60,
        list_url=partial(hotel_reverse, "menus:list"),
        shapes=[calendar_grid],
        may_make={"dish": ("dishes", Dish)},
        prepare_new=MenuResource.prepare_new,
        also_writes=[Course],
        product=Product(attrgetter("menu"), _in_use, _delete),
        settings=[
            Setting("name", "The menu's name (default: the file's name)."),
            Setting("targets", "The name of the targets that judge the menu (default: the first in the list)."),
            Setting("start_date", "The first day of a menu that has no dates (default: today).", metavar="YYYY-MM-DD"),
            Setting("meal", "The meal of a menu that names none.", metavar="CODE"),
            Setting(REPEATS, "What days that come again in a menu are.", metavar="weeks|same"),
        ],
        names_settle_encoding=True,
        exports=False,
    )
)
