"""What a hotel tells the business view: its usual guests, revenue and fixed costs."""

from collections.abc import Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimisation.planning.models import FixedCosts, Revenue
from optimisation.publishing.models import Board

Ends = tuple[Decimal | None, Decimal | None]


def range_of(low: Decimal | None, high: Decimal | None) -> dict[str, Decimal] | None:
    """One figure alone is exact. None is unknown."""
    if low is None:
        if high is not None:
            raise ValidationError(_("A range needs its lower end too."))
        return None
    if low < 0 or (high is not None and high < low):
        raise ValidationError(_("A range runs from the lower figure to the higher, and is not negative."))
    return {"low": low, "high": low if high is None else high}


@transaction.atomic
def set_terms(*, usual_guests: Mapping[Board, int | None], revenues: Mapping[Board, Ends], fixed_costs: Ends) -> None:
    for board, guests in usual_guests.items():
        board.usual_guests = guests
        board.clean_fields()
        board.save(update_fields=["usual_guests"])
    for board, ends in revenues.items():
        if revenue := range_of(*ends):
            Revenue.objects.update_or_create(board=board, defaults=revenue)
        else:
            Revenue.objects.filter(board=board).delete()
    if fixed := range_of(*fixed_costs):
        FixedCosts.objects.update_or_create(defaults=fixed)
    else:
        FixedCosts.objects.all().delete()
