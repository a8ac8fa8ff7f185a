"""The library's search page, and the page that matches a hotel's ingredients to it."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_GET, require_http_methods
from django.views.decorators.vary import vary_on_headers

from foods.library import FOODS_SHOWN, find_food, search_built_in, search_library
from foods.library.accepting import accept_matches
from foods.library.built_in import SOURCES, key_of
from foods.library.matching import GUESSES, Matcher, library_matcher
from foods.models import Ingredient, LibraryFood, Nutrient
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import whole_number
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse

INGREDIENTS_ON_A_PAGE = 200
GUESSES_FOR_OTHER_WORDS = 8


@hotel_page(Role.CHEF)
@require_GET
@vary_on_headers("HX-Request")
def library(request: HotelRequest) -> HttpResponse:
    """An installation's own tables go first. The built-in foods are shown when asked for, or when those have none."""
    query, source = request.GET.get("q", ""), request.GET.get("source", "")
    foods = list(search_library(query, source)[: FOODS_SHOWN + 1])
    built_in = search_built_in(query, source)
    has_others, foods = bool(foods and built_in), foods or built_in
    made = Ingredient.objects.filter(source_code__in=[food.code for food in foods[:FOODS_SHOWN]])
    ingredients = {(ingredient.source, ingredient.source_code): ingredient for ingredient in made}
    context = {
        "query": query,
        "found": [(food, key_of(food), ingredients.get((food.source, food.code))) for food in foods[:FOODS_SHOWN]],
        "more": len(foods) > FOODS_SHOWN,
        "also_in": sorted({food.source for food in built_in}) if has_others else [],
    }
    if request.htmx and not request.htmx.history_restore_request:
        return render(request, "foods/library_results.html", context)
    imported = LibraryFood.objects.order_by("source").values_list("source", flat=True).distinct()
    sources = dict.fromkeys([*imported, *SOURCES.values()])
    return render(request, "foods/library.html", context | {"sources": sources, "source": source})


@hotel_page(Role.CHEF)
@require_http_methods(["GET", "POST"])
def match(request: HotelRequest) -> HttpResponse:
    if request.method == "POST":
        _accept(request)
        return redirect(hotel_reverse("foods:health") if "then_health" in request.GET else request.get_full_path())
    nutrients, shows_all = list(Nutrient.objects.exclude(code=Nutrient.CARBON)), "all" in request.GET
    every = list(Ingredient.objects.filter(archived=False))
    lacking = {each: [nutrient for nutrient in nutrients if nutrient.code not in each.nutrients] for each in every}
    listed = sorted((each for each in every if shows_all or lacking[each]), key=lambda each: -len(lacking[each]))
    page, matcher = Paginator(listed, INGREDIENTS_ON_A_PAGE).get_page(request.GET.get("page")), library_matcher()
    rows = []
    for ingredient in page:
        is_blank = len(lacking[ingredient]) == len(nutrients)
        row = _row(ingredient, matcher, may_tick=is_blank)
        rows.append(row | {"is_blank": is_blank, "lacking": lacking[ingredient]})
    context = {"page": page, "rows": rows, "shows_all": shows_all, "has_ingredients": bool(every)}
    return render(
        request, "foods/library_match.html", context | {"has_figures": not all(row["is_blank"] for row in rows)}
    )


@hotel_page(Role.CHEF)
@require_GET
def guesses(request: HotelRequest, pk: int) -> HttpResponse:
    row = _row(get_object_or_404(Ingredient, pk=pk), library_matcher(), words=request.GET.get(f"words-{pk}", ""))
    return render(request, "foods/library_guesses.html", {"row": row})


def _row(ingredient: Ingredient, matcher: Matcher, *, words: str = "", may_tick: bool = False) -> dict[str, Any]:
    names = [words] if words.strip() else [ingredient.name, *ingredient.names.values()]
    found = matcher.guesses(*names, count=GUESSES_FOR_OTHER_WORDS if words.strip() else GUESSES)
    return {
        "ingredient": ingredient,
        "foods": [(key_of(guess.food), guess.food) for guess in found],
        "ticked": may_tick and bool(found) and found[0].is_close,
    }


def _accept(request: HotelRequest) -> None:
    chosen = {whole_number(name[5:]): request.POST[name] for name in request.POST if name.startswith("food-")}
    foods = {pk: find_food(str(key)) for pk, key in chosen.items() if pk and key}
    if None in foods.values():
        messages.error(request, _("A chosen food has left the library since the page was opened. Choose another."))
    matches = {pk: food for pk, food in foods.items() if food}
    accepted = accept_matches(matches, replace="replace" in request.POST, by=request.user)
    for refusal in accepted.refusals:
        messages.error(request, refusal)
    if count := len(accepted.changed):
        message = ngettext("%(count)d ingredient got nutrients.", "%(count)d ingredients got nutrients.", count)
        messages.success(request, message % {"count": count})
    elif not accepted.refusals:
        messages.info(request, _("Nothing changed: no food was chosen that has a figure to add."))
