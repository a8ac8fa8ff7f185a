"""The slower questions about a draft. The calendar asks them after it has appeared."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from foods.models import Dish
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import whole_number
from menuplanning.hotels.roles import Role
from optimisation.engine.uncertainty.risk import risk_report
from optimisation.menus.advice.comparing import Comparison
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.freshness import drift_of
from optimisation.menus.models import Menu
from optimisation.menus.names import Names
from optimisation.menus.published import changes_since_publishing
from optimisation.menus.totals import Totals
from optimisation.menus.views.lookups import menu_or_404, week_asked

LEFT_OUT_SHOWN = 100
MENUS_OFFERED = 100


@hotel_page(Role.CHEF)
@require_GET
def drift(request: HotelRequest, pk: int) -> HttpResponse:
    return render(request, "menus/drift.html", {"drift": drift_of(menu_or_404(pk))})


@hotel_page(Role.CHEF)
@require_GET
def risk(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    problem = menu.frozen.problem
    report = risk_report(problem, menu.plan) if Totals(menu, range(1, menu.days + 1)).known else None
    return render(request, "menus/risk.html", {"report": report, "risk": problem.risk, "problem": problem})


@hotel_page(Role.CHEF)
@require_GET
def left_out(request: HotelRequest, pk: int) -> HttpResponse:
    every = menu_or_404(pk).frozen.left_out
    shown = every[:LEFT_OUT_SHOWN]
    ids = dict(Dish.objects.filter(code__in=[each["code"] for each in shown]).values_list("code", "pk"))
    dishes = [each | {"pk": ids.get(each["code"])} for each in shown]
    return render(request, "menus/left_out.html", {"dishes": dishes, "more": len(every) - len(shown)})


@hotel_page(Role.CHEF)
@require_GET
def savings(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    found = best_swaps(menu)
    context = {
        "menu": menu,
        "names": Names(menu),
        "savings": found,
        "a_day": found.total / (menu.days_served or menu.days),
    }
    return render(request, "menus/panel/savings.html", context)


@hotel_page(Role.CHEF)
@require_GET
def unpublished(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    return render(request, "menus/panel/unpublished.html", {"menu": menu, **changes_since_publishing(menu)})


@hotel_page(Role.CHEF)
@require_GET
def compare(request: HotelRequest) -> HttpResponse:
    chosen = [menu_or_404(whole_number(pk) or 0) for pk in request.GET.getlist("menu")[:2]]
    offered = list(Menu.objects.filter(listed=True).only("name", "hotel")[:MENUS_OFFERED])
    offered += [menu for menu in chosen if menu not in offered]
    chosen += [menu_or_404(menu.pk) for menu in [each for each in offered if each not in chosen][: 2 - len(chosen)]]
    if len(chosen) < 2:
        return render(request, "menus/compare.html")
    comparison = Comparison(*chosen)
    week = min(max(week_asked(request.GET), 1), comparison.weeks[-1])
    context = {"offered": offered, "comparison": comparison, "week": week, "days": comparison.days(week)}
    return render(request, "menus/compare.html", context)
