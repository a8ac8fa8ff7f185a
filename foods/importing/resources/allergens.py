"""Allergens as three lists, or as a column for each. Whatever a sheet does not state stays unknown."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from foods import allergens as answer
from foods.allergens import CONTAINS, FREE, KINDS, MAY_CONTAIN, OF_ORIGIN, PARENT, UNKNOWN, WARNINGS
from foods.importing import synonyms
from foods.importing.columns.fields import synonym_ranks
from foods.importing.columns.headings import words_of
from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, shorten
from foods.importing.options import MAPPING, TERM, Options, Question
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import NoStatement, cell_text, fold
from foods.importing.values import allergen_cells as cells
from foods.importing.values import allergen_remarks as remarks
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import One
from foods.models import Allergen, Origin
from menuplanning.hotels.tenancy import hotel_in_scope

# The setting that says whether a blank among ticks, or “None” in a list, means free.
UNMARKED = "unmarked_allergens"
# The term that says what ticks mean under a title such as “Free-from chart”.
_TICKS = f"{cells.OWN_KEY}:ticks"
_LISTS = {"contains": CONTAINS, "may_contain": MAY_CONTAIN, "free_from": FREE}


class _AllergenList(SharedColumn):
    widget: cells.AllergenList

    def get_value(self, instance: Any) -> str:
        status = _LISTS[self.column_name]
        return "|".join(code for code in self.widget.labels if instance.allergens.get(code) == status)


@dataclass
class _Statements:
    """What one row says."""

    stated: dict[str, str] = field(default_factory=dict)
    faults: list[tuple[str, ValueError]] = field(default_factory=list)
    # The status of “others”.
    rest: str = ""
    # What the row leaves in doubt, so that “others” does not cover it.
    in_doubt: set[str] = field(default_factory=set)
    unticked: set[str] = field(default_factory=set)
    says_none: bool = False

    def state(self, code: str, status: str) -> None:
        if self.stated.setdefault(code, status) != status:
            raise ValueError(_("Another column says otherwise of %(code)s.") % {"code": code})


def _with_kin(codes: set[str]) -> set[str]:
    """Doubt about nuts is doubt about each nut, and doubt about one is doubt about nuts."""
    kinds = {kind for parent in codes for kind in KINDS.get(parent, ())}
    return codes | kinds | {PARENT[kind] for kind in codes if kind in PARENT}


class AllergenColumns:
    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self.lookup: Lookup[str] = Lookup(_("allergen"), lenient=True)
        self.ticks: dict[str, Column] = {}
        self.free_ticks: dict[str, Column] = {}
        every, hotel = list(Allergen.objects.all()), hotel_in_scope()
        self.labels = {allergen.code: allergen.local_name for allergen in every}
        self.listed = [allergen.code for allergen in Allergen.declared_by(hotel)] if hotel else []
        for allergen in every:
            self._add(allergen)
        self.lookup.add_synonyms("allergens")
        codes = _("Any of %(codes)s, with | between them.") % {"codes": ", ".join(self.labels)}
        others = _("“others” means the rest of the allergens that your hotel declares. One in no list is unknown.")
        self.lists = [
            _AllergenList(key, cells.AllergenList(self.lookup, self.labels, self.options), hint, label=label)
            for key, hint, label in (
                ("contains", codes, _("Contains")),
                ("may_contain", _("Allergens that it may hold traces of."), _("May contain")),
                ("free_from", others, _("Free from")),
            )
        ]
        self.lists[1].also_known_as = ["may", "may contain traces"]
        self.keys = {column.column_name for column in self.columns()} - {"origin"}
        self._only_ticks_yes = False
        self._unread: list[Doubt] = []
        # The allergens that titles and footnotes warn of, each with the sentence.
        self._remarked: dict[str, str] = {}

    def _add(self, allergen: Allergen) -> None:
        code, names = allergen.code, [allergen.name, *allergen.names.values()]
        self.lookup.add(code, code, *names)
        names += [code, *(phrase for phrase, meant in synonyms.meanings("allergens").items() if meant == code)]
        label = _("Allergen: %(name)s (yes or no)") % {"name": allergen.local_name}
        self.ticks[code] = SharedColumn(f"has_{code}", cells.AllergenTick(), label=label, rare=True)
        self.ticks[code].also_known_as = [*names, f"contains {code}", f"contains {allergen.name}"]
        if allergen.in_eu_list or allergen.in_us_list:
            label = _("Free from: %(name)s (yes or no)") % {"name": allergen.local_name}
            column = SharedColumn(f"free_from_{code}", cells.AllergenTick(FREE), label=label, rare=True)
            column.also_known_as = [f"{word} {name}" for name in names for word in ("free", "free from")]
            column.also_known_as += [f"{name}frei" for name in names if " " not in name]
            self.free_ticks[code] = column

    def columns(self) -> list[Column]:
        origins = Lookup.of_choices(_("origin"), Origin.choices)
        hint = _("The last that applies of %(codes)s.") % {"codes": ", ".join(Origin.values)}
        return [Column("origin", One(origins), hint), *self.lists, *self.ticks.values(), *self.free_ticks.values()]

    # The sheet as a whole.

    def survey(self, mapping: TableMapping) -> Iterator[Doubt]:
        """Look at the columns before any row is read, and yield what has to be asked at once."""
        table, ticks = mapping.table, []
        for line in filter(remarks.speaks_of_traces, [*table.titles, *table.footnotes]):
            self._remarked |= dict.fromkeys(remarks.mentioned_in(line), line)
        title = next(filter(remarks.speaks_of_freedom, table.titles), "")
        ticks_mean = self.options.terms.get(_TICKS) if title else CONTAINS
        for tick in self.ticks.values():
            if column := mapping.first(tick.column_name):
                ticks.append(column)
                if ticks_mean == FREE:
                    tick.widget = cells.AllergenTick(FREE)
                above = [mapping.table.groups.get(column.index, ""), *mapping.table.heading_parts[column.index]]
                for key, status in _LISTS.items():
                    if any(words_of(fold(text)) in synonym_ranks("any", key) for text in above):
                        tick.widget = cells.AllergenTick(status)
        plain = (tick for tick in self.ticks.values() if getattr(tick.widget, "yes", "") == CONTAINS)
        if ticks_mean not in (CONTAINS, FREE) and any(tick.column_name in mapping.columns for tick in plain):
            question = _("The sheet says “%(text)s”. What does a tick or a yes mean?") % {"text": shorten(title)}
            choices = [(f"{_TICKS}={CONTAINS}", _("It contains it")), (f"{_TICKS}={FREE}", _("It is free of it"))]
            yield Doubt(question, TERM, choices)
        texts = {column.heading: set(map(cell_text, mapping.table.cells(column.index))) for column in ticks}
        self._only_ticks_yes = all(cells.tick_status(text) != FREE for each in texts.values() for text in each)
        told = set(map(fold, self.options.mapping))
        for heading, each in texts.items():
            if fold(heading) == "dairy" and "dairy" not in told and any(text[:1].isdecimal() for text in each):
                question = _("Does “%(heading)s” tick the allergen, or count portions?") % {"heading": heading}
                yield self._which_field(question, heading, ["has_milk"])
        read = {rivals[0].index for key, rivals in mapping.columns.items() if key in self.keys}
        for unread in mapping.unread:
            filled = {cell_text(cell) for cell in mapping.table.cells(unread.index)} - {"", "-"}
            if keys := self._could_fill(unread.heading, filled, {unread.index - 1, unread.index + 1} <= read):
                question = _("“%(heading)s” was not read, so nothing can be marked as free yet. What does it hold?")
                self._unread.append(self._which_field(question % {"heading": unread.heading}, unread.heading, keys))

    def _could_fill(self, heading: str, filled: set[str], is_among_them: bool) -> list[str]:
        """The allergen fields that a column which nobody read looks like, by its words or by its neighbours."""
        if not filled or fold(heading) in synonyms.wording("no_allergens"):
            return []
        if any(cells.tick_status(text) in WARNINGS for text in filled):
            answers = [text for text in filled if cells.tick_status(text) or text == "?"]
            if 2 * len(answers) > len(filled):
                return [tick.column_name for tick in self.ticks.values()]
        words = {word for text in (heading, *filled) for word in (fold(text), *fold(text).split())}
        names_one = words & synonyms.wording("of_allergens") or any(map(remarks.mentioned_in, (heading, *filled)))
        return ["may_contain", "contains"] if names_one or is_among_them or remarks.speaks_of_traces(heading) else []

    def _which_field(self, question: str, heading: str, keys: list[str]) -> Doubt:
        labels = {column.column_name: column.label for column in self.columns()}
        choices = [(f"{heading}={key}", labels[key]) for key in keys]
        return Doubt(question, MAPPING, [(f"{heading}=-", _("No allergens: leave it out")), *choices])

    # One row.

    def lists_allergens(self, row: Mapping[str, Any]) -> bool:
        """Whether a row that holds little else warns of something, as one does that goes on from the row above."""
        texts = (cell_text(row.get(key, "")) for key in ("contains", "may_contain"))
        return any(remarks.mentioned_in(text) and not remarks.speaks_of_traces(text) for text in texts)

    def apply(self, food: Any, row: Mapping[str, Any], entry: Entry | None = None) -> Iterator[tuple[str, ValueError]]:
        """Set the food's allergens from the columns that the row has, and yield each column's fault."""
        origin = food.own_origin
        said = self._read(row, entry)
        ticked = [code for code, column in self.ticks.items() if column.column_name in row]
        for code in answer.contradicted(said.stated):
            if code in ticked:
                message = _("The row says that it is free of %(code)s, and names one that it has.") % {"code": code}
                said.faults.append((self.ticks[code].column_name, ValueError(message)))
        yield from said.faults
        if said.faults:
            return
        replaced = {status for key, status in _LISTS.items() if key in row}
        if cells.OTHERS in said.in_doubt:
            replaced -= set(WARNINGS)
        kept = {code: status for code, status in food.allergens.items() if status not in replaced}
        kept = {
            code: status
            for code, status in answer.known(kept).items()
            if (code in said.in_doubt and status in WARNINGS) or not (code in ticked or code in said.in_doubt)
        }
        # A warning from a column that this sheet lacks is never cleared by “others”.
        statuses = kept | said.stated
        rest = self._rest(said, statuses, origin, entry)
        if self._unread and FREE in rest.values():
            yield from (("", doubt) for doubt in self._unread)
            return
        statuses = rest | statuses
        if entry and (belied := answer.contradicted(statuses, origin)):
            message = _("It cannot be free of %(names)s, given its origin or the cereal or nut that it has.")
            entry.warn("", message % {"names": ", ".join(self.labels.get(code, code) for code in belied)})
        fresh = answer.restated(food.allergens, statuses, origin)
        fresh = answer.settled(rest | said.stated | fresh, origin)
        if answer.implied(fresh) != answer.implied(food.allergens):
            food.allergens = fresh

    def _read(self, row: Mapping[str, Any], entry: Entry | None) -> _Statements:
        said = _Statements()
        ticks = [*self.ticks.items(), *self.free_ticks.items()]
        for code, column in [*(("", column) for column in self.lists), *ticks]:
            if (key := column.column_name) not in row:
                continue
            try:
                value = column.clean(row)
                is_lactose = code == "milk" and entry and remarks.is_only_lactose(entry.mapping.heading_of(key))
                means_free = getattr(column.widget, "yes", "") == FREE
                if not code:
                    self._read_list(said, value, _LISTS[key])
                elif value == UNKNOWN or (value not in WARNINGS and is_lactose) or (value is None and means_free):
                    said.in_doubt.add(code)
                elif value is None:
                    said.unticked |= {code} if getattr(column.widget, "yes", "") == CONTAINS else set()
                else:
                    said.state(code, value)
                    if value in WARNINGS and entry and fold(entry.mapping.heading_of(key)) == cells.SHELLFISH:
                        said.in_doubt.add("molluscs")
            except NoStatement as error:
                said.in_doubt.add(code or cells.OTHERS)
                if entry:
                    entry.warn(key, error)
            except ValueError as error:
                said.faults.append((key, error))
        return said

    def _read_list(self, said: _Statements, items: list[str], status: str) -> None:
        for item in items:
            if item == cells.NONE:
                said.says_none |= status == CONTAINS
            elif item == cells.NOT_KNOWN:
                said.in_doubt |= {cells.OTHERS} if status in WARNINGS else set()
            elif item == cells.OTHERS:
                if said.rest not in ("", status):
                    raise ValueError(_("Another column says otherwise of %(code)s.") % {"code": "others"})
                said.rest = status
            elif item == cells.SHELLFISH:
                said.state("crustaceans", status)
                said.in_doubt |= {"molluscs"} if status in WARNINGS else set()
            elif item == cells.LACTOSE and status == FREE:
                said.in_doubt.add("milk")
            else:
                said.state("milk" if item == cells.LACTOSE else item, status)

    def _rest(self, said: _Statements, statuses: dict[str, str], origin: str, entry: Entry | None) -> dict[str, str]:
        """The statuses that the row gives without naming their allergens."""
        if said.rest in WARNINGS:
            return {code: said.rest for code in self.labels if code not in PARENT or code in self.listed}
        covered = set(self.listed) if said.rest else set()
        unmarked = set(self.listed) if said.says_none else said.unticked if self._only_ticks_yes else set()
        if unmarked - covered:
            if self.options.answers.get(UNMARKED) == FREE:
                covered |= unmarked
            elif UNMARKED not in self.options.answers and entry:
                self._ask_about_unmarked(entry)
        if cells.OTHERS in said.in_doubt:
            return {}
        warned = {code for code, status in answer.settled(statuses).items() if status in WARNINGS}
        covered -= _with_kin(said.in_doubt)
        if entry and covered:
            covered -= self._doubted_in_passing(entry, covered, warned)
        for parent, kinds in KINDS.items():
            if parent in covered and said.rest and parent in warned and parent not in statuses:
                covered |= set(kinds) - said.in_doubt  # “Barley, and no others” speaks of rye too.
            elif statuses.get(parent) in WARNINGS:
                covered -= set(kinds)
        if "gluten" not in warned and (statuses.get("gluten") == FREE or "gluten" in covered) and said.rest:
            covered.add("wheat")  # Stored too, since the US list has wheat without gluten.
        of_origin = set(OF_ORIGIN.get(origin, ()))
        if len(of_origin) > 1 and not of_origin & warned:
            covered |= of_origin if covered & of_origin else set()  # Neither stands, and the row gets a warning.
        return {code: FREE for code in self.labels if code in covered - warned}

    def _doubted_in_passing(self, entry: Entry, covered: set[str], warned: set[str]) -> set[str]:
        """What the row's note, a title or a footnote warns of, though the row does not list it."""
        note, doubted = cell_text(entry.cells.get("note", "")), set()
        for code, text in (self._remarked | dict.fromkeys(remarks.warned_of_in(note), note)).items():
            if (code in KINDS or code not in warned) and (kin := _with_kin({code}) & covered):
                doubted |= kin
                if code not in warned:
                    message = _("The sheet says “%(text)s”, so this is not taken as free of: %(name)s.")
                    entry.warn("", message % {"text": shorten(text), "name": self.labels.get(code, code)})
        return doubted

    def _ask_about_unmarked(self, entry: Entry) -> None:
        if all(question.setting != UNMARKED for question in entry.preview.questions):
            text = _("Where an allergen is not ticked, or a row says “None”, has somebody checked that it is free?")
            choices = [(FREE, _("Yes, it is free")), (UNKNOWN, _("No, it is not known"))]
            entry.preview.questions.append(Question(text, UNMARKED, choices, optional=True))
            note = _("What is not ticked, or given as “None”, stays unknown unless you say that it is free.")
            entry.preview.note(f"{note} (import_data: --unmarked-allergens {FREE})")
