import json
import re
import signal
import socket
from urllib.request import urlopen

import psutil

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
