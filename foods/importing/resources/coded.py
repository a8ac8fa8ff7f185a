"""Resources for what a hotel knows by a code and a name."""

import hashlib
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from foods.allergens import eased, implied, removals, removals_in_words
from foods.importing import synonyms
from foods.importing.columns.mapping import TableMapping
from foods.importing.columns.nutrients import SheetNutrient, sheet_nutrients
from foods.importing.faults import Doubt, shorten
from foods.importing.resources.allergens import AllergenColumns
from foods.importing.resources.base import ENTRY, SheetResource
from foods.importing.resources.columns import Column, SharedColumn, translations
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text, fold
from foods.importing.values.nutrient_amounts import AmountReader, Measures, implausibility
from foods.importing.values.widgets import CodeText, Text, YesNo
from foods.models import Nutrient
from foods.models.naming import Coded
from foods.revisions import revision_of
from foods.searching import spelling

Row = TypeVar("Row", bound=Coded)
REVISION = "revision"
# The setting that says whether a new code beside a stored name is the same row.
KNOWN_NAMES = "known_names"


def code_from_name(name: str) -> str:
    """The same name always gives the same code, so that a sheet with no codes can be imported again."""
    code = fold(name).replace(" ", "-")
    return code if 0 < len(code) <= 64 else f"{code[:55]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


class _Name(Column):
    def save(self, instance: Any, row: Mapping[str, Any], is_m2m: bool = False, **kwargs: Any) -> None:
        if row[self.column_name] != "":
            super().save(instance, row)


class _Revision(SharedColumn):
    def get_value(self, instance: Any) -> None:
        """Exports add it. It is no value that a preview should show as changed."""


def revision_column() -> Column:
    hint = _("Leave it as exported. It keeps an old export from taking a newer warning away.")
    return _Revision(REVISION, Text(), hint, label=_("Revision"), rare=True)


class CodedResource(SheetResource[Row]):
    _codes_given: Container[str] = ()

    def naming_columns(self) -> list[Column]:
        return [
            SharedColumn("code", CodeText(), _("Your own. Without one, a row is known by its name.")),
            _Name("name", Text()),
            *translations(self._meta.model.objects.values_list("names", flat=True)),
        ]

    def closing_columns(self) -> list[Column]:
        return [Column("note", Text(lines=True)), Column("archived", YesNo(), rare=True)]

    def stored(self) -> Iterable[Row]:
        return self._meta.model.objects.order_by("code")

    def key_of(self, instance: Row) -> Hashable:
        return instance.code

    @cached_property
    def _namesakes(self) -> dict[str, list[Row]]:
        """The stored rows by their names, accents aside."""
        rows = defaultdict(list)
        for row in self.existing.values():
            rows[fold(row.name)].append(row)
        return rows

    @cached_property
    def _new_codes(self) -> dict[str, str]:
        """The codes made for this sheet's new names, with each name's spelling."""
        return {}

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {str(code).casefold(): str(code) for code in self.existing}

    @cached_property
    def _padded(self) -> dict[str, Row]:
        return {row.code.lstrip("0"): row for row in self.existing.values() if row.code.isdecimal()}

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        codes = mappings[0].first("code")
        self._codes_given = set(map(cell_text, mappings[0].table.cells(codes.index))) if codes else set()
        return super().gather(mappings)

    def identify(self, entry: Entry) -> None:
        name = cell_text(entry.cells.get("name", ""))
        try:
            if entry.cells.get("code", "") != "":
                code = self.fields["code"].clean(entry.cells)
                entry.key = code if code in self.existing else self._respelt(code, name)
                if entry.key not in self.existing:
                    entry.key = self._known_without_code(entry, name) or entry.key
            elif name:
                entry.key = self._code_for(entry, name)
            else:
                entry.refuse("name", _("The row has neither a code nor a name."))
        except ValueError as error:
            entry.refuse("code" if entry.cells.get("code", "") != "" else "name", error)

    def _named(self, name: str) -> list[Row]:
        return [row for row in self._namesakes.get(fold(name), ()) if spelling(row.name) == spelling(name)]

    def _code_for(self, entry: Entry, name: str) -> str:
        """The code of the row that has this very name now, or else a free one."""
        if len(codes := sorted(row.code for row in self._named(name))) > 1:
            names = {"name": shorten(name), "codes": shorten(", ".join(codes))}
            raise ValueError(_("“%(name)s” could be any of %(codes)s. Give the code.") % names)
        if codes:
            return codes[0]
        code = stem = code_from_name(name)
        if similar := self.existing.get(stem) or next(iter(self._namesakes.get(fold(name), ())), None):
            message = _("“%(name)s” is taken as new. If it is your “%(other)s”, give it the code “%(code)s”.")
            entry.warn("name", message % {"name": shorten(name), "other": similar.name, "code": similar.code})
        numbers = count(2)
        while code in self.existing or self._new_codes.setdefault(code, spelling(name)) != spelling(name):
            code = f"{stem[:60]}-{next(numbers)}"
        return code

    def _known_without_code(self, entry: Entry, name: str) -> str | None:
        """A row that was once imported by its name alone may now come with a code."""
        twin = next((row for row in self._named(name) if row.code == code_from_name(row.name)), None)
        answer = self.options.answers.get(KNOWN_NAMES)
        if twin is None or answer == "new" or twin.code in self._codes_given:
            return None
        if answer == "same":
            entry.warn("code", _("“%(name)s” keeps its code, “%(code)s”.") % {"name": twin.name, "code": twin.code})
            return twin.code
        choices = [("same", _("The same: update those that I have")), ("new", _("Others: add them"))]
        question = _("You have “%(name)s” already, under the code “%(code)s”. Are such rows the same, or others?")
        raise Doubt(question % {"name": twin.name, "code": twin.code}, KNOWN_NAMES, choices)

    def _respelt(self, code: str, name: str) -> str:
        """“a7” is A7, and 42 is 0042 if the name agrees: such differences are slips, not other things."""
        padded = self._padded.get(code.lstrip("0"))
        if padded and fold(name) in ("", fold(padded.name)):
            return padded.code
        return self._spellings.setdefault(code.casefold(), code)

    def is_caption(self, entry: Entry) -> bool:
        return cell_text(entry.cells.get("code", "")) not in self.existing

    def complete(self, instance: Row, entry: Entry) -> None:
        instance.code = str(entry.key)
        if entry.found and (outdated := instance.drop_outdated_names()):
            message = _("It is renamed, so “%(names)s” is out of date and no longer shown. Translate the new name.")
            entry.warn("name", message % {"names": ", ".join(outdated)})
        if entry.is_new and entry.cells.get("name", "") == "":
            entry.refuse("name", _("“%(code)s” is new, so it needs a name.") % {"code": entry.key})
        elif entry.is_new and entry.stands_alone and len(entry.mapping.headings) == 2:
            entry.warn("", _("The row has only a name. If it is a heading or a footnote, take it out."))


class FoodResource(CodedResource[Row]):
    """For rows with nutrients and allergens."""

    @cached_property
    def allergens(self) -> AllergenColumns:
        return AllergenColumns(self.options)

    def closing_columns(self) -> list[Column]:
        return [*super().closing_columns(), revision_column()]

    def export_records(self) -> Iterator[dict[str, Any]]:
        stored: Iterable[Any] = self.stored()
        return (self.described(food) | {REVISION: revision_of(food)} for food in stored)

    def export_headings(self, filled: set[str]) -> list[str]:
        return sorted(super().export_headings(filled), key=REVISION.__eq__)

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        for doubt in self.allergens.survey(mappings[0]):
            self.preview.ask(doubt)
        return super().gather(mappings)

    def is_caption(self, entry: Entry) -> bool:
        """On a sheet of allergens, a name with nothing beside it is a food with none marked."""
        if self.allergens.lists_allergens(entry.cells):
            return False
        keys, name = entry.mapping.columns.keys() - {"name"}, cell_text(entry.cells.get("name", ""))
        if name and keys and keys <= self.allergens.keys:
            return name.endswith(":") or name.startswith("*") or fold(name) in synonyms.meanings("courses")
        return super().is_caption(entry)

    def import_instance(self, instance: Any, row: dict[str, Any], **kwargs: Any) -> None:
        entry: Entry = row[ENTRY]
        is_stale = not entry.is_new and self.is_stale(instance, entry)
        super().import_instance(instance, row, **kwargs)
        if entry.changes and not entry.refused:
            self._guard_warnings(instance, entry, is_stale)

    def is_stale(self, food: Any, entry: Entry) -> bool:
        sent = cell_text(entry.cells.get(REVISION, ""))
        return bool(sent) and sent != revision_of(food)

    def stale_fault(self, food: Any, entry: Entry, what: str) -> tuple[str, str]:
        message = _(
            "“%(name)s” has changed since this row was exported, and the row could make it read as safer "
            "(%(what)s). Export it again or, if you have checked, empty this cell."
        )
        return REVISION, message % {"name": food.name, "what": what}

    def _guard_warnings(self, food: Any, entry: Entry, is_stale: bool) -> None:
        found = entry.found
        before = implied(found["allergens"], "" if found.get("recipe_id") else found["origin"])
        removed = removals_in_words(removals(before, food.allergens), self.allergens.labels)
        remade = any(found[name] and getattr(food, name) != found[name] for name in {"origin", "recipe_id"} & {*found})
        if is_stale and (remade or eased(before, food.allergens)):
            what = removed or _("its origin, its recipe or what it is free of")
            entry.refuse(*self.stale_fault(food, entry, what))
            return
        if is_stale and entry.cells.get(REVISION):
            entry.warn(REVISION, _("It has changed since this row was exported. The row's values take its place."))
        if removed:
            entry.warn("", _("This removes a warning from “%(name)s”: %(what)s.") % {"name": food, "what": removed})
            self.preview.removals.append(f"{food}: {removed}")

    def sheet_nutrients(self) -> list[SheetNutrient]:
        return sheet_nutrients(Nutrient.objects.all(), every=False)

    def figure(self, entry: Entry, key: str) -> float | None:
        """A number from the row or, if the sheet has no such column, from the catalogue."""
        if key in entry.cells:
            return super().figure(entry, key)
        return float(getattr(self.existing.get(entry.key), key, None) or 0) or None

    def read_amounts(self, entry: Entry, reader: AmountReader) -> None:
        if not reader.readers:
            return
        grams = self.figure(entry, "grams")
        density, basis = self.figure(entry, "density_g_per_ml"), self.basis_of(entry)
        entry.amounts = reader.read(entry.row, Measures(grams, density, basis), entry.refuse, entry.refuse)
        for note in entry.amounts.notes:
            self.preview.note(note)
        oddity, impossible = implausibility(entry.amounts.amounts, 100 if self.basis == "100g" else grams)
        if oddity:
            (entry.refuse if impossible else entry.warn)("", oddity)

    def complete(self, instance: Row, entry: Entry) -> None:
        super().complete(instance, entry)
        for column, error in self.allergens.apply(instance, entry.cells, entry):
            entry.refuse(column, error)
