"""Making one ingredient of two that are the same food."""

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.allergens import allergens_of, known
from foods.models import Allergen, Ingredient, Origin, Recipe
from foods.starter.estimates import is_estimate
from foods.upkeep.bulk_actions import delete_unused
from foods.upkeep.history import recording
from menuplanning.hotels.tenancy import lock_hotel


@transaction.atomic
def merge_ingredients(kept: Ingredient, other: Ingredient, *, by: User) -> Ingredient:
    """`kept` takes over the other's recipe lines, prices and code, and the other is deleted."""
    lock_hotel()
    # Read again under the lock, so that a warning added meanwhile is not lost.
    rows = Ingredient.objects.in_bulk([kept.pk, other.pk])
    if len(rows) != 2:
        raise ValidationError(_("Merging takes two different ingredients that are both still there."))
    kept, other = rows[kept.pk], rows[other.pk]
    recipes = list(Recipe.objects.filter(lines__ingredient=other).distinct())
    reason = _("%(other)s was merged into %(kept)s") % {"other": other, "kept": kept}
    with recording([kept, *recipes], by=by, reason=reason):
        other.lines.update(ingredient=kept)
        _move_prices(kept, other)
        _combine_facts(kept, other)
        kept.save()
    delete_unused([other], by=by)
    return kept


def _move_prices(kept: Ingredient, other: Ingredient) -> None:
    """Of two from one supplier and day, the kept ingredient's stays. An estimate only fills in where there is none."""
    taken = {price.identity[1:] for price in kept.prices.all()}
    left_behind = [
        price.pk for price in other.prices.all() if price.identity[1:] in taken or (taken and is_estimate(other, price))
    ]
    other.prices.exclude(pk__in=left_behind).update(ingredient=kept)


def _combine_facts(kept: Ingredient, other: Ingredient) -> None:
    """No dish may read as safer than it did, so each allergen and the origin take the graver of the two."""
    kept.allergens = known(allergens_of([kept, other], Allergen.objects.values_list("code", flat=True)))
    origins = [kept.origin, other.origin]
    kept.origin = (
        max(origins, key=Origin.values.index) if all(origins) else Origin.PORK if Origin.PORK in origins else ""
    )
    if not kept.nutrients:
        for name in ("nutrients", "nutrient_ranges", "source", "source_code"):
            setattr(kept, name, getattr(other, name))
    for name in ("density_g_per_ml", "piece_grams", "supplier"):
        setattr(kept, name, getattr(kept, name) or getattr(other, name))
    kept.names = other.names | kept.names
    kept.note = "\n".join(dict.fromkeys(filter(None, [kept.note, other.note])))
    kept.archived = kept.archived and other.archived
    kept.former_codes = sorted({*kept.former_codes, *other.former_codes, other.code})
