"""Published menus as rows for a spreadsheet. Numbers and dates keep their type."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from foods.allergens import CONTAINS, MAY_CONTAIN, UNKNOWN, WARNINGS
from foods.models import Allergen
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.phrasing import status_words
from optimisation.publishing.served_days import ServedDay, ServedDish, names_of

Rows = Iterator[Sequence[object]]


def rounded(figure: Decimal | None, places: int) -> Decimal | None:
    return None if figure is None else round(figure, places).normalize() + 0


def in_currency(heading: str) -> str:
    return f"{heading} ({current_hotel().currency})"


def menu_rows(
    days: Sequence[ServedDay], *, prices: Mapping[Any, Mapping[str, Decimal | None]] | None, allergens: bool = True
) -> Rows:
    """A row per dish and choice. `prices` is by date or by version; without it there is no column of costs."""
    headings = [_("Date"), _("Meal"), _("Course"), _("Code"), _("Dish"), _("Instead of"), _("Serving (g)")]
    headings += [_("Energy (kcal)"), _("Protein (g)"), _("Carbohydrate (g)"), _("Fat (g)")]
    headings += [_("Contains"), _("May contain"), _("Not known"), _("Diet")] if allergens else []
    stations = any(day.has_stations or any(meal.occasion for meal in day.meals) for day in days)
    headings += [_("Occasion"), _("Servings eaten by the average guest")] if stations else []
    yield headings if prices is None else [*headings, in_currency(_("Cost of a serving"))]
    for day in days:
        costs = prices and (prices.get(day.date) or prices[day.version.pk])
        for meal in day.meals:
            for served in meal.dishes:
                for dish in (served, *served.choices):
                    card = dish.card
                    row = [day.date, str(meal.label), str(card.course), card.label.code, str(dish)]
                    row += [None if dish is served else str(served), card.grams, dish.energy]
                    row += [grams for _name, grams in dish.main_nutrients]
                    if allergens:
                        row += [*map(dish.named, (CONTAINS, MAY_CONTAIN, UNKNOWN)), ", ".join(dish.diets)]
                    if stations:
                        row += [str(meal.occasion or ""), rounded(dish.eaten, 3) if dish is served else None]
                    yield [*row, rounded(costs[card.label.code], 4)] if costs else row


def allergen_rows(dishes: Sequence[ServedDish], listed: Sequence[Allergen]) -> Rows:
    words = status_words()

    def cell(dish: ServedDish, allergen: Allergen) -> str:
        named = {status: names_of(kinds) for status in WARNINGS if (kinds := dish.kinds(allergen, status))}
        own = dish.declared.status(allergen.code)
        parts = ({own: ""} | named).items()
        return ". ".join(f"{words[status]}: {names}" if names else words[status] for status, names in parts)

    yield [_("Dish"), *(allergen.local_name for allergen in listed)]
    for dish in dishes:
        yield [str(dish), *(cell(dish, allergen) for allergen in listed)]
