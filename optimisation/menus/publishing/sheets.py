"""Menus, production sheets and purchasing lists as rows for a spreadsheet. Numbers and dates keep their type."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.models import Allergen
from menuplanning.hotels.tenancy import current_hotel
from optimisation.menus.publishing.production import Production, ScaledRecipe
from optimisation.menus.publishing.purchasing import PurchasingList
from optimisation.menus.publishing.reading import ServedDay, ServedDish, names_of
from optimisation.menus.publishing.wording import gaps_in, status_words

Rows = Iterator[Sequence[object]]


def _rounded(figure: Decimal | None, places: int) -> Decimal | None:
    return None if figure is None else round(figure, places).normalize() + 0


def _in_currency(heading: str) -> str:
    return f"{heading} ({current_hotel().currency})"


def menu_rows(
    days: Sequence[ServedDay], *, prices: Mapping[int, Mapping[str, Decimal | None]] | None, allergens: bool = True
) -> Rows:
    """A row per dish and choice. `prices` is by version; without it there is no column of costs."""
    headings = [_("Date"), _("Meal"), _("Course"), _("Code"), _("Dish"), _("Instead of"), _("Serving (g)")]
    headings += [_("Energy (kcal)"), _("Protein (g)"), _("Carbohydrate (g)"), _("Fat (g)")]
    headings += [_("Contains"), _("May contain"), _("Not known"), _("Diet")] if allergens else []
    yield headings if prices is None else [*headings, _in_currency(_("Cost of a serving"))]
    for day in days:
        for meal in day.meals:
            for served in meal.dishes:
                for dish in (served, *served.choices):
                    card = dish.card
                    row = [day.date, str(meal.label), str(card.course), card.label.code, str(dish)]
                    row += [None if dish is served else str(served), card.grams, dish.energy]
                    row += [grams for _name, grams in dish.main_nutrients]
                    if allergens:
                        row += [*map(names_of, (dish.contains, dish.may_contain, dish.unknown)), ", ".join(dish.diets)]
                    yield row if prices is None else [*row, _rounded(prices[day.version.pk][card.label.code], 4)]


def allergen_rows(dishes: Sequence[ServedDish], listed: Sequence[Allergen]) -> Rows:
    words = status_words()
    yield [_("Dish"), *(allergen.local_name for allergen in listed)]
    for dish in dishes:
        yield [str(dish), *(words[dish.declared.status(allergen.code)] for allergen in listed)]


def production_rows(production: Production) -> Rows:
    yield [_("Date"), _("Meal"), _("Dish"), _("Portions"), _("Batches"), _("Ingredient"), _("Quantity"), _("Unit")]

    def lines(meal: str, name: str, portions: Decimal | None, recipe: ScaledRecipe | None) -> Rows:
        head = [production.day.date, meal, name, _rounded(portions, 2), _rounded(recipe.batches if recipe else None, 3)]
        if recipe is None or not recipe.lines:
            yield [*head, None, None, None]
        else:
            yield from ([*head, str(line.label), _rounded(line.quantity, 3), line.unit] for line in recipe.lines)

    for preparation in production.preparations:
        yield from lines(_("Prepare first"), str(preparation.recipe.label), None, preparation.recipe)
    for meal in production.meals:
        for each in meal.dishes:
            yield from lines(str(meal.label), str(each.dish), each.portions, each.recipe)


def purchasing_rows(needs: PurchasingList, *, costs: bool) -> Rows:
    headings = [_("Supplier"), _("Code"), _("Ingredient"), _("Needed"), _("Unit"), _("Pack"), _("Packs")]
    money = [_in_currency(heading) for heading in (_("Price of a pack"), _("Cost"), _("At today's prices"))]

    def row(cells: Sequence[object], *amounts: Decimal | None) -> list[object]:
        padded = [*cells, *[None] * (len(headings) - len(cells))]
        return padded + [_rounded(amount, 4) for amount in amounts] if costs else padded

    yield headings + money if costs else headings
    for order in needs.orders:
        for each in order.purchases:
            size, price = (each.pack.size, each.pack.price) if each.pack else (None, None)
            cells = [order.supplier, each.label.code, str(each.label), _rounded(each.quantity, 3), each.unit]
            yield row([*cells, _rounded(size, 4), each.packs], price, each.cost, each.current_cost)
    if costs:
        yield row([_("Total of this list")], None, needs.cost, needs.current_cost)
        yield row([_("Of that, rounding up to whole packs")], None, needs.rounding, None)
    for dish in needs.without_recipe:
        cells = [_("Dishes without a recipe"), dish.label.code, str(dish.label), _rounded(dish.portions, 2), "portion"]
        yield row(cells, None, dish.cost, dish.current_cost)
    if costs:
        yield row([_("Cost of the menu")], None, needs.menu_cost, None)
    yield from (row([gap], None, None, None) for gap in gaps_in(needs))
