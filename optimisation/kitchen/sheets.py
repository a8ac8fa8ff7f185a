"""Production sheets and purchasing lists as rows for a spreadsheet."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from optimisation.kitchen.production import Production, ScaledRecipe
from optimisation.kitchen.purchasing import PurchasingList, gaps_in
from optimisation.publishing.sheets import Rows, in_currency, rounded


def _enough_digits(quantity: Decimal | None) -> Decimal | None:
    """Three places, or as many as keep a pinch from reading as none."""
    return rounded(quantity, max(3, 1 - quantity.adjusted())) if quantity else quantity


def production_rows(production: Production) -> Rows:
    yield [_("Date"), _("Meal"), _("Dish"), _("Portions"), _("Batches"), _("Ingredient"), _("Quantity"), _("Unit")]

    def lines(meal: str, name: str, portions: Decimal | None, recipe: ScaledRecipe | None) -> Rows:
        head = [production.day.date, meal, name, rounded(portions, 2), rounded(recipe.batches if recipe else None, 3)]
        if recipe is None or not recipe.lines:
            yield [*head, None, None, None]
        else:
            yield from ([*head, str(line.label), _enough_digits(line.quantity), line.unit] for line in recipe.lines)

    for preparation in production.preparations:
        yield from lines(_("Prepare first"), str(preparation.recipe.label), None, preparation.recipe)
    for meal in production.meals:
        for each in meal.dishes:
            yield from lines(str(meal.label), str(each.dish), each.portions, each.recipe)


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
