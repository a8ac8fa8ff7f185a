"""The fonts that PDFs draw on, and the glyphs that HarfBuzz makes of some text in one of them."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import fontpkg
import uharfbuzz as hb
from noto_cjk_sans_jp_regular import FONT_PATH as CJK
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas

REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"
FONTS = Path(__file__).parent / "fonts"
EM = 1000
Point = tuple[float, float]


class Face:
    def __init__(self, path: Path, *, embolden: bool = False) -> None:
        self.font = hb.Font(hb.Face(hb.Blob.from_file_path(str(path))))
        self.font.scale = (EM, EM)
        self.name = "".join(filter(str.isalnum, path.stem)) + "Heavy" * embolden
        if embolden and self.font.face.has_var_data:
            self.font.set_variations({"wght": 700})
        elif embolden:
            self.font.synthetic_bold = (0.015, 0.015, True)

    def has(self, text: str) -> bool:
        return all(self.font.get_nominal_glyph(ord(letter)) for letter in text)

    def shape(self, text: str, *, backwards: bool, language: str) -> list[tuple[Any, Any]]:
        """Each glyph's identity and position, from left to right."""
        buffer = hb.Buffer()
        buffer.add_codepoints([ord(letter) for letter in text])
        buffer.direction, buffer.language = "rtl" if backwards else "ltr", language
        buffer.guess_segment_properties()
        hb.shape(self.font, buffer)
        return list(zip(buffer.glyph_infos, buffer.glyph_positions, strict=True))

    def draw(self, canvas: Canvas, glyph: int, x: float, y: float) -> None:
        """As an outline that a document stores once: ReportLab can embed neither CFF nor variable fonts."""
        name = f"{self.name}{glyph}"
        if not canvas.hasForm(name):
            canvas.beginForm(name, -3 * EM, -3 * EM, 6 * EM, 3 * EM)
            self.font.draw_glyph_with_pen(glyph, pen := _Pen(canvas))
            if pen.at:
                canvas.drawPath(pen.path, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
            canvas.endForm()
        canvas.saveState()
        canvas.translate(x, y)
        canvas.doForm(name)
        canvas.restoreState()


class _Pen:
    def __init__(self, canvas: Canvas) -> None:
        self.path = canvas.beginPath()
        self.at: tuple[float, ...] = ()

    def moveTo(self, point: Point) -> None:
        self.path.moveTo(*point)
        self.at = point

    def lineTo(self, point: Point) -> None:
        self.path.lineTo(*point)
        self.at = point

    def curveTo(self, first: Point, second: Point, point: Point) -> None:
        self.path.curveTo(*first, *second, *point)
        self.at = point

    def qCurveTo(self, control: Point, point: Point) -> None:
        first, second = (((end[0] + 2 * control[0]) / 3, (end[1] + 2 * control[1]) / 3) for end in (self.at, point))
        self.curveTo(first, second, point)

    def closePath(self) -> None:
        self.path.close()


@cache
def own_face(bold: bool) -> Face:
    return Face(FONTS / f"{BOLD if bold else REGULAR}.ttf")


@cache
def _other_faces(bold: bool) -> list[Face]:
    """Every installed `fontpkg` family counts, so one more script takes one more package."""
    paths = [Path(str(CJK)), *(fontpkg.path(family) for family in sorted(fontpkg.families()))]
    return [Face(path, embolden=bold) for path in paths]


def faces(bold: bool, *, arabic: bool) -> Iterator[Face]:
    """In order of preference. DejaVu has only a part of Arabic, and letters from two fonts would not join."""
    if not arabic:
        yield own_face(bold)
    yield from _other_faces(bold)
    yield own_face(bold)
