"""The XML of an xlsx or ods sheet, a row at a time, without the cost of parsing it."""

import html
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from foods.importing.tables.size_limits import MEGABYTE

ODS_CONTENT = "content.xml"
ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_ATTRIBUTE = re.compile(rb'([\w:-]{1,60})="([^"]*)"')
_ROW_END = re.compile(rb"</(?:\w+:)?(?:table-)?row>")
_ODS_TABLE = re.compile(rb"<table:table ([^>]*)>")
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,12})"')


class OdsCell(NamedTuple):
    """It stands for `times` equal cells, from `column` on."""

    column: int
    times: int
    tag: bytes
    content: bytes


class OdsRow(NamedTuple):
    """It stands for `times` equal rows, of which the last has the number `last`."""

    xml: bytes
    table: bytes  # the attributes of its sheet
    last: int
    times: int

    @property
    def end_of_values(self) -> int:
        """Where the tag of the last filled cell ends; 0 in a blank row."""
        last_value = self.xml.rfind(b"office:value-type")
        return self.xml.find(b">", last_value) + 1 if last_value >= 0 else 0

    def cells(self) -> Iterator[OdsCell]:
        _opening, *parts = ODS_CELL.split(self.xml)
        column = 0
        for tag, content in zip(parts[::2], parts[1::2], strict=True):
            times = repeats(tag)
            yield OdsCell(column, times, tag, content)
            column += times


def attributes(tag: bytes) -> dict[str, str]:
    """By their names without a namespace."""
    pairs = _ATTRIBUTE.findall(tag)
    return {name.decode().rpartition(":")[2]: html.unescape(text.decode(errors="replace")) for name, text in pairs}


def elements(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return [attributes(tag) for tag in re.findall(rb"<(?:\w+:)?" + name + rb"(\s[^<>]*|/?)>", xml)]


def rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    return pieces(archive, name, _ROW_END)


def pieces(archive: zipfile.ZipFile, name: str, end: re.Pattern[bytes]) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as member:
        while chunk := member.read(max(4 * MEGABYTE, len(rest))):
            *whole, rest = end.split(rest + chunk)
            yield from whole


def ods_rows(archive: zipfile.ZipFile) -> Iterator[OdsRow]:
    table, last = b"", 0
    for xml in rows(archive, ODS_CONTENT):
        if tables := _ODS_TABLE.findall(xml):
            table, last = tables[-1], 0
        counts = [repeats(tag) for tag in _ODS_ROW.findall(xml)] or [1]
        last += sum(counts)
        yield OdsRow(xml, table, last, counts[-1])


def repeats(attributes: bytes) -> int:
    return int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
