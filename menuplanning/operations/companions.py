"""Processes that run beside the web server and end with it."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import psutil

logger = logging.getLogger(__name__)
PRODUCT = [sys.executable, "-m", "menuplanning"]
RESTART_AFTER_SECONDS = 3
GRACE_SECONDS = 5


class Companion:
    def __init__(self, arguments: list[str], environment: dict[str, str], *, restart: bool) -> None:
        self.name = arguments[0]
        self._start = partial(
            subprocess.Popen, [*PRODUCT, *arguments], stdin=subprocess.DEVNULL, env=os.environ | environment
        )
        self.stopping = threading.Event()
        self.process = self._start()
        if restart:
            threading.Thread(target=self._keep_running, daemon=True).start()

    def _keep_running(self) -> None:
        while True:
            status = self.process.wait()
            if self.stopping.wait(RESTART_AFTER_SECONDS):
                return
            logger.error("%s ended with status %s and is started again", self.name, status)
            self.process = self._start()

    def stop(self) -> None:
        self.stopping.set()
        with suppress(psutil.NoSuchProcess):
            root = psutil.Process(self.process.pid)
            family = [root, *root.children(recursive=True)]
            root.terminate()
            # A worker would wait for its run to end. Killed, the run is taken up again at the next start.
            for survivor in psutil.wait_procs(family, timeout=GRACE_SECONDS)[1]:
                with suppress(psutil.NoSuchProcess):
                    survivor.kill()


@contextmanager
def companion(*arguments: str, restart: bool = False, **environment: str) -> Iterator[None]:
    """Run one of the product's own commands for the length of the block."""
    running = Companion(list(arguments), environment, restart=restart)
    try:
        yield
    finally:
        running.stop()


@contextmanager
def warming_up() -> Iterator[None]:
    """Compile the menu search beside the block, and wait for it at the end."""
    with subprocess.Popen([*PRODUCT, "solve", "--warm-up"], stdout=subprocess.DEVNULL):
        yield
