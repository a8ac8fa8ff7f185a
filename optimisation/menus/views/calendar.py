"""The calendar, and the one address that all its changes are sent to."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_GET, require_POST

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.formats import money
from menuplanning.hotels.roles import Role
from optimisation.menus import drafts, freshness
from optimisation.menus.advice import equivalents
from optimisation.menus.budgets import budget_days
from optimisation.menus.edits import choices, dishes, locks, steps
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.published import changes_since_publishing
from optimisation.menus.totals import Totals
from optimisation.menus.views.forms import EditForm
from optimisation.menus.views.lookups import menu_or_404, week_asked
from optimisation.menus.views.week_view import WeekView


@hotel_page(Role.CHEF)
@require_GET
def calendar(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    template = "menus/bench.html" if request.htmx else "menus/calendar.html"
    return render(request, template, _bench(WeekView(menu, week_asked(request.GET))))


@hotel_page(Role.CHEF)
@require_POST
def edit(request: HotelRequest, pk: int) -> HttpResponse:
    menu, form = menu_or_404(pk), EditForm(request.POST)
    content = menu.content
    try:
        outcome, refused = _apply(menu, form, request.user), False
        if menu.content != content:
            outcome += "\n" + _standing(menu, form.cleaned_data["to_day"] or form.serving.day)
    except ValidationError as error:
        menu = menu_or_404(pk)
        outcome, refused = " ".join(error.messages), True
    week = WeekView(menu, week_asked(request.POST))
    if not request.htmx:
        (messages.error if refused else messages.success)(request, outcome)
        return redirect(f"{menu.get_absolute_url()}?week={week.number}")
    return render(request, "menus/bench.html", _bench(week) | {"outcome": outcome, "refused": refused})


def _bench(week: WeekView) -> dict[str, Any]:
    return {"menu": week.menu, "week": week, **changes_since_publishing(week.menu)}


def _apply(menu: Menu, form: EditForm, by: User) -> str:
    """Do what the form asks, and say what was done."""
    form.require_valid()
    data, serving = form.cleaned_data, form.serving
    action, other = data["action"], data["other"]
    if action == "keep":
        drafts.keep_menu(menu)
        return _("This menu is now in the list of menus.")
    if action in ("equate", "unequate"):
        equivalents.set_equivalent(serving.dish, other, equivalent=action == "equate")
        return _("The catalogue's equivalents are saved.")
    if (step := _steps(menu, serving, data).get(action)) is None:
        raise ValidationError(_("A menu cannot be changed in that way."))
    step(revision=data["revision"], by=by)
    return menu.last_change


def _standing(menu: Menu, day: int) -> str:
    """The figures that a change has moved, which may be scrolled out of sight."""
    count = len(menu.faults)
    broken = ngettext("The menu breaks %(count)d rule.", "The menu breaks %(count)d rules.", count) % {"count": count}
    verdict = broken if count else _("The menu keeps every rule.")
    if not 1 <= day <= menu.days:
        return verdict
    problem, said = menu.frozen.problem, [_("The day costs %(cost)s.") % {"cost": money(Totals(menu, [day]).cost.cost)}]
    if problem.goals.per != "day":
        span = Totals(menu, budget_days(problem, day))
        spent = (
            _("The week costs %(cost)s of %(goal)s.")
            if problem.goals.per == "week"
            else _("The menu costs %(cost)s of %(goal)s.")
        )
        said.append(spent % {"cost": money(span.cost.cost), "goal": money(span.cost.goal)})
        if span.main_meals.over and not span.cost.over:
            said.append(_("Its main meals are %(amount)s over budget.") % {"amount": money(span.main_meals.over)})
    return " ".join([*said, verdict])


def _steps(menu: Menu, serving: PlacedDish, data: dict[str, Any]) -> dict[str, Callable[..., None]]:
    other, to = data["other"], (data["to_day"] or 0, data["to_meal"])
    take_up = None if data["take_up"] is None else float(data["take_up"] / 100)
    return {
        "add": partial(dishes.add_dish, menu, serving._replace(dish=other)),
        "remove": partial(dishes.remove_dish, menu, serving),
        "swap": partial(dishes.swap_dish, menu, serving, other),
        "move": partial(dishes.move_dish, menu, serving, *to),
        "trade": partial(dishes.trade_dishes, menu, serving, PlacedDish(*to, other)),
        "lock": partial(locks.lock_dish, menu, serving),
        "unlock": partial(locks.lock_dish, menu, serving, locked=False),
        "lock_meals": partial(locks.lock_meals, menu, serving.day, serving.meal),
        "unlock_meals": partial(locks.lock_meals, menu, serving.day, serving.meal, locked=False),
        "ban": partial(locks.ban_dish, menu, serving),
        "ban_everywhere": partial(locks.ban_dish, menu, serving, everywhere=True),
        "lift_bans": partial(locks.lift_bans, menu, serving.dish),
        "offer": partial(choices.offer_choice, menu, serving, other, take_up=take_up),
        "withdraw": partial(choices.withdraw_choice, menu, serving, other),
        "undo": partial(steps.undo, menu),
        "redo": partial(steps.redo, menu),
        "rename": partial(drafts.rename_menu, menu, data["name"]),
        "refresh": partial(freshness.bring_up_to_date, menu, start_date=data["start_date"]),
    }
