"""Production sheets and purchasing lists as rows for a spreadsheet."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from optimisation.kitchen.production import DishToMake, Production, ScaledRecipe
from optimisation.kitchen.purchasing import PurchasingList, gaps_in
from optimisation.publishing.sheets import Rows, in_currency, rounded


def _enough_digits(quantity: Decimal | None) -> Decimal | None:
    """Three places, or as many as keep a pinch from reading as none."""
    return rounded(quantity, max(3, 1 - quantity.adjusted())) if quantity else quantity


def production_rows(production: Production) -> Rows:
    """A day with stations has two more columns."""
    headings = [_("Date"), _("Meal"), _("Dish"), _("Portions"), _("Batches"), _("Ingredient"), _("Quantity"), _("Unit")]
    more = [_("In all (kg)"), _("Trays")] if production.day.has_stations else []
    yield headings + more

    def lines(meal: str, name: str, recipe: ScaledRecipe | None, made: DishToMake | None = None) -> Rows:
        portions, batches = rounded(made.portions if made else None, 2), rounded(recipe.batches if recipe else None, 3)
        grams = made.grams if made else recipe.grams if recipe else None
        bulk = [rounded(grams and grams / 1000, 2), made.trays if made else None][: len(more)]
        used: list[tuple[object, ...]] = [
            (str(each.label), _enough_digits(each.quantity), each.unit) for each in (recipe.lines if recipe else [])
        ]
        for line in used or [(None, None, None)]:
            yield [production.day.date, meal, name, portions, batches, *line, *bulk]

    for preparation in production.preparations:
        yield from lines(_("Prepare first"), str(preparation.recipe.label), preparation.recipe)
    for meal in production.meals:
        for each in meal.dishes:
            yield from lines(str(meal.label), str(each.dish), each.recipe, each)


def purchasing_rows(needs: PurchasingList, *, costs: bool) -> Rows:
    headings = [_("Supplier"), _("Code"), _("Ingredient"), _("Needed"), _("Unit"), _("Pack"), _("Packs")]
    money = [in_currency(heading) for heading in (_("Price of a pack"), _("Cost"), _("At today's prices"))]

    def row(cells: Sequence[object], *amounts: Decimal | None) -> list[object]:
        padded = [*cells, *[None] * (len(headings) - len(cells))]
        return padded + [rounded(amount, 4) for amount in amounts] if costs else padded

    yield headings + money if costs else headings
    for order in needs.orders:
        for each in order.purchases:
            size, price = (each.pack.size, each.pack.price) if each.pack else (None, None)
            cells = [order.supplier, each.label.code, str(each.label), _enough_digits(each.quantity), each.unit]
            yield row([*cells, rounded(size, 4), each.packs], price, each.cost, each.current_cost)
    if costs:
        yield row([_("Total of this list")], None, needs.cost, needs.current_cost)
        yield row([_("Of that, rounding up to whole packs")], None, needs.rounding, None)
    for dish in needs.without_recipe:
        cells = [_("Dishes without a recipe"), dish.label.code, str(dish.label), rounded(dish.portions, 2), "portion"]
        yield row(cells, None, dish.cost, dish.current_cost)
    if costs:
        yield row([_("Cost of the menu")], None, needs.menu_cost, None)
        if needs.price_change:
            yield row([_("Price changes since publication")], None, needs.price_change, None)
    yield from (row([gap], None, None, None) for gap in gaps_in(needs))
