"""Many hotels, quickly: one is filled through the product's own actions, and PostgreSQL copies its rows."""

import datetime
import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import connection, transaction

from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.models import Hotel, Membership
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_scope
from menuplanning.operations.whole_hotel import tables_of
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import create_menu
from optimisation.planning.runs import plan_now
from optimisation.publishing.actions import publish
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.presets import GREEK_GUIDE

MENUS_IN_A_YEAR = 13
KEYS_PER_HOTEL = 1_000_000


def fill_first_hotel() -> Hotel:
    """The starter catalogue, and a year of drafts and published menus that ends three weeks from now."""
    hotel = Hotel.objects.create(name="Hotel 0", slug="hotel-0")
    load_starter_catalogue(hotel)
    with hotel_scope(hotel):
        targets = Targets.objects.get(name=GREEK_GUIDE)
        latest = hotel.today() - datetime.timedelta(7)
        planned = plan_now(targets, latest, seconds=10).menu
        assert planned is not None, "no menu was found"
        for earlier in reversed(range(1, MENUS_IN_A_YEAR)):
            start = latest - datetime.timedelta(earlier * targets.days)
            frozen = FrozenProblem.store(freeze(targets, start))
            draft = create_menu(
                name=f"From {start}", targets=targets, frozen=frozen, start_date=start, plan=planned.plan
            )
            publish(draft, by=None, reason="The same menu in another season.")
        publish(planned, by=None)
    return hotel


@transaction.atomic
def copy_up_to(first: Hotel, total: int) -> None:
    tables = [rows for rows in tables_of(first) if rows.model is not Membership]
    copied = {Hotel, *(rows.model for rows in tables)}
    numbers = range(Hotel.objects.count(), total)
    Hotel.objects.bulk_create(
        Hotel(pk=first.pk + number * KEYS_PER_HOTEL, name=f"Hotel {number}", slug=f"hotel-{number}")
        for number in numbers
    )
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for rows in tables:
            meta = rows.model._meta
            columns = [quote(field.column) for field in meta.concrete_fields]
            shifted = [field.primary_key or field.related_model in copied for field in meta.concrete_fields]
            values = [f"{column} + shift" if moves else column for column, moves in zip(columns, shifted, strict=True)]
            cursor.execute(
                f"INSERT INTO {quote(meta.db_table)} ({', '.join(columns)}) SELECT {', '.join(values)} "
                f"FROM {quote(meta.db_table)}, unnest(%s::bigint[]) AS shift WHERE id = ANY(%s)",
                [[number * KEYS_PER_HOTEL for number in numbers], list(rows.values_list("pk", flat=True))],
            )
        cursor.execute("ANALYZE")


@contextmanager
def twin_database() -> Iterator[str]:
    """The address of a passing copy of the database as it is now."""
    name, quote = connection.settings_dict["NAME"], connection.ops.quote_name
    twin = f"{name}_twin"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {quote(twin)} TEMPLATE {quote(name)}")
    try:
        yield urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{twin}").geturl()
    finally:
        with connection.cursor() as cursor:
            cursor.execute(f"DROP DATABASE {quote(twin)} WITH (FORCE)")


def end_copying(first: Hotel) -> None:
    """New rows must get keys above the copies'."""
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), [rows.model for rows in tables_of(first)]):
            cursor.execute(statement)


def add_person(hotel: Hotel, role: Role) -> User:
    user = User.objects.create_user(f"person-{User.objects.count()}")
    hotel.memberships.create(user=user, role=role)
    return user
