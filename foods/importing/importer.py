"""The one importer, behind the admin, the queue, `import_data` and the starter catalogue."""

import gc
import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from foods.importing.columns.mapping import LEFT_OUT, TableMapping, map_table
from foods.importing.columns.nutrients import SALT, SODIUM
from foods.importing.faults import Doubt, Fault, TableError, shorten
from foods.importing.kinds import Kind
from foods.importing.options import SETTINGS, Options
from foods.importing.preview import Preview
from foods.importing.resources import RESOURCES
from foods.importing.resources.base import SheetResource
from foods.importing.sources import tables_in
from foods.importing.summary import summarise
from foods.importing.tables import DateReader, NumberReader, Table, fold
from foods.models import Nutrient
from foods.upkeep.history import record_changes
from menuplanning.accounts.audit import record
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

# Called with the share of the work that is done.
Progress = Callable[[float], None]
# Gives the options that were used for the last file with these headings, if any.
Recall = Callable[[list[str]], Options | None]

_READING_SHARE = 0.2


@contextmanager
def _collector_paused() -> Iterator[None]:
    """An import makes millions of objects and keeps them all. Searching them for cycles took a third of its time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


class ImportRefused(ValidationError):
    """Nothing was saved. The messages name each fault's place and cause."""

    def __init__(self, preview: Preview) -> None:
        super().__init__([q.text for q in preview.questions if not q.optional] + list(map(str, preview.faults)))
        self.preview = preview


@dataclass
class CheckedImport:
    """A file that has been read and compared with the catalogue, with nothing written yet."""

    resource: SheetResource[Any]
    headings: list[str]

    @property
    def preview(self) -> Preview:
        return self.resource.preview

    def require_acceptable(self, *, skip_refused: bool) -> None:
        if self.preview.blocked or (self.preview.faults and not skip_refused):
            raise ImportRefused(self.preview)

    @_collector_paused()
    def save(self, *, skip_refused: bool = False, by: User | None = None, filename: str = "") -> None:
        self.require_acceptable(skip_refused=skip_refused)
        preview = self.preview
        try:
            with transaction.atomic():
                reason = _("Import of %(file)s") % {"file": shorten(filename)} if filename else _("Import")
                if rows := self.resource.save():
                    record_changes(rows, by=by, reason=reason)
                if filename and (preview.added or preview.changed):
                    record(action=f"import.{self.resource.kind}", summary=f"{reason}: {preview.summary()}", by=by)
        except IntegrityError:
            preview.faults.insert(0, Fault(_("Someone changed the same rows just now. Nothing was saved: try again.")))
            raise ImportRefused(preview) from None


def import_sheet(
    kind: str,
    content: bytes,
    hotel: Hotel | None = None,
    *,
    options: Options | None = None,
    skip_refused: bool = False,
    by: User | None = None,
    filename: str = "",
) -> Preview:
    """Import a file whole, into `hotel` or the hotel in scope, or raise `ImportRefused` and save nothing."""
    with hotel_scope(hotel) if hotel else nullcontext():
        checked = check_import(kind, content, options)
        checked.save(skip_refused=skip_refused, by=by, filename=filename)
    return checked.preview


@_collector_paused()
def check_import(
    kind: str,
    content: bytes,
    options: Options | None = None,
    *,
    on_progress: Progress | None = None,
    recall: Recall | None = None,
) -> CheckedImport:
    """Read a file and work out what importing it would do. It writes nothing and holds no lock."""
    resource = RESOURCES[kind](options)
    preview, options = resource.preview, resource.options
    try:
        tables = tables_in(content, kind, resource.sheet_fields, options.encoding)
    except TableError as error:
        if isinstance(error, Doubt):
            preview.ask(error)
        else:
            preview.faults.append(Fault(str(error)))
        return CheckedImport(resource, [])

    headings = [heading for table in tables for heading in table.headings]
    remembered = (recall(headings) if recall else None) or Options()
    lasting = {each.name for each in SETTINGS if each.remembered}
    remembered.answers = {name: value for name, value in remembered.answers.items() if name in lasting}
    if replace(remembered, source="", encoding="") != Options():
        preview.note(_("The choices that were made for the last file with these headings are used again."))
        told = {fold(heading) for heading in options.mapping}
        options.mapping |= {key: target for key, target in remembered.mapping.items() if fold(key) not in told}
        options.terms = remembered.terms | options.terms
        options.answers = remembered.answers | options.answers
        if not options.sheet and remembered.sheet in [table.sheet for table in tables]:
            options.sheet = remembered.sheet
    mappings = _mappings(resource, tables)
    if not preview.blocked:
        _set_notation(resource, mappings, remembered)
        if on_progress:
            _track(resource, sum(len(mapping.table.rows) for mapping in mappings), on_progress)
        resource.check(mappings)
        summarise(resource, mappings)
    return CheckedImport(resource, headings)


def _mappings(resource: SheetResource[Any], tables: list[Table]) -> list[TableMapping]:
    preview, options, fields = resource.preview, resource.options, resource.sheet_fields
    every = [map_table(table, fields, options) for table in tables]
    preview.sheets = [table.sheet for table in tables if table.sheet]
    known = {fold(heading) for mapping in every for heading in mapping.headings}
    for heading, target in options.mapping.items():
        if fold(heading) not in known:
            preview.faults.append(Fault(_("The file has no column “%(heading)s”.") % {"heading": shorten(heading)}))
        elif target not in LEFT_OUT and fields.named(target, [heading]) is None:
            keys = ", ".join(resource.export_headings(set()))
            message = _("“%(field)s” is no field of this kind of sheet. The usual ones are: %(fields)s.")
            if target.partition(":")[0] in fields.by_key:
                message = _("The unit in “%(field)s” does not suit that field.")
            preview.faults.append(Fault(message % {"field": shorten(target), "fields": keys}))
    mappings = _choose_sheets(resource, every)
    for mapping in mappings:
        preview.columns += mapping.previews()
        for note in mapping.table.notes:
            preview.note(note)
        for doubt in mapping.doubts:
            preview.ask(doubt)
        preview.faults += [Fault(message, sheet=mapping.table.sheet) for message in resource.check_columns(mapping)]
        preview.faults += mapping.table.faults
    _note_missing_nutrients(preview, mappings)
    if not any(mapping.table.rows or mapping.table.faults for mapping in mappings):
        preview.faults = [Fault(_("There are no rows under the headings."))]
    return mappings


def _note_missing_nutrients(preview: Preview, mappings: list[TableMapping]) -> None:
    """One unrecognised heading among seven recognised ones is easy to overlook."""
    nutrients = [column.reading.field.nutrient for mapping in mappings for column in mapping.nutrient_columns]
    found = {SODIUM if nutrient.code == SALT else nutrient.code for nutrient in nutrients if nutrient}
    tracked = list(Nutrient.objects.exclude(code=Nutrient.CARBON)) if found else []
    missing = [nutrient.local_name for nutrient in tracked if nutrient.code not in found]
    if 0 < len(missing) < len(tracked):
        preview.note(_("No column was recognised for: %(nutrients)s.") % {"nutrients": ", ".join(missing)})


def _choose_sheets(resource: SheetResource[Any], mappings: list[TableMapping]) -> list[TableMapping]:
    """The sheet that suits the kind best. A food table's sheets are all read, and joined by code."""
    preview, wanted = resource.preview, resource.options.sheet
    if named := [mapping for mapping in mappings if wanted and fold(mapping.table.sheet) == fold(wanted)]:
        preview.sheet = named[0].table.sheet
        return named[:1]
    if wanted:
        preview.faults.append(Fault(_("The file has no sheet “%(sheet)s”.") % {"sheet": shorten(wanted)}))

    def suitability(mapping: TableMapping) -> tuple[bool, bool, int]:
        complete = all(any(key in mapping.columns for key in group) for group in resource.required)
        named_so = fold(mapping.table.sheet) in (resource.kind, fold(str(Kind(resource.kind).label)))
        return complete and (named_so or bool(mapping.table.rows)), named_so, len(mapping.columns)

    best = max(mappings, key=suitability)
    if resource.kind == Kind.LIBRARY:
        useful = [m for m in mappings if m.nutrient_columns and m.columns.keys() & {"code", "name"}] or [best]
        if left_out := [mapping.table.sheet for mapping in mappings if all(mapping is not m for m in useful)]:
            preview.note(_("No nutrients were recognised on: %(sheets)s.") % {"sheets": ", ".join(left_out)})
        return sorted(useful, key=lambda mapping: "code" not in mapping.columns)
    preview.sheet = best.table.sheet
    tied = [mapping.table.sheet for mapping in mappings if suitability(mapping) == suitability(best)]
    if len(tied) > 1 and suitability(best)[0]:
        preview.ask(Doubt(_("Several sheets could be meant. Which one?"), "sheet", [(name, name) for name in tied]))
    elif len(mappings) > 1:
        preview.note(_("Of the workbook's sheets, only “%(sheet)s” was read.") % {"sheet": best.table.sheet})
    return [best]


def _set_notation(resource: SheetResource[Any], mappings: list[TableMapping], remembered: Options) -> None:
    """What a person says comes first, then what the file shows, then what was said of the last file like it."""
    options = resource.options
    numeric = (
        cell
        for mapping in mappings
        for key, rivals in mapping.columns.items()
        if key not in resource.fields or resource.fields[key].widget.numeric
        for cell in mapping.table.cells(*(column.index for column in rivals))
        if type(cell) is str
    )
    shown = NumberReader.for_cells(numeric, comma_separated=mappings[0].table.separator == ",").decimal_mark
    resource.notation.numbers = NumberReader(options.decimal_mark or shown or remembered.decimal_mark)
    if dates := mappings[0].first("date"):
        order = mappings[0].table.date_reader(dates.index).order
        resource.notation.dates = DateReader(options.date_order or order or remembered.date_order)


def _track(resource: SheetResource[Any], rows: int, on_progress: Progress) -> None:
    steps = itertools.count()

    def step() -> None:
        if (done := next(steps)) % 500 == 0:
            on_progress(min(1, _READING_SHARE + (1 - _READING_SHARE) * done / (2 * rows + 1)))

    resource.report_progress = step
