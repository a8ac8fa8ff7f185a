"""Downloading and deleting everything that a hotel has. Tables are found by their link to it, so none is missed."""

import json
import logging
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.apps import apps
from django.contrib.auth.models import User
from django.db import models, transaction

from foods.importing.exporting import export_sheet
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from menuplanning.operations.backups import json_value, rows_of, snapshot

logger = logging.getLogger(__name__)
SHEETS = ["ingredients", "prices", "recipes", "families", "dishes"]  # in the order that they import
SECRET_COLUMNS = {"secret_hash"}


def _path_to_hotel(model: type[models.Model]) -> str | None:
    for field in model._meta.concrete_fields:
        if field.related_model is Hotel:
            return field.name
    owner = model._meta.auto_created
    if isinstance(owner, type) and _path_to_hotel(owner):
        link = next(field for field in model._meta.concrete_fields if field.related_model is owner)
        return f"{link.name}__hotel"
    return None


def tables_of(hotel: Hotel) -> Iterator[models.QuerySet[Any]]:
    for model in apps.get_models(include_auto_created=True):
        if not model._meta.proxy and (path := _path_to_hotel(model)):
            yield model._base_manager.filter(**{path: hotel})


def write_archive(hotel: Hotel, file: IO[bytes]) -> None:
    """A zip with the catalogue as sheets, and every table as JSON lines."""
    with hotel_scope(hotel), snapshot(), zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, kind in enumerate(SHEETS, 1):
            archive.writestr(f"sheets/{number}-{kind}.csv", export_sheet(kind, "csv"))
        people = User.objects.filter(memberships__hotel=hotel).values("id", "username", "first_name", "email")
        _write_table(archive, "people", people)
        for rows in [Hotel.objects.filter(pk=hotel.pk), *tables_of(hotel)]:
            meta = rows.model._meta
            columns = [field.attname for field in meta.concrete_fields if field.name not in SECRET_COLUMNS]
            _write_table(
                archive, meta.label_lower, (dict(zip(columns, row, strict=True)) for row in rows_of(rows, columns))
            )


def _write_table(archive: zipfile.ZipFile, name: str, rows: Iterable[Any]) -> None:
    with archive.open(f"tables/{name}.jsonl", "w", force_zip64=True) as member:
        for row in rows:
            member.write(json.dumps(row, default=json_value, ensure_ascii=False).encode() + b"\n")


@transaction.atomic
def delete_hotel(hotel: Hotel, *, by: User) -> None:
    """Accounts that belong to no other hotel go with it."""
    key, slug = hotel.pk, hotel.slug
    people = list(User.objects.filter(memberships__hotel=hotel, is_superuser=False).values_list("pk", flat=True))
    with hotel_scope(hotel):
        Hotel.objects.get(pk=key).delete()
        # Deleting writes history, which has to go too.
        for rows in tables_of(hotel):
            rows.delete()
    User.objects.filter(pk__in=people, memberships__isnull=True).delete()
    logger.info("hotel.deleted hotel=%s by=%s", slug, by)
