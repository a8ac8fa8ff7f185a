"""Fields and serializers that keep the API's conventions: codes for links, strings for money, null for unknown."""

import datetime
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from menuplanning.hotels.access import has_role
from menuplanning.hotels.roles import Role


class Amount(serializers.DecimalField):
    """Money or a quantity that has been worked out, and so may have any size."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=None, decimal_places=4, **{"allow_null": True} | options)

    def to_representation(self, value: Any) -> str:
        return f"{value:.4f}"


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> datetime.date:
        day: datetime.date = super().to_internal_value(value)
        if day.year // 100 != 20:
            raise serializers.ValidationError(_("Give a date in this century."))
        return day


@extend_schema_field({"type": "string", "description": "Its code."})
class Code(serializers.RelatedField):
    """A link by its code. The table is read once, however many rows a request holds."""

    @cached_property
    def _rows(self) -> dict[str, Any]:
        return {row.code: row for row in self.get_queryset()}

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self._rows:
            details = {"kind": self.queryset.model._meta.verbose_name, "code": str(data)[:80]}
            raise serializers.ValidationError(_("No %(kind)s has the code “%(code)s”.") % details, "does_not_exist")
        return self._rows[data]

    def to_representation(self, value: Any) -> str:
        return str(value.code)


class Id(serializers.PrimaryKeyRelatedField):
    default_error_messages = {"does_not_exist": gettext_lazy("There is none with the id {pk_value} in the hotel.")}

    def __init__(self, **options: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **options)


class OneOf(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return super().to_internal_value(data)
        except serializers.ValidationError:
            details = {"given": str(data)[:80], "choices": " | ".join(map(str, self.choices))}
            message = _("“%(given)s” is none of: %(choices)s") % details
            raise serializers.ValidationError(message, "invalid_choice") from None


class OptionalChoice(OneOf):
    """The tables' blank is the API's null."""

    def __init__(self, choices: Any, **options: Any) -> None:
        blank = options.pop("allow_blank", False)
        super().__init__(choices, **{"allow_null": blank} | options)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        is_empty, value = super().validate_empty_values(data)
        return is_empty, "" if value is None else value

    def to_representation(self, value: Any) -> Any:
        return None if value == "" else super().to_representation(value)


class Input(serializers.Serializer):
    """A misspelt field is refused, since ignoring it would lose what it says. Read-only ones may be sent back."""

    def to_internal_value(self, data: Any) -> Any:
        unknown = [name for name in data if name not in self.fields] if isinstance(data, Mapping) else []
        faults = {name: [serializers.ErrorDetail(_("There is no such field."), "unknown")] for name in unknown}
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(faults | error.detail) from None
        if faults:
            raise serializers.ValidationError(faults)
        return values

    @classmethod
    def read(cls, data: Any) -> dict[str, Any]:
        serializer = cls(data=data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


@contextmanager
def placed_at(place: str) -> Iterator[None]:
    """Give the faults that the block finds their place in the request."""
    try:
        yield
    except serializers.ValidationError as error:
        raise serializers.ValidationError({place: error.detail}) from None


def refuse_repeats(keys: Iterable[Hashable]) -> None:
    """For a list in which two items with one key would contradict each other."""
    places: dict[Hashable, int] = {}
    faults = {
        index: [_("This repeats item %(index)d of the list.") % {"index": first}]
        for index, key in enumerate(keys)
        if (first := places.setdefault(key, index)) != index
    }
    if faults:
        raise serializers.ValidationError(faults, "repeated")


class RowSerializer(Input, serializers.ModelSerializer):
    serializer_related_field = Code
    serializer_choice_field = OptionalChoice

    # The model's own validation knows the hotel, and so it is the one that checks what must be unique.
    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}


class WithCosts(serializers.Serializer):
    """For what staff may read too. The fields named in `for_chefs` are absent for them: null would mean unknown."""

    for_chefs: tuple[str, ...] = ()

    def to_representation(self, instance: Any) -> Any:
        if not has_role(self.context["request"], Role.CHEF):
            for name in self.for_chefs:
                self.fields.pop(name, None)
        return super().to_representation(instance)
