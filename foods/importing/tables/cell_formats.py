"""What a workbook shows of a cell beyond its value, where the reader of values does not report it."""

import html
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field

from foods.importing.tables import sheet_xml
from foods.importing.tables.cells import Cell, Merge, Percentage, cell_text

_PERCENT = "%"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}  # ECMA-376, 18.8.30
_ATTRIBUTE = re.compile(rb'([\w:-]{1,60})="([^"]*)"')
_ODS_PADDED = re.compile(rb"\s*<text:p>(0\d{1,19})</")
_LITERAL = re.compile(r'"[^"]*"|\\.')


@dataclass
class Looks:
    """Of one sheet. Rows count from 1 and columns from 0."""

    # By row and column: "%" for a percentage, or the zeros that a number is padded to.
    formats: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[Merge] = field(default_factory=list)

    def show(self, row: int, cells: list[Cell]) -> None:
        """A cell that shows 3.5% holds 0.035, and one that shows 0042 holds 42."""
        for column, number_format in self.formats.get(row, {}).items():
            if column < len(cells) and isinstance(number := cells[column], float):
                if number_format == _PERCENT:
                    cells[column] = Percentage(cell_text(number * 100))
                elif number >= 0 and number.is_integer():
                    cells[column] = cell_text(number).zfill(len(number_format))


def looks_in(archive: zipfile.ZipFile) -> dict[str, Looks]:
    """By the name of the sheet."""
    return _ods_looks(archive) if sheet_xml.ODS_CONTENT in archive.namelist() else _xlsx_looks(archive)


def _attributes(tag: bytes) -> dict[str, str]:
    pairs = _ATTRIBUTE.findall(tag)
    return {name.decode().rpartition(":")[2]: html.unescape(text.decode(errors="replace")) for name, text in pairs}


def _elements(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return [_attributes(tag) for tag in re.findall(rb"<(?:\w+:)?" + name + rb"\b([^<>]*)>", xml)]


def _xlsx_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    def part(name: str) -> bytes:
        return archive.read(name) if name in archive.namelist() else b""

    if not (styles := _telling_styles(part("xl/styles.xml"))):
        return {}
    links = _elements(part("xl/_rels/workbook.xml.rels"), b"Relationship")
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    styled = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"[^<>]{0,40} s="(%b)"[^<>/]{0,40}>' % b"|".join(styles))
    found: dict[str, Looks] = defaultdict(Looks)
    for sheet in _elements(part("xl/workbook.xml"), b"sheet"):
        if (path := paths.get(sheet.get("id"))) in archive.namelist():
            for row in sheet_xml.rows(archive, str(path)):
                for letters, number, style in styled.findall(row):
                    formats = found[sheet.get("name", "")].formats[int(number)]
                    formats[sheet_xml.column_number(letters) - 1] = styles[style]
    return found


def _telling_styles(xml: bytes) -> dict[bytes, str]:
    """The styles, by number, that show a percentage or pad with zeros."""
    codes = _BUILT_IN_FORMATS | {each.get("numFmtId"): each.get("formatCode", "") for each in _elements(xml, b"numFmt")}
    styles = {}
    for number, style in enumerate(_elements(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], b"xf")):
        code = codes.get(style.get("numFmtId"), "")
        if _PERCENT in _LITERAL.sub("", code):
            styles[b"%d" % number] = _PERCENT
        elif re.fullmatch("0{2,20}", code):
            styles[b"%d" % number] = code
    return styles


def _ods_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    found: dict[str, Looks] = defaultdict(Looks)
    for row in sheet_xml.ods_rows(archive):
        if not re.search(rb'rows-spanned|"percentage"|<text:p>0\d', row.xml):
            continue
        looks, column = found[_attributes(row.table).get("name", "")], 0
        # As far as `inspection` has held the row to the limits.
        for cell in sheet_xml.ODS_CELL.finditer(row.xml, 0, row.end_of_values):
            attributes, width = _attributes(cell[1]), sheet_xml.repeats(cell[1])
            if (height := attributes.get("number-rows-spanned", "")).isdecimal() and len(height) < 8:
                looks.merges.append(Merge(column, row.last, row.last + int(height) - 1))
            if number_format := _ods_format(attributes, _ODS_PADDED.match(row.xml, cell.end())):
                for number in range(row.last - row.times + 1, row.last + 1):
                    looks.formats[number] |= dict.fromkeys(range(column, column + width), number_format)
            column += width
    return found


def _ods_format(attributes: dict[str, str], padded: re.Match[bytes] | None) -> str:
    kind = attributes.get("value-type")
    return _PERCENT if kind == "percentage" else "0" * len(padded[1]) if kind == "float" and padded else ""
