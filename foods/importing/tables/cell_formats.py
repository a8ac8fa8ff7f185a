"""What a workbook shows of a cell beyond its value, where the reader of values does not report it."""

import html
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from babel.numbers import is_currency
from openpyxl.utils import get_column_letter

from foods.importing.tables import sheet_xml, size_limits
from foods.importing.tables.cells import (
    Cell,
    FormatLabel,
    Labelled,
    Merge,
    Percentage,
    Uncalculated,
    cell_text,
    is_error,
)
from foods.importing.tables.numbers import CURRENCY_SIGNS

# "%" for a percentage, the zeros that a number is padded to, or a label. Empty if the format says nothing.
Format = str | FormatLabel

_PERCENT = "%"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}  # ECMA-376, 18.8.30
# In a format code (18.8.31): quoted and escaped text, [$£-809], and what only lays the number out.
_CODE_PART = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|([^\d#?.,()@%+-])', re.I)
_LITERAL = re.compile(r'"[^"]*"|\\.')
_PER = re.compile(r"/|\b(?:per|pro|je|par|le|al|por|ανά) ", re.IGNORECASE)
_UNIT = re.compile(
    r"[kmµμ]?g|gr|kgs|mcg|[mcd]?l|lt|ltr|lbs?|(?:fl )?oz|gal|qt|kcal|kj|pcs?|ea|stk?|stück|pz|uds?|τεμ|κιλά|γρ|λτ",
    re.IGNORECASE,
)
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*|/?)>")
_XLSX_PLACE = re.compile(rb' r="([A-Z]{1,3})\d')
_XLSX_STYLE = re.compile(rb' s="(\d+)"')
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)<")
_ODS_TEXT = re.compile(rb"<text:p>([^<]{0,60})</")
_ODS_HIDDEN = ("collapse", "filter")


@dataclass
class Looks:
    """Of one sheet. Rows count from 1 and columns from 0."""

    formats: dict[int, dict[int, Format]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[Merge] = field(default_factory=list)
    # The reader of values gives an error, or a formula with no result, as a blank or a zero.
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def add_error(self, row: int, column: int, text: str) -> None:
        self.errors[row][column] = text if is_error(text) else "#ERROR!"

    def add_uncalculated(self, row: int, column: int) -> None:
        size_limits.check_extent(row, column + 1)
        self.errors[row][column] = Uncalculated(f"{get_column_letter(column + 1)}{row}")

    def awaits_calculation(self, row: int) -> bool:
        return row in self.errors and any(isinstance(cell, Uncalculated) for cell in self.errors[row].values())

    def show(self, row: int, cells: list[Cell]) -> None:
        """A cell that shows 3.5% holds 0.035, and one that shows 0042 holds 42."""
        for column, error in self.errors.get(row, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = error
        for column, number_format in self.formats.get(row, {}).items():
            if column < len(cells) and isinstance(number := cells[column], float):
                if isinstance(number_format, FormatLabel):
                    cells[column] = Labelled(number, number_format)
                elif number_format == _PERCENT:
                    cells[column] = Percentage(cell_text(number * 100))
                elif number >= 0 and number.is_integer():
                    cells[column] = cell_text(number).zfill(len(number_format))


def looks_in(archive: zipfile.ZipFile) -> dict[str, Looks]:
    """By the name of the sheet."""
    return _ods_looks(archive) if sheet_xml.ODS_CONTENT in archive.namelist() else _xlsx_looks(archive)


def format_of(code: str) -> Format:
    if _PERCENT in _LITERAL.sub("", code):
        return _PERCENT
    if re.fullmatch("0{2,20}", code):
        return code
    for_positives = code[:200].partition(";")[0]
    return _label_of("".join("".join(part) for part in _CODE_PART.findall(for_positives)))


@lru_cache(maxsize=256)
def _label_of(text: str) -> Format:
    """Text that is neither a currency nor a unit, such as “days”, changes no meaning."""
    before, *after = _PER.split(text, maxsplit=1)
    name, per = before.strip(" .\u00a0"), "".join(after).strip()
    if name.lower() in CURRENCY_SIGNS or (per and not name and not re.fullmatch("[dmy/ ]+", per, re.I)):
        return FormatLabel(currency=name, per=per)
    if re.fullmatch("[A-Z]{3}", name) and is_currency(name):
        return FormatLabel(currency=name, per=per)
    return FormatLabel(unit=name, per=per) if _UNIT.fullmatch(name) else ""


def _xlsx_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    def part(name: str) -> bytes:
        return archive.read(name) if name in archive.namelist() else b""

    workbook, styles = part("xl/workbook.xml"), _telling_styles(part("xl/styles.xml"))
    # Programs that cannot calculate store each formula's result as 0, and ask the spreadsheet to work it out.
    stale = any(_is_true(each.get("fullCalcOnLoad")) for each in sheet_xml.elements(workbook, b"calcPr"))
    links = sheet_xml.elements(part("xl/_rels/workbook.xml.rels"), b"Relationship")
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    styled = re.compile(rb' s="(?:%b)"' % b"|".join(styles))
    found: dict[str, Looks] = defaultdict(Looks)
    for sheet in sheet_xml.elements(workbook, b"sheet"):
        if (path := paths.get(sheet.get("id"))) not in archive.namelist():
            continue
        looks, number = found[sheet.get("name", "")], 0
        for row in sheet_xml.rows(archive, str(path)):
            if not number:
                looks.hidden_columns = _hidden_xlsx_columns(row)
            about = (sheet_xml.elements(row, b"row") or [{}])[-1]
            number = int(about.get("r", number + 1))
            if _is_true(about.get("hidden")) or about.get("ht") == "0":
                looks.hidden_rows.add(number)
            if b' t="e"' in row or b"<f" in row or b":f" in row or (styles and styled.search(row)):
                _look_at_xlsx_cells(looks, number, row, styles, stale)
    return found


def _is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def _hidden_xlsx_columns(xml: bytes) -> set[int]:
    spans = [
        each for each in sheet_xml.elements(xml, b"col") if _is_true(each.get("hidden")) or each.get("width") == "0"
    ]
    return {
        column
        for span in spans
        for column in range(max(int(span.get("min", 1)), 1) - 1, min(int(span.get("max", 0)), size_limits.MAX_COLUMNS))
    }


def _look_at_xlsx_cells(looks: Looks, number: int, row: bytes, styles: dict[bytes, Format], stale: bool) -> None:
    _opening, *parts = _XLSX_CELL.split(row)
    column = -1
    for tag, content in zip(parts[::2], parts[1::2], strict=True):
        column = sheet_xml.column_number(place[1]) - 1 if (place := _XLSX_PLACE.search(tag)) else column + 1
        if not content:
            continue
        value = stored[1] if (stored := _XLSX_VALUE.search(content)) else b""
        is_text = b' t="str"' in tag or b"inlineStr" in tag
        if b' t="e"' in tag:
            looks.add_error(number, column, value.decode(errors="replace"))
        elif _XLSX_FORMULA.search(content) and (value in (b"", b"0", b"0.0") if stale else not (value or is_text)):
            looks.add_uncalculated(number, column)
        elif (style := _XLSX_STYLE.search(tag)) and style[1] in styles:
            looks.formats[number][column] = styles[style[1]]


def _telling_styles(xml: bytes) -> dict[bytes, Format]:
    """The styles, by number, whose format changes what a number means."""
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in sheet_xml.elements(xml, b"numFmt")}
    codes = _BUILT_IN_FORMATS | own
    styles = sheet_xml.elements(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], b"xf")
    formats = (format_of(codes.get(style.get("numFmtId"), "")) for style in styles)
    return {b"%d" % number: number_format for number, number_format in enumerate(formats) if number_format}


def _ods_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    found: dict[bytes, Looks] = {}
    for row in sheet_xml.ods_rows(archive):
        if row.table not in found:
            found[row.table] = Looks(hidden_columns=_hidden_ods_columns(row.xml))
        if not (row.end_of_values or b"table:formula" in row.xml):
            continue
        size_limits.check_row_count(row.times)
        looks, numbers = found[row.table], range(row.last - row.times + 1, row.last + 1)
        if b"table:visibility" in row.xml:
            about = (sheet_xml.elements(row.xml, b"table-row") or [{}])[-1]
            looks.hidden_rows.update(numbers if about.get("visibility") in _ODS_HIDDEN else ())
        for cell in row.cells():
            _look_at_ods_cell(looks, numbers, cell)
    return {sheet_xml.attributes(table).get("name", ""): looks for table, looks in found.items()}


def _hidden_ods_columns(xml: bytes) -> set[int]:
    hidden: set[int] = set()
    start = 0
    for column in sheet_xml.elements(xml.rpartition(b"<table:table ")[2], b"table-column"):
        end = min(start + int(column.get("number-columns-repeated", 1)), size_limits.MAX_COLUMNS)
        hidden.update(range(start, end) if column.get("visibility") in _ODS_HIDDEN else ())
        start = end
    return hidden


def _look_at_ods_cell(looks: Looks, rows: range, cell: sheet_xml.OdsCell) -> None:
    shown = html.unescape(text[1].decode(errors="replace")) if (text := _ODS_TEXT.search(cell.content)) else ""
    is_plain = b'"string"' in cell.tag or not shown or re.fullmatch(r"-?(?:0|[1-9]\d*)(?:[.,]\d+)?", shown)
    if is_plain and not re.search(rb'spanned|formula|"percentage"|"currency"|"error"', cell.tag):
        return
    about = sheet_xml.attributes(cell.tag)
    height, width = (int(about.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
    if height > 1 or width > 1:
        looks.merges.append(Merge(cell.column, rows[-1], rows[-1] + height - 1, width))
    kind, number_format = about.get("value-type"), _ods_format(about, shown)
    for row in rows:
        for column in range(cell.column, min(cell.column + cell.times, size_limits.MAX_COLUMNS)):
            if kind == "error" or ("formula" in about and is_error(shown)):
                looks.add_error(row, column, shown)
            elif "formula" in about and not kind and b"<text:p" not in cell.content:
                looks.add_uncalculated(row, column)
            elif number_format:
                looks.formats[row][column] = number_format


def _ods_format(about: dict[str, str], shown: str) -> Format:
    """An ods cell keeps the text that it shows, so its style need not be looked up."""
    kind = about.get("value-type")
    if kind not in ("float", "currency"):
        return _PERCENT if kind == "percentage" else ""
    if re.fullmatch(r"0\d{1,19}", shown):
        return "0" * len(shown)
    label = _label_of(re.sub(r"-?\d[\d.,'\s]*", "", shown, count=1))
    if currency := about.get("currency"):
        return FormatLabel(currency=currency, per=label.per if isinstance(label, FormatLabel) else "")
    return label
