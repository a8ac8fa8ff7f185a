import pytest
from django.db import connection

from optimisation.benchmark.load.seeding import twin_database


def databases():
    with connection.cursor() as cursor:
        cursor.execute("SELECT datname FROM pg_database")
        return {name for (name,) in cursor.fetchall()}


@pytest.mark.skipif(connection.vendor != "postgresql", reason="The load benchmark needs PostgreSQL.")
@pytest.mark.django_db(transaction=True)
def test_the_twin_database_is_dropped_though_the_connection_was_closed_meanwhile(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql://menus@localhost/menus")
    with twin_database() as address:
        twin = address.rpartition("/")[2]
        assert twin in databases()
        connection.close()
    assert twin not in databases()
