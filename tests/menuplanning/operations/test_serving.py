import json
import re
import signal
import socket
from urllib.request import urlopen

import psutil
import pytest
from django.core.management import call_command, get_commands
from django.utils import timezone

from menuplanning.accounts.models import Session
from menuplanning.cli import ENGINE_COMMANDS
from tests.support.cast import client_of
from tests.support.installation import Installation
from tests.support.worker import wait_until


def test_the_first_start_makes_the_demo_and_ctrl_c_leaves_no_process(tmp_path):
    installation = Installation(tmp_path)
    with installation.serving("--demo") as server:
        passwords = dict(re.findall(r"(demo-\S+) +(\S{16}) ", installation.greeting))
        assert len(set(passwords.values())) == 7
        assert installation.url in installation.greeting
        assert installation.status_of("/static/css/site.css") == 200
        wait_until(lambda: json.load(urlopen(f"{installation.url}/healthz"))["status"] == "ok")
        family = psutil.Process(server.pid).children(recursive=True)
        server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0
        assert not psutil.wait_procs(family, timeout=10)[1]

    again = json.loads(installation.run("demo", "--json").stdout)
    assert again["hotels"] == ["demo-olive", "demo-harbour"]
    assert {user["role"] for user in again["users"]} == {"admin", "manager", "chef", "staff"}
    assert all(passwords[user["username"]] != user["password"] for user in again["users"])


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert (
            f"Cannot listen on 127.0.0.1:{port}" in Installation(tmp_path).run("serve", "--port", port, status=1).stderr
        )


def test_the_documented_production_settings_pass_djangos_checks(tmp_path):
    installation = Installation(tmp_path, MENUPLANNING_URL="https://menus.example.org")
    assert "no issues" in installation.run("check", "--deploy", "--fail-level", "WARNING").stdout


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MENUPLANNING_WORKERS", "0"),
        ("MENUPLANNING_API_REQUESTS_A_MINUTE", "-1"),
        ("MENUPLANNING_LOG_LEVEL", "loud"),
        ("MENUPLANNING_URL", "https://example.org/menus"),
        ("DATABASE_URL", "user:secret@host/menus"),
    ],
)
def test_a_wrong_setting_is_named_in_one_line(tmp_path, name, value):
    [line] = Installation(tmp_path, **{name: value}).run("check", status=1).stderr.splitlines()
    assert line.startswith(f"The setting {name} must be") and "secret" not in line


def test_a_blank_setting_counts_as_unset(tmp_path, settings):
    names = re.findall(r"^\| `(\w+)`", (settings.ASSETS / "docs/settings.md").read_text(encoding="utf-8"), re.MULTILINE)
    blanks = dict.fromkeys({*names} - {"MENUPLANNING_HOME"}, "")
    assert "MENUPLANNING_WORKERS" in blanks and "no issues" in Installation(tmp_path, **blanks).run("check").stdout


def test_every_command_in_the_manual_exists(settings):
    manual = "\n".join(page.read_text(encoding="utf-8") for page in (settings.ASSETS / "docs").glob("*.md"))
    named = set(re.findall(r"(?:^    |`)menuplanning ([a-z_]+)", manual, re.MULTILINE))
    assert "clearsessions" in named and named - {*get_commands(), *ENGINE_COMMANDS} == set()


def test_expired_sessions_are_dropped(chef, manager):
    client_of(chef)
    Session.objects.update(expire_date=timezone.now())
    client_of(manager)
    call_command("clearsessions")
    assert Session.objects.get().account_id == manager.pk


def test_healthz_says_when_no_worker_runs(client, db):
    assert client.get("/healthz").json() == {
        "status": "degraded",
        "database": True,
        "workers": 0,
        "running": 0,
        "waiting": 0,
        "queue_age_seconds": 0,
    }


def test_healthz_fails_without_a_database(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/missing/folder.sqlite3")
    with installation.serving("--no-worker", "--no-migrate"):
        assert installation.status_of("/healthz") == 503
