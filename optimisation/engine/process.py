"""What a command-line run needs of its process: caches, signals, and an end when its parent ends."""

import atexit
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from platformdirs import user_data_path

PARENT_POLL_SECONDS = 0.2
SWITCH_SECONDS = 0.0002
ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


def prepare_libraries() -> None:
    """Call before numpy and numba are imported, since they read these once."""
    chosen = os.environ.get("MENUPLANNING_HOME")
    home = Path(chosen).expanduser().resolve() if chosen else user_data_path("menuplanning", appauthor=False)
    # The data folder also holds the database, so whoever makes it first makes it private.
    with suppress(OSError):
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    os.environ.setdefault("NUMBA_CACHE_DIR", str(home / "compiled"))
    # The matrices here are small, and BLAS threads would only take cores from the search.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A search thread needs the interpreter's lock for a moment between walks, while Pyomo holds it for long stretches.
    sys.setswitchinterval(SWITCH_SECONDS)
    collect_garbage_seldom()


def collect_garbage_seldom() -> None:
    """numba and Pyomo make many objects that live to the end. Scanning them slows every start and exit."""
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def exit_with_parent() -> None:
    import psutil

    parents = psutil.Process().parents()[:2]
    # A parent that ended while this process was starting has already been replaced; only its word tells.
    if (named := os.environ.get("MENUPLANNING_PARENT_PID")) and named not in [str(parent.pid) for parent in parents]:
        os._exit(1)
    # On Windows a virtual environment's python.exe is a launcher that stands between us and the real parent.
    behind_launcher = sys.platform == "win32" and bool(parents) and parents[0].exe() == sys.executable
    watched = parents[: 2 if behind_launcher else 1]

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            while all(parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE for parent in watched):
                time.sleep(PARENT_POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def stopping_on_signals() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event, to end with the best menu so far. A second ends the process."""
    stop = threading.Event()

    def handle(number: int, _frame: object) -> None:
        if stop.is_set():
            os._exit(128 + number)
        stop.set()

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def beyond_capture(stream: TextIO) -> Iterator[TextIO]:
    """A copy of a standard stream that still reaches the user while Pyomo captures the process's output."""
    try:
        descriptor = os.dup(stream.fileno())
    except (OSError, ValueError, AttributeError):
        yield stream
        return
    with os.fdopen(descriptor, "w", encoding=stream.encoding, errors="backslashreplace") as copy:
        yield copy
