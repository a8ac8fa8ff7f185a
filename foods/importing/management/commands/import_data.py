import shlex
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from foods.importing.importer import ImportRefused, check_import
from foods.importing.management.hotel_choice import BAD_INPUT, scope_for
from foods.importing.models import model_for
from foods.importing.options import MAPPING, SETTINGS, TERM, YES, Options, Question, source_from_filename
from foods.importing.preview import Preview
from foods.importing.registry import import_kinds
from foods.importing.resources.missing import NEW
from foods.importing.shapes.pointed import POINT
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from foods.importing.tables.size_limits import MAX_FILE_BYTES
from foods.importing.uploads import save_at_once

WARNINGS_SHOWN = 20


class Command(BaseCommand):
    help = "Import a CSV, TSV, xlsx, xls or ods file, or a FoodData Central download or reply: all of it or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[kind.key for kind in import_kinds()])
        parser.add_argument("file", type=Path)
        parser.add_argument("--hotel", metavar="SLUG", help="Needed if there are several, except for the library.")
        parser.add_argument("--dry-run", action="store_true", help="Show what would happen and save nothing.")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="'Their heading=our_field'",
            help="Say what a column holds. A unit may follow (sodium_mg:g/100g); no field leaves the column out.",
        )
        parser.add_argument(
            "--term",
            action="append",
            default=[],
            metavar="'course:Their word=our_code'",
            help="Say which of the hotel's courses a word means; likewise for meals, groups, ingredient and dish.",
        )
        parser.add_argument("--source", metavar="NAME", help="The library table's name (default: the file's name).")
        parser.add_argument("--skip-refused", action="store_true", help="Import the rows that have no fault.")
        parser.add_argument("--sheet", default="", help="The workbook's sheet to read, or * for all that suit.")
        parser.add_argument("--encoding", default="", help="Such as cp1253, if the file does not show it.")
        parser.add_argument("--decimal-mark", default="", choices=[",", "."], metavar="MARK", help="“,” or “.”.")
        parser.add_argument("--date-order", default="", choices=[DAY_FIRST, MONTH_FIRST])
        for each in SETTINGS:
            takes: Any = (
                {"action": "store_const", "const": YES} if each.is_switch else {"metavar": each.metavar or None}
            )
            parser.add_argument(each.flag, help=each.help, **takes)

    def handle(self, *args: Any, kind: str, file: Path, **given: Any) -> None:
        file = Path(file)
        options = Options(**{key: given[key] for key in ("sheet", "encoding", "decimal_mark", "date_order")})
        options.source = given["source"] or source_from_filename(file.name)
        for setting, example in ((MAPPING, "Their heading=our_field"), (TERM, "course:Their word=our_code")):
            for pair in given[setting]:
                if "=" not in pair:
                    message = _("Write --%(option)s as '%(example)s'.") % {"option": setting, "example": example}
                    raise CommandError(message, returncode=BAD_INPUT)
                options.answer(setting, pair)
        for each in SETTINGS:
            if value := given[each.name]:
                options.answer(each.name, YES if each.is_switch else str(value))
        try:
            with file.open("rb") as stream:
                content = stream.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}.", returncode=BAD_INPUT) from None

        with scope_for(kind, given["hotel"]):
            upload = model_for(kind)(kind=kind, filename=file.name[:200], skip_refused=given["skip_refused"])
            checked = check_import(kind, content, options, recall=upload.recall)
            preview = checked.preview
            if given["verbosity"]:
                self.describe(preview)
            try:
                checked.require_acceptable(skip_refused=given["skip_refused"])
                if not given["dry_run"]:
                    save_at_once(upload, checked)
            except ImportRefused:
                raise CommandError(refusal(preview), returncode=BAD_INPUT) from None
            for fault in preview.faults:
                self.stdout.write(_("Skipped. %(fault)s") % {"fault": fault})
            for question in preview.questions:
                self.stdout.write(_asked(question))
            if given["dry_run"] and given["verbosity"]:
                self.list_changes(preview, checked.resource.moved_dishes())
        ending = _("Dry run, nothing saved: %(summary)s.") if given["dry_run"] else _("Imported: %(summary)s.")
        self.stdout.write(ending % {"summary": preview.summary()})

    def describe(self, preview: Preview) -> None:
        if preview.shape:
            self.stdout.write(_("Read as %(shape)s.") % {"shape": preview.shape})
        if cells := [f"{address} “{text}”" for address, text in preview.cells_left_out]:
            shown = "; ".join(cells[:WARNINGS_SHOWN]) + "…" * (len(cells) > WARNINGS_SHOWN)
            self.stdout.write(_("Cells left out (%(count)d): %(cells)s") % {"count": len(cells), "cells": shown})
        for column in preview.columns:
            if column.field or column.remark:
                measure = f" ({column.measure_label})" if column.measure_label else ""
                target = f"{column.field}{measure}" if column.field else _("not used")
                self.stdout.write(f"{column.heading} -> {target}  {column.remark}".rstrip())
        if unused := preview.unused_headings:
            self.stdout.write(_("Not used: %(headings)s") % {"headings": "; ".join(unused)})
        for note in preview.notes:
            self.stdout.write(note)
        for warning in preview.warnings[:WARNINGS_SHOWN]:
            self.stdout.write(_("Warning. %(warning)s") % {"warning": warning})
        if len(preview.warnings) > WARNINGS_SHOWN:
            self.stdout.write(_("And %(count)d more warnings.") % {"count": len(preview.warnings) - WARNINGS_SHOWN})

    def list_changes(self, preview: Preview, moved_dishes: list[tuple[str, str, str, str]]) -> None:
        for row in preview.added_rows[:10]:
            self.stdout.write(f"+ {row.name}: " + ", ".join(f"{key}: {new}" for key, _old, new in row.values[:12]))
        for row in preview.changed_rows[:10]:
            changes = ", ".join(f"{key} {old or '?'} -> {new or '?'}" for key, old, new in row.values[:12])
            self.stdout.write(f"~ {row.name}: {changes}")
        for name, before, after, change in moved_dishes[:10]:
            self.stdout.write(f"{name}: {before} -> {after} {change}")


def _flags_answering(question: Question) -> list[str]:
    flag = "--" + question.setting.replace("_", "-")
    setting = next((each for each in SETTINGS if each.name == question.setting), None)
    if setting and (setting.is_switch or not question.choices):
        return [f"{flag} {setting.metavar}".strip()]
    return [f"{flag} {shlex.quote(value)}" for value, _label in question.choices]


def _asked(question: Question) -> str:
    answers = _flags_answering(question)
    example = _("such as %(answer)s") % {"answer": answers[0]}
    return f"{question.text} ({example if question.optional and answers[1:] else ' | '.join(answers)})"


def refusal(preview: Preview) -> str:
    lines = [_("Nothing was saved."), *map(_asked, preview.questions)]
    lines += map(str, preview.faults)
    if any(value.endswith(f"={NEW}") for question in preview.questions for value, _label in question.choices):
        lines.append(_("What the hotel lacks is made with --create."))
    if not preview.blocked:
        lines.append(_("Mend these rows, or leave them out with --skip-refused."))
    elif not preview.questions and not all(column.field for column in preview.columns):
        lines.append(_("A column is named with --map 'Their heading=our_field'."))
    if preview.grid and preview.blocked and not preview.questions:
        lines.append(
            _("For a layout of your own, give one recipe's cells: %(flag)s.")
            % {"flag": _flags_answering(Question("", POINT, []))[0]}
        )
    return "\n".join(lines)
