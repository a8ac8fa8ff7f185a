"""What a draft has that its published menu has not, meal by meal."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from optimisation.menus.models import Menu
from optimisation.menus.models.menu import week_of
from optimisation.menus.names import Names
from optimisation.publishing.models import Version

# By day and meal: each dish with "", and again with each choice beside it.
Offers = dict[tuple[int, str], set[tuple[str, str]]]


@dataclass(frozen=True)
class UnpublishedMeal:
    place: str
    week: int
    gone: list[str]
    new: list[str]


def last_published(menu: Menu) -> Version | None:
    return menu.published_versions.filter(publication__withdrawn_at=None).select_related("publication").first()


def since_publishing(menu: Menu) -> dict[str, Any]:
    """What the calendar and its panel show of the published menu."""
    version = last_published(menu)
    return {"version": version, "unpublished": unpublished_meals(menu, version) if version else []}


def unpublished_meals(menu: Menu, version: Version) -> list[UnpublishedMeal]:
    """Days are matched by their number. Dishes and choices count; prices, recipes and locks do not."""
    names, then, now = Names(menu), _published(version), _drafted(menu)

    def named(offers: set[tuple[str, str]]) -> list[str]:
        beside = _("%(choice)s, as a choice beside %(dish)s")
        return sorted(
            beside % {"choice": names.dish(choice), "dish": names.dish(dish)} if choice else names.dish(dish)
            for dish, choice in offers
        )

    order = names.problem.meal_index
    places = sorted(then.keys() | now.keys(), key=lambda place: (place[0], order.get(place[1], len(order)), place[1]))
    return [
        UnpublishedMeal(names.place(*at), week_of(at[0]), named(then[at] - now[at]), named(now[at] - then[at]))
        for at in places
        if then[at] != now[at]
    ]


def _published(version: Version) -> Offers:
    offers: Offers = defaultdict(set)
    for number, day in enumerate(version.snapshot.days, 1):
        for meal in day:
            offers[number, meal.meal.code] = {(each.dish, by) for each in meal.servings for by in ("", *each.choices)}
    return offers


def _drafted(menu: Menu) -> Offers:
    offers: Offers = defaultdict(set)
    for day, meal, dish in menu.plan.servings():
        offers[day, meal].add((dish, ""))
    for each in menu.plan.choices:
        offers[each.day, each.meal].add((each.dish, each.choice))
    return offers
