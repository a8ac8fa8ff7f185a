"""Numbers, money and dates as the current hotel writes them. An unknown figure never shows as zero."""

import datetime
from decimal import ROUND_HALF_UP, Decimal

from babel import dates, numbers
from django.utils.translation import gettext as _

from menuplanning.hotels.tenancy import current_hotel

Figure = Decimal | float | int | None
LEAST_CHANCE_SHOWN = 0.001


def _rounded(figure: Decimal | float, places: int) -> Decimal:
    # Babel rounds half to even, and a till does not. Adding zero turns -0.00 into 0.00.
    return Decimal(str(figure)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0


def money(amount: Figure, places: int | None = None) -> str:
    if amount is None:
        return _("unknown")
    hotel = current_hotel()
    rounded = _rounded(amount, numbers.get_currency_precision(hotel.currency) if places is None else places)
    return numbers.format_currency(rounded, hotel.currency, locale=hotel.locale, decimal_quantization=places is None)


def number(figure: Figure, places: int = 0) -> str:
    """With at most that many decimal places."""
    if figure is None:
        return _("unknown")
    return numbers.format_decimal(_rounded(figure, places), locale=current_hotel().locale, decimal_quantization=False)


def percent(share: Figure, places: int = 0) -> str:
    """A share of 1 is 100 %."""
    if share is None:
        return _("unknown")
    rounded = _rounded(share, places + 2)
    return numbers.format_percent(rounded, locale=current_hotel().locale, decimal_quantization=False)


def chance(share: float) -> str:
    """A small risk is never rounded to none."""
    return f"< {percent(LEAST_CHANCE_SHOWN, 1)}" if 0 < share < LEAST_CHANCE_SHOWN else percent(share, 1)


def day(date: datetime.date, style: str = "medium") -> str:
    """The style is short, medium, long, full, or a CLDR skeleton such as MMMEd (Mon, 1 Mar)."""
    locale = current_hotel().locale
    if style in ("short", "medium", "long", "full"):
        return dates.format_date(date, style, locale=locale)
    return dates.format_skeleton(style, datetime.datetime.combine(date, datetime.time()), locale=locale)


def moment(when: datetime.datetime) -> str:
    hotel = current_hotel()
    local = when.astimezone(dates.get_timezone(hotel.time_zone))
    return f"{day(local.date())}, {dates.format_time(local, 'short', locale=hotel.locale)}"
