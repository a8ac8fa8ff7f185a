"""Paragraphs in scripts that ReportLab cannot set: other fonts, joined letters, and right to left."""

import copy
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from bidi import algorithm as bidi
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus import Flowable, Paragraph

from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.paper.faces import BOLD, EM, Face, faces, own_face

# Unicode's marks around text whose direction must not affect its neighbours.
ISOLATE, END_ISOLATE = "\u2068", "\u2069"
# The font of the unseen text under the outlines, by which a reader searches and copies.
UNSEEN = "Unseen"
JOINERS = "\u200c\u200d"
NEVER_FIRST = "、。，．・：；！？ー々ぁぃぅぇぉっゃゅょァィゥェォッャュョ）」』】〉》"
_ASIAN_FORMS = {"ja": "ja", "ko": "ko", "zh_TW": "zh-Hant", "zh_HK": "zh-HK", "zh_Hant": "zh-Hant"}


def needs_shaping(text: str) -> bool:
    return not text.isascii() and (
        not own_face(bold=True).has(text)
        or any(unicodedata.bidirectional(letter) in ("R", "AL", "NSM") for letter in text)
    )


@dataclass
class _Letter:
    text: str
    face: Face
    size: float
    script: str
    level: int  # odd where it runs from right to left
    width: float = 0

    @property
    def run(self) -> tuple[Face, float, str, int]:
        return self.face, self.size, self.script, self.level


Line = list[_Letter]


class ShapedParagraph(Flowable):
    """Takes a paragraph's text, sizes, weights and style, and sets them itself."""

    def __init__(self, paragraph: Paragraph) -> None:
        super().__init__()
        self.style = paragraph.style
        self.letters = list(_letters(paragraph))
        self.language = _language("".join(letter.text for letter in self.letters))
        for run in _runs(self.letters):
            for glyph, place in self._shape(run):
                run[glyph.cluster].width += place.x_advance * run[0].size / EM
        self.lines: list[Line] = []

    def _shape(self, run: Line) -> list:
        text = "".join(letter.text for letter in run)
        return run[0].face.shape(text, backwards=bool(run[0].level % 2), language=self.language)

    def _indent(self, line: int) -> float:
        return float(self.style.leftIndent + (0 if line else self.style.firstLineIndent))

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        self.lines = [[]]
        for word in _words(self.letters):
            for part in [word] if _width(word) <= width - self._indent(1) else _clusters(word):
                if self.lines[-1] and _width(self.lines[-1] + part) > width - self._indent(len(self.lines) - 1):
                    self.lines.append([])
                self.lines[-1] += part
        self.width, self.height = width, len(self.lines) * self.style.leading
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        self.wrap(width, height)
        if not (fitting := int(height / self.style.leading)):
            return []
        parts: list[Flowable] = []
        for lines in filter(None, (self.lines[:fitting], self.lines[fitting:])):
            parts.append(part := copy.copy(self))
            part.letters = [letter for line in lines for letter in line]
            # ReportLab's note that this one has been put off to the next page once.
            part.__dict__.pop("_postponed", None)
        return parts

    def draw(self) -> None:
        for number, line in enumerate(self.lines):
            room = self.width - self._indent(number) - _width(line)
            x = self._indent(number) + room * self.style.alignment / 2
            y = self.height - self.style.fontSize - number * self.style.leading
            for run in _left_to_right(_runs(_trimmed(line))):
                x += self._draw_run(run, x, y)

    def _draw_run(self, run: Line, x: float, y: float) -> float:
        canvas, scale, pen = self.canv, run[0].size / EM, 0
        canvas.saveState()
        canvas.transform(scale, 0, 0, scale, x, y)
        for glyph, place in self._shape(run):
            run[0].face.draw(canvas, glyph.codepoint, pen + place.x_offset, place.y_offset)
            pen += place.x_advance
        canvas.restoreState()
        self._write_unseen(run, x, y, pen * scale)
        return pen * scale

    def _write_unseen(self, run: Line, x: float, y: float, width: float) -> None:
        # ReportLab's map from glyphs to text ends at U+FFFF. Readers expect the order in which letters are seen.
        text = "".join(letter.text for letter in run if letter.text <= "\uffff")[:: -1 if run[0].level % 2 else 1]
        if not text:
            return
        glyphs = pdfmetrics.getFont(UNSEEN).face.charToGlyph
        for letter in text:
            glyphs.setdefault(ord(letter), glyphs[ord(" ")])
        self.canv.saveState()
        unseen = self.canv.beginText(x, y)
        unseen.setFont(UNSEEN, run[0].size)
        unseen.setTextRenderMode(3)
        unseen.setHorizScale(100 * width / (pdfmetrics.stringWidth(text, UNSEEN, run[0].size) or 1))
        unseen.textOut(text)
        self.canv.drawText(unseen)
        self.canv.restoreState()


def _letters(paragraph: Paragraph) -> Iterator[_Letter]:
    styled = [(letter, frag) for frag in paragraph.frags for letter in frag.text]
    parts = re.split(f"[{ISOLATE}{END_ISOLATE}]", "".join(letter for letter, _frag in styled))
    levels = [level for part in parts for level in _levels(part)]
    styled = [each for each in styled if each[0] not in (ISOLATE, END_ISOLATE)]
    face, script = own_face(bold=False), ""
    for (letter, frag), level in zip(styled, levels, strict=True):
        if not (script and _clings(letter) and (letter in JOINERS or face.has(letter))):
            script, bold = unicodedata.name(letter, "?").split()[0], frag.fontName == BOLD
            face = next((each for each in faces(bold, arabic=script == "ARABIC") if each.has(letter)), own_face(bold))
            script = script if letter.isalpha() and unicodedata.east_asian_width(letter) != "W" else "COMMON"
        yield _Letter(letter, face, frag.fontSize, script, level)


def _levels(text: str) -> list[int]:
    """Each letter's level by the Unicode bidirectional algorithm."""
    # The library leaves out or refuses what has no direction of its own. A mark takes its neighbour's.
    known = ("L", "R", "AL", "EN", "ES", "ET", "AN", "CS", "WS", "ON")
    text = "".join(letter if unicodedata.bidirectional(letter) in known else "\u0300" for letter in text)
    if not text:
        return []
    storage, base = bidi.get_empty_storage(), bidi.get_base_level(text)
    storage.update(base_level=base, base_dir="LR"[base])
    bidi.get_embedding_levels(text, storage)
    bidi.explicit_embed_and_overrides(storage, False)
    for resolve in (bidi.resolve_weak_types, bidi.resolve_neutral_types, bidi.resolve_implicit_levels):
        resolve(storage, False)
    levels = [each["level"] for each in storage["chars"]]
    # Nor does it pair brackets, which would then face the same way.
    for pair in re.finditer(r"\([^()]*\)|\[[^\[\]]*\]", text):
        levels[pair.end() - 1] = levels[pair.start()]
    return levels


def _language(text: str) -> str:
    """Japanese, Korean and the two Chinese scripts draw some of their shared characters differently."""
    if re.search("[\u3040-\u30ff]", text):
        return "ja"
    return next((tag for start, tag in _ASIAN_FORMS.items() if current_hotel().locale.startswith(start)), "zh-Hans")


def _clings(letter: str) -> bool:
    return letter in JOINERS or unicodedata.category(letter).startswith("M")


def _runs(letters: Line) -> list[Line]:
    return [list(run) for _key, run in groupby(letters, lambda letter: letter.run)]


def _left_to_right(runs: list[Line]) -> list[Line]:
    for level in range(max((run[0].level for run in runs), default=0), 0, -1):
        stretches = groupby(runs, lambda run: run[0].level >= level)  # noqa: B023
        runs = [run for turned, stretch in stretches for run in list(stretch)[:: -1 if turned else 1]]
    return runs


def _words(letters: Line) -> list[Line]:
    """A line may end after a space, and between the wide characters of scripts that have no spaces."""
    words: list[Line] = []
    for before, letter in zip([None, *letters], letters, strict=False):
        wide = unicodedata.east_asian_width(letter.text) == "W" and letter.text not in NEVER_FIRST
        if before is None or ((before.text == " " or wide) and letter.text != " " and not _clings(letter.text)):
            words.append([])
        words[-1].append(letter)
    return words


def _clusters(word: Line) -> list[Line]:
    clusters: list[Line] = []
    for letter in word:
        if not clusters or (letter.width and not _clings(letter.text)):
            clusters.append([])
        clusters[-1].append(letter)
    return clusters


def _trimmed(line: Line) -> Line:
    return line[: len("".join(letter.text for letter in line).rstrip(" "))]


def _width(line: Line) -> float:
    return sum(letter.width for letter in _trimmed(line))
