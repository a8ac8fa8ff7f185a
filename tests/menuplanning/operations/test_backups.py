import gzip
import json
import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
from django.core.management import call_command

from menuplanning.operations.backups import BackupError, restore_backup
from tests.support.busy_hotel import fill_hotel
from tests.support.installation import Installation

SERVER = os.environ.get("TEST_DATABASE_URL")


def content_of(backup):
    return [json.loads(line) for line in gzip.decompress(backup.read_bytes()).splitlines()]


@pytest.fixture
def backup(hotel, tmp_path):
    fill_hotel(hotel, "Ζέβρα")
    call_command("backup", tmp_path / "backup.gz")
    return tmp_path / "backup.gz"


@pytest.fixture
def empty_postgresql():
    if not SERVER:
        pytest.skip("needs TEST_DATABASE_URL")
    name = f"restored_{uuid.uuid4().hex}"
    with psycopg.connect(SERVER, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield urlsplit(SERVER)._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name}")


def test_a_cut_backup_restores_nothing_and_the_whole_one_everything(backup, tmp_path):
    restored, cut = Installation(tmp_path / "restored"), tmp_path / "cut.gz"
    cut.write_bytes(backup.read_bytes()[:-2000])
    assert "end-of-stream marker was reached). Nothing was restored" in restored.run("restore", cut, status=1).stderr
    restored.run("restore", backup)
    restored.run("backup", tmp_path / "again.gz")
    assert content_of(tmp_path / "again.gz") == content_of(backup)


def test_an_installation_moves_from_sqlite_to_postgresql(empty_postgresql, backup, tmp_path):
    on_sqlite = Installation(tmp_path / "sqlite")
    on_postgresql = Installation(tmp_path / "postgresql", DATABASE_URL=empty_postgresql)
    on_sqlite.run("restore", backup)
    on_sqlite.run("backup", tmp_path / "from-sqlite.gz")
    on_postgresql.run("restore", tmp_path / "from-sqlite.gz")
    on_postgresql.run("backup", tmp_path / "from-postgresql.gz")
    assert content_of(tmp_path / "from-postgresql.gz") == content_of(backup)
    # New rows must get new keys.
    on_postgresql.run("shell", "--command", "Hotel.objects.create(name='Next', slug='next')")


def test_a_database_in_use_is_never_overwritten(backup):
    with pytest.raises(BackupError, match="in use"):
        restore_backup(backup)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"code,name\n", "no backup"),
        (gzip.compress(b""), "no backup"),
        (
            gzip.compress(b'{"format": "menuplanning-backup/1", "migrations": [["foods", "9999_next"]]}'),
            "later release",
        ),
    ],
)
def test_other_files_are_refused_with_the_reason(db, tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(BackupError, match=message):
        restore_backup(tmp_path / "file")
