"""How big a file may be."""

import zipfile

from django.utils.translation import gettext as _

from foods.importing.faults import TableError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_FILLED_ROWS = 200_000
MAX_COLUMNS = 2_000
# A sheet is held as a full rectangle, so one stray cell far from the table can ask for gigabytes.
MAX_SHEET_CELLS = 25_000_000
# So the rectangle may pass this size only by ten cells for each that is filled.
MAX_BLANK_CELLS = 1_000_000
# A workbook keeps a text once however many cells show it, but each cell gets a copy when it is read.
MAX_TEXT_BYTES = 50 * MEGABYTE


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise TableError(
            _("The file is larger than %(limit)d MB. Split it, or save only the sheet that you need.")
            % {"limit": MAX_FILE_BYTES // MEGABYTE}
        )


def check_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise TableError(
            _("The file unpacks to more than %(limit)d MB. Split it, or save only the sheet that you need.")
            % {"limit": MAX_UNPACKED_BYTES // MEGABYTE}
        )


def check_row_count(count: int) -> None:
    if count > MAX_FILLED_ROWS:
        raise TableError(
            _("The file has more than %(limit)s filled rows. Split it into smaller files.")
            % {"limit": f"{MAX_FILLED_ROWS:,}"}
        )


def check_text_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise TableError(
            _("The cells hold more than %(limit)d MB of text. Delete the long texts, or split the file.")
            % {"limit": MAX_TEXT_BYTES // MEGABYTE}
        )


def check_extent(rows: int, columns: int, filled_cells: int = MAX_SHEET_CELLS) -> None:
    if columns > MAX_COLUMNS or rows * columns > min(MAX_SHEET_CELLS, MAX_BLANK_CELLS + 10 * filled_cells):
        raise TableError(
            _(
                "A sheet reaches to row %(rows)d and column %(columns)d, which is more than can be read. "
                "Delete any stray cells below and to the right of the table."
            )
            % {"rows": rows, "columns": columns}
        )
