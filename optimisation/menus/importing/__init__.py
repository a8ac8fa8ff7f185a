"""The kind of import `menu`: the menu that a hotel serves today becomes a draft."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from foods.importing.options import Setting
from foods.importing.registry import ImportKind, register
from foods.importing.shapes.calendar_grid import REPEATS, calendar_grid
from foods.models import Dish
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.importing.resource import MenuResource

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
