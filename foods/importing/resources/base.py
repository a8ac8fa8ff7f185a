"""What all resources share: checking and comparing with no transaction open, then writing in bulk."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models
from django.utils.translation import gettext as _
from import_export.resources import ModelResource
from tablib import Dataset

from foods.importing.columns.fields import Fields
from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.nutrients import SALT, SheetNutrient
from foods.importing.options import Options
from foods.importing.preview import Preview
from foods.importing.resources.columns import Column
from foods.importing.resources.entries import Entry
from foods.importing.tables import Cell, NoStatement, cell_text
from foods.importing.values.nutrient_amounts import AmountReader, tidy
from foods.importing.values.widgets import Notation
from foods.upkeep.history import catch_up
from menuplanning.hotels.tenancy import HotelOwned, lock_hotel

Model = TypeVar("Model", bound=models.Model)
ENTRY = "entry"
BATCH_SIZE = 500
# Attributes that are only right together.
_DECLARATION = frozenset({"allergens", "origin", "recipe_id"})


class ChangedSinceChecked(IntegrityError):
    """Somebody changed or deleted a row between the check and the write."""


class SheetResource(ModelResource, Generic[Model]):
    """One import or export. Hotels' kinds run in the hotel's scope, which is what keeps their look-ups apart."""

    kind: str
    # What the nutrients are stored per; empty for a kind that has none.
    basis = ""
    # A sheet needs one column from each of these groups.
    required: Sequence[Sequence[str]] = (("name", "code"),)

    class Meta:
        fields = ()
        import_id_fields = ()
        use_bulk = True
        batch_size = None
        skip_diff = True

    def __init__(self, options: Options | None = None) -> None:
        super().__init__()
        self.options = options or Options()
        self.preview = Preview()
        self.notation = Notation()
        self.entries: list[Entry] = []
        self.nutrients = self.sheet_nutrients()
        self.fields: dict[str, Column] = {column.column_name: column for column in self.columns()}
        for column in self.fields.values():
            column.bind(self._meta.model)
            column.widget.notation = self.notation
        self.sheet_fields = Fields(
            self.kind,
            {key: column.label for key, column in self.fields.items()},
            self.nutrients,
            self.basis,
            {key: column.also_known_as for key, column in self.fields.items()},
        )
        self._mapped: list[Column] = []
        # Called about twice for each row.
        self.report_progress: Callable[[], None] = lambda: None

    # What each kind says for itself.

    def columns(self) -> list[Column]:
        raise NotImplementedError

    def sheet_nutrients(self) -> list[SheetNutrient]:
        return []

    def stored(self) -> Iterable[Model]:
        """The rows that there are, in the order of an export."""
        raise NotImplementedError

    def key_of(self, instance: Model) -> Hashable:
        raise NotImplementedError

    def identify(self, entry: Entry) -> None:
        """Set the entry's key, or refuse it."""
        raise NotImplementedError

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        """Faults of the sheet as a whole."""
        for group in self.required:
            if not any(key in mapping.columns for key in group):
                yield _("No column was recognised as “%(field)s”. Say which column holds it.") % {"field": group[0]}

    def read_amounts(self, entry: Entry, reader: AmountReader) -> None:
        pass

    def complete(self, instance: Model, entry: Entry) -> None:
        """Set what no single column does."""

    def ask_the_model(self, instance: Model, entry: Entry) -> None:
        """The rules that hold for a form hold for a sheet."""
        try:
            instance.clean()
        except ValidationError as error:
            for column, errors in error.update_error_dict({}).items():
                entry.refuse(column, " ".join(message for each in errors for message in each.messages))

    def check_together(self) -> None:
        """Refuse entries for what only shows once all are read."""

    def save_links(self, entries: list[Entry]) -> None:
        """Write what hangs on the saved rows."""

    def moved_dishes(self) -> list[tuple[str, str, str, str]]:
        """The dishes whose cost the import would move: name, before, after and change."""
        return []

    def examples(self) -> list[dict[str, object]]:
        return []

    # Reading.

    @cached_property
    def existing(self) -> dict[Hashable, Model]:
        return {self.key_of(instance): instance for instance in self.stored()}

    def rows_of(self, mapping: TableMapping) -> Iterator[Entry]:
        plain = {key: rivals[0].index for key, rivals in mapping.columns.items() if key in self.fields}
        has_nutrients = bool(mapping.nutrient_columns)
        wide = sum(map(bool, mapping.table.headings)) > 2
        section = ""
        for row in mapping.table.rows:
            cells = {key: row.cells[index] for key, index in plain.items()}
            entry = Entry(row, mapping, self.preview, cells, section=section)
            if wide and entry.stands_alone and self.is_caption(entry):
                section = entry.leave_out_as_caption()
            elif has_nutrients or any(cell != "" for cell in entry.cells.values()):
                yield entry

    def is_caption(self, entry: Entry) -> bool:
        return True

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        """An entry for each thing that the sheet describes."""
        [mapping] = mappings
        reader = AmountReader(mapping, self.notation.numbers, self.basis)
        entries = list(self.rows_of(mapping))
        by_key: dict[Hashable, list[Entry]] = defaultdict(list)
        for entry in entries:
            self.identify(entry)
            self.read_amounts(entry, reader)
            by_key[entry.key].append(entry)
            self.report_progress()
        for key, same in by_key.items():
            if key is not None and len(same) > 1:
                rows = ", ".join(str(entry.row.number) for entry in same[:10])
                for entry in same:
                    entry.refuse(*self.repeat_fault(entry, rows))
        return entries

    def repeat_fault(self, entry: Entry, rows: str) -> tuple[str, str]:
        column = "code" if entry.cells.get("code") else "name"
        message = _("“%(code)s” is in rows %(rows)s. Keep one of them, or give each a code of its own.")
        return column, message % {"code": cell_text(entry.cells[column]), "rows": rows}

    def check(self, mappings: Sequence[TableMapping]) -> None:
        """Work out what the sheet would do, into `entries`. Nothing is written."""
        for key, (column, *_spares) in mappings[0].columns.items():
            if key in self.fields:
                self.fields[key].widget.reading = column.reading
        self.entries = self.gather(mappings)
        keys = [key for key in self.fields if key in mappings[0].columns]
        self._mapped = [self.fields[key] for key in keys]
        dataset = Dataset(headers=[ENTRY, *keys])
        for entry in self.entries:
            if entry.key is not None:
                dataset.append([entry, *(entry.cells.get(key, "") for key in keys)])
        # `import_data(dry_run=True)` writes and rolls back, which would hold SQLite's one write lock meanwhile.
        self.import_data_inner(dataset, True, raise_errors=True, using_transactions=False, collect_failed_rows=False)
        self.check_together()

    # django-import-export's hooks.

    def get_import_fields(self) -> list[Column]:
        return self._mapped

    def get_or_init_instance(self, instance_loader: Any, row: dict[str, Any]) -> tuple[Model, bool]:
        entry: Entry = row[ENTRY]
        entry.is_new = entry.key not in self.existing
        entry.instance = self.init_instance(row) if entry.is_new else self.existing[entry.key]
        return entry.instance, entry.is_new

    def import_instance(self, instance: Model, row: dict[str, Any], **kwargs: Any) -> None:
        entry: Entry = row[ENTRY]
        self.report_progress()
        before = {} if entry.is_new else self.described(instance)
        entry.found = {} if entry.is_new else dict(vars(instance))
        for column in self._mapped:
            try:
                self.import_field(column, instance, row)
            except NoStatement as error:
                # What is stored stays. A new row goes without, unless it needs the value or would get a default.
                can_lack = not entry.is_new or not column.model_field or column.model_field.blank
                (entry.warn if can_lack else entry.refuse)(column.column_name, error)
            except ValueError as error:
                entry.refuse(column.column_name, error)
        if entry.amounts is not None:
            entry.amounts.apply_to(instance)  # type: ignore[arg-type]
        self.complete(instance, entry)
        if not entry.refused:
            self.ask_the_model(instance, entry)
        if not entry.is_new and vars(instance) != entry.found:
            after = self.described(instance)
            changed = [label for label in before | after if before.get(label) != after.get(label)]
            entry.changes = [(label, before.get(label), after.get(label)) for label in changed]

    def save_instance(self, instance: Model, is_create: bool, row: dict[str, Any], **kwargs: Any) -> None:
        """Rows wait in `entries` for `save`, since a later row can still get an earlier one refused."""

    # Describing and writing.

    @cached_property
    def _nutrient_keys(self) -> dict[str, tuple[str, int]]:
        """Each nutrient's column, and what takes a stored amount to the column's basis."""
        fields = self.sheet_fields
        return {
            nutrient.code: (fields.key_of(nutrient), 10 if fields.usual_basis(nutrient) == "kg" else 1)
            for nutrient in self.nutrients
            if nutrient.code != SALT
        }

    def described(self, instance: Any) -> dict[str, Any]:
        """What is known of a row, by column, as an export would write it."""
        values = {
            key: value for key, column in self.fields.items() if (value := column.export(instance)) not in (None, "")
        }
        for code, (key, factor) in self._nutrient_keys.items():
            if (amount := instance.nutrients.get(code)) is not None:
                values[key] = amount if factor == 1 else tidy(amount * factor)
                if ends := instance.nutrient_ranges.get(code):
                    values[f"{key}_low"], values[f"{key}_high"] = (tidy(end * factor) for end in ends)
        return values

    def export_records(self) -> Iterator[dict[str, Any]]:
        return map(self.described, self.stored())

    def export_headings(self, filled: set[str]) -> list[str]:
        headings = [key for key, column in self.fields.items() if not column.rare or key in filled]
        for key, _factor in self._nutrient_keys.values():
            headings += [key, f"{key}_low", f"{key}_high"] if f"{key}_low" in filled else [key]
        return headings

    def to_save(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.refused and (entry.is_new or entry.changes)]

    def save(self) -> list[Any]:
        """Write inside the caller's transaction. Returns the rows that belong in the history."""
        entries, model = self.to_save(), self._meta.model
        model.objects.bulk_create([entry.instance for entry in entries if entry.is_new], batch_size=BATCH_SIZE)
        self._update([entry for entry in entries if entry.found])
        self.save_links(entries)
        return [entry.instance for entry in entries]

    def _update(self, entries: list[Entry]) -> None:
        """Write to each row only what the sheet changed in it, unless somebody has changed that since the check."""
        model = self._meta.model
        if entries and issubclass(model, HotelOwned):
            lock_hotel()
        current = model.objects.in_bulk([entry.instance.pk for entry in entries])
        attributes = [field.attname for field in model._meta.concrete_fields]
        alike: dict[tuple[str, ...], list[Model]] = defaultdict(list)
        for entry in entries:
            row, found, now = entry.instance, entry.found, current.get(entry.instance.pk)
            changed = tuple(name for name in attributes if getattr(row, name) != found[name])
            relied_on = {*changed, *(_DECLARATION if _DECLARATION.intersection(changed) else ())} & found.keys()
            if now is None or any(getattr(now, name) != found[name] for name in relied_on):
                raise ChangedSinceChecked
            alike[changed].append(row)
        for changed, rows in alike.items():
            if _DECLARATION.intersection(changed):
                catch_up(rows)  # Or a row with no history yet would lose a warning unrecorded.
            if changed:
                model.objects.bulk_update(rows, changed, batch_size=100)

    def figure(self, entry: Entry, key: str) -> float | None:
        """A weight or a density from the row."""
        value = self.cell_value(entry, key) if key in entry.cells else None
        return float(value) if value and value > 0 else None

    def basis_of(self, entry: Entry) -> str:
        """What the row says that its own figures are per, if it does."""
        try:
            return self.fields["basis"].clean(entry.cells) or "" if "basis" in entry.cells else ""
        except ValueError as error:
            entry.refuse("basis", error)
            return ""

    def cell_value(self, entry: Entry, key: str) -> Any:
        """A column's value ahead of its turn, or None. If it is faulty, its turn will say so."""
        cell: Cell = entry.cells.get(key, "")
        try:
            return self.fields[key].widget.clean(cell)
        except ValueError:
            return None
