"""Puts back what a journal holds, or refuses and names the rows that stand in the way."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.db import models, transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foods.importing.registry import KINDS, written_tables
from foods.importing.undoing.journal import Journal, State, as_json, columns_of, digest_of, parts_of, states_of
from foods.models import Price
from foods.parts import owner_field, value_fields
from foods.upkeep.history import catch_up, record_changes, record_deletions
from foods.upkeep.warning_losses import Losses, token_of, watching_warnings
from menuplanning.hotels.tenancy import lock_hotel

_KEYS_AT_ONCE = 5000


@dataclass
class Undoing:
    """What undoing does or would do. It is done only with no obstacle, and with its losses confirmed."""

    # By the rows' name in the plural.
    deleted: Counter[str] = field(default_factory=Counter)
    restored: Counter[str] = field(default_factory=Counter)
    obstacles: list[str] = field(default_factory=list)
    losses: Losses = field(default_factory=dict)
    is_done: bool = False


class _Table:
    """One model's page of the journal, beside its rows as they are now."""

    def __init__(self, page: dict[str, Any]) -> None:
        self.model: Any = apps.get_model(page["model"])
        self.product = next((kind.product for kind in KINDS.values() if kind.model is self.model), None)
        keys = [int(key) for key in (*page["added"], *page["changed"])]
        self.now = states_of(self.model, keys if len(keys) <= _KEYS_AT_ONCE else None)
        # A row that somebody has deleted since needs no undoing.
        self.added = {int(key): digest for key, digest in page["added"].items() if int(key) in self.now}
        self.changed = {int(key): changes for key, changes in page["changed"].items() if int(key) in self.now}

    def rows(self, keys: Any) -> list[Any]:
        return list(self.model.objects.in_bulk(list(keys)).values())

    def changed_since(self) -> list[Any]:
        keys = [key for key, digest in self.added.items() if digest_of(self.now[key]) != digest]
        for key, changes in self.changed.items():
            if any(as_json(self.now[key].get(name)) != new for name, (_old, new) in changes.items()):
                keys.append(key)
        return self.rows(keys)

    def restore(self) -> list[Any]:
        meta, rows = self.model._meta, self.rows(self.changed)
        fields = {each.attname: each for each in value_fields(self.model)}
        parts = {relation.name: relation for relation in parts_of(self.model)}
        for row in rows:
            old = {name: before for name, (before, _after) in self.changed[row.pk].items()}
            if values := _values([fields[name] for name in old.keys() & fields], old):
                self.model.objects.filter(pk=row.pk).update(**values)
            for name in old.keys() & {each.name for each in meta.many_to_many}:
                getattr(row, name).set(old[name] or [])
            for name in old.keys() & parts:
                part, owner = parts[name].related_model, {parts[name].field.name: row}
                part.objects.filter(**owner).delete()
                columns = columns_of(parts[name])
                part.objects.bulk_create(part(**owner, **_values(columns, state)) for state in old[name] or ())
        return rows

    def vanished_links(self) -> Iterator[Any]:
        """The changed rows that pointed, before the import, at something that has been deleted since."""
        wanted: dict[Any, list[tuple[int, int]]] = {}
        links = {each.attname: each for each in (*value_fields(self.model), *self.model._meta.many_to_many)}
        parts = {relation.name: relation for relation in parts_of(self.model)}
        for key, changes in self.changed.items():
            for name, (old, _new) in changes.items():
                if name in parts:
                    found = [(each, state.get(each.attname)) for state in old or () for each in columns_of(parts[name])]
                else:
                    found = [(links.get(name), each) for each in (old if isinstance(old, list) else [old])]
                for link, other in found:
                    if link and link.is_relation and other:
                        wanted.setdefault(link.related_model, []).append((key, other))
        for model, pairs in wanted.items():
            there = set(model.objects.values_list("pk", flat=True))
            yield from self.rows({key for key, other in pairs if other not in there})


def _values(fields: Sequence[Any], state: State) -> State:
    values = {each: state.get(each.attname) for each in fields}
    return {each.attname: _blank(each) if old is None else each.to_python(old) for each, old in values.items()}


def _blank(column: Any) -> Any:
    if column.null:
        return None
    return column.get_default() if isinstance(column, models.JSONField) else ""


def undo(journal: Journal, *, by: User | None, reason: str, confirmed: str = "", trial: bool = False) -> Undoing:
    """`confirmed` is the token of the allergen warnings that the person has agreed to lose."""
    with transaction.atomic():
        lock_hotel()
        tables, result = [_Table(page) for page in journal], Undoing()
        for table in tables:
            for counts, keys in ((result.deleted, table.added), (result.restored, table.changed)):
                counts.update([str(table.model._meta.verbose_name_plural)] * len(keys))
            result.obstacles += [_("%(row)s has been changed since.") % _named(row) for row in table.changed_since()]
            message = _("%(row)s needed something that has been deleted since.")
            result.obstacles += [message % _named(row) for row in table.vanished_links()]
        result.obstacles = list(dict.fromkeys([*result.obstacles, *_built_on(tables)]))
        if result.obstacles:
            return result
        with watching_warnings() as result.losses:
            _take_back(tables, by, reason)
        result.is_done = not trial and (not result.losses or confirmed == token_of(result.losses))
        transaction.set_rollback(not result.is_done)
    return result


def _named(row: Any, name: str = "row") -> dict[str, str]:
    return {name: f"{capfirst(row._meta.verbose_name)} “{row}”"}


def _built_on(tables: list[_Table]) -> Iterator[str]:
    """Other rows that point at those which the import made."""
    added = {(table.model, key) for table in tables for key in table.added}
    restored = {(table.model, key, name) for table in tables for key, names in table.changed.items() for name in names}
    for table in tables:
        if table.product:
            yield from filter(None, map(table.product.in_use, table.rows(table.added)))
        for relation in table.model._meta.get_fields(include_hidden=True):
            is_pointer = relation.auto_created and not relation.concrete and not relation.many_to_many
            if not is_pointer or relation.on_delete is models.SET_NULL:
                continue
            pointer, (whole, owner, name) = relation.field, _owner_of(relation)
            keys = list(table.added)
            for first in range(0, len(keys), _KEYS_AT_ONCE):
                pointing = relation.related_model._base_manager.filter(
                    **{f"{pointer.attname}__in": keys[first : first + _KEYS_AT_ONCE]}
                )
                for user, used in dict(pointing.values_list(owner, pointer.attname)).items():
                    if (whole, user) not in added and (whole, user, name) not in restored:
                        rows = _named(whole.objects.get(pk=user)) | _named(table.model.objects.get(pk=used), "used")
                        yield _("%(row)s needs %(used)s.") % rows


def _owner_of(relation: Any) -> tuple[Any, str, str]:
    """For a pointing row: the model that owns it, the column with the owner's key, and its name in their state."""
    model = relation.related_model
    if whole := model._meta.auto_created:
        link = next(each for each in whole._meta.many_to_many if each.remote_field.through is model)
        return whole, link.m2m_field_name(), link.name
    if model not in written_tables() and (owner := owner_field(model)):
        return owner.related_model, owner.attname, owner.remote_field.name
    return model, "pk", relation.field.attname


def _take_back(tables: list[_Table], by: User | None, reason: str) -> None:
    # The history has the catalogue's rows, and a price as a part of its ingredient.
    listed = [table for table in tables if table.model._meta.app_label == Price._meta.app_label]
    kept = [
        row for table in listed for row in table.rows([*table.changed, *(table.added if table.model is Price else ())])
    ]
    catch_up(kept)
    for table in tables:
        table.restore()
    for table in reversed(tables):
        rows = table.rows(table.added)
        if table in listed and table.model is not Price:
            record_deletions(rows, by=by)
        _delete(table, rows, by)
    record_changes(kept, by=by, reason=reason)


def _delete(table: _Table, rows: list[Any], by: User | None) -> None:
    model = table.model
    if table.product:
        for row in rows:
            table.product.delete(row, by)
        return
    batches = [[row.pk for row in rows[at : at + _KEYS_AT_ONCE]] for at in range(0, len(rows), _KEYS_AT_ONCE)]
    # Lines first, since a recipe may use one of a later batch.
    for relation in parts_of(model):
        for keys in batches:
            relation.related_model.objects.filter(**{f"{relation.field.attname}__in": keys}).delete()
    for keys in batches:
        model.objects.filter(pk__in=keys).delete()
