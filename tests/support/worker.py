"""A real django-q2 cluster on the test database."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import quote

import psutil
import pytest
from django.conf import settings
from django.db import connection


def product_environment():
    """What a separate process of the product needs to share the test's database and keys."""
    database = connection.settings_dict
    if connection.vendor == "sqlite":
        url = f"sqlite:///{database['NAME']}"
    else:
        login = f"{quote(database['USER'])}:{quote(database['PASSWORD'])}"
        url = f"postgresql://{login}@{database['HOST']}:{database['PORT']}/{database['NAME']}"
    return os.environ | {"DJANGO_SETTINGS_MODULE": "menuplanning.settings", "DATABASE_URL": url}


def kill_tree(pid):
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def cluster(**environment):
    command = [sys.executable, "-m", "menuplanning", "qcluster"]
    process = subprocess.Popen(command, env=product_environment() | environment, cwd=settings.ASSETS)
    try:
        yield process
    finally:
        kill_tree(process.pid)
        process.wait()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return outcome


@pytest.fixture
def worker(transactional_db):
    with cluster() as process:
        yield process
