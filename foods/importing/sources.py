"""From an uploaded file to plain tables: its worksheets, the shape of each, and those of them that are read."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from foods.importing.columns.fields import Fields
from foods.importing.columns.mapping import TableMapping, map_table
from foods.importing.faults import Doubt, SheetFault, TableError, shorten
from foods.importing.kinds import Kind
from foods.importing.options import EVERY_SHEET, Options
from foods.importing.registry import KINDS, ImportKind, import_kinds
from foods.importing.resources.base import SheetResource
from foods.importing.shapes.plain_rows import ShapedTable, SheetWords, drop_blank_columns
from foods.importing.shapes.pointed import POINT
from foods.importing.tables import Table, fold, size_limits
from foods.importing.tables.cells import Sheet
from foods.importing.tables.file_types import read_sheets
from foods.importing.tables.layout import find_table

_ROWS_OF_A_GLANCE = 25


def worksheets_in(content: bytes, kind: ImportKind, encoding: str) -> list[Sheet]:
    """The hidden ones too."""
    size_limits.check_file_size(len(content))
    own = kind.own_format(content, encoding) if kind.own_format else None
    return own or [sheet for sheet in read_sheets(content, encoding=encoding, hidden=True) if sheet.rows]


def tables_in(content: bytes, kind: str, fields: Fields, encoding: str) -> list[Table]:
    resource = KINDS[kind].resource()
    resource.sheet_fields = fields
    return [table for table in tables_of(worksheets_in(content, KINDS[kind], encoding), resource) if not table.hidden]


def tables_of(sheets: list[Sheet], resource: SheetResource[Any]) -> list[Table]:
    """A table for each worksheet: by the first of the kind's shapes that it has, or else as it stands."""
    vocabulary, tables = SheetWords(resource, sheets), []
    for sheet in sheets:
        shaped = (shape(sheet, vocabulary) for shape in KINDS[resource.kind].shapes)
        tables.append(next(filter(None, shaped), None) or find_table(sheet, vocabulary.recognises))
        tables[-1].hidden = sheet.hidden
    drop_blank_columns(
        [each for each in tables if isinstance(each, ShapedTable)], [keys[0] for keys in resource.required]
    )
    return tables


def mapping_of(table: Table, resource: SheetResource[Any]) -> TableMapping:
    """A shape has already used what a person said of the worksheet's own headings."""
    own = Options(mapping={key: key for key in table.headings}) if isinstance(table, ShapedTable) else None
    return map_table(table, resource.sheet_fields, own or resource.options)


def is_complete(mapping: TableMapping, resource: SheetResource[Any]) -> bool:
    return all(any(key in mapping.columns for key in group) for group in resource.required)


def choose_sheets(resource: SheetResource[Any], every: list[TableMapping]) -> list[TableMapping]:
    """Those that are read. Each of the others is named in a note or a question."""
    kind, preview, wanted = KINDS[resource.kind], resource.preview, resource.options.sheet
    if resource.options.answers.get(POINT):
        wanted = EVERY_SHEET
    if named := [each for each in every if wanted not in ("", EVERY_SHEET) and fold(each.table.sheet) == fold(wanted)]:
        preview.sheet = named[0].table.sheet
        return named[:1]
    if wanted not in ("", EVERY_SHEET):
        preview.faults.append(SheetFault(_("The file has no sheet “%(sheet)s”.") % {"sheet": shorten(wanted)}))
    visible = [each for each in every if not each.table.hidden] or every
    best = max(visible, key=lambda each: _suitability(each, resource))
    chosen = kind.together(visible) or [best] if kind.together else _shaped_or_best(resource, visible, best)
    preview.sheet = chosen[0].table.sheet if len(chosen) == 1 and not kind.together else ""
    if others := [each.table.sheet for each in visible if all(each is not other for other in chosen)]:
        names = {"sheet": best.table.sheet, "sheets": ", ".join(others)}
        if kind.together:
            preview.note(_("No nutrients were recognised on: %(sheets)s.") % names)
        elif len(chosen) > 1 or isinstance(chosen[0].table, ShapedTable):
            preview.note(_("These worksheets hold something else, and were left out: %(sheets)s.") % names)
        elif all(question.setting != "sheet" for question in preview.questions):
            preview.note(_("Of the workbook's sheets, only “%(sheet)s” was read.") % names)
    _account_for_hidden(resource, [each for each in every if each.table.hidden], chosen[0])
    return chosen


def _suitability(mapping: TableMapping, resource: SheetResource[Any]) -> tuple[bool, bool, int]:
    named_so = fold(mapping.table.sheet) in (resource.kind, fold(str(KINDS[resource.kind].label)))
    return is_complete(mapping, resource) and (named_so or bool(mapping.table.rows)), named_so, len(mapping.columns)


def _shaped_or_best(
    resource: SheetResource[Any], visible: list[TableMapping], best: TableMapping
) -> list[TableMapping]:
    shaped = [each for each in visible if isinstance(each.table, ShapedTable)]
    shaped = [each for each in shaped if getattr(each.table, "is_certain", True)] or shaped
    tables = [each for each in visible if not isinstance(each.table, ShapedTable) and _suitability(each, resource)[0]]
    if shaped and tables and not all(getattr(each.table, "is_certain", True) for each in shaped):
        shaped = []
    if not shaped:
        best = max(tables, key=lambda each: _suitability(each, resource), default=best)
        tables = [each for each in tables if _suitability(each, resource) == _suitability(best, resource)]
    choices = [(each.table.sheet, each.table.sheet) for each in tables]
    if shaped and resource.options.sheet != EVERY_SHEET and tables:
        choices.append(
            (EVERY_SHEET, _("The worksheets with %(shape)s") % {"shape": getattr(shaped[0].table, "shape", "")})
        )
    elif shaped:
        return shaped
    if len(choices) > 1:
        resource.preview.ask(Doubt(_("Several sheets could be meant. Which one?"), "sheet", choices))
    return shaped or [best]


def _account_for_hidden(resource: SheetResource[Any], hidden: list[TableMapping], chosen: TableMapping) -> None:
    if not hidden:
        return
    text = _("These worksheets are hidden, and are read only when asked for: %(sheets)s.")
    text %= {"sheets": ", ".join(each.table.sheet for each in hidden)}
    suitable = [each.table.sheet for each in hidden if _suitability(each, resource)[0]]
    if suitable and (chosen.table.hidden or not _suitability(chosen, resource)[0]):
        resource.preview.ask(Doubt(f"{text} " + _("Read one?"), "sheet", [(name, name) for name in suitable]))
    else:
        resource.preview.note(text)


@dataclass(frozen=True)
class Holding:
    """What one worksheet seems to hold."""

    sheet: str
    # The keys of the kinds that could read it, the likeliest first. Empty if none could.
    kinds: list[str]
    # Whether the first is likelier than the second.
    is_clear: bool
    # Those among them that find one of their shapes in it.
    shaped: list[str]
    hidden: bool


def read_for_any_kind(content: bytes, encoding: str = "") -> tuple[list[Sheet], list[ImportKind]]:
    """A file's worksheets, and the hotel's kinds that could read such a file. It may raise an `EncodingDoubt`."""
    kinds = import_kinds(shared=False)
    size_limits.check_file_size(len(content))
    for kind in kinds:
        try:
            if kind.own_format and (sheets := kind.own_format(content, encoding)):
                return sheets, [kind]
        except TableError as error:
            if isinstance(error, Doubt):
                raise
    return [sheet for sheet in read_sheets(content, encoding=encoding, hidden=True) if sheet.rows], kinds


def holdings_of(sheets: list[Sheet], kinds: list[ImportKind]) -> list[Holding]:
    """Trying every kind costs twice as much as reading one, so worksheets that open with recipe cards are spared it."""
    recipes = KINDS[Kind.RECIPES].resource()
    tops = [replace(sheet, rows=sheet.rows[:_ROWS_OF_A_GLANCE]) for sheet in sheets]
    are_cards = [_are_cards_with_yields(table) for table in tables_of(tops, recipes)]
    others = iter(_by_every_kind([sheet for sheet, cards in zip(sheets, are_cards, strict=True) if not cards], kinds))
    key = str(Kind.RECIPES)
    return [
        Holding(sheet.name, [key], True, [key], sheet.hidden) if cards else next(others)
        for sheet, cards in zip(sheets, are_cards, strict=True)
    ]


def _are_cards_with_yields(table: Table) -> bool:
    if not (isinstance(table, ShapedTable) and table.is_certain and {"portions", "quantity"} <= {*table.headings}):
        return False
    return all(any(table.cells(table.headings.index(key))) for key in ("portions", "quantity"))


def _by_every_kind(sheets: list[Sheet], kinds: list[ImportKind]) -> list[Holding]:
    if not sheets:
        return []
    resources, found = [kind.resource() for kind in kinds], []
    by_kind = [[mapping_of(table, each) for table in tables_of(sheets, each)] for each in resources]
    for sheet, mappings in zip(sheets, zip(*by_kind, strict=True), strict=True):
        scored = [(_evidence(m, each), str(each.kind), m) for each, m in zip(resources, mappings, strict=True)]
        ranked = sorted((each for each in _weigh_cards_against_packs(scored) if each[0]), key=lambda each: -each[0])
        is_clear = len(ranked) == 1 or (len(ranked) > 1 and ranked[0][0] > ranked[1][0])
        shaped = [key for _score, key, mapping in ranked if isinstance(mapping.table, ShapedTable)]
        found.append(Holding(sheet.name, [key for _score, key, _mapping in ranked], is_clear, shaped, sheet.hidden))
    return found


def _weigh_cards_against_packs(scored: list[tuple[int, str, TableMapping]]) -> list[tuple[int, str, TableMapping]]:
    """Goods with sizes and prices also pass for a recipe card with no yield. Only a word such as “pack” settles it."""
    by_kind = {kind: (score, mapping) for score, kind, mapping in scored if score}
    if Kind.PRICES not in by_kind or Kind.RECIPES not in by_kind:
        return scored
    (of_prices, prices), (_of_cards, cards) = by_kind[Kind.PRICES], by_kind[Kind.RECIPES]
    if not isinstance(cards.table, ShapedTable) or _are_cards_with_yields(cards.table):
        return scored
    pack = prices.first("pack_size")
    says_pack = "supplier" in prices.columns or (pack is not None and pack.reading.rank[:1] == (0,))
    return [(min(score, of_prices - says_pack) if each is cards else score, kind, each) for score, kind, each in scored]


def _evidence(mapping: TableMapping, resource: SheetResource[Any]) -> int:
    """Counts the columns that the kind knows. A heading or a worksheet's name that is the kind's own counts more."""
    suits, named_so, columns = _suitability(mapping, resource)
    if not suits:
        return 0
    if isinstance(mapping.table, ShapedTable):
        return 100 if mapping.table.is_certain else 2
    naming = mapping.first("name")
    own_word = naming is not None and naming.reading.rank[:1] in ((0,), (2,)) and fold(naming.heading) != "name"
    packs = "price" in mapping.columns and bool(mapping.columns.keys() & {"pack_size", "pack_unit", "supplier"})
    return 2 * columns + 3 * own_word + 5 * named_so + 4 * packs + 8 * (len(resource.required) > 2)
