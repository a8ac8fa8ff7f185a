"""The product's settings, in a throw-away data folder and with a database that real workers can open."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_home = tempfile.mkdtemp(prefix="menuplanning-tests-")
_owner = os.getpid()
atexit.register(lambda: os.getpid() == _owner and shutil.rmtree(_home, ignore_errors=True))
os.environ["MENUPLANNING_HOME"] = _home
# The compiled search is worth keeping from one test run to the next.
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parent.parent / ".numba_cache"))
os.environ.pop("MENUPLANNING_URL", None)
# Tests never touch the database that DATABASE_URL names.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from menuplanning.settings import *  # noqa: E402, F403
from menuplanning.settings import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": str(Path(_home) / "test.sqlite3")}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
