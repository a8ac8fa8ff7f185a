from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from foods.importing.exporting import export_sheet
from foods.importing.management.hotel_choice import BAD_INPUT, scope_for
from foods.importing.registry import import_kinds
from foods.importing.tables.writing import CONTENT_TYPES


class Command(BaseCommand):
    help = "Write a CSV or xlsx file that imports again unchanged."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[kind.key for kind in import_kinds() if kind.exports])
        parser.add_argument("out", type=Path, help="A name ending in .csv or .xlsx.")
        parser.add_argument("--hotel", metavar="SLUG", help="Needed if there are several, except for the library.")
        parser.add_argument("--source", metavar="NAME", default="", help="Only this table of the library.")

    def handle(self, *args: Any, kind: str, out: Path, **given: Any) -> None:
        out = Path(out)
        file_format = out.suffix.lower().removeprefix(".")
        if file_format not in CONTENT_TYPES:
            raise CommandError(_("The file's name must end in .csv or .xlsx."), returncode=BAD_INPUT)
        with scope_for(kind, given["hotel"]):
            content = export_sheet(kind, file_format, source=given["source"])
        try:
            out.write_bytes(content)
        except OSError as error:
            raise CommandError(f"{out}: {error.strerror}.", returncode=BAD_INPUT) from None
        self.stdout.write(_("Wrote %(file)s.") % {"file": out})
