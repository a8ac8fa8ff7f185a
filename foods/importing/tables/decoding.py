"""From bytes to text: by the file's own mark, as UTF-8, or in the code page whose words look like a language.

General detectors need more text than a ten-row price list has, so the usual European code pages are compared here.
"""

import codecs
import math
import re
import unicodedata
from functools import cache
from itertools import islice, pairwise

import charset_normalizer
from django.utils.translation import gettext as _

from foods.importing.faults import EncodingDoubt, TableError, shorten

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Each code page with its label and a handicap: the rarer it is, the more evidence it needs.
CODE_PAGES = {
    "cp1252": ("Windows-1252 (Western European)", 0.0),
    "cp1253": ("Windows-1253 (Greek)", 1.0),
    "cp1251": ("Windows-1251 (Cyrillic)", 1.0),
    "cp1250": ("Windows-1250 (Central European)", 2.5),
    "cp1254": ("Windows-1254 (Turkish)", 1.5),
    "cp1257": ("Windows-1257 (Baltic)", 5.0),
    "iso8859_7": ("ISO 8859-7 (Greek)", 4.0),
    "iso8859_2": ("ISO 8859-2 (Central European)", 5.0),
    "iso8859_15": ("ISO 8859-15 (Western European)", 4.0),
    "mac_roman": ("Mac Roman", 4.0),
    "cp850": ("DOS 850 (Western European)", 4.0),
    "cp737": ("DOS 737 (Greek)", 5.0),
    "cp866": ("DOS 866 (Cyrillic)", 5.0),
    "koi8_r": ("KOI8-R (Cyrillic)", 5.0),
}
_OTHER_SCRIPTS = ["cp932", "gb18030", "cp949", "big5", "cp1255", "cp1256", "cp874"]
# The letters beyond ASCII of each language, roughly from the commonest to the rarest.
_ALPHABETS = [
    *("éèàêâîûôçœïëù", "äüöß", "óíñáéúü", "àèùòéì", "ãçéáíóõêúâôà", "øæåé", "äöåé", "áíóæöúéðýþ", "äõüöšž"),
    *("łąężóśćńź", "íáéěřýčžšůúňťďó", "áíýčšžéľúťôňäďó", "éáöóőüíúű", "čšžćđ", "ăţşâî", "ıüşçğöİâ"),
    *("šėųįžūąčę", "āēīšūņļžķčģ", "αοτιενρσκπςμλάυίηόέγδήύωχθφώβξζψϊΐϋ"),
    *("оаеинтсрлвкмпудяыьзбгчйжхшюцщэфъё", "оанивітерсклудмпязьбгчхйцшжюїєщфґ", "аиоентрсјвкудмлпзгбчшцћњжљфхђџ"),
]
_VOWELS = set("aeiouyæøœıαεηιουωаеиоуыэюяієъ")
_SIGNS = set("€£µ°–—‘’“”„«»…½¼¾×®™©·•\u00a0²³±º")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")
_IMPLAUSIBLE = 8.0
_CLEAR_LEAD = 1.5


def decode(content: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and a note for the user if its encoding had to be worked out."""
    for mark, marked in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return _decode_as(content, marked), ""
    if encoding:
        return _decode_as(content, encoding), ""
    start = content[:4000]
    if start.count(0) > len(start) // 20:
        return _decode_as(content, "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"), ""
    try:
        return content.decode(), ""
    except UnicodeDecodeError:
        pass
    words = list(dict.fromkeys(match[0] for match in islice(_FOREIGN_WORD.finditer(content), 5000)))[:300]
    if sum(_is_utf8(word) for word in words) * 2 >= len(words):
        return _decode_as(content, "utf-8"), ""  # UTF-8 with a damaged spot: this names the line.
    page = _choose_code_page(content, words)
    note = _("The file does not name its encoding. It was read as %(encoding)s: check that “%(sample)s” is right.")
    return _decode_as(content, page), note % {"encoding": CODE_PAGES[page][0], "sample": _sample(content, page)}


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise TableError(_("“%(encoding)s” is not a known encoding.") % {"encoding": shorten(encoding)}) from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise TableError(
            _("Line %(line)d is not valid %(encoding)s text. Save the file again as “CSV UTF-8” or as xlsx.")
            % {"line": line, "encoding": encoding.upper()}
        ) from None


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _sample(content: bytes, page: str) -> str:
    words = re.findall(r"[^\s,;|\"]+", content[:2_000_000].decode(page, errors="replace"))
    return shorten(", ".join(islice(dict.fromkeys(word for word in words if not word.isascii()), 4)))


def _choose_code_page(content: bytes, words: list[bytes]) -> str:
    used = bytes(byte for byte in range(128, 256) if byte in content)
    readings: dict[str, tuple[float, str]] = {}
    for page, (_label, handicap) in CODE_PAGES.items():
        letters = used.decode(page, errors="replace")
        if "\ufffd" not in letters and letters not in readings:
            readings[letters] = (handicap + _strangeness([word.decode(page) for word in words]), page)
    ranked = sorted(readings.values())
    (best, page), runner_up = ranked[0], ranked[1][0] if len(ranked) > 1 else math.inf
    foreign_letters = sum(byte > 127 for word in words for byte in word)
    plausible = best - CODE_PAGES[page][1] < 4.2 * foreign_letters
    if plausible and runner_up - best >= _CLEAR_LEAD:
        return page
    pages = [page for _score, page in ranked[:4]]
    if not plausible:
        guesses = charset_normalizer.from_bytes(content[:100_000], cp_isolation=_OTHER_SCRIPTS)
        pages = [guess.encoding for guess in guesses][:3] + pages
    choices = [(page, f"{_sample(content, page)} ({page})") for page in pages]
    raise EncodingDoubt(
        _("The file does not name its encoding, and could read as %(readings)s. Choose one, or save it as “CSV UTF-8”.")
        % {"readings": " / ".join(label for _page, label in choices[:3])},
        "encoding",
        choices,
    )


@cache
def _letter_costs(alphabet: str) -> dict[str, float]:
    step = 0.25 if len(alphabet) < 20 else 0.11
    return {letter: 1.2 + step * rank for rank, letter in enumerate(alphabet)} | dict.fromkeys(_SIGNS, 2.0)


def _strangeness(words: list[str]) -> float:
    """Roughly minus the log-likelihood of the words: mostly one language, with loan words at a price."""
    costs = [
        [
            sum(table.get(c, table.get(c.lower(), _IMPLAUSIBLE)) for c in word if not c.isascii())
            for table in map(_letter_costs, _ALPHABETS)
        ]
        for word in words
    ]
    letters = min(sum(min(row[language], min(row) + 2) for row in costs) for language in range(len(_ALPHABETS)))
    return letters + sum(map(_odd_shape, words))


def _odd_shape(word: str) -> float:
    letters = [c for c in word if c.isalpha() and c not in _SIGNS]
    scripts = {unicodedata.name(c, "?").split()[0] for c in letters}
    oddities = int(len(scripts) > 1)
    oddities += sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(letters))
    oddities += len(letters) > 2 and letters[0].isupper() and letters[1].isupper() and letters[2].islower()
    oddities += sum(c in _SIGNS and c not in "’\u00a0–—" for c in word[1:-1]) if letters else 0
    if scripts == {"LATIN"}:
        oddities += word.endswith("³") and not word.endswith("m³")  # A Polish “zł” in the wrong code page.
        oddities += len(letters) > 2 and not any(c.isascii() for c in letters)
    if scripts == {"GREEK"}:
        oddities += "ς" in word[:-1] or word.endswith("σ")
        oddities += len(word) > 4 and word[1:].islower() and unicodedata.normalize("NFD", word) == word
    pattern = "".join("v" if unicodedata.normalize("NFD", c.lower())[0] in _VOWELS else "c" for c in letters)
    awkward = pattern.count("vvv") + pattern.count("cccc") + (len(pattern) > 2 and "v" not in pattern)
    return _IMPLAUSIBLE * oddities + 2.5 * awkward
