"""What an import wrote, found by comparing its tables before and after, so that no kind has to keep its own account.

A row's state holds its fields, its links and its parts: a dish with its meals, a recipe with its lines.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import models

from foods.importing.importer import CheckedImport
from foods.importing.registry import KINDS, written_tables
from foods.parts import part_relations, value_fields
from menuplanning.hotels.tenancy import lock_hotel

State = dict[str, Any]
# For each model, in the order of writing: {"model": label, "added": {pk: digest}, "changed": {pk: {name: [old, new]}}}.
Journal = list[dict[str, Any]]


def parts_of(model: type[models.Model]) -> list[Any]:
    """The relations to rows that are written with this one. An ingredient's prices are rows in their own right."""
    return [relation for relation in part_relations(model) if relation.related_model not in written_tables()]


def columns_of(relation: Any) -> list[Any]:
    return [field for field in value_fields(relation.related_model) if field is not relation.field]


def states_of(model: Any, only: Collection[int] | None = None) -> dict[int, State]:
    """Of the hotel's rows, by key. Whatever is blank is left out, so that a column added later changes no state."""
    rows = model.objects.order_by() if only is None else model.objects.filter(pk__in=only)
    states = {row.pop("pk"): _filled(row) for row in rows.values("pk", *(f.attname for f in value_fields(model)))}
    lists: dict[tuple[int, str], list[Any]] = defaultdict(list)
    for field in model._meta.many_to_many:
        for key, other in rows.filter(**{f"{field.name}__isnull": False}).values_list("pk", field.name):
            lists[key, field.name].append(other)
    for links in lists.values():
        links.sort()
    for relation in parts_of(model):
        owner, names = relation.field.attname, [field.attname for field in columns_of(relation)]
        parts = relation.related_model.objects.filter(**({} if only is None else {f"{owner}__in": only}))
        for part in parts.order_by("pk").values(owner, *names):
            lists[part.pop(owner), relation.name].append(_filled(part))
    for (key, name), values in lists.items():
        if key in states:
            states[key][name] = values
    return states


def _filled(values: State) -> State:
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def as_json(value: Any) -> Any:
    return json.loads(json.dumps(value, default=str))


def digest_of(state: State) -> str:
    return hashlib.sha256(json.dumps(state, default=str, sort_keys=True).encode()).hexdigest()[:16]


@contextmanager
def keeping_journal(kinds: Collection[str], imports: Iterable[CheckedImport]) -> Iterator[Journal]:
    """Inside a transaction. Once the block has ended, holds what it did by saving `imports`, which are of `kinds`."""
    journal: Journal = []
    written = [model for model in written_tables() if any(model in KINDS[kind].writes for kind in kinds)]
    lock_hotel()
    befores = [states_of(model) for model in written]
    yield journal
    pages = [(model, before, states_of(model)) for model, before in zip(written, befores, strict=True)]
    for checked in imports:
        kind = KINDS[checked.resource.kind]
        if kind.product and (row := kind.product.of(checked.resource)):
            pages.append((kind.model, {}, states_of(kind.model, [row.pk])))
    for model, before, after in pages:
        added = {str(key): digest_of(state) for key, state in after.items() if key not in before}
        changed = {str(key): _changes(old, after[key]) for key, old in before.items() if after.get(key, old) != old}
        if added or changed:
            journal.append({"model": model._meta.label, "added": added, "changed": changed})


def _changes(old: State, new: State) -> Any:
    return as_json({name: [old.get(name), new.get(name)] for name in old | new if old.get(name) != new.get(name)})
