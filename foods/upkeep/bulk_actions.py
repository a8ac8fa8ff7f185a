"""Archiving, deleting and changing many rows at once. Each action is all or nothing, and goes into the history."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.models import Dish, Family, Ingredient, Price
from foods.parts import owner_field, part_relations
from foods.upkeep.history import record_deletions, recording
from menuplanning.hotels.tenancy import lock_hotel


def set_archived(rows: Sequence[Any], archived: bool, *, by: User) -> None:
    """Archived rows leave the lists, and archived dishes leave new menus. What uses them goes on working."""
    change_together(rows, values={"archived": archived}, by=by)


def allergens_together(food: Ingredient | Dish, allergens: Mapping[str, str], values: Mapping[str, Any]) -> Any:
    """One food's allergens after a change of many. The error names the food."""
    try:
        return food.allergens_after(food.allergens | allergens, values.get("origin", food.own_origin))
    except ValidationError as error:
        raise ValidationError([f"{food}: {message}" for message in error.messages]) from None


def change_together(
    rows: Sequence[Any],
    *,
    by: User,
    values: Mapping[str, Any] = {},
    add: Mapping[str, Collection[models.Model]] = {},
    drop: Mapping[str, Collection[models.Model]] = {},
    allergens: Mapping[str, str] = {},
) -> None:
    """Set fields and allergen statuses, and add or drop links such as meals, in rows of one kind."""
    if not rows:
        return
    model = type(rows[0])
    with recording(rows, by=by):
        lock_hotel()
        stored = model.objects.filter(pk__in=[row.pk for row in rows])
        if allergens or "origin" in values:
            # Read again: a warning may have come since the caller read its rows.
            current = stored.in_bulk()
            for row in rows:
                row.allergens = allergens_together(current.get(row.pk, row), allergens, values)
            model.objects.bulk_update(rows, ["allergens"], batch_size=500)
        stored.update(**values)
        for name in {*add, *drop}:
            field = model._meta.get_field(name)
            links, mine, theirs = field.remote_field.through, field.m2m_field_name(), field.m2m_reverse_field_name()
            links.objects.filter(**{f"{mine}__in": rows, f"{theirs}__in": drop.get(name, ())}).delete()
            new = (links(**{mine: row, theirs: other}) for row in rows for other in add.get(name, ()))
            links.objects.bulk_create(new, ignore_conflicts=True)


def confirm_prices(ingredients: Sequence[Ingredient], *, by: User) -> list[Price]:
    """Note that the prices in force still hold today, so that they stop being stale."""
    catalogue = Catalogue()
    in_force = (catalogue.prices.get(ingredient.pk) for ingredient in ingredients)
    prices = [price for price in in_force if price and price.date < catalogue.date]
    # An offer that is still running says itself how long it holds.
    prices = [price for price in prices if not price.until or price.has_ended(catalogue.date)]
    for price in prices:
        price.pk, price.date, price.until = None, catalogue.date, None
    with recording(ingredients, by=by):
        return Price.objects.bulk_create(prices)


def uses_of(rows: Sequence[models.Model]) -> list[str]:
    """What needs these rows, such as “Recipe: Lentil soup”. Rows that only need each other are not in use."""
    if not rows:
        return []
    users = {user for found in _pointing_at(rows) for user in _wholes(found)} - set(rows)
    return sorted(f"{capfirst(user._meta.verbose_name)}: {user}" for user in users)


def _pointing_at(rows: Sequence[models.Model]) -> Iterable[models.QuerySet[Any]]:
    model = type(rows[0])
    relation: Any
    for relation in model._meta.get_fields(include_hidden=True):
        if not relation.auto_created or relation.concrete or relation.related_model._meta.auto_created:
            continue
        # A dish is still itself without a family or an equivalent. A theme that lost its dishes would mean all dishes.
        loose = relation.many_to_many and relation.related_model is Dish and model in (Dish, Family)
        if not (loose or relation in part_relations(model) or relation.on_delete is models.SET_NULL):
            yield relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": rows})


def _wholes(found: models.QuerySet[Any]) -> Iterable[models.Model]:
    owner = owner_field(found.model)
    return _wholes(owner.related_model._default_manager.filter(pk__in=found.values(owner.name))) if owner else found


@transaction.atomic
def delete_unused(rows: Sequence[Any], *, by: User) -> None:
    if not rows:
        return
    if uses := uses_of(rows):
        raise ValidationError(_("This is in use and cannot be deleted: %(uses)s.") % {"uses": "; ".join(uses)})
    doomed = type(rows[0]).objects.filter(pk__in=[row.pk for row in rows])
    if owner_field(doomed.model):
        with recording(rows, by=by):
            doomed.delete()
    else:
        record_deletions(rows, by=by)
        doomed.delete()
