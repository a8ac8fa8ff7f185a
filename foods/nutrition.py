"""What follows from a food's macronutrients. Carbohydrate is the EU's: what the body digests, so without fibre."""

from collections.abc import Mapping

# Regulation (EU) 1169/2011, Annex XIV.
KCAL_PER_GRAM = {"protein": 4, "carbohydrate": 4, "fat": 9, "fibre": 2, "alcohol": 7}
MACRONUTRIENTS = ("protein", "carbohydrate", "fat")
# Among a library food's nutrients: the table's own carbohydrate, before the fibre was taken out.
BY_DIFFERENCE = "carbohydrate_by_difference"
# Roughly the room that a gram takes up in a liquid.
_MILLILITRES_PER_GRAM = {"protein": 0.74, "carbohydrate": 0.63, "fat": 1.09, "fibre": 0.63, "alcohol": 1.2}

Figures = Mapping[str, float | None]


def energy_of_known(amounts: Figures) -> float:
    """The kcal in those nutrients that are known."""
    return sum(kcal * (amounts.get(code) or 0) for code, kcal in KCAL_PER_GRAM.items())


def energy_of(amounts: Figures) -> float | None:
    """None unless protein, carbohydrate and fat are all known."""
    return round(energy_of_known(amounts), 1) if _has_macronutrients(amounts) else None


def without_fibre(carbohydrate: float, fibre: float) -> float:
    """US tables count fibre as carbohydrate. They measure it apart, so it can come out above the whole."""
    return round(max(carbohydrate - fibre, 0.0), 9)


def density_of_liquid(per_100_ml: Figures) -> float | None:
    """An estimate in g/ml, with water in the room that the nutrients leave. It does not hold for a foam."""
    if not _has_macronutrients(per_100_ml):
        return None
    gained = sum((per_100_ml.get(code) or 0) * (1 - room) for code, room in _MILLILITRES_PER_GRAM.items())
    return round(1 + gained / 100, 2)


def _has_macronutrients(amounts: Figures) -> bool:
    return all(amounts.get(code) is not None for code in MACRONUTRIENTS)
