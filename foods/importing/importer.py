"""The one importer, behind the admin, the queue, `import_data` and the starter catalogue."""

import copy
import gc
import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from foods.importing.columns.mapping import LEFT_OUT, TableMapping
from foods.importing.columns.nutrients import SALT, SODIUM
from foods.importing.faults import Doubt, EncodingDoubt, SheetFault, TableError, shorten
from foods.importing.options import SETTINGS, Options
from foods.importing.preview import ColumnPreview, Preview
from foods.importing.registry import KINDS
from foods.importing.resources.base import SheetResource
from foods.importing.resources.missing import Missing
from foods.importing.shapes.plain_rows import ShapedTable
from foods.importing.shapes.pointed import PATTERN, POINT, corner_of, learn_pattern
from foods.importing.sources import choose_sheets, is_complete, mapping_of, tables_of, worksheets_in
from foods.importing.summary import summarise
from foods.importing.tables import DateReader, NumberReader, Table, cell_text, fold
from foods.importing.tables.cells import Sheet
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
# Stands for the headings of a file that has none, when its answers are remembered.
_NO_HEADINGS = ["no headings"]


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
    missing: list[Missing] = field(default_factory=list)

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
                self.resource.saved_by = by
                if rows := [*self._make_missing(), *self.resource.save()]:
                    record_changes(rows, by=by, reason=reason)
                if filename and (preview.added or preview.changed):
                    record(action=f"import.{self.resource.kind}", summary=f"{reason}: {preview.summary()}", by=by)
        except IntegrityError:
            preview.faults.insert(
                0, SheetFault(_("Someone changed the same rows just now. Nothing was saved: try again."))
            )
            raise ImportRefused(preview) from None
        except ValidationError as error:
            preview.faults[:0] = map(SheetFault, error.messages)
            raise ImportRefused(preview) from None

    def _make_missing(self) -> list[Any]:
        made: list[Any] = []
        prepare = KINDS[self.resource.kind].prepare_new
        for each in self.missing:
            rows = each.needed_by(self.resource.to_save())
            made += prepare(self.resource, rows) if prepare else []
            made += each.model.objects.bulk_create(rows)
        return made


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
    content: bytes | list[Sheet],
    options: Options | None = None,
    *,
    on_progress: Progress | None = None,
    recall: Recall | None = None,
) -> CheckedImport:
    """Read a file, or worksheets of one, and work out what importing would do. It writes nothing and holds no lock."""
    resource = KINDS[kind].resource(options)
    preview, options = resource.preview, resource.options
    try:
        sheets = content if isinstance(content, list) else worksheets_in(content, KINDS[kind], options.encoding)
        _learn_where_pointed(sheets, resource)
        tables = tables_of(sheets, resource)
    except TableError as error:
        if isinstance(error, EncodingDoubt) and KINDS[kind].names_settle_encoding and not options.encoding:
            for encoding, _label in error.choices:
                attempt = check_import(kind, content, replace(copy.deepcopy(options), encoding=encoding), recall=recall)
                if not (attempt.preview.faults or attempt.preview.questions or any(m.rows for m in attempt.missing)):
                    return attempt
        if isinstance(error, Doubt):
            preview.ask(error)
        else:
            preview.faults.append(SheetFault(str(error)))
        return CheckedImport(resource, [])

    remembered = _recalled(resource, tables, recall) if recall else Options()
    if replace(remembered, source="", encoding="") != Options():
        preview.note(_("The choices that were made for the last file with these headings are used again."))
        _use_again(remembered, options, tables)
        tables = tables_of(sheets, resource) if remembered.mapping or remembered.answers else tables
    mappings = _mappings(resource, tables, sheets)
    checked = CheckedImport(resource, _headings_of(tables))
    if not preview.blocked:
        _set_notation(resource, mappings, remembered)
        if on_progress:
            _track(resource, sum(len(mapping.table.rows) for mapping in mappings), on_progress)
        for term, (lookup, model) in KINDS[kind].may_make.items():
            checked.missing.append(Missing(term, getattr(resource, lookup), model, options))
        resource.check(mappings)
        for each in checked.missing:
            each.report(preview, resource.to_save())
        summarise(resource, mappings)
    return checked


def _can_point(resource: SheetResource[Any]) -> bool:
    return any(setting.name == POINT for setting in KINDS[resource.kind].settings)


def _learn_where_pointed(sheets: list[Sheet], resource: SheetResource[Any]) -> None:
    """The worksheet to point in is the chosen one, or else the first. What is learnt there holds for all."""
    options = resource.options
    if not _can_point(resource) or sheets[0].separator == "\n":
        return
    sheet = max(sheets, key=lambda each: (fold(each.name) == fold(options.sheet), not each.hidden))
    resource.preview.grid = corner_of(sheet)
    if pointed := options.answers.get(POINT):
        options.answers[PATTERN] = learn_pattern(sheet, pointed)


def _headings_of(tables: list[Table]) -> list[str]:
    """What a file is known by, the next time that one like it comes."""
    if shaped := [table for table in tables if isinstance(table, ShapedTable)]:
        return list(dict.fromkeys(heading for table in shaped for heading in table.own_columns)) or _NO_HEADINGS
    return [heading for table in tables if not table.hidden for heading in table.headings]


def _recalled(resource: SheetResource[Any], tables: list[Table], recall: Recall) -> Options:
    headings = _headings_of(tables)
    remembered = recall(headings) or Options()
    if headings == _NO_HEADINGS:
        remembered = Options(terms=remembered.terms)
    lasting = {each.name for each in SETTINGS if each.remembered}
    remembered.answers = {name: value for name, value in remembered.answers.items() if name in lasting}
    # A layout that was pointed at is tried only where nothing else reads the file.
    if (
        _can_point(resource)
        and not remembered.mapping
        and not any(is_complete(mapping_of(t, resource), resource) for t in tables)
    ):
        earlier = recall(_NO_HEADINGS) or Options()
        remembered.answers |= {PATTERN: earlier.answers[PATTERN]} if PATTERN in earlier.answers else {}
    return remembered


def _use_again(remembered: Options, options: Options, tables: list[Table]) -> None:
    told = {fold(heading) for heading in options.mapping}
    options.mapping |= {key: target for key, target in remembered.mapping.items() if fold(key) not in told}
    options.terms = remembered.terms | options.terms
    options.answers = remembered.answers | options.answers
    if not options.sheet and remembered.sheet in [table.sheet for table in tables]:
        options.sheet = remembered.sheet


def _mappings(resource: SheetResource[Any], tables: list[Table], sheets: list[Sheet]) -> list[TableMapping]:
    preview, options, fields = resource.preview, resource.options, resource.sheet_fields
    every = [mapping_of(table, resource) for table in tables]
    preview.sheets = [table.sheet for table in tables if table.sheet]
    known = {fold(heading) for mapping in every for heading in mapping.headings}
    if options.mapping and any(isinstance(table, ShapedTable) for table in tables):
        known |= {fold(cell_text(cell)) for sheet in sheets for row in sheet.rows for cell in row.cells}
    for heading, target in options.mapping.items():
        if fold(heading) not in known:
            preview.faults.append(
                SheetFault(_("The file has no column “%(heading)s”.") % {"heading": shorten(heading)})
            )
        elif target not in LEFT_OUT and fields.named(target, [heading]) is None:
            keys = ", ".join(resource.export_headings(set()))
            message = _("“%(field)s” is no field of this kind of sheet. The usual ones are: %(fields)s.")
            if target.partition(":")[0] in fields.by_key:
                message = _("The unit in “%(field)s” does not suit that field.")
            preview.faults.append(SheetFault(message % {"field": shorten(target), "fields": keys}))
    mappings = choose_sheets(resource, every)
    for mapping in mappings:
        faults = [SheetFault(message, sheet=mapping.table.sheet) for message in resource.check_columns(mapping)]
        preview.columns += [] if isinstance(mapping.table, ShapedTable) else mapping.previews()
        for note in mapping.table.notes:
            preview.note(note)
        for doubt in mapping.doubts:
            preview.ask(doubt)
        # What is wrong with this worksheet is beside the point while another may be meant.
        preview.faults += [] if any(question.setting == "sheet" for question in preview.questions) else faults
        preview.faults += mapping.table.faults
    _account_for_shapes(resource, [each.table for each in mappings if isinstance(each.table, ShapedTable)])
    _note_missing_nutrients(preview, mappings)
    if not any(each.table.rows or each.table.faults or isinstance(each.table, ShapedTable) for each in mappings):
        preview.faults = [SheetFault(_("There are no rows under the headings."))]
    return mappings


def _note_missing_nutrients(preview: Preview, mappings: list[TableMapping]) -> None:
    """One unrecognised heading among seven recognised ones is easy to overlook."""
    nutrients = [column.reading.field.nutrient for mapping in mappings for column in mapping.nutrient_columns]
    found = {SODIUM if nutrient.code == SALT else nutrient.code for nutrient in nutrients if nutrient}
    tracked = list(Nutrient.objects.exclude(code=Nutrient.CARBON)) if found else []
    missing = [nutrient.local_name for nutrient in tracked if nutrient.code not in found]
    if 0 < len(missing) < len(tracked):
        preview.note(_("No column was recognised for: %(nutrients)s.") % {"nutrients": ", ".join(missing)})


def _account_for_shapes(resource: SheetResource[Any], tables: list[ShapedTable]) -> None:
    """Show what became of the worksheets' own headings, and of every cell that is in no row."""
    preview, labels = resource.preview, resource.sheet_fields.by_key
    for table in tables:
        preview.shape = table.shape
        preview.warnings += table.shape_warnings
        for doubt in table.shape_doubts:
            preview.ask(doubt)
    for heading, (key, cells) in {h: column for table in tables for h, column in table.own_columns.items()}.items():
        samples = [shorten(cell_text(cell), 30) for cell in cells]
        preview.columns.append(ColumnPreview(heading, "", key, labels[key].label if key else "", "", "", "", samples))
    preview.cells_left_out = [
        (f"{table.sheet}!{address}" if len(tables) > 1 else address, shorten(text))
        for table in tables
        for address, text in table.cells_left_out.items()
    ]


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
    shown = NumberReader.for_cells(numeric, comma_separated=mappings[0].table.separator == ",")
    told = options.decimal_mark or (remembered.decimal_mark if shown.assumed else "")
    resource.notation.numbers = NumberReader(told) if told else shown
    if mappings[0].first("date"):
        cells = (
            cell
            for each in mappings
            for column in each.columns.get("date", ())
            for cell in each.table.cells(column.index)
        )
        order = DateReader.for_cells(cells).order
        resource.notation.dates = DateReader(options.date_order or order or remembered.date_order)


def _track(resource: SheetResource[Any], rows: int, on_progress: Progress) -> None:
    steps = itertools.count()

    def step() -> None:
        if (done := next(steps)) % 500 == 0:
            on_progress(min(1, _READING_SHARE + (1 - _READING_SHARE) * done / (2 * rows + 1)))

    resource.report_progress = step
