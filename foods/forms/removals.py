"""Taking an allergen warning away needs a tick beside the words that name it."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.template.loader import render_to_string

from foods.allergens import Statuses, implied, removals
from foods.models.composition import Declaration
from foods.upkeep.warning_losses import Losses, losses_in_words, token_of

CONFIRMATION = "remove_warnings"


def own_losses(changes: Sequence[tuple[Declaration, Statuses]]) -> Losses:
    """What these foods' own statements would lose."""
    found = {food: removals(implied(food.allergens, food.own_origin), after) for food, after in changes if food.pk}
    return {food: removed for food, removed in found.items() if removed}


def require_confirmation(data: Mapping[str, Any], changes: Sequence[tuple[Declaration, Statuses]]) -> None:
    require_tick(data, own_losses(changes))


def require_tick(data: Mapping[str, Any], losses: Losses) -> None:
    """Raise an error that holds the box to tick, unless it was ticked for these very removals."""
    if losses and data.get(CONFIRMATION) != token_of(losses):
        context = {"lines": losses_in_words(losses), "token": token_of(losses)}
        raise ValidationError(render_to_string("foods/widgets/removals.html", context))
