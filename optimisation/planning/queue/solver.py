"""The solver's child process and the files that it talks through."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings

import optimisation
from optimisation.planning.models import Run

ENGINE = "optimisation.engine"
WARM_UP = [ENGINE, "--warm-up", "--exit-with-parent"]
ESTIMATOR = "optimisation.planning.business.estimator"
ABANDONED_AFTER_SECONDS = 24 * 3600


class SolverProcess:
    def __init__(self, process: subprocess.Popen[bytes], folder: Path) -> None:
        self.process, self.folder = process, folder

    def has_ended(self, within_seconds: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(within_seconds)
        return self.process.returncode is not None

    def progress(self) -> dict[str, Any]:
        """The latest known value of each figure."""
        latest: dict[str, Any] = {}
        with suppress(FileNotFoundError):
            # What follows the last line break is still being written.
            for line in (self.folder / "progress").read_bytes().split(b"\n")[:-1]:
                latest |= {name: value for name, value in json.loads(line).items() if value is not None}
        return latest

    def result(self) -> dict[str, Any] | None:
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return dict(json.loads((self.folder / "result").read_bytes()))
        return None

    def last_words(self) -> str:
        return (self.folder / "errors").read_text("utf-8", "replace")[-4000:].replace(f"{self.folder}{os.sep}", "")


@contextmanager
def solver_for(run: Run | None) -> Iterator[SolverProcess]:
    """However this block is left, the child is gone and so are its files. With no run, it only warms up."""
    with _scratch_folder() as name:
        folder = Path(name)
        with (folder / "errors").open("wb") as errors:
            process = subprocess.Popen(
                [sys.executable, "-m", *(_arguments(run, folder) if run else WARM_UP)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                cwd=Path(optimisation.__file__).parent.parent,
                env=os.environ
                | {"MENUPLANNING_HOME": str(settings.MENUPLANNING_HOME), "MENUPLANNING_PARENT_PID": str(os.getpid())},
                # Ctrl-C at the server's terminal is not a request for this run's best menu so far.
                start_new_session=True,
            )
        with process:
            try:
                yield SolverProcess(process, folder)
            finally:
                process.kill()


def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    parent = settings.MENUPLANNING_HOME / "runs"
    parent.mkdir(exist_ok=True)
    # A worker that is killed cannot tidy up.
    for folder in parent.iterdir():
        with suppress(FileNotFoundError):
            if time.time() - folder.stat().st_mtime > ABANDONED_AFTER_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
    return tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True)


def _arguments(run: Run, folder: Path) -> list[str]:
    assert run.frozen is not None
    problem = folder / "problem.json.gz"
    problem.write_bytes(run.frozen.content)
    if run.kind == Run.Kind.ESTIMATE:
        return [ESTIMATOR, str(problem), str(folder / "result"), str(run.seconds)]
    arguments = [
        ENGINE,
        problem,
        "--exit-with-parent",
        "--result",
        folder / "result",
        "--progress",
        folder / "progress",
    ]
    arguments += ["--seconds", run.seconds, "--seed", run.seed, "--method", run.method]
    if settings.SOLVER_THREADS:
        arguments += ["--threads", settings.SOLVER_THREADS]
    if run.kind == Run.Kind.STUDY_POINT:
        arguments.append("--clock-after-loading")
    if run.start_plan:
        (folder / "start.json").write_text(json.dumps(run.start_plan))
        arguments += ["--start", folder / "start.json"]
    if run.fewest_changes:
        arguments.append("--fewest-changes")
    if run.free:
        (folder / "free.json").write_text(json.dumps(run.free))
        arguments += ["--free", folder / "free.json"]
    return list(map(str, arguments))
