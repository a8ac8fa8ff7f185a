"""Running a function in a process of its own, which can be ended at any moment.

Pyomo cannot be interrupted while it builds or translates a model, so this is how a deadline is kept around it.
`multiprocessing` cannot serve here. Forking is unsafe beside the search's threads; spawning runs the caller's main
script again, which would break any script that calls `plan` at its top level; and a daemonic process, such as a queue
worker, may not use it at all.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from .process import collect_garbage_seldom
from .reading import ProblemError

POLL_SECONDS = 0.05


class EngineError(RuntimeError):
    """The engine failed, as opposed to its input being wrong."""


def isolated(function: str, arguments: tuple[Any, ...], wanted: Callable[[], bool]) -> Iterator[Any]:
    """Call the engine's `module.function(*arguments, report)`, and yield what it reports while more is `wanted`."""
    job = pickle.dumps((function, arguments))
    root = str(Path(__file__).resolve().parents[2])
    path = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": path},
    )
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    courier = threading.Thread(target=_exchange, args=(child, job, messages), daemon=True)
    courier.start()
    try:
        while wanted():
            try:
                kind, content = messages.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "item":
                yield content
            elif kind == "done":
                return
            else:
                raise ProblemError(content) if kind == "bad input" else EngineError(content)
    finally:
        child.kill()
        child.wait()
        courier.join(1)
        for pipe in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                pipe.close()


def _exchange(child: "subprocess.Popen[bytes]", job: bytes, messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    assert child.stdin and child.stdout
    try:
        child.stdin.write(job)
        child.stdin.flush()
        while True:
            messages.put(pickle.load(child.stdout))
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        messages.put(("failed", "the solver's process ended without an answer; the machine may be out of memory"))


def _serve() -> None:
    collect_garbage_seldom()
    # Solvers write to standard output, and Pyomo redirects it, so answers go by a copy made first.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    function, arguments = pickle.load(sys.stdin.buffer)
    module, _, name = function.rpartition(".")

    def send(kind: str, content: Any = None) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    try:
        work = getattr(import_module(f".{module}", __package__), name)
        threading.Thread(target=_exit_when_parent_is_gone, daemon=True).start()
        work(*arguments, lambda item: send("item", item))
        send("done")
    except ProblemError as error:
        send("bad input", error.faults)
    except Exception:
        send("failed", traceback.format_exc())


def _exit_when_parent_is_gone() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, EOFError, BrokenPipeError):
        _serve()
