"""The XML of an xlsx or ods sheet, a row at a time, without the cost of parsing it."""

import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from foods.importing.tables.size_limits import MEGABYTE

ODS_CONTENT = "content.xml"
ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_ROW_END = re.compile(rb"</(?:\w+:)?(?:table-)?row>")
_ODS_TABLE = re.compile(rb"<table:table ([^>]*)>")
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,12})"')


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


def rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as member:
        while chunk := member.read(max(4 * MEGABYTE, len(rest))):
            *whole, rest = _ROW_END.split(rest + chunk)
            yield from whole


def ods_rows(archive: zipfile.ZipFile) -> Iterator[OdsRow]:
    table, last = b"", 0
    for xml in rows(archive, ODS_CONTENT):
        if tables := _ODS_TABLE.findall(xml):
            table, last = tables[-1], 0
        counts = [repeats(attributes) for attributes in _ODS_ROW.findall(xml)] or [1]
        last += sum(counts)
        yield OdsRow(xml, table, last, counts[-1])


def repeats(attributes: bytes) -> int:
    return int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
