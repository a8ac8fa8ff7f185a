"""Rows that are edited, copied and remembered as one: a recipe with its lines, targets with their rules."""

from collections.abc import Iterable
from typing import Any

from django.db import models


def part_relations(model: type[models.Model]) -> list[Any]:
    """The reverse relations to the rows that are deleted with this one."""
    relations: Iterable[Any] = model._meta.related_objects
    return [
        relation
        for relation in relations
        if relation.one_to_many
        and relation.on_delete is models.CASCADE
        and relation.related_model._meta.app_label == model._meta.app_label
    ]


def owner_field(model: type[models.Model]) -> Any:
    """The key from a part to its whole, or None if the model is a whole."""
    keys = (field for field in value_fields(model) if field.is_relation)
    return next((key for key in keys if key.remote_field in part_relations(key.related_model)), None)


def value_fields(model: type[models.Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.primary_key and field.name != "hotel"]
