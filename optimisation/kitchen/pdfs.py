"""Production sheets and the purchasing list."""

from django.utils.translation import gettext as _
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, Spacer

from menuplanning.hotels.formats import money, number
from optimisation.kitchen.production import Production, ScaledRecipe
from optimisation.kitchen.purchasing import PurchasingList, gaps_in
from optimisation.publishing.paper.typesetting import RIGHT, Document, grid, markup, plain, words
from optimisation.publishing.phrasing import amount, pack_size, span, staff_day

SIZE = 9.5


def production_pdf(production: Production) -> bytes:
    sheet = Document(_("Production"))
    story = sheet.heading(staff_day(production.day.date, "yMMMMEEEEd"))
    if production.preparations:
        story.append(words(_("Prepare first"), 13, bold=True))
        for each in production.preparations:
            note = _("For: %s") % ", ".join(map(str, each.used_in))
            story += _recipe(sheet, each.recipe.label, amount(each.recipe.grams), note, each.recipe)
    for meal in production.meals:
        heading = " · ".join(
            filter(None, [str(meal.label), meal.subtitle, staff_day(production.day.date, "MMMEd"), _("Covers")])
        )
        story += [CondPageBreak(170), words(f"{heading}: {number(meal.covers)}", 13, bold=True, spaceBefore=18)]
        for made in meal.dishes:
            name = f"{made.dish} ({_('choice')})" if made.is_choice else made.dish
            portions = f"{number(made.portions)} × {amount(made.serving_grams)}"
            note = ". ".join(filter(None, [made.in_bulk, *(sentence for _status, sentence in made.dish.statements)]))
            if made.dish.news.recipe_changed:
                note += f". {_('The recipe has changed since this list was published.')}"
            story += _recipe(sheet, name, portions, note, made.recipe, made.dish.parts)
    return sheet.render(story)


def _recipe(
    sheet: Document, name: object, total: str, note: str, recipe: ScaledRecipe | None, parts: str = ""
) -> list[Flowable]:
    rows: list[list[object]] = [[words(name, 11, bold=True), "", "", words(total, 11, bold=True, align=RIGHT)]]
    rows.append([words(note, 8.5), "", "", ""])
    cells = [
        [
            markup(f"☐ {plain(line.label)}{' ↑' * line.is_recipe}", SIZE),
            words(amount(line.quantity, line.unit), SIZE, align=RIGHT),
        ]
        for line in (recipe.lines if recipe else [])
    ] or [[words(parts or _("No recipe is recorded."), SIZE), ""]]
    half = (len(cells) + 1) // 2
    rows += [left + right for left, right in zip(cells[:half], [*cells[half:], ["", ""]], strict=False)]
    spans = [("SPAN", (0, 0), (2, 0)), ("SPAN", (0, 1), (3, 1)), ("LEFTPADDING", (2, 2), (2, -1), 18)]
    widths = [sheet.width * share for share in (0.36, 0.14, 0.32, 0.18)]
    method = [
        words(step, 8.5, spaceBefore=2) for step in (recipe.method if recipe else "").splitlines() if step.strip()
    ]
    return [Spacer(0, 8), KeepTogether([grid(rows, widths, *spans)]), *method]


def purchasing_pdf(needs: PurchasingList, *, costs: bool) -> bytes:
    sheet = Document(_("Purchasing"))
    shares = (0.44, 0.15, 0.14, 0.11, 0.16) if costs else (0.55, 0.17, 0.16, 0.12)
    widths = [sheet.width * share for share in shares]

    def row(name: object, *figures: str, cost: str, bold: bool = False) -> list[Flowable]:
        """One that is not bold has a box to tick."""
        cells = [*figures, cost] if costs else figures
        return [
            markup(plain(name) if bold else f"☐ {plain(name)}", SIZE, bold=bold),
            *(words(cell, SIZE, bold=bold, align=RIGHT) for cell in cells),
        ]

    story = sheet.heading(span(needs.first, needs.last)) + [words(gap, SIZE, bold=True) for gap in gaps_in(needs)]
    if costs:
        figures = [
            (_("Cost of the menu"), money(needs.menu_cost)),
            (f"− {_('Dishes without a recipe')}", money(needs.without_recipe_cost)),
            (f"+ {_('Price changes since publication')}", money(needs.price_change)),
            (f"+ {_('Rounding up to whole packs')}", money(needs.rounding)),
            (f"= {_('Total of this list')}", money(needs.cost)),
        ]
        sums = [[words(name, SIZE), markup(f"<b>{plain(total)}</b>", SIZE, align=RIGHT)] for name, total in figures]
        story += [Spacer(0, 4), grid(sums, [sheet.width * 0.45, sheet.width * 0.2], heads=0)]
    for order in needs.orders:
        supplier = order.supplier or _("No supplier recorded")
        rows = [row(supplier, _("Needed"), _("Pack"), _("Packs"), cost=_("Cost"), bold=True)]
        for each in order.purchases:
            quantities = amount(each.quantity, each.unit), pack_size(each.pack), number(each.packs)
            rows.append(row(each.label, *quantities, cost=money(each.cost)))
        if costs:
            rows.append(row(_("Total"), "", "", "", cost=money(order.cost), bold=True))
        story += [Spacer(0, 12), CondPageBreak(70), grid(rows, widths)]
    if needs.without_recipe:
        rows = [row(_("Dishes without a recipe"), _("Portions"), "", "", cost=_("Cost"), bold=True)]
        for dish in needs.without_recipe:
            rows.append(row(dish.label, number(dish.portions), "", "", cost=money(dish.current_cost)))
        story += [Spacer(0, 12), CondPageBreak(70), grid(rows, widths)]
    return sheet.render(story)
