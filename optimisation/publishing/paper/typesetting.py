"""The type, the page and the tables that all PDFs share."""

import io
import re
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4, LETTER, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph, Table

from menuplanning.hotels import formats
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.paper.faces import BOLD, FONTS, REGULAR
from optimisation.publishing.paper.shaping import END_ISOLATE, ISOLATE, UNSEEN, ShapedParagraph, needs_shaping

LEFT, CENTRE, RIGHT = 0, 1, 2
MARGIN, FOOT = 12 * mm, 5 * mm
SHADE = colors.Color(0.92, 0.92, 0.92)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]+")
# ReportLab's fonts are shared by the whole process, and keep one read position while they are embedded.
_ONE_AT_A_TIME = threading.Lock()


def plain(text: object) -> str:
    """Anybody's text, made safe to stand in a paragraph's markup."""
    safe = escape(_CONTROL.sub(" ", str(text)))
    return f"{ISOLATE}{safe}{END_ISOLATE}" if needs_shaping(safe) else safe


def markup(text: str, size: float, *, bold: bool = False, align: int = LEFT, **style: Any) -> Flowable:
    options = {"fontName": BOLD if bold else REGULAR, "fontSize": size, "leading": size * 1.2, "alignment": align}
    paragraph = Paragraph(text, ParagraphStyle("text", **options | style))
    return ShapedParagraph(paragraph) if needs_shaping(text) else paragraph


def words(text: object, size: float, **style: Any) -> Flowable:
    return markup(plain(text), size, **style)


def draw_line(canvas: Canvas, text: str, size: float, x: float, y: float, *, bold: bool = False) -> None:
    """Markup on one line, whose baseline starts at that point."""
    line = markup(text, size, bold=bold, leading=size)
    line.wrapOn(canvas, 1e4, size)
    line.drawOn(canvas, x, y)


def grid(rows: Sequence[Sequence[Any]], widths: Sequence[float], *extra: tuple[Any, ...], heads: int = 1) -> Table:
    """A table whose first rows are headings, repeated on every page."""
    style = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, colors.grey),
        *[(f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")],
        *[(f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")],
        *([("BACKGROUND", (0, 0), (-1, heads - 1), SHADE)] if heads else []),
        *extra,
    ]
    return Table(list(rows), colWidths=list(widths), repeatRows=heads, style=style, splitInRow=1, hAlign="LEFT")


def height_of(flowables: Iterable[Flowable], width: float) -> float:
    return float(sum(each.wrap(width, 1e6)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in flowables))


def largest_that_fits(
    draw: Callable[[float], list[Flowable]], sizes: Sequence[float], width: float, height: float
) -> list[Flowable]:
    """In the first type size that fits, or else in the last."""
    return draw(next((size for size in sizes[:-1] if height_of(draw(size), width) <= height), sizes[-1]))


class Document:
    """A document on the hotel's paper. Its foot says when it was printed, since warnings can change."""

    def __init__(self, title: str, *, wide: bool = False, foot: bool = True) -> None:
        _register_fonts()
        paper = LETTER if current_hotel().paper == Hotel.Paper.LETTER else A4
        self.title, self.size, self.foot = title, landscape(paper) if wide else paper, foot
        self.width, self.height = self.size[0] - 2 * MARGIN, self.size[1] - 2 * MARGIN - FOOT

    def heading(self, subtitle: str) -> list[Flowable]:
        return [markup(f"<b>{plain(self.title)}</b> &nbsp; {plain(subtitle)}", 15, spaceAfter=7)]

    def render(self, story: list[Flowable]) -> bytes:
        content = io.BytesIO()
        frame = Frame(MARGIN, MARGIN + FOOT, self.width, self.height, 0, 0, 0, 0)
        document = BaseDocTemplate(
            content,
            pagesize=self.size,
            pageTemplates=[PageTemplate(frames=[frame], onPage=self._draw_foot)],
            title=self.title,
            author="",
            lang=get_language(),
            initialFontName=REGULAR,
        )
        with _ONE_AT_A_TIME:
            document.build(story)
        return content.getvalue()

    def _draw_foot(self, canvas: Canvas, _document: BaseDocTemplate) -> None:
        if self.foot:
            printed = _("Printed %(moment)s") % {"moment": formats.moment(timezone.now())}
            canvas.setFont(REGULAR, 7)
            draw_line(canvas, f"{plain(current_hotel().name[:80])} · {plain(printed)}", 7, MARGIN, MARGIN - 4)
            canvas.drawRightString(MARGIN + self.width, MARGIN - 4, str(canvas.getPageNumber()))
            if get_language() != "en":
                canvas.drawString(MARGIN, MARGIN - 13, _("This page is model-translated from English."))


def _register_fonts() -> None:
    with _ONE_AT_A_TIME:
        if BOLD not in pdfmetrics.getRegisteredFontNames():
            for name in (REGULAR, BOLD):
                pdfmetrics.registerFont(TTFont(name, str(FONTS / f"{name}.ttf")))
            unseen = TTFont(UNSEEN, str(FONTS / f"{REGULAR}.ttf"))
            # Under the same face's name, ReportLab would hand back the regular font.
            unseen.face.name = UNSEEN.encode()
            pdfmetrics.registerFont(unseen)
            pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
