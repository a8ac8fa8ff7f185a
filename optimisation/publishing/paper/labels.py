"""Buffet labels, and the card that carries a guest link's QR code."""

import io
from functools import partial

import segno
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from reportlab.lib import colors
from reportlab.platypus import Flowable, Image, KeepInFrame, Spacer, Table

from optimisation.publishing.paper.menu_cards import facts_of
from optimisation.publishing.paper.typesetting import CENTRE, REGULAR, Document, largest_that_fits, words
from optimisation.publishing.phrasing import guest_day
from optimisation.publishing.served_days import ServedDay, ServedDish

ACROSS, DOWN, PADDING = 2, 4, 12
SIZES = (22, 19, 16, 14, 12, 10)


def labels_pdf(day: ServedDay) -> bytes:
    """Eight to a page, to cut along the dashes. Each is dated, so that an old one is noticed."""
    sheet = Document(_("Buffet labels"))
    width, height = sheet.width / ACROSS, (sheet.height - 1) / DOWN
    inner = width - 2 * PADDING, height - 2 * PADDING
    cells: list[object] = []
    for meal in day.meals:
        for dish in {dish.card.label.code: dish for dish in meal.with_choices()}.values():
            draw = partial(_label, dish, f"{meal.label} · {guest_day(day.date, 'yMMMd')}")
            cells.append(KeepInFrame(*inner, largest_that_fits(draw, SIZES, *inner), mode="shrink"))
    cells += [""] * (-len(cells) % ACROSS)
    rows = [cells[first : first + ACROSS] for first in range(0, len(cells), ACROSS)]
    style = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey, None, (3, 3)),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        *[(f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")],
    ]
    return sheet.render([Table(rows, [width] * ACROSS, [height] * len(rows), style=style)])


def _label(dish: ServedDish, when: str, size: float) -> list[Flowable]:
    label = dish.card.label
    others = [name for name in dict.fromkeys([label.name, *label.names.values()]) if name and name != str(dish)]
    small = max(8, size * 0.55)
    return [
        words(dish, size, bold=True, align=CENTRE),
        *(words(name, max(8, size * 0.62), align=CENTRE, spaceBefore=2) for name in others[:2]),
        *([words(dish.parts, small, align=CENTRE, spaceBefore=2)] if dish.parts else []),
        Spacer(0, size * 0.45),
        *(words(sentence, small, bold=status != "free", align=CENTRE) for status, sentence in dish.statements),
        words(" · ".join(facts_of(dish)), small * 0.85, align=CENTRE, spaceBefore=4),
        words(when, 7, align=CENTRE, spaceBefore=6),
    ]


def qr_card_pdf(address: str) -> bytes:
    sheet, image = Document(_("Menu"), foot=False), io.BytesIO()
    segno.make_qr(address, error="m").save(image, kind="png", scale=20)
    story: list[Flowable] = [Spacer(0, 50)]
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            story.append(words(_("Today's menu and its allergens"), 21, bold=True, align=CENTRE, spaceAfter=10))
    image.seek(0)
    return sheet.render([*story, Spacer(0, 20), Image(image, 400, 400), words(address, 10, align=CENTRE)])
