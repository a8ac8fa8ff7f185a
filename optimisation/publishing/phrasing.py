"""Dates and amounts as the kitchen reads them."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from babel import dates
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from foods.models import AllergenStatus, Unit
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.versions.snapshot import Pack

LARGER_UNIT: dict[str, str] = {Unit.GRAM: Unit.KILOGRAM, Unit.MILLILITRE: Unit.LITRE}
SMALLER_UNIT = {larger: smaller for smaller, larger in LARGER_UNIT.items()}


def guest_day(date: datetime.date, skeleton: str = "MMMMEEEEd") -> str:
    """In the reader's language, and as the hotel writes it if that is the hotel's language too."""
    language, locale = get_language().partition("-")[0], current_hotel().locale
    if locale.partition("_")[0] != language:
        locale = "en_GB" if language == "en" else language
    return _in_words(date, skeleton, locale)


def staff_day(date: datetime.date, skeleton: str = "MMMMEEEEd") -> str:
    """As the hotel writes it, unless the reader has chosen a translation."""
    if get_language() == settings.LANGUAGE_CODE:
        return _in_words(date, skeleton, current_hotel().locale)
    return guest_day(date, skeleton)


def _in_words(date: datetime.date, skeleton: str, locale: str) -> str:
    # Babel would match these skeletons to the nearest one that a locale lists, and shorten the names.
    if skeleton == "yMMMMEEEEd":
        return dates.format_date(date, "full", locale=locale)
    if skeleton == "MMMMEEEEd":
        day = dates.format_skeleton("MMMMd", datetime.datetime.combine(date, datetime.time()), locale=locale)
        return f"{dates.format_date(date, 'EEEE', locale=locale)} {day}"
    return dates.format_skeleton(skeleton, datetime.datetime.combine(date, datetime.time()), locale=locale)


def span(first: datetime.date, last: datetime.date) -> str:
    if first == last:
        return staff_day(first, "yMMMMEEEEd")
    return f"{staff_day(first, 'MMMd' if first.year == last.year else 'yMMMd')} – {staff_day(last, 'yMMMd')}"


def runs_of(days: Sequence[datetime.date]) -> str:
    """Dates in order, with those that follow one another as a span."""
    runs = [
        [day for _place, day in run] for _key, run in groupby(enumerate(days), lambda at: at[1].toordinal() - at[0])
    ]
    return ", ".join(staff_day(run[0], "yMMMd") if len(run) == 1 else span(run[0], run[-1]) for run in runs)


def amount(quantity: Decimal | None, unit: str = "g", *, exact: bool = False) -> str:
    """In the handier of g and kg, or ml and l, to the precision that a kitchen weighs."""
    if quantity is None:
        return _("to taste") if unit == Unit.TO_TASTE else _("unknown")
    if unit in SMALLER_UNIT and quantity < 1:
        quantity, unit = quantity * 1000, SMALLER_UNIT[unit]
    elif unit in LARGER_UNIT and quantity >= 1000:
        quantity, unit = quantity / 1000, LARGER_UNIT[unit]
    places = 4 if exact else 2 if unit in SMALLER_UNIT or quantity < 1 else 1 if quantity < 20 else 0
    if 0 < quantity < Decimal("0.1"):
        # Two significant digits, or a pinch of saffron would read as none.
        places = max(places, 1 - Decimal(quantity).adjusted())
    counted: dict[str, str] = {
        Unit.PIECE: _("pcs"),
        Unit.TEASPOON: _("tsp"),
        Unit.TABLESPOON: _("tbsp"),
        Unit.PORTION: _("portion") if quantity == 1 else _("portions"),
        Unit.BATCH: _("batch") if quantity == 1 else _("batches"),
    }
    return f"{formats.number(quantity, places)}\u00a0{counted.get(unit, unit)}"


def pack_size(pack: Pack | None) -> str:
    return amount(pack.size, pack.unit, exact=True) if pack else _("unknown")


def status_words() -> dict[str, str]:
    return {
        AllergenStatus.CONTAINS: _("Contains"),
        AllergenStatus.MAY_CONTAIN: _("May contain"),
        AllergenStatus.UNKNOWN: _("Not known"),
        AllergenStatus.FREE: _("Does not contain"),
    }
