"""Which figures no food can have. Models call this when they validate; bulk writers may call it directly."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from django.utils.translation import gettext as _

from foods.nutrition import MACRONUTRIENTS, Figures, energy_of, energy_of_known, without_fibre

GRAMS_IN_UNIT = {"g": 1.0, "mg": 1e-3, "µg": 1e-6, "μg": 1e-6, "ug": 1e-6}
MOST_KCAL_PER_GRAM = 9.3
KJ_PER_KCAL = 4.184
# Tables that count carbohydrate as monosaccharides give starch 110 g per 100 g.
MOST_GRAMS_PER_GRAM = 1.1
HEAVIEST_SERVING_GRAMS = 5000
LARGEST_AMOUNT = 1e7
_US_SOURCE = re.compile(r"usda|fooddata|fndds|\bfdc\b|\bsr ?(?:\d\d|legacy)", re.IGNORECASE)
# British energy leaves out fibre and counts less for carbohydrate, which looks just like the fault.
_KNOWN_TO_BE_WITHOUT_FIBRE = re.compile(r"without fib|built in|cofid|mccance|ciqual", re.IGNORECASE)


class Measured(Protocol):
    """What these checks need of a nutrient."""

    @property
    def unit(self) -> str: ...

    @property
    def local_name(self) -> str: ...


def amount_faults(
    amounts: Mapping[str, float],
    ranges: Mapping[str, Sequence[float]],
    known: Mapping[str, Measured],
    grams: float | None = 100,
) -> list[tuple[str, str]]:
    """(nutrient code, message) for each fault of the amounts in so many grams of food; None is an unknown weight."""
    weight = grams or HEAVIEST_SERVING_GRAMS
    faults = [
        (code, _("“%(code)s” is no nutrient. Known are: %(known)s.") % {"code": code, "known": ", ".join(known)})
        for code in {**amounts, **ranges}
        if code not in known
    ]
    for code, nutrient in known.items():
        if message := _fault(nutrient, amounts.get(code), ranges.get(code), weight):
            faults.append((code, message))
    total = sum(amounts.get(code, 0) for code in MACRONUTRIENTS)
    if not faults and total > weight * MOST_GRAMS_PER_GRAM:
        message = _("Protein, carbohydrate and fat add up to %(total)g g, which %(grams)g g of food cannot hold.")
        faults.append(
            (max(MACRONUTRIENTS, key=lambda c: amounts.get(c, 0)), message % {"total": total, "grams": weight})
        )
    return faults


def _fault(nutrient: Measured, amount: float | None, ends: Sequence[float] | None, grams: float) -> str | None:
    if amount is None:
        return _("%(name)s has a range but no amount.") % {"name": nutrient.local_name} if ends else None
    if ends and not ends[0] <= amount <= ends[1]:
        message = _("%(name)s: %(amount)g lies outside its range, %(low)g to %(high)g.")
        return message % {"name": nutrient.local_name, "amount": amount, "low": ends[0], "high": ends[1]}
    if nutrient.unit == "kcal":
        most = grams * MOST_KCAL_PER_GRAM
    elif nutrient.unit in GRAMS_IN_UNIT:
        most = grams * MOST_GRAMS_PER_GRAM / GRAMS_IN_UNIT[nutrient.unit]
    else:
        most = LARGEST_AMOUNT
    # The high end of a range may pass what is possible, as the default of 10 % does for oil.
    if amount <= most and (not ends or ends[1] <= 2 * most):
        return None
    found = amount if amount > most or not ends else ends[1]
    values = {"name": nutrient.local_name, "amount": found, "unit": nutrient.unit, "grams": grams}
    message = _("%(name)s: %(grams)g g of food cannot hold %(amount)g %(unit)s.") % values
    if nutrient.unit == "kcal" and found / KJ_PER_KCAL <= most:
        message += " " + _("If this is in kJ, it is %(kcal).0f kcal.") % {"kcal": found / KJ_PER_KCAL}
    return message


def contradictions(amounts: Figures) -> list[str]:
    """Figures that cannot all be true. The margins allow for rounding, and for parts measured on other samples."""
    found = []
    for part, whole, message in (
        ("sugars", "carbohydrate", _("%(part)g g of sugars cannot be part of %(whole)g g of carbohydrate.")),
        ("saturated_fat", "fat", _("There is more saturated fat than fat: %(part)g g in %(whole)g g.")),
    ):
        some, total = amounts.get(part), amounts.get(whole)
        if some is not None and total is not None and some > 1.1 * total + (2 if part == "sugars" else 0.5):
            found.append(message % {"part": some, "whole": total})
    # Sweeteners count as carbohydrate and may give no energy at all, unlike sugars.
    least, energy = (
        energy_of_known({**amounts, "carbohydrate": amounts.get("sugars"), "fibre": 0}),
        amounts.get("energy"),
    )
    if energy is not None and energy < 0.7 * least - 20:
        message = _("%(energy)g kcal is too little: the protein, fat and sugars alone give %(least).0f kcal.")
        found.append(message % {"energy": energy, "least": least})
    return found


def carbohydrate_doubt(amounts: Figures, source: str = "") -> str:
    """Why stored carbohydrate seems to include fibre, or "". Fibre that is counted twice overshoots the energy."""
    carbohydrate, fibre, energy = amounts.get("carbohydrate") or 0, amounts.get("fibre") or 0, amounts.get("energy")
    if not 1 <= fibre <= carbohydrate or _KNOWN_TO_BE_WITHOUT_FIBRE.search(source):
        return ""
    is_american, worked_out = bool(_US_SOURCE.search(source)), energy_of(amounts)
    if energy is None or worked_out is None:
        in_doubt = is_american
    else:
        # Counting twice adds 2 to 4 kcal for each gram of fibre, by the table's factors. Where the source does not
        # point to it, the excess has to be clear, and of just that size.
        excess, leeway = worked_out - energy, 0.03 * energy + 1
        in_doubt = excess > fibre if is_american else fibre >= 3 and 1.5 * fibre + leeway < excess <= 4 * fibre + leeway
    message = _(
        "Its carbohydrate seems to include fibre, as in US tables. If so, change %(stored)g g to %(net)g g. "
        "If not, add “without fibre” to its note."
    )
    return message % {"stored": carbohydrate, "net": without_fibre(carbohydrate, fibre)} if in_doubt else ""


def allergen_faults(statuses: Mapping[str, str], known: Collection[str]) -> list[str]:
    message = _("“%(code)s” is no allergen. Known are: %(known)s.")
    return [message % {"code": code, "known": ", ".join(known)} for code in statuses if code not in known]
