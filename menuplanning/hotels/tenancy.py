"""The one place that keeps hotels apart. Outside a hotel's scope, reading or writing a hotel's rows raises."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import connection, models
from django.db.models.signals import m2m_changed
from django.dispatch import Signal, receiver
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_scopes import ScopeError, get_scope, scope

from menuplanning.hotels.models import Hotel

Row = TypeVar("Row", bound=models.Model)

# Sent by a model after the bulk writes that send no post_save.
rows_changed = Signal()


@contextmanager
def hotel_scope(hotel: Hotel) -> Iterator[None]:
    """Act for one hotel, in its time zone. Requests, jobs and commands all enter here."""
    if not isinstance(hotel, Hotel):
        raise ScopeError("A scope needs a hotel.")
    with scope(hotel=hotel), timezone.override(hotel.time_zone):
        yield


def hotel_in_scope() -> Hotel | None:
    hotel: Hotel | None = get_scope().get("hotel")
    return hotel


def current_hotel() -> Hotel:
    hotel = hotel_in_scope()
    if hotel is None:
        raise ScopeError("No hotel is in scope.")
    return hotel


def hotel_reverse(name: str, *args: Any) -> str:
    """The address of a page of the current hotel."""
    return reverse(name, args=[current_hotel().slug, *args])


def lock_hotel() -> None:
    """Hold the hotel's row until the transaction ends. On SQLite, every transaction is alone already."""
    if connection.features.has_select_for_no_key_update:
        list(Hotel.objects.select_for_update(no_key=True).filter(pk=current_hotel().pk).values_list("pk"))


def _scopes_are_disabled() -> bool:
    return not get_scope().get("_enabled", True)


def _claim(rows: Collection[Any]) -> None:
    """Give new rows to the current hotel, and refuse rows that belong to another or point at another's."""
    if not rows or _scopes_are_disabled():
        return
    hotel = current_hotel()
    for row in rows:
        if row.hotel_id is None:
            row.hotel = hotel
        elif row.hotel_id != hotel.pk:
            raise ScopeError(f"This {row._meta.model_name} belongs to another hotel.")
    for field, model in _links_to_hotel_rows(next(iter(rows))):
        loaded = [getattr(row, field.name) for row in rows if field.is_cached(row)]
        if any(other is not None and other.hotel_id not in (None, hotel.pk) for other in loaded):
            raise ScopeError(f"This {field.name} belongs to another hotel.")
        _require_in_scope(model, {getattr(row, field.attname) for row in rows if not field.is_cached(row)} - {None})


def _links_to_hotel_rows(row: models.Model) -> Iterator[tuple[models.ForeignKey[Any, Any], type["HotelOwned"]]]:
    for field in row._meta.concrete_fields:
        model = field.related_model
        if isinstance(field, models.ForeignKey) and isinstance(model, type) and issubclass(model, HotelOwned):
            yield field, model


def _require_in_scope(model: type["HotelOwned"], keys: Collection[int]) -> None:
    if keys and len(model.objects.only("pk").in_bulk(keys)) != len(keys):
        raise ScopeError(f"This {model._meta.model_name} belongs to another hotel.")


class OwnedQuerySet(models.QuerySet[Row]):
    def bulk_create(self, objs: Iterable[Row], *args: Any, **kwargs: Any) -> list[Row]:
        rows = list(objs)
        _claim(rows)
        created = super().bulk_create(rows, *args, **kwargs)
        rows_changed.send(self.model)
        return created

    def update(self, **kwargs: Any) -> int:
        count = super().update(**kwargs)
        rows_changed.send(self.model)
        return count

    def bulk_update(self, objs: Iterable[Row], *args: Any, **kwargs: Any) -> int:
        rows = list(objs)
        _claim(rows)
        return super().bulk_update(rows, *args, **kwargs)


class _CurrentHotel(models.Func):
    """The current hotel's key, looked up when the query runs.

    django-scopes' own manager looks when a queryset is built. Forms and serializers build theirs at import, and a
    queryset kept from one hotel's request would go on reading that hotel.
    """

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **kwargs: Any) -> Any:
        if _scopes_are_disabled():
            return compiler.compile(self.get_source_expressions()[0])
        return "%s", [current_hotel().pk]


@cache
def _own_rows(model: type[Row], database: str | None) -> models.QuerySet[Row]:
    """Built once and copied: prefetching asks for it once a row, and a filter takes far longer than a copy."""
    return OwnedQuerySet(model, using=database).filter(hotel=_CurrentHotel("hotel"))


class HotelManager(models.Manager[Row]):
    def get_queryset(self) -> models.QuerySet[Row]:
        return _own_rows(self.model, self._db).all()


class HotelOwned(models.Model):
    """A row that belongs to exactly one hotel."""

    hotel = models.ForeignKey(Hotel, models.CASCADE, related_name="+", editable=False)

    objects: ClassVar[HotelManager[Self]] = HotelManager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        _claim([self])
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        _claim([self])
        return super().delete(*args, **kwargs)

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        # Forms have no hotel field, and would otherwise skip every constraint that names it.
        if self.hotel_id is None:
            self.hotel = current_hotel()
        super().validate_constraints(exclude=set(exclude or ()) - {"hotel"})

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        # First, so that another hotel's key gets the same answer as one that does not exist.
        for field, model in _links_to_hotel_rows(self):
            key = getattr(self, field.attname)
            if key is not None and field.name not in (exclude or ()) and not model.objects.filter(pk=key).exists():
                raise ValidationError({field.name: _("This does not exist.")})
        super().clean_fields(exclude={*(exclude or ()), "hotel"})


@receiver(m2m_changed)
def _keep_links_within_the_hotel(instance: Any, action: str, model: Any, pk_set: set[int] | None, **_: Any) -> None:
    if action == "pre_add" and isinstance(instance, HotelOwned) and not _scopes_are_disabled():
        _claim([instance])
        if issubclass(model, HotelOwned):
            _require_in_scope(model, pk_set or ())
