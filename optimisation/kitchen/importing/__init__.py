"""The kind of import `covers`: the guests that a hotel expects on each day and board."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from foods.importing.options import Setting
from foods.importing.registry import ImportKind, register
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.kitchen.importing.counts import guests_by_date
from optimisation.kitchen.importing.resource import BOARD, CoversResource

register(
    ImportKind(
        CoversResource,
        _("Covers"),
        _("Your forecast, with the guests of each date and board. A blank cell leaves the figure as it was."),
        order=70,
        list_url=partial(hotel_reverse, "publishing:covers"),
        shapes=[guests_by_date],
        settings=[Setting(BOARD, "The board of a forecast that names none.", remembered=True, metavar="CODE")],
        names_settle_encoding=True,
    )
)
