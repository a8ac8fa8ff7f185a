"""The history of who changed what. Whoever writes to the catalogue or to targets calls `record_changes` afterwards.

A change is found by comparing a row, with its parts and links, to the state kept at its last change. So it does not
matter whether the write went through `save`, `update` or a bulk query.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.db import models, transaction

from foods.models import Change
from foods.parts import owner_field, part_relations, value_fields
from foods.upkeep.changes_to_check import LostWarnings, needs_review

State = dict[str, Any]
ROWS_AT_ONCE = 500


def record_changes(rows: Iterable[models.Model], *, by: User | None, reason: str = "") -> None:
    """Call after the rows, their parts and their links are saved. A part stands for its whole; no change, no entry."""
    _record_all(rows, (Change.Action.ADDED, Change.Action.CHANGED), by, reason[:200])


def catch_up(rows: Iterable[models.Model]) -> None:
    """Call before changing saved rows, so that what nobody recorded is not put down to the next person."""
    _record_all(rows, (Change.Action.FIRST_SEEN, Change.Action.NOTICED), None, "")


@contextmanager
def recording(rows: Collection[models.Model], *, by: User | None, reason: str = "") -> Iterator[None]:
    """Change saved rows inside this, in one transaction."""
    with transaction.atomic():
        catch_up(rows)
        yield
        record_changes(rows, by=by, reason=reason)


def _record_all(rows: Iterable[models.Model], actions: tuple[str, str], by: User | None, reason: str) -> None:
    keys: dict[type[models.Model], set[int]] = defaultdict(set)
    for model, alike in groupby(rows, type):
        owner = owner_field(model)
        keys[owner.related_model if owner else model] |= {
            getattr(row, owner.attname if owner else "pk") for row in alike
        }
    for model, found in keys.items():
        ordered = sorted(found)
        for first in range(0, len(ordered), ROWS_AT_ONCE):
            _record(model, ordered[first : first + ROWS_AT_ONCE], actions, by, reason)


def last_change(row: models.Model) -> Change | None:
    """The newest that somebody made."""
    changes = Change.objects.filter(kind=ContentType.objects.get_for_model(row), row_id=row.pk)
    return changes.filter(action__in=[Change.Action.ADDED, Change.Action.CHANGED]).defer("state").first()


def record_deletions(rows: Iterable[models.Model], *, by: User | None) -> None:
    """Call before deleting whole rows."""
    kind_of = ContentType.objects.get_for_model
    Change.objects.bulk_create(
        Change(kind=kind_of(row), row_id=row.pk, name=str(row)[:200], action=Change.Action.DELETED, by=by)
        for row in rows
    )


def _record(model: type[models.Model], keys: list[int], actions: tuple[str, str], by: User | None, reason: str) -> None:
    kind = ContentType.objects.get_for_model(model)
    newest = Change.objects.filter(kind=kind, row_id__in=keys, state__isnull=False)
    states_before = dict(newest.order_by("pk").values_list("row_id", "state"))
    parts = _parts(model, keys)
    changes, lost_warnings = [], LostWarnings()
    for row in _with_links(model).filter(pk__in=keys):
        state, before = _values(row) | parts[row.pk], states_before.get(row.pk)
        if state != before:
            lost = list(lost_warnings.differences(row, before, state)) if before else []
            changes.append(
                Change(
                    kind=kind,
                    row_id=row.pk,
                    name=str(row)[:200],
                    action=actions[before is not None],
                    by=by,
                    reason=reason,
                    differences=[] if before is None else [*_differences(before, state), *lost],
                    to_review=before is not None and (bool(lost) or needs_review(row, before, state)),
                    state=state,
                )
            )
    newest.filter(row_id__in=[change.row_id for change in changes]).update(state=None)
    Change.objects.bulk_create(changes)


def _with_links(model: type[models.Model], but: Any = None) -> models.QuerySet[Any]:
    keys = [field.name for field in value_fields(model) if field.is_relation and field is not but]
    rows = model._default_manager.prefetch_related(*(field.name for field in model._meta.many_to_many))
    return rows.select_related(*keys) if keys else rows


def _parts(model: type[models.Model], keys: list[int]) -> dict[int, State]:
    """For each whole, its parts by relation and by what they are about, such as lines: Onion: 200 g."""
    states: dict[int, State] = defaultdict(dict)
    for relation in part_relations(model):
        owner = relation.field
        for part in _with_links(relation.related_model, but=owner).filter(**{f"{owner.name}__in": keys}).order_by("pk"):
            values = _values(part, but=owner)
            subject = ", ".join(str(values.pop(name)) for name in part.known_by if name in values)
            listed = states[getattr(part, owner.attname)].setdefault(relation.name, {})
            while subject in listed:
                subject += " +"
            listed[subject] = values
    return states


def _values(row: models.Model, but: Any = None) -> State:
    """Whatever is not blank, as JSON values."""
    values = {field.name: _plain(getattr(row, field.name)) for field in value_fields(type(row)) if field is not but}
    for field in row._meta.many_to_many:
        values[field.name] = sorted(map(str, getattr(row, field.name).all()))
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value if value is None or isinstance(value, str | int | float | list | dict) else str(value)


def _differences(before: State, after: State) -> Iterator[list[Any]]:
    for name in after | before:
        old, new = before.get(name), after.get(name)
        if isinstance(old or new, dict):
            old, new = old or {}, new or {}
            yield from ([name, key, old.get(key), new.get(key)] for key in new | old if old.get(key) != new.get(key))
        elif old != new:
            yield [name, "", old, new]
