"""The day, the week and the menu that a page's address asks for."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from django.core.exceptions import BadRequest

from menuplanning.hotels.access import HotelRequest
from menuplanning.hotels.dates import ONE_DAY, YEARS
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.schedule import days_between, main_targets


def asked_date(request: HotelRequest, default: datetime.date | None = None) -> datetime.date:
    if not (text := request.GET.get("date")):
        return default or request.hotel.today()
    try:
        date = datetime.date.fromisoformat(text)
    except ValueError:
        raise BadRequest("Not a date.") from None
    if date.year not in YEARS:
        raise BadRequest("Not a date in this century.")
    return date


@dataclass(frozen=True)
class Selection:
    """Some dates, and one of the menus in force on them."""

    first: datetime.date
    last: datetime.date
    menus: dict[int, str]  # the targets' names, by their keys
    targets: int | None

    def days(self) -> Sequence[ServiceDay]:
        return list(days_between(self.first, self.last, self.targets)) if self.targets else []

    def _query(self, date: datetime.date) -> str:
        return urlencode({"date": date} | ({"menu": self.targets} if len(self.menus) > 1 else {}))

    @property
    def query(self) -> str:
        return self._query(self.first)

    @property
    def before(self) -> str:
        return self._query(self.first - ONE_DAY)

    @property
    def after(self) -> str:
        return self._query(self.last + ONE_DAY)


def select(request: HotelRequest, first: datetime.date, last: datetime.date, menus: dict[int, str]) -> Selection:
    asked = next((key for key in menus if str(key) == request.GET.get("menu")), None)
    return Selection(first, last, menus, asked or main_targets(menus))


def asked_span(request: HotelRequest, first: datetime.date, last: datetime.date) -> Selection:
    menus = ServiceDay.objects.filter(date__range=(first, last)).order_by("targets_id").distinct()
    return select(request, first, last, dict(menus.values_list("targets", "targets__name")))


def asked_day(request: HotelRequest) -> Selection:
    date = asked_date(request)
    return asked_span(request, date, date)


def asked_week(request: HotelRequest, weeks: int = 1) -> Selection:
    """A menu's weeks begin on the weekday that it does. Where there is no menu, they begin on Monday."""
    day = asked_day(request)
    into_week = next(((each.day - 1) % 7 for each in day.days()), day.first.weekday())
    first = day.first - into_week * ONE_DAY
    return asked_span(request, first, first + (7 * weeks - 1) * ONE_DAY)
