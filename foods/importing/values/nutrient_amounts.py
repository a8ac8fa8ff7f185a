"""A row's nutrient cells as amounts and ranges, in the units and on the basis that they are stored in."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.mapping import MappedColumn, TableMapping
from foods.importing.columns.nutrients import (
    KJ_PER_KCAL,
    SALT,
    SODIUM,
    WITH_FIBRE,
    WITHOUT_FIBRE,
    SheetNutrient,
    includes_fibre,
    unit_label,
)
from foods.importing.faults import Doubt, shorten
from foods.importing.options import MAPPING
from foods.importing.tables import Cell, NoStatement, NumberReader, Row, cell_text, fold
from foods.importing.tables.numbers import is_unknown, not_a_number
from foods.models import Ingredient, LibraryFood, Nutrient
from foods.models.composition import DEFAULT_UNCERTAINTY, Composition
from foods.nutrition import BY_DIFFERENCE, without_fibre
from foods.plausibility import carbohydrate_doubt, contradictions

Span = tuple[float, float]
Amount = float | Span | None
# Called with a column's heading and what is wrong in it.
Report = Callable[[str, ValueError], None]

SALT_GRAMS_PER_SODIUM_GRAM = 2.5
_HEAVIEST_SERVING_GRAMS = 1500
_BASIS_GRAMS = {"100g": 100.0, "kg": 1000.0}
_MISSING = "M"  # In the Norwegian table. In other columns than amounts it can be a word.
_BELOW = re.compile(r"(?:<=?|≤)\s*(.+)")
_BETWEEN = re.compile(r"(\d[\d.,]*)\s*[-–]\s*(\d.*)")
_IN_BOTH_UNITS = re.compile(r"(\d[\d.,]*) ?(?:kj|kcal)? ?[/(|] ?(\d[\d.,]*) ?(?:kj|kcal)?\)?", re.IGNORECASE)
# Tables put estimated and borrowed figures in brackets, or star them.
_ESTIMATE = re.compile(r"[(\[](.+)[)\]]|(?:~|≈|ca\.)\s*(.+)|(.*\d)\s*\*+")


class BelowZero(ValueError):
    pass


class Measures(NamedTuple):
    """What a row says beside its amounts. Its own `basis`, if it has one, goes before the columns'."""

    serving_grams: float | None
    density: float | None
    basis: str


@dataclass(slots=True)
class Amounts:
    """What a row says of each nutrient that its sheet has a column for. None is unknown."""

    amounts: dict[str, float | None] = field(default_factory=dict)
    ranges: dict[str, list[float] | None] = field(default_factory=dict)
    # The sheet's carbohydrate, if fibre was taken out of it.
    by_difference: float | None = None
    # What the preview should say of the whole sheet.
    notes: list[str] = field(default_factory=list)

    @property
    def known(self) -> int:
        return sum(amount is not None for amount in self.amounts.values())

    def fill_from(self, other: "Amounts") -> None:
        for code, amount in other.amounts.items():
            if self.amounts.get(code) is None:
                self.amounts[code] = amount
                if code in other.ranges:
                    self.ranges[code] = other.ranges[code]

    def change(self, code: str, convert: Callable[[float], float]) -> None:
        """An amount and the ends of its range, where known."""
        if (amount := self.amounts.get(code)) is not None:
            self.amounts[code] = tidy(convert(amount))
            if ends := self.ranges.get(code):
                self.ranges[code] = [tidy(convert(end)) for end in ends]

    def apply_to(self, food: Composition) -> None:
        """Nutrients that the sheet has no column for stay as they are."""
        nutrients, ranges = dict(food.nutrients), dict(food.nutrient_ranges)
        for code, amount in self.amounts.items():
            before = nutrients.get(code)
            if amount is None:
                nutrients.pop(code, None)
                ranges.pop(code, None)
            elif before is None or not math.isclose(before, amount):
                nutrients[code] = amount
                ranges.pop(code, None)
        for code, ends in self.ranges.items():
            if ends is None:
                ranges.pop(code, None)
            elif code not in ranges or not all(map(math.isclose, ranges[code], ends)):
                ranges[code] = ends
        food.nutrients, food.nutrient_ranges = nutrients, ranges
        # USDA's energy for some foods is so low that data health would advise taking the fibre out once more.
        if self.by_difference is not None and carbohydrate_doubt(nutrients, f"USDA {getattr(food, 'note', '')}"):
            if isinstance(food, LibraryFood):
                nutrients[BY_DIFFERENCE] = self.by_difference
            elif isinstance(food, Ingredient):
                food.note = f"{food.note}\nCarbohydrate is without fibre.".strip()


def tidy(amount: float) -> float:
    """Without the noise that converting units leaves in the last digits."""
    return float(f"{amount:.12g}")


class ColumnReader:
    """Reads one column into its nutrient's unit. A table repeats its texts, so each is parsed once."""

    def __init__(self, column: MappedColumn, nutrient: SheetNutrient, numbers: NumberReader) -> None:
        self.index, self.heading, self.reading = column.index, column.heading, column.reading
        self.nutrient, self.numbers = nutrient, numbers
        self.factor = nutrient.units.get(column.reading.unit)
        self.follows_row = nutrient.code != Nutrient.CARBON and not column.names_basis
        self.includes_fibre: bool | None = False
        self._parsed: dict[Cell, Amount] = {}

    def read(self, cell: Cell) -> Amount:
        if self.factor == 1 and type(cell) is float and 0 <= cell < 1e12:
            return cell
        if cell not in self._parsed:
            self._parsed[cell] = self._parse(cell)
        return self._parsed[cell]

    def _parse(self, cell: Cell) -> Amount:
        if isinstance(cell, str):
            if estimate := _ESTIMATE.fullmatch(cell):
                cell = next(group for group in estimate.groups() if group).strip()
            if is_unknown(cell) or cell == _MISSING:
                return None
            if fold(cell) in synonyms.wording("trace"):
                return 0.0, self.nutrient.trace
            if self.nutrient.code == Nutrient.ENERGY and (both := _IN_BOTH_UNITS.fullmatch(cell)):
                return self._kcal_of_pair(both, cell)
            if below := _BELOW.fullmatch(cell):
                return 0.0, self._number(below[1])
            if between := _BETWEEN.fullmatch(cell):
                low, high = self._number(between[1]), self._number(between[2])
                if low > high:
                    raise not_a_number(cell)
                return low, high
        return self._number(cell)

    def _kcal_of_pair(self, both: re.Match[str], cell: str) -> float:
        """Labels give energy twice: “1046 kJ / 250 kcal”. The figures themselves show which is which."""
        for numbers in (NumberReader("."), NumberReader(",")):
            kcal, kj = sorted(float(numbers.read(figure) or 0) for figure in both.groups())
            if math.isclose(kcal * KJ_PER_KCAL, kj, rel_tol=0.05, abs_tol=3):
                return tidy(kcal * self.nutrient.units["kcal"])
        raise not_a_number(cell)

    def _number(self, cell: Cell) -> float:
        number, written = self.numbers.read_with_unit(cell)
        unit = synonyms.meanings("amount_units").get(fold(written), written)
        if unit == "%" and self.reading.measure == "g/100g" and not self.nutrient.is_kind_of_fat:
            unit = "g"
        if number is None or (unit and unit not in self.nutrient.units):
            raise not_a_number(cell)
        if number < 0:
            raise BelowZero(_("“%(cell)s” is below zero.") % {"cell": shorten(cell_text(cell))})
        factor = self.nutrient.units[unit] if unit else self.factor
        if factor is None:
            units = ("kcal", "kj") if "kj" in self.nutrient.units else ("mg", "g")
            raise Doubt(
                _("The heading names no unit. Which is it?"),
                MAPPING,
                [(f"{self.heading}={self.reading.field.key}:{unit}", unit_label(unit)) for unit in units],
            )
        return tidy(float(number) * factor)


class AmountReader:
    """`basis` is what the amounts are wanted per: "100g" or "serving"."""

    def __init__(self, mapping: TableMapping, numbers: NumberReader, basis: str) -> None:
        self.basis = basis
        self.readers: dict[str, list[ColumnReader]] = {}
        self.ends: dict[str, dict[str, list[ColumnReader]]] = {}
        for column in mapping.nutrient_columns:
            sheet_field = column.reading.field
            if nutrient := sheet_field.nutrient:
                rivals = self.readers.setdefault(nutrient.code, [])
                if sheet_field.end:
                    rivals = self.ends.setdefault(nutrient.code, {}).setdefault(sheet_field.end, [])
                rivals.append(ColumnReader(column, nutrient, numbers))
        fibre = next((reader.heading for reader in self.readers.get("fibre", ())), "")
        for reader in self.readers.get("carbohydrate", ()):
            told = {WITH_FIBRE: True, WITHOUT_FIBRE: False}
            reader.includes_fibre = told.get(reader.reading.unit, includes_fibre(reader.heading, fibre))

    def read(self, row: Row, measures: Measures, refuse: Report, doubt: Report) -> Amounts:
        """`doubt` hears of figures that contradict each other."""
        result = Amounts()
        grams, density, own_basis = measures
        unstated: set[str] = set()
        used: dict[str, ColumnReader] = {}
        most = 1 if self.basis == "100g" else (grams or _HEAVIEST_SERVING_GRAMS) / 100

        def first_known(readers: list[ColumnReader], *, limited: bool = True) -> Amount:
            for reader in readers:
                try:
                    amount = reader.read(row.cells[reader.index])
                    if amount is None:
                        continue
                    basis = own_basis if own_basis and reader.follows_row else reader.reading.basis
                    if basis != self.basis:
                        amount = _scaled(amount, self._rebase(basis, grams, density))
                    lowest = amount[0] if isinstance(amount, tuple) else amount
                    if limited and lowest > reader.nutrient.most_per_100g * most:
                        raise self._impossible(reader, lowest, most, grams)
                except NoStatement:
                    result.notes.append(_("Cells with an error, such as #N/A, change no nutrient."))
                    unstated.add(reader.reading.field.key)
                    continue
                except ValueError as error:
                    refuse(reader.heading, error)
                    return None
                used.setdefault(reader.nutrient.code, reader)
                return amount
            return None

        for code, readers in self.readers.items():
            amount = first_known(readers)
            if isinstance(amount, tuple):
                result.amounts[code], result.ranges[code] = tidy(sum(amount) / 2), list(amount)
            elif amount is not None or readers[0].reading.field.key not in unstated:
                result.amounts[code] = amount
        for code, ends in self.ends.items():
            low, high = (first_known(ends.get(end, []), limited=False) for end in ("low", "high"))
            if any(
                rivals[0].reading.field.key in unstated for rivals in (*ends.values(), self.readers.get(code)) if rivals
            ):
                continue
            try:
                _set_range(result, code, low, high)
            except ValueError as error:
                refuse(next(iter(ends.values()))[0].heading, error)
        if SALT in result.amounts:
            self._salt_to_sodium(result, doubt)
        if (carbohydrate := used.get("carbohydrate")) and carbohydrate.includes_fibre is not False:
            _take_out_fibre(result, carbohydrate, refuse)
        return result

    def _rebase(self, basis: str, grams: float | None, density: float | None) -> float:
        weights = _BASIS_GRAMS | {"serving": grams, "100ml": density and density * 100}
        given, wanted = weights.get(basis), weights[self.basis]
        if given and wanted:
            return wanted / given
        if basis == "100ml":
            raise ValueError(_("The figure is per 100 ml, and there is no density to turn it into grams."))
        raise ValueError(_("To convert this figure, the row needs the weight of a serving (a column “grams”)."))

    def _impossible(self, reader: ColumnReader, amount: float, most: float, grams: float | None) -> ValueError:
        nutrient, limit = reader.nutrient, reader.nutrient.most_per_100g * most
        food = "100 g" if self.basis == "100g" else f"{grams:g} g" if grams else _("one serving")
        figures = {"amount": f"{amount:.6g} {unit_label(nutrient.unit)}", "food": food}
        message = _("%(amount)s is more than %(food)s can hold.") % figures
        if nutrient.code == Nutrient.ENERGY and reader.reading.unit == "kcal" and amount / KJ_PER_KCAL <= limit:
            hint = _("Pure fat has about 900 kcal per 100 g. It may be in kJ.")
        elif reader.reading.unit == "g" and amount / 1000 <= limit:
            hint = _("It may be in mg, or its decimal mark may be missing.")
        else:
            hint = _("Check its unit and its decimal mark.")
        return ValueError(f"{message} {hint}")

    def _salt_to_sodium(self, result: Amounts, doubt: Report) -> None:
        to_sodium = 1000 / SALT_GRAMS_PER_SODIUM_GRAM
        salt, ends, sodium = result.amounts.pop(SALT), result.ranges.pop(SALT, None), result.amounts.get(SODIUM)
        if sodium is None:
            result.amounts[SODIUM] = None if salt is None else tidy(salt * to_sodium)
            if ends:
                result.ranges[SODIUM] = [tidy(end * to_sodium) for end in ends]
        elif salt is not None and not ends and not math.isclose(salt * to_sodium, sodium, rel_tol=0.2, abs_tol=40):
            message = _(
                "Salt and sodium contradict each other: %(salt)g g of salt is %(implied)g mg, not %(sodium)g mg."
            )
            figures = {"salt": salt, "implied": salt * to_sodium, "sodium": sodium}
            doubt(next((reader.heading for reader in self.readers[SALT]), ""), ValueError(message % figures))


def _take_out_fibre(result: Amounts, column: ColumnReader, refuse: Report) -> None:
    fibre, names = result.amounts.get("fibre"), {"heading": column.heading}
    if column.includes_fibre is None:
        if fibre:
            key = f"{column.heading}={column.reading.field.key}"
            choices = [(f"{key}:{unit}", unit_label(unit)) for unit in (WITH_FIBRE, WITHOUT_FIBRE)]
            question = _("Does this carbohydrate include fibre? On US and Canadian labels it does, on the EU's not.")
            refuse(column.heading, Doubt(question, MAPPING, choices))
    elif fibre is None:
        result.notes.append(_("Where a food's fibre is unknown, it could not be taken out of “%(heading)s”.") % names)
    else:
        result.by_difference = result.amounts["carbohydrate"]
        result.change("carbohydrate", lambda amount: without_fibre(amount, fibre))
        result.notes.append(_("“%(heading)s” includes fibre, as in US tables, so the fibre is taken out.") % names)


def _scaled(amount: float | Span, factor: float) -> float | Span:
    return (tidy(amount[0] * factor), tidy(amount[1] * factor)) if isinstance(amount, tuple) else tidy(amount * factor)


def _set_range(result: Amounts, code: str, low: Amount, high: Amount) -> None:
    low, high = low[0] if isinstance(low, tuple) else low, high[1] if isinstance(high, tuple) else high
    if low is None and high is None:
        result.ranges.setdefault(code, None)
        return
    amount = result.amounts[code]
    if amount is None:
        if low is None or high is None:
            raise ValueError(_("One end of a range needs the amount or the other end beside it."))
        amount = result.amounts[code] = tidy((low + high) / 2)
    low = tidy(amount * (1 - DEFAULT_UNCERTAINTY)) if low is None else low
    high = tidy(amount * (1 + DEFAULT_UNCERTAINTY)) if high is None else high
    if not low <= tidy(amount) <= high:
        figures = {"amount": amount, "low": low, "high": high}
        raise ValueError(_("The amount, %(amount)g, is not between %(low)g and %(high)g.") % figures)
    result.ranges[code] = [low, high]


def implausibility(amounts: dict[str, float | None], grams: float | None) -> tuple[str, bool]:
    """What is odd about the figures of `grams` of a food taken together, and whether it is outright impossible."""
    protein, fat, carbohydrate = (amounts.get(code) or 0 for code in ("protein", "fat", "carbohydrate"))
    if grams and protein + fat + carbohydrate > 1.15 * grams + 1:
        figures = {"sum": protein + fat + carbohydrate, "grams": grams}
        return _("Protein, fat and carbohydrate add up to %(sum)g g in %(grams)g g of food.") % figures, True
    if found := contradictions(amounts):
        return " ".join(found), False
    expected, energy = (
        4 * (protein + carbohydrate) + 9 * fat + 7 * (amounts.get("alcohol") or 0),
        amounts.get(Nutrient.ENERGY) or 0,
    )
    if expected > 15 and 3.7 < energy / expected < 4.7 and all(amounts.get(code) for code in ("fat", "carbohydrate")):
        return _("The energy is about four times what the macronutrients give. It may be in kJ."), False
    return "", False
