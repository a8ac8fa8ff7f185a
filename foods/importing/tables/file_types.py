"""Telling what kind of file some bytes are, by their content and never by their name."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from foods.importing.faults import TableError
from foods.importing.tables import size_limits
from foods.importing.tables.cell_formats import looks_in
from foods.importing.tables.cells import Sheet, Uncalculated, fold
from foods.importing.tables.decoding import decode
from foods.importing.tables.delimited import read_delimited
from foods.importing.tables.inspection import inspect_archive
from foods.importing.tables.layout import Table, find_table
from foods.importing.tables.sheet_xml import ODS_CONTENT
from foods.importing.tables.workbooks import damaged_workbook, read_workbook
from foods.importing.tables.xls import xls_looks

ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_OTHER_MARKS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"{\\rtf")


def read_table(content: bytes, known_headings: Iterable[str] = (), *, encoding: str = "") -> Table:
    """The table in a CSV, TSV, xlsx, xls or ods file. `known_headings` help to find its sheet and heading row."""
    known = {fold(heading) for heading in known_headings}
    tables = [find_table(sheet, lambda text: fold(text) in known) for sheet in read_sheets(content, encoding=encoding)]
    table = max(tables, key=lambda table: (table.recognised, len(table.rows)))
    columns = [index for index, heading in enumerate(table.headings) if not known or fold(heading) in known]
    for cell in table.cells(*columns):
        if isinstance(cell, Uncalculated):
            raise TableError(cell.advice)
    return table


def read_sheets(content: bytes, *, encoding: str = "", hidden: bool = False) -> list[Sheet]:
    """Every visible sheet that holds anything, and with `hidden` the others too; at least one."""
    size_limits.check_file_size(len(content))
    if content.startswith(ZIP_MARK):
        sheets = _read_archive(content, encoding, hidden)
    elif content.startswith(_XLS_MARK):
        sheets = read_workbook(content, xls_looks(content), hidden=hidden)
    else:
        sheets = [_read_text(content, encoding)]
    if not any(sheet.rows for sheet in sheets):
        raise TableError(_("The file is empty."))
    return sheets


@contextmanager
def open_archive(content: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size_limits.check_unpacked_size(archive)
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise TableError(_("The archive is protected by a password. Unpack it and choose the file inside."))
            yield archive
    except TableError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
        raise damaged_workbook() from None


def _read_archive(content: bytes, encoding: str, hidden: bool) -> list[Sheet]:
    with open_archive(content) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX")]
        if ODS_CONTENT in names or "xl/workbook.xml" in names:
            notes, looks = inspect_archive(archive), looks_in(archive)
        elif len(names) == 1 and names[0].lower().endswith((".csv", ".tsv", ".txt")):
            size_limits.check_file_size(archive.getinfo(names[0]).file_size)
            return [_read_text(archive.read(names[0]), encoding)]
        else:
            raise _not_a_table()
    sheets = read_workbook(content, looks, hidden=hidden)
    for sheet in sheets:
        sheet.notes += notes
    return sheets


def _read_text(content: bytes, encoding: str) -> Sheet:
    if content.startswith(_OTHER_MARKS):
        raise _not_a_table()
    text, note = decode(content, encoding)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        message = _(
            "Line %(line)d holds a zero byte: the file is damaged, or is no table. Save it again as CSV or xlsx."
        )
        raise TableError(message % {"line": text.count("\n", 0, text.index("\x00")) + 1})
    if text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "{", "[{")):
        raise _not_a_table()
    sheet = read_delimited(text)
    if note:
        sheet.notes.append(note)
    return sheet


def _not_a_table() -> TableError:
    return TableError(_("This kind of file cannot be read. Save the table as CSV, xlsx, xls or ods."))
