"""What each worksheet of a batch holds, and the parts that follow from that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from foods.importing.batches.records import LEAVE_OUT, BatchAnswers, File, Part, Worksheet
from foods.importing.faults import EncodingDoubt, TableError
from foods.importing.options import series_of
from foods.importing.registry import KINDS
from foods.importing.sources import holdings_of, read_for_any_kind
from foods.importing.tables.cells import Sheet


@dataclass
class Sorted:
    worksheets: list[Worksheet]
    # In the order of importing.
    parts: list[Part]
    # By a part's key.
    cells: dict[str, list[Sheet]]


def sort_out(files: Sequence[File], answers: BatchAnswers, earlier: Mapping[tuple[str, str], str]) -> Sorted:
    """`earlier` is what a person said of such a worksheet before, by its file's series and its own name."""
    worksheets: list[Worksheet] = []
    parts: dict[str, Part] = {}
    cells: dict[str, list[Sheet]] = {}
    for number, file in enumerate(files):
        for found, sheet in _worksheets_of(number, file, answers.encodings.get(str(number), "")):
            before = earlier.get((series_of(file.name), found.name), "")
            told = answers.holds.get(found.key) or (before if before in (*found.kinds, LEAVE_OUT) else "")
            found.is_told = bool(told)
            worksheets.append(found)
            if sheet is None or told == LEAVE_OUT or not (told or (found.is_clear and not found.hidden)):
                continue
            found.kind = kind = told or found.kinds[0]
            key = f"{number}/{kind}" if kind in found.shaped else f"{number}/{kind}/{found.name}"
            parts.setdefault(key, Part(key, number, file.name, kind, [])).sheets.append(found.name)
            cells.setdefault(key, []).append(replace(sheet, hidden=False))
    return Sorted(worksheets, sorted(parts.values(), key=lambda part: KINDS[part.kind].order), cells)


def _worksheets_of(number: int, file: File, encoding: str) -> list[tuple[Worksheet, Sheet | None]]:
    try:
        sheets, kinds = read_for_any_kind(file.content, encoding)
        holdings = holdings_of(sheets, kinds)
    except TableError as error:
        encodings = error.choices if isinstance(error, EncodingDoubt) else []
        return [(Worksheet(number, file.name, fault=str(error), encodings=encodings), None)]
    return [
        (Worksheet(number, file.name, each.sheet, each.kinds, each.shaped, each.is_clear, each.hidden), sheet)
        for each, sheet in zip(holdings, sheets, strict=True)
    ]
