"""Giving ingredients the nutrients of the library foods that a person matched them with. Nothing else is copied."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from foods.models import Ingredient, LibraryFood, Nutrient
from foods.plausibility import amount_faults, contradictions
from foods.upkeep.history import recording


@dataclass
class Accepted:
    changed: list[Ingredient] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


@transaction.atomic
def accept_matches(matches: Mapping[int, LibraryFood], *, replace: bool = False, by: User | None) -> Accepted:
    """`matches` is by ingredient's pk. Figures that an ingredient has by now stay, unless `replace` is set."""
    known, result = Nutrient.objects.in_bulk(field_name="code"), Accepted()
    for ingredient in Ingredient.objects.select_for_update().filter(pk__in=matches):
        food = matches[ingredient.pk]
        taken = {code for code in food.nutrients if code in known and (replace or code not in ingredient.nutrients)}
        amounts = ingredient.nutrients | {code: food.nutrients[code] for code in taken}
        ranges = {code: ends for code, ends in ingredient.nutrient_ranges.items() if code not in taken}
        ranges |= {code: ends for code, ends in food.nutrient_ranges.items() if code in taken}
        if (amounts, ranges) == (ingredient.nutrients, ingredient.nutrient_ranges):
            continue
        if faults := [message for _code, message in amount_faults(amounts, ranges, known)] + contradictions(amounts):
            message = _("%(name)s was left as it is, since its figures and those of “%(food)s” do not fit. %(fault)s")
            result.refusals.append(message % {"name": ingredient, "food": food, "fault": faults[0]})
            continue
        if ingredient.nutrients.keys() - taken - {Nutrient.CARBON}:
            names = ", ".join(nutrient.local_name for code, nutrient in known.items() if code in taken)
            ingredient.note = f"{ingredient.note}\n{names}: {food.source} {food.code}.".strip()
        else:
            ingredient.source, ingredient.source_code = food.source, food.code
        ingredient.nutrients, ingredient.nutrient_ranges = amounts, ranges
        result.changed.append(ingredient)
    with recording(result.changed, by=by, reason=_("Matched to the library")):
        columns = ["nutrients", "nutrient_ranges", "source", "source_code", "note"]
        Ingredient.objects.bulk_update(result.changed, columns, batch_size=100)
    return result
