"""Released functions that the product no longer calls."""

from decimal import Decimal

from foods.figures import suppliers
from optimisation.publishing.versions.snapshot import Pack


def whole_packs(grams: Decimal, pack: Pack) -> int:
    assert pack.grams
    return suppliers.whole_packs(grams / pack.grams)
