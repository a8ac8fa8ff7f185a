"""The queue between a django-q2 cluster's processes, made to outlast any one of them."""

import multiprocessing.util
import os
import sys
import tempfile
import threading
import time

from django_q.queues import Queue

GUARD_POLL_SECONDS = 1.0


class LockUntilDeath:
    """A lock between forked processes that the system takes back from one that dies, as it does not a semaphore."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def __enter__(self) -> None:
        os.lockf(self._file.fileno(), os.F_LOCK, 0)

    def __exit__(self, *_: object) -> None:
        os.lockf(self._file.fileno(), os.F_ULOCK, 0)


class SturdyQueue(Queue):
    """An idle worker waits with the queue's read lock in hand. Killed then, it would shut all others out for good."""

    def __init__(self, maxsize: int = 0) -> None:
        super().__init__(maxsize)
        self._rlock = LockUntilDeath()
        self._guard = os.getpid()
        multiprocessing.util.register_after_fork(self, SturdyQueue._end_with_guard)

    def _end_with_guard(self) -> None:
        """Nothing would stop or replace an orphan. A worker's solver exits with it, and its run goes to another."""

        def watch() -> None:
            while os.getppid() == self._guard:
                time.sleep(GUARD_POLL_SECONDS)
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def use_sturdy_queues() -> None:
    """For clusters started from this process. Windows does not fork, and keeps django-q2's own queue."""
    from django_q import cluster

    if sys.platform != "win32":
        cluster.Queue = SturdyQueue
