"""Packs as American order guides write them: “4/5 LB”, “2/8/LBAV”, “60 CT”, “1 HG”."""

import re
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from foods.importing.faults import Doubt, shorten
from foods.importing.tables import Cell, cell_text

SETTING, CASE, FRACTION = "pack_stroke", "case", "fraction"
# NIST Handbook 44, appendix C, and the Weights and Measures Act 1985, schedule 1.
_US_GALLON_ML, _IMPERIAL_GALLON_ML = Decimal("3785.411784"), Decimal("4546.09")
_IN_A_GALLON = {"ga": 1, "gl": 1, "gal": 1, "gallon": 1, "qt": 4, "quart": 4, "pt": 8, "pint": 8}
_FLUID_OUNCES = ("floz", "fz", "ozfl", "fluidounce")
_ALIASES = {"#": "lb", "z": "oz", "dz": "dozen", "ct": "piece", "cnt": "piece", "count": "piece", "pk": "piece"}
_NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)"
_PACK = re.compile(
    rf"(?P<figures>{_NUMBER}(?: ?[/x×] ?{_NUMBER}){{0,2}})? ?/? ?"
    r"(?P<unit>#|[a-z][a-z. ]{0,12}?)[ /]?(?:avg?|average)?\.?",
    re.IGNORECASE,
)
_AMERICAN_UNIT = re.compile(r"(?:\d|\b)(?:lbs?|oz|gal|qt)(?:avg?)?\b|\d#", re.IGNORECASE)
_FRACTIONS = {"1/2", "1/3", "2/3", "1/4", "3/4", "1/8", "3/8", "5/8", "7/8"}


class PackNotation:
    """A list shows by its other rows, or by being an American hotel's in capitals, whether 3/4 LB is 12 pounds."""

    def __init__(self, cells: Iterable[Cell] = (), territory: str = "", answer: str = "") -> None:
        texts = {cell for cell in cells if isinstance(cell, str)}
        american = [text for text in texts if _AMERICAN_UNIT.search(text)]
        self.answer = answer
        self.is_american = territory == "US" or bool(american)
        self.is_order_guide = any(map(_can_only_be_a_case, american)) or (
            territory == "US" and any(text.isupper() for text in texts)
        )
        imperial = territory in ("GB", "IE") and not self.is_order_guide
        self.gallon_ml = _IMPERIAL_GALLON_ML if imperial else _US_GALLON_ML

    def plain(self, cell: Cell) -> Cell:
        """The cell as “4 x 5 lb”. One that is in no such notation stays as it is."""
        if not (isinstance(cell, str) and (parts := _PACK.fullmatch(cell[:60]))):
            return cell
        written, name = parts["figures"] or "", re.sub("[. ]", "", parts["unit"].lower())
        figures = re.findall(_NUMBER, written)
        if name in ("ct", "pk", "z", "pt", "gl") and written in ("", "1") and not (self.is_american and written):
            return cell  # In other lists these are a carton, a pack or a jar.
        if name == "pk" and not self.is_order_guide and len(figures) < 3:
            return cell
        if len(figures) == 3 and "/".join(figures[1:]) == "1/2":  # “6/1/2 GAL”
            figures[1:] = ["0.5"]
        elif "/" in written and not self._is_case(written, name, cell):
            if not self._millilitres(name):
                return f"{written} {_ALIASES.get(name, parts['unit'])}"
            figures = [f"{Decimal(figures[0]) / Decimal(figures[1]):.6f}"]
        if millilitres := self._millilitres(name):
            *counts, size = figures or ["1"]
            return " x ".join([*counts, f"{Decimal(size) * millilitres:.6f} ml"])
        if "/" in written or name in _ALIASES or _AMERICAN_UNIT.search(cell):
            return f"{' x '.join(figures)} {_ALIASES.get(name, parts['unit'])}".strip()
        return cell

    def _millilitres(self, name: str) -> Decimal | None:
        name = name.removesuffix("s")
        if name == "hg":  # Elsewhere a hectogram.
            return _US_GALLON_ML / 2 if self.is_american else None
        if name in _FLUID_OUNCES:
            return _US_GALLON_ML / 128
        return self.gallon_ml / _IN_A_GALLON[name] if name in _IN_A_GALLON else None

    def _is_case(self, written: str, name: str, cell: str) -> bool:
        is_american = bool(_AMERICAN_UNIT.search(cell) or self._millilitres(name)) or name in _ALIASES
        figures = written.replace(" ", "")
        if figures not in _FRACTIONS:
            if is_american or self.is_order_guide or self.answer == CASE:
                return True
            raise self._doubt(cell, figures, may_be_fraction=False)
        if self.answer:
            return self.answer == CASE
        if self.is_order_guide or not is_american or figures == "1/2":
            return self.is_order_guide
        raise self._doubt(cell, figures, may_be_fraction=True)

    def _doubt(self, cell: str, figures: str, *, may_be_fraction: bool) -> Doubt:
        names = {"cell": shorten(cell_text(cell)), "product": figures.replace("/", " × ")}
        choices = [(CASE, _("Yes, a stroke stands between the number of items and their size"))]
        choices += [(FRACTION, _("No, it is a fraction"))] if may_be_fraction else []
        return Doubt(_("Is “%(cell)s” a case of %(product)s?") % names, SETTING, choices)


def _can_only_be_a_case(text: str) -> bool:
    parts = _PACK.fullmatch(text[:60])
    figures = (parts["figures"] or "").replace(" ", "") if parts else ""
    return "/" in figures and figures not in _FRACTIONS
