"""Quantities in kitchen units."""

import re
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.faults import shorten
from foods.importing.tables import Cell, NumberReader, cell_text, fold
from foods.importing.tables.numbers import is_unknown
from foods.models import Unit
from menuplanning.hotels.tenancy import hotel_in_scope

_TO_TASTE = synonyms.phrases(
    """to taste | as needed | as required | as desired | pinch | a pinch | pinches | dash | q s | qs | q b | qb | n b
    | nach bedarf | nach geschmack | prise | etwas | pincee | a volonte | quanto basta | pizzico | al gusto | c s
    | pizca | a gosto | naar smaak | snufje | πρεζα | οσο παρει | κατα βουληση"""
)
# Millilitres in the US measure and in the imperial one (NIST Handbook 44, appendix C). Britain has no cup of its own.
_VOLUMES = {
    "fl oz | floz | fluid ounce | fluid ounces": ("29.5735295625", "28.4130625"),
    "cup | cups": ("236.5882365", "236.5882365"),
    "pint | pints | pt": ("473.176473", "568.26125"),
    "quart | quarts | qt | qts": ("946.352946", "1136.5225"),
    "gallon | gallons | gal": ("3785.411784", "4546.09"),
}
_A_FEW = re.compile(r"^(?:1|2|3|a|one) ")


def rounded(number: Decimal, places: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def kitchen_unit(text: str) -> tuple[Decimal, str]:
    """A unit as a multiple of one that is stored: “cl” is ten ml."""
    name = fold(text)
    if name in synonyms.meanings("units"):
        return Decimal(1), synonyms.meanings("units")[name]
    for line, (factor, unit) in synonyms.load("words")["multiples"].items():
        if name in synonyms.phrases(line):
            return Decimal(factor), unit
    for line, (american, imperial) in _VOLUMES.items():
        if name in synonyms.phrases(line):
            is_british = (hotel := hotel_in_scope()) is not None and hotel.currency == "GBP"
            return Decimal(imperial if is_british else american), Unit.MILLILITRE
    raise ValueError(_("“%(unit)s” is no unit. Use g, kg, ml, l or piece.") % {"unit": shorten(text)})


def contradiction(cell: Cell, unit_cell: Cell) -> ValueError:
    names = {"cell": shorten(cell_text(cell)), "unit": shorten(cell_text(unit_cell))}
    return ValueError(_("“%(cell)s” and the unit “%(unit)s” contradict each other.") % names)


def is_to_taste(cell: Cell, unit_cell: Cell) -> bool:
    """“To taste” or “1 pinch”, in either cell or across both."""
    texts = [fold(cell_text(each)) for each in (cell, unit_cell)]
    return any(_A_FEW.sub("", text) in _TO_TASTE for text in (" ".join(texts).strip(), texts[0]))


def measured(numbers: NumberReader, cell: Cell, unit_cell: Cell, heading_unit: str) -> tuple[Decimal | None, str]:
    """A quantity whose unit stands beside it (“2 kg”, “2 x 400 g”), in a column of its own, or in the heading."""
    if is_to_taste(cell, unit_cell):
        return None, Unit.TO_TASTE
    count = 1
    if isinstance(cell, str) and (several := re.fullmatch(r"(\d{1,4}) ?[x×*] ?(\d.*)", cell, re.IGNORECASE)):
        count, cell = int(several[1]), several[2]
    number, written = numbers.read_with_unit(cell)
    units = {kitchen_unit(text) for text in (written, cell_text(unit_cell)) if not is_unknown(text)}
    if len(units) > 1:
        raise contradiction(cell, unit_cell)
    factor, unit = units.pop() if units else kitchen_unit(heading_unit) if heading_unit else (Decimal(1), "")
    return None if number is None else rounded(number * count * factor, 4), unit
