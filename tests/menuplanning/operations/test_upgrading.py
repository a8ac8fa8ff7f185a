"""version-1.backup.gz was written by de194e5, of a hotel that its `fill_hotel` gave a row in every table.

Restoring builds that release's tables, fills them and migrates on, so this also upgrades one of its databases.
"""

import gzip
import json
from pathlib import Path

import pytest

from tests.support.installation import Installation

BACKUP = Path(__file__).with_name("version-1.backup.gz")
# What a migration may rewrite: allergens go to the cautious side, and the tables' own bookkeeping follows the code.
MIGRATED = {"allergens", "warnings", "stale", "stamp", "position", "state"}
DJANGOS_OWN = ("contenttypes.", "auth.permission", "django_q.")
PAGES = [
    "menus/",
    "today/?date=2026-12-24",
    "week/?date=2026-12-24",
    "kitchen/?date=2026-12-24",
    "purchasing/?date=2026-12-24",
    "print/labels/?date=2026-12-24",
    "published/versions/1/",
    "menus/1/",
]
VISIT = f"""
from django.conf import settings
from django.test import Client
client = Client(headers={{"Host": "localhost"}})
client.force_login(User.objects.get(username="Old-manager"), settings.AUTHENTICATION_BACKENDS[-1])
for page in {PAGES}:
    reply = client.get("/h/aegean/" + page)
    print(page, reply.status_code, b"Old " in reply.content or b"PDF" in reply.content)
"""


def tables_in(backup):
    tables = {}
    for line in map(json.loads, gzip.decompress(backup.read_bytes()).splitlines()[1:]):
        if isinstance(line, dict):
            columns, rows = line["columns"], tables.setdefault(line["table"], [])
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return tables


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("upgraded"))
    installation.run("restore", BACKUP)
    return installation


def test_every_row_of_version_1_is_kept_and_its_pages_open(upgraded, tmp_path):
    upgraded.run("backup", tmp_path / "now.gz")
    now, lost = tables_in(tmp_path / "now.gz"), []
    for table, rows in tables_in(BACKUP).items():
        kept = {row["id"]: row for row in now[table]} if rows and not table.startswith(DJANGOS_OWN) else None
        for row in rows if kept is not None else ():
            lost += [(table, key) for key in row.keys() - MIGRATED if kept[row["id"]][key] != row[key]]
    assert lost == []

    visits = upgraded.run("shell", "--verbosity", "0", "--command", VISIT).stdout.splitlines()
    assert visits == [f"{page} 200 True" for page in PAGES]
