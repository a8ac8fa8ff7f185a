"""The business view of a menu. Chefs see its costs; revenue and margin are for managers."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from menuplanning.hotels.access import HotelRequest, has_role, hotel_page
from menuplanning.hotels.amounts import AmountField, CountField
from menuplanning.hotels.pages import show_refusal, whole_number
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import current_hotel, hotel_reverse
from optimisation.menus.models import Menu
from optimisation.planning.business.accounts import Accounts
from optimisation.planning.business.assumptions import range_of, set_terms
from optimisation.planning.business.breakdown import Breakdown
from optimisation.planning.business.rule_costs import latest_estimate, rule_costs, start_estimate, start_trial
from optimisation.planning.models import FixedCosts, Revenue, Run
from optimisation.planning.models.money import MoneyRange
from optimisation.planning.queue.liveness import live_workers
from optimisation.publishing.models import Board
from optimisation.publishing.models.boards import MOST_GUESTS
from optimisation.publishing.schedule import in_force

MENUS_OFFERED = 50
FIXED = "fixed"


class TermsForm(forms.Form):
    def __init__(self, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.boards = list(Board.objects.all())
        revenues = {revenue.board_id: revenue for revenue in Revenue.objects.all()}
        for board in self.boards:
            label = _("%(board)s: usual guests a day") % {"board": board}
            self.fields[f"guests-{board.pk}"] = CountField(
                label=label, initial=board.usual_guests, required=False, min_value=0, max_value=MOST_GUESTS
            )
            self._add_range(board.pk, _("%(board)s: revenue per guest") % {"board": board}, revenues.get(board.pk))
        self._add_range(FIXED, _("Fixed costs a day"), FixedCosts.objects.first())

    def _add_range(self, key: int | str, label: str, saved: MoneyRange | None) -> None:
        money: dict[str, Any] = {"required": False, "min_value": 0, "max_digits": 14, "decimal_places": 2}
        high = saved.high if saved and saved.amount.is_range else None
        self.fields[f"low-{key}"] = AmountField(label=label, initial=saved and saved.low, **money)
        self.fields[f"high-{key}"] = AmountField(label=_("%(what)s, up to") % {"what": label}, initial=high, **money)

    @property
    def board_rows(self) -> list[tuple[Board, list[forms.BoundField]]]:
        return [(board, [self[f"{name}-{board.pk}"] for name in ("guests", "low", "high")]) for board in self.boards]

    @property
    def fixed_fields(self) -> list[forms.BoundField]:
        return [self[f"low-{FIXED}"], self[f"high-{FIXED}"]]

    def _ends(self, key: int | str) -> tuple[Any, Any]:
        return self.cleaned_data.get(f"low-{key}"), self.cleaned_data.get(f"high-{key}")

    def clean(self) -> None:
        for key in (FIXED, *(str(board.pk) for board in self.boards)):
            try:
                range_of(*self._ends(key))
            except ValidationError as error:
                if not self.has_error(f"low-{key}"):
                    self.add_error(f"high-{key}", error)

    def save(self) -> None:
        # A board that was added after the form was opened is not in it, and stays as it is.
        boards = [board for board in self.boards if f"guests-{board.pk}" in self.data]
        set_terms(
            usual_guests={board: self.cleaned_data[f"guests-{board.pk}"] for board in boards},
            revenues={board: self._ends(board.pk) for board in boards},
            fixed_costs=self._ends(FIXED),
        )


def _chosen_menu(request: HotelRequest) -> Menu | None:
    """The one asked for, or else the draft of today's menu, or else the newest."""
    if "menu" in request.GET:
        if (pk := whole_number(request.GET["menu"])) is None:
            raise Http404
        return get_object_or_404(Menu, pk=pk)
    served = [day.version.draft_id for day in in_force(current_hotel().today())]
    return Menu.objects.filter(pk__in=served).last() or Menu.objects.filter(listed=True).first()


def business_url(menu: Menu | None) -> str:
    return hotel_reverse("planning:business") + (f"?menu={menu.pk}" if menu else "")


def _rules_of(menu: Menu) -> dict[str, Any]:
    estimate = latest_estimate(menu)
    costs = rule_costs(estimate) if estimate else []
    under_way = bool(estimate and estimate.is_open) + sum(cost.is_being_tried for cost in costs)
    no_worker = not live_workers()
    return {
        "menu": menu,
        "estimate": estimate,
        "rule_costs": costs,
        "under_way": under_way,
        "no_worker": no_worker,
        "state": f"{under_way}-{no_worker:d}",
    }


def _page(request: HotelRequest, form: TermsForm | None) -> HttpResponse:
    menu = _chosen_menu(request)
    context: dict[str, Any] = {"form": form}
    if menu:
        offered = list(Menu.objects.filter(listed=True).only("name", "hotel")[:MENUS_OFFERED])
        accounts = Accounts(menu)
        context |= {"menus": offered if menu in offered else [menu, *offered], "accounts": accounts}
        context |= {"breakdown": Breakdown(accounts), **_rules_of(menu)}
    return render(request, "planning/business.html", context)


@hotel_page(Role.CHEF)
@require_GET
def show(request: HotelRequest) -> HttpResponse:
    return _page(request, TermsForm() if has_role(request, Role.MANAGER) else None)


@hotel_page(Role.MANAGER)
@require_POST
def terms(request: HotelRequest) -> HttpResponse:
    menu, form = _chosen_menu(request), TermsForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Nothing was saved. See the marked figures under “Guests, revenue and fixed costs”."))
        return _page(request, form)
    form.save()
    messages.success(request, _("Saved."))
    return redirect(business_url(menu))


@hotel_page(Role.CHEF)
@require_GET
def rules(request: HotelRequest, pk: int) -> HttpResponse:
    context = _rules_of(get_object_or_404(Menu, pk=pk))
    if request.GET.get("seen") == context["state"]:
        return HttpResponse(status=204)
    return render(request, "planning/business_rules.html", context)


@hotel_page(Role.CHEF)
@require_POST
def estimate(request: HotelRequest, pk: int) -> HttpResponse:
    menu = get_object_or_404(Menu, pk=pk)
    try:
        start_estimate(menu, by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
    return redirect(f"{business_url(menu)}#rules")


@hotel_page(Role.CHEF)
@require_POST
def try_easing(request: HotelRequest, pk: int) -> HttpResponse:
    estimate = get_object_or_404(Run, pk=pk, kind=Run.Kind.ESTIMATE)
    try:
        start_trial(estimate, whole_number(request.POST.get("position")), by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
    return redirect(f"{business_url(estimate.source)}#rules")
