"""The allergen matrix: dishes down the side, the hotel's list of allergens across the top."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from reportlab.lib import colors
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from foods.allergens import UNKNOWN, WARNINGS, names_with
from foods.models import Allergen, AllergenStatus
from optimisation.publishing.paper.typesetting import BOLD, Document, draw_line, grid, plain, words
from optimisation.publishing.phrasing import status_words
from optimisation.publishing.served_days import ServedDish

MARKS: dict[str, str] = {
    AllergenStatus.CONTAINS: "●",
    AllergenStatus.MAY_CONTAIN: "○",
    AllergenStatus.UNKNOWN: "?",
    AllergenStatus.FREE: "",
}
COLUMN, SIZE = 22, 9


class _Upright(Flowable):
    """A heading that reads from bottom to top."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text, self.width, self.height = text, SIZE, stringWidth(text, BOLD, SIZE) + 4

    def draw(self) -> None:
        self.canv.rotate(90)
        draw_line(self.canv, plain(self.text), SIZE, 2, -SIZE * 0.8, bold=True)


def _name(dish: ServedDish) -> list[Flowable]:
    """With the cereals and nuts that it names, which have no columns."""
    named = {status: [each for each in dish.listed if dish.kinds(each, status)] for status in WARNINGS}
    lines = [f"{MARKS[key]} {names_with(key, dish.declared.allergens, found)}" for key, found in named.items() if found]
    if others := names_with(UNKNOWN, dish.declared.allergens, [each for found in named.values() for each in found]):
        lines.append(f"{MARKS[UNKNOWN]} {others}")
    return [words(dish, SIZE), *(words(line, SIZE - 1.5) for line in lines)]


def matrix_pdf(dishes: Sequence[ServedDish], listed: Sequence[Allergen], when: str) -> bytes:
    sheet = Document(_("Allergens"))
    blank = _("Blank")
    # In the corner, so that the key and the dates are on every page.
    corner = [words(f"{MARKS[status] or blank}: {text}", SIZE) for status, text in status_words().items()]
    rows: list[list[object]] = [
        [[words(when, SIZE, bold=True), *corner], *(_Upright(each.local_name[:40]) for each in listed)]
    ]
    rows += [[_name(dish), *(MARKS[dish.declared.status(each.code)] for each in listed)] for dish in dishes]
    column = min(COLUMN * 14, sheet.width * 0.7) / max(1, len(listed))
    table = grid(
        rows,
        [sheet.width - column * len(listed), *[column] * len(listed)],
        ("GRID", (0, 0), (-1, -1), 0.4, colors.black),
        ("ALIGN", (1, 0), (-1, -1), "CENTER"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("VALIGN", (0, 1), (-1, -1), "MIDDLE"),
        ("FONTSIZE", (1, 1), (-1, -1), 11),
    )
    return sheet.render([*sheet.heading(when), table])
