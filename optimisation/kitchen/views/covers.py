"""Expected guests: typed into a grid, or imported from a forecast."""

import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from foods.importing.importer import ImportRefused
from foods.importing.options import Options
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from foods.importing.tables.size_limits import check_file_size
from foods.importing.uploads import import_or_ask
from foods.models import Meal
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.amounts import AmountInput, CountField
from menuplanning.hotels.dates import ONE_DAY
from menuplanning.hotels.roles import Role
from optimisation.kitchen.covers import covers_per_meal, guests_per_board, set_covers
from optimisation.kitchen.models import Covers
from optimisation.publishing.models import Board
from optimisation.publishing.models.boards import MOST_GUESTS
from optimisation.publishing.phrasing import span, staff_day
from optimisation.publishing.schedule import dates_from
from optimisation.publishing.views.files import send
from optimisation.publishing.views.query import asked_date

DAYS_SHOWN = 14


class CoversForm(forms.Form):
    """Each cell carries what it showed, so that saving leaves alone those that somebody else has changed since."""

    def __init__(self, data: Any, dates: list[datetime.date], boards: list[Board]) -> None:
        super().__init__(data)
        stored = {(each.date, each.board_id): each.guests for each in Covers.objects.filter(date__in=dates)}
        self.cells = {f"{date}-{board.pk}": (date, board) for date in dates for board in boards}
        for name, (date, board) in self.cells.items():
            usual = "" if board.usual_guests is None else board.usual_guests
            self.fields[name] = CountField(
                required=False,
                min_value=0,
                max_value=MOST_GUESTS,
                initial=stored.get((date, board.pk)),
                show_hidden_initial=True,
                widget=AmountInput({"aria-label": f"{board}, {staff_day(date)}", "placeholder": usual}),
            )

    def save(self) -> None:
        set_covers({self.cells[name]: self.cleaned_data[name] for name in self.changed_data})


class ForecastForm(forms.Form):
    file = forms.FileField(label=_("Forecast sheet"))
    date_order = forms.ChoiceField(
        label=_("A date such as 01/02/2027"),
        required=False,
        choices=[
            ("", _("Tell from the other dates")),
            (DAY_FIRST, _("has the day first")),
            (MONTH_FIRST, _("has the month first")),
        ],
    )

    def clean_file(self) -> bytes:
        upload = self.cleaned_data["file"]
        try:
            check_file_size(upload.size)
        except ValueError as error:
            raise ValidationError(str(error)) from None
        return bytes(upload.read())


@require_http_methods(["GET", "HEAD", "POST"])
@hotel_page(Role.CHEF)
def covers(request: HotelRequest) -> HttpResponse:
    first, boards = asked_date(request), list(Board.objects.all())
    dates = dates_from(first, first + (DAYS_SHOWN - 1) * ONE_DAY)
    guests = guests_per_board(first, dates[-1])
    if "format" in request.GET:
        table = [[date, *(guests[date].get(board) for board in boards)] for date in dates]
        return send(request, f"covers-{first}", None, [["Date", *(board.code for board in boards)], *table])

    importing = "import" in request.POST
    form = CoversForm(request.POST if request.method == "POST" and not importing else None, dates, boards)
    upload = ForecastForm(request.POST, request.FILES) if importing else ForecastForm()
    if form.is_valid():
        form.save()
        messages.success(request, _("The covers are saved."))
        return redirect(f"{request.path}?date={first}")
    if upload.is_valid() and (imported := _import(request, upload)):
        return redirect(f"{request.path}?date={imported}")

    meals, rows = list(Meal.objects.all()), []
    for date in dates:
        per_meal = covers_per_meal(guests[date].items())
        totals = [per_meal[meal.code] if guests[date] else None for meal in meals]
        rows.append((date, [form[f"{date}-{board.pk}"] for board in boards], totals))
    context = {"form": form, "upload": upload, "boards": boards, "meals": meals, "rows": rows}
    context |= {"first": first, "last": dates[-1], "before": first - DAYS_SHOWN * ONE_DAY, "after": dates[-1] + ONE_DAY}
    return render(request, "kitchen/covers.html", context)


def _import(request: HotelRequest, upload: ForecastForm) -> datetime.date | None:
    """The first date imported, or None with the reasons on the form."""
    options, name = Options(date_order=upload.cleaned_data["date_order"]), str(request.FILES["file"])
    try:
        checked = import_or_ask("covers", name, upload.cleaned_data["file"], options, by=request.user)
    except ImportRefused as error:
        upload.add_error(None, error)
        return None
    dates = sorted(date for date, _board in checked.resource.guests)
    done = _("Imported the covers for %(dates)s.") % {"dates": span(dates[0], dates[-1])}
    messages.success(request, " ".join([done, *checked.preview.remarks()]))
    return dates[0]
