"""Released functions that the one importer has superseded, as adapters over it."""

import datetime
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from foods.importing.importer import check_import
from foods.importing.options import Options
from menuplanning.accounts.audit import record
from optimisation.kitchen.covers import set_covers
from optimisation.publishing.models import Board

DATE_HEADINGS = ("date", "stay date", "business date", "ημερομηνία", "datum", "fecha", "data", "day", "ημέρα")
BOARD_HEADINGS = ("board", "board basis", "meal plan", "arrangement", "όρος", "διατροφή")
GUESTS_HEADINGS = ("guests", "covers", "pax", "persons", "άτομα", "επισκέπτες")
FAULTS_SHOWN = 20


@dataclass(frozen=True)
class Forecast:
    guests: dict[tuple[datetime.date, Board], int]
    notes: list[str]

    @property
    def dates(self) -> list[datetime.date]:
        return sorted({date for date, _board in self.guests})


def read_forecast(content: bytes, *, date_order: str = "") -> Forecast:
    checked = check_import("covers", content, Options(date_order=date_order))
    checked.require_acceptable(skip_refused=False)
    return Forecast(checked.resource.guests, checked.preview.remarks())


def import_forecast(content: bytes, *, by: User | None, date_order: str = "") -> Forecast:
    forecast = read_forecast(content, date_order=date_order)
    with transaction.atomic():
        set_covers(forecast.guests)
        summary = _("Covers from %(first)s to %(last)s.") % {"first": forecast.dates[0], "last": forecast.dates[-1]}
        record(action="covers.imported", summary=summary, by=by)
    return forecast
