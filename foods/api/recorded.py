"""Writing a row with its parts and links as the admin does: validated by the model, whole, and in the history."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework import mixins, serializers
from rest_framework.fields import get_error_detail
from rest_framework.response import Response

from foods.parts import owner_field, part_relations
from foods.upkeep.bulk_actions import delete_unused
from foods.upkeep.history import catch_up, record_changes
from menuplanning.api.errors import StateConflict
from menuplanning.api.serializers import RowSerializer
from menuplanning.api.views import HotelViewSet
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import lock_hotel

MOST_PARTS = 500
PARTS = {"many": True, "required": False, "max_length": MOST_PARTS}


@contextmanager
def in_turn() -> Iterator[None]:
    """A transaction that waits for the hotel's other writes, so that a client's parallel requests all last.

    Saving a food takes this same lock to mark published days as stale. Any other lock taken first would deadlock.
    """
    with transaction.atomic():
        lock_hotel()
        yield


class RecordedSerializer(RowSerializer):
    """A list of parts or links that is sent takes the place of the stored one. One that is not sent stays."""

    fixed_once_saved: tuple[str, ...] = ()

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        for name in self.fixed_once_saved:
            if self.instance and name in values and values[name] != getattr(self.instance, name):
                raise ValidationError({name: _("This cannot be changed once it is saved.")})
        return values

    def create(self, values: dict[str, Any]) -> Any:
        return self.update(self.Meta.model(), values)

    def update(self, row: Any, values: dict[str, Any]) -> Any:
        if row.pk:
            catch_up([row])
        elif owner := owner_field(type(row)):
            catch_up([values[owner.name]])
        _write(row, values)
        record_changes([row], by=self.context["request"].user, reason=_("Through the API"))
        return row


def _write(row: Any, values: dict[str, Any]) -> None:
    parts = {relation.name: relation for relation in part_relations(type(row)) if relation.name in values}
    links = [field.name for field in row._meta.many_to_many if field.name in values]
    for name in values.keys() - {*parts, *links}:
        setattr(row, name, values[name])
    _validate(row)
    row.save()
    for name in links:
        getattr(row, name).set(values[name])
    faults: dict[str, Any] = {}
    for name, relation in parts.items():
        getattr(row, name).all().delete()
        for index, part in enumerate(values[name]):
            try:
                _write(relation.related_model(**{relation.field.name: row}), part)
            except ValidationError as error:
                faults.setdefault(name, {})[index] = get_error_detail(error)
    if faults:
        raise serializers.ValidationError(faults)


def _validate(row: Any) -> None:
    """Django puts a clash with another row at no field, when its constraint names the hotel as well."""
    try:
        row.full_clean()
    except ValidationError as error:
        faults = error.update_error_dict({})
        for constraint in row._meta.constraints:
            names = set(getattr(constraint, "fields", ())) - {"hotel"}
            if len(names) == 1 and error.message_dict.get(NON_FIELD_ERRORS) == [constraint.violation_error_message]:
                del faults[NON_FIELD_ERRORS]
                faults[names.pop()] = [ValidationError(constraint.violation_error_message, "unique")]
        raise ValidationError(faults) from None


class RecordedViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HotelViewSet):
    read_role = write_role = Role.CHEF

    def create(self, request: Any) -> Response:
        return self._save(request.data, 201)

    def partial_update(self, request: Any, pk: int) -> Response:
        """Change the fields that are sent. A list or an object that is sent takes the place of the stored one."""
        return self._save(request.data, 200, exists=True)

    def destroy(self, request: Any, pk: int) -> Response:
        """What is in use is refused with 409, naming its uses. Set `archived` instead."""
        try:
            with in_turn():
                delete_unused([self.get_object()], by=request.user)
        except ValidationError as error:
            raise StateConflict(error.messages[0], "in_use") from None
        return Response(status=204)

    def _save(self, data: Any, status: int, *, exists: bool = False) -> Response:
        with in_turn():
            serializer = self.get_serializer(self.get_object() if exists else None, data=data, partial=exists)
            serializer.is_valid(raise_exception=True)
            saved = self.get_queryset().get(pk=serializer.save().pk)
        return self.show(self.get_serializer_class(), saved, status)
