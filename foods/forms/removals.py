"""Taking an allergen warning away needs a tick beside the words that name it."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.template.loader import render_to_string

from foods.allergens import Statuses, implied, removals, removals_in_words
from foods.models import Allergen
from foods.models.composition import Declaration

CONFIRMATION = "remove_warnings"


def require_confirmation(data: Mapping[str, Any], changes: Sequence[tuple[Declaration, Statuses]]) -> None:
    """Raise an error that holds the box to tick, unless it was ticked for these very removals."""
    found = [(food, removals(implied(food.allergens, food.own_origin), after)) for food, after in changes]
    found = [(food, removed) for food, removed in found if removed]
    token = hashlib.sha256(repr([(food.pk, sorted(removed)) for food, removed in found]).encode()).hexdigest()[:16]
    if found and data.get(CONFIRMATION) != token:
        names = {allergen.code: allergen.local_name for allergen in Allergen.objects.all()}
        lines = [f"{food}: {removals_in_words(removed, names)}" for food, removed in found]
        raise ValidationError(render_to_string("foods/widgets/removals.html", {"lines": lines, "token": token}))
