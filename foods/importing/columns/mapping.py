"""Which column of a table fills which field."""

import statistics
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from foods.importing.columns.fields import Fields, HeadingMeaning
from foods.importing.columns.headings import Words, bases_in, parse_heading
from foods.importing.columns.nutrients import KJ_PER_KCAL, SODIUM, unit_label
from foods.importing.faults import Doubt, shorten
from foods.importing.options import MAPPING, Options
from foods.importing.preview import ColumnPreview
from foods.importing.tables import NumberReader, Table, cell_text, fold
from foods.importing.tables.numbers import looks_numeric
from foods.models import Nutrient

LEFT_OUT = ("", "-", "ignore", "skip")
_KCAL_PER_GRAM = {"protein": 4, "carbohydrate": 4, "fat": 9}


@dataclass
class MappedColumn:
    index: int
    heading: str
    reading: HeadingMeaning
    # Whether the column says so itself, where others take the sheet's.
    names_basis: bool = False


# By field, the columns whose headings name it.
Candidates = dict[str, list[MappedColumn]]


@dataclass(frozen=True)
class UnreadColumn:
    index: int
    heading: str
    # Of all its heading rows, folded and without fillers.
    words: Words
    hidden: bool


@dataclass
class TableMapping:
    """A nutrient may have several columns, best first: the next one fills in where the one before is unknown."""

    table: Table
    headings: list[str]
    columns: dict[str, list[MappedColumn]] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    # The columns that a person named a field for, or left out.
    told: set[int] = field(default_factory=set)

    @property
    def unread(self) -> list[UnreadColumn]:
        """The filled columns that no field took and that nobody chose to leave out."""
        table = self.table
        settled = self.told | {column.index for rivals in self.columns.values() for column in rivals}
        return [
            UnreadColumn(index, heading, parse_heading(" ".join(parts)).every_word, index in table.hidden_columns)
            for index, (heading, parts) in enumerate(zip(self.headings, table.heading_parts, strict=True))
            if index not in settled and any(cell != "" for cell in table.cells(index))
        ]

    def preference(self, column: MappedColumn) -> tuple[bool, bool, tuple[int, ...]]:
        """Lowest for the best of rival columns: the one that a person named, then a visible one."""
        return column.index not in self.told, column.index in self.table.hidden_columns, column.reading.rank

    def first(self, key: str) -> MappedColumn | None:
        return self.columns[key][0] if key in self.columns else None

    def heading_of(self, key: str) -> str:
        return self.columns[key][0].heading if key in self.columns else ""

    @property
    def nutrient_columns(self) -> list[MappedColumn]:
        return [column for rivals in self.columns.values() for column in rivals if column.reading.field.nutrient]

    def previews(self) -> list[ColumnPreview]:
        used = {column.index: column.reading for rivals in self.columns.values() for column in rivals}
        previews = []
        for index, heading in enumerate(self.headings):
            cells = dict.fromkeys(row.cells[index] for row in self.table.rows[:50])
            samples = [shorten(cell_text(cell), 30) for cell in cells if cell != ""][:3]
            reading = used.get(index)
            if samples or self.table.headings[index]:
                key, label = (reading.field.key, reading.field.label) if reading else ("", "")
                measure, remark = reading.measure if reading else "", self.remarks.get(index, "")
                previews.append(
                    ColumnPreview(
                        heading, self.table.sheet, key, label, measure, measure_label(measure), remark, samples
                    )
                )
        return previews


def measure_label(measure: str) -> str:
    unit, _slash, basis = measure.partition("/")
    bases = {
        "100g": _("per 100 g"),
        "100ml": _("per 100 ml"),
        "kg": _("per kg"),
        "l": _("per litre"),
        "piece": _("per piece"),
        "serving": _("per serving"),
        "pack": _("per pack"),
        "unit": _("per unit of sale"),
    }
    return f"{unit_label(unit)} {bases.get(basis, '')}".strip()


def map_table(table: Table, fields: Fields, options: Options) -> TableMapping:
    mapping = TableMapping(table, _distinct_headings(table))
    told = {fold(heading) or heading: target for heading, target in options.mapping.items()}
    title_bases = _bases_around(table)
    candidates: Candidates = defaultdict(list)
    for index, (heading, parts) in enumerate(zip(mapping.headings, table.heading_parts, strict=True)):
        target = options.mapping.get(heading, None if heading != table.headings[index] else told.get(fold(heading)))
        if target is not None:
            mapping.told.add(index)
        if target in LEFT_OUT:
            continue
        reading = fields.read(parts) if target is None else fields.named(target, parts)
        if reading is None:
            continue
        names_basis = bool(reading.basis)
        if (nutrient := reading.field.nutrient) and not names_basis:
            titled = title_bases if nutrient.code != Nutrient.CARBON else set()
            reading = replace(reading, basis=min(titled) if len(titled) == 1 else fields.usual_basis(nutrient))
            if len(titled) > 1 and fields.basis == "serving":
                mapping.doubts.append(_which_basis(heading, reading))
        candidates[reading.field.key].append(MappedColumn(index, heading, reading, names_basis))
    if fields.refine:
        fields.refine(mapping, candidates, fields)
    for key, rivals in candidates.items():
        if rivals and (chosen := _choose(mapping, rivals)):
            mapping.columns[key] = chosen
    if "name" in fields.by_key and "name" not in mapping.columns and "code" not in mapping.columns:
        _name_by_translation(mapping, fields)
    _name_by_corner(mapping, fields)
    _settle_units(mapping)
    for column, *_spares in mapping.columns.values():
        if column.index in table.hidden_columns:
            mapping.remarks.setdefault(column.index, _("The column is hidden, and was read."))
    return mapping


def _bases_around(table: Table) -> set[str]:
    """What titles and footnotes say that the figures are per. A last row named “Cheese 100 g” says nothing."""
    bases = [*map(bases_in, table.titles), *(bases_in(note, only_after_per=True) for note in table.footnotes)]
    return set().union(*bases) & {"100g", "serving"}


def _which_basis(heading: str, reading: HeadingMeaning) -> Doubt:
    return Doubt(
        _("The sheet speaks of both 100 g and servings. Which is “%(heading)s” for?") % {"heading": heading},
        MAPPING,
        [
            (f"{heading}={reading.field.key}:{reading.unit}/{basis}", measure_label(f"/{basis}"))
            for basis in ("100g", "serving")
        ],
    )


def _name_by_translation(mapping: TableMapping, fields: Fields) -> None:
    """In a sheet headed “Name (EN)” and “Name (DE)”, the first is the name."""
    if key := next((key for key in mapping.columns if key.startswith("name_")), None):
        [column] = mapping.columns["name"] = mapping.columns.pop(key)
        column.reading = HeadingMeaning(fields.by_key["name"])


def _name_by_corner(mapping: TableMapping, fields: Fields) -> None:
    """People leave the corner of a table blank, above the names."""
    table = mapping.table
    key = next((key for key in ("ingredient_name", "name") if key in fields.by_key), "")
    if not key or not mapping.columns or mapping.columns.keys() & {key, "code"}:
        return
    first = min(rivals[0].index for rivals in mapping.columns.values())
    for column in mapping.unread:
        names = [cell for cell in table.cells(column.index) if cell != "" and not looks_numeric(cell)]
        if column.index < first and not table.headings[column.index] and len(names) * 2 > len(table.rows):
            if key == "name" or "ingredient" not in mapping.columns:
                mapping.columns[key] = [MappedColumn(column.index, column.heading, HeadingMeaning(fields.by_key[key]))]
            return


def _distinct_headings(table: Table) -> list[str]:
    seen: Counter[str] = Counter()
    headings = []
    for index, heading in enumerate(table.headings):
        name = heading or f"#{index + 1}"
        seen[name] += 1
        headings.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return headings


def _choose(mapping: TableMapping, rivals: list[MappedColumn]) -> list[MappedColumn]:
    table, field = mapping.table, rivals[0].reading.field
    filled = [column for column in rivals if any(cell != "" for cell in table.cells(column.index))]
    if not filled:
        # A blank column still says “unknown”, but it cannot identify a row.
        return [] if field.key in ("code", "name", "ingredient", "ingredient_name") else rivals[:1]
    preference = mapping.preference
    best, *others = sorted(filled, key=preference)
    tied = [c for c in others if preference(c) == preference(best) and _disagree(table, best, c)]
    if tied:
        names = {"first": best.heading, "second": tied[0].heading, "field": field.label}
        mapping.doubts.append(
            Doubt(
                _("Both “%(first)s” and “%(second)s” could hold “%(field)s”. Which is meant?") % names,
                MAPPING,
                [(f"{column.heading}={field.key}", column.heading) for column in (best, *tied)],
            )
        )
    # A rival that would need a question or a conversion of its own is no help in filling gaps.
    spares = [c for c in others if field.nutrient and c.reading.unit and c.reading.basis == best.reading.basis]
    for column in others:
        remark = _("Used where “%(best)s” is unknown.") if column in spares else _("“%(best)s” is preferred.")
        mapping.remarks[column.index] = remark % {"best": best.heading}
    return [best, *spares]


def _disagree(table: Table, first: MappedColumn, second: MappedColumn) -> bool:
    pairs = zip(table.cells(first.index), table.cells(second.index), strict=True)
    if first.reading.field.nutrient:  # Two columns that take turns are one column in two halves.
        return any(one != other and "" not in (one, other) for one, other in pairs)
    return any(one != other for one, other in pairs)


def _settle_units(mapping: TableMapping) -> None:
    """Energy with no unit may show it against the macronutrients. Only energy and sodium are worth a question."""
    for key, (column, *_spares) in list(mapping.columns.items()):
        nutrient = column.reading.field.nutrient
        if nutrient is None or column.reading.unit:
            continue
        if nutrient.code == Nutrient.ENERGY and (unit := _energy_unit(mapping, column)):
            column.reading = replace(column.reading, unit=unit)
            mapping.remarks[column.index] = _("The unit follows from the protein, fat and carbohydrate.")
        elif nutrient.code not in (Nutrient.ENERGY, SODIUM):
            del mapping.columns[key]
            mapping.remarks[column.index] = _("Left out because it names no unit. Choose its field and unit to use it.")


def _energy_unit(mapping: TableMapping, energy: MappedColumn) -> str:
    sources = {
        nutrient.code: column
        for column in reversed(mapping.nutrient_columns)
        if (nutrient := column.reading.field.nutrient)
        and nutrient.code in _KCAL_PER_GRAM
        and (column.reading.measure, column.reading.field.end) == (f"g/{energy.reading.basis}", "")
    }
    if len(sources) < len(_KCAL_PER_GRAM):
        return ""
    numbers, ratios = NumberReader(), []
    for row in mapping.table.rows[:200]:
        with suppress(ValueError, ZeroDivisionError):
            kcal = sum(_KCAL_PER_GRAM[code] * (numbers.read(row.cells[c.index]) or 0) for code, c in sources.items())
            if kcal and (stated := numbers.read(row.cells[energy.index])):
                ratios.append(float(stated / kcal))
    ratio = statistics.median(ratios) if ratios else 0
    return "kcal" if 0.75 < ratio < 1.3 else "kj" if 0.75 < ratio / KJ_PER_KCAL < 1.3 else ""
