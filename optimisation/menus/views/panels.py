"""What opens beside the calendar: a served dish, a meal to add to, and the menu's own details."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET

from foods.diets import Diet
from foods.models import Course, Dish
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.roles import Role
from optimisation.engine.kinds import FaultKind
from optimisation.menus.advice.alternatives import alternatives
from optimisation.menus.advice.equivalents import stand_ins
from optimisation.menus.costs import cooked_cost, price_of
from optimisation.menus.differences import served_at
from optimisation.menus.edits.choices import takes_choices
from optimisation.menus.edits.dishes import choices_beside
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models.menu import week_of
from optimisation.menus.portions import portions_at
from optimisation.menus.stations import is_standing_item, station_at
from optimisation.menus.views.forms import PlaceForm
from optimisation.menus.views.lookups import menu_or_404
from optimisation.menus.views.week_view import WeekView


def _place(request: HotelRequest, pk: int) -> tuple[WeekView, PlaceForm, dict[str, Any]]:
    menu, form = menu_or_404(pk), PlaceForm(request.GET)
    if not form.is_valid():
        raise Http404
    # With no place named, the menu's first meal is meant.
    form.cleaned_data["day"] = form.cleaned_data["day"] or 1
    form.cleaned_data["meal"] = form.cleaned_data["meal"] or menu.frozen.problem.meals[0].id
    serving = form.serving
    if serving.day > menu.days:
        raise Http404
    week = WeekView(menu, week_of(serving.day))
    context = {
        "menu": menu,
        "names": week.names,
        "serving": serving,
        "place": week.names.place(serving.day, serving.meal),
        "search": form.cleaned_data["search"],
        "diet": form.cleaned_data["diet"],
        "diets": Diet.choices,
        "aims_at_appeal": week.aims_at_appeal,
        "meal_locked": (serving.day, serving.meal) in week.holds.meals,
    }
    return week, form, context


@hotel_page(Role.CHEF)
@require_GET
def dish(request: HotelRequest, pk: int) -> HttpResponse:
    week, form, context = _place(request, pk)
    menu, problem, serving, search = week.menu, week.problem, form.serving, form.cleaned_data["search"]
    if serving.dish not in served_at(menu.plan, serving.day, serving.meal):
        return render(request, "menus/panel/gone.html", context)
    served = problem.dish(serving.dish) if serving.dish in problem.dish_index else None
    row = Dish.objects.filter(code=serving.dish).select_related("course").first()
    has_choices = takes_choices(problem, serving) or bool(choices_beside(menu.plan, serving))
    tabs = ("choices", "move") if has_choices else ("move",)
    tab, diet = form.cleaned_data["tab"] if form.cleaned_data["tab"] in tabs else "swap", form.cleaned_data["diet"]
    context |= {
        **_at_its_station(week, serving),
        "has_choices": has_choices,
        "tab": tab,
        "name": week.names.dish(serving.dish),
        "row": row,
        "served": served,
        "price": price_of(problem, serving.dish),
        "locked": week.holds.locks(serving),
        "faults": week.faults_about(serving),
    }
    if tab == "choices":
        context["stand_ins"] = stand_ins(menu, serving, search, diet)
    elif tab == "move":
        context["days"] = [(day, week.names.day(day)) for day in range(1, menu.days + 1)]
        context["meals"] = problem.meals
    elif not context["locked"]:
        course = "" if search else served.course if served else row.course.code if row else ""
        context["alternatives"] = alternatives(menu, *serving, course=course, search=search, diet=diet)
    return render(request, "menus/panel/dish.html", context)


def _at_its_station(week: WeekView, serving: PlacedDish) -> dict[str, Any]:
    problem, (day, meal, dish) = week.problem, serving
    if (station := station_at(problem, *serving)) is None:
        return {}
    servings = dict(portions_at(problem, day, meal, served_at(week.plan, day, meal)))[dish]
    return {
        "station": station,
        "standing": is_standing_item(problem, dish),
        "servings": servings,
        "cost_a_guest": cooked_cost(problem, [(dish, servings)]),
    }


@hotel_page(Role.CHEF)
@require_GET
def add(request: HotelRequest, pk: int) -> HttpResponse:
    week, form, context = _place(request, pk)
    day, meal, _dish = form.serving
    faults = [fault for fault in week.week_faults if (fault.day, fault.meal) == (day, meal)]
    miscounted = (each for each in faults if each.rule is FaultKind.COURSE)
    lacking = (each.subject for each in miscounted if (each.value or 0) < (each.limit or 0))
    course = form.cleaned_data["course"] if "course" in request.GET else next(lacking, None) or ""
    search, diet = form.cleaned_data["search"], form.cleaned_data["diet"]
    context |= {
        "faults": faults,
        "course": course,
        "courses": Course.objects.filter(code__in={each.course for each in week.problem.dishes if meal in each.meals}),
        "alternatives": alternatives(week.menu, day, meal, course="" if search else course, search=search, diet=diet),
    }
    return render(request, "menus/panel/add.html", context)


@hotel_page(Role.CHEF)
@require_GET
def details(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    changes = menu.changes.filter(undone=False).select_related("by").defer("state").reverse()
    return render(request, "menus/panel/details.html", {"menu": menu, "changes": changes})
