import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from optimisation.engine.search.kernel import compiling

ENGINE = Path(compiling.__file__).parents[2]
PROBE = """
from optimisation.engine.search.kernel.compiling import compiled
from optimisation.engine.search.kernel.lanes import WIDTH

@compiled
def width():
    return WIDTH

print(width(), "loaded" if width.stats.cache_hits else "compiled")
"""


@pytest.fixture
def probe(tmp_path):
    """Runs a small compiled function in a new process, on a copy of the engine."""
    shutil.copytree(ENGINE, tmp_path / "optimisation/engine", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "optimisation/__init__.py").touch()
    (tmp_path / "probe.py").write_text(PROBE)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-B", "probe.py"]
    return lambda: subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()


def test_the_cache_is_used_until_another_source_file_changes_or_it_is_damaged(probe, tmp_path):
    assert [probe(), probe()] == ["16 compiled", "16 loaded"]
    lanes = tmp_path / "optimisation/engine/search/kernel/lanes.py"
    lanes.write_text(lanes.read_text().replace("WIDTH = 16", "WIDTH = 32"))
    assert probe() == "32 compiled"
    (cached,) = (tmp_path / "cache").rglob("*.nbc")
    cached.write_bytes(cached.read_bytes()[:-100] + bytes(100))
    assert [probe(), probe()] == ["32 compiled", "32 loaded"]


def test_every_file_that_the_kernel_imports_from_is_a_source_of_the_cache():
    imported = set()
    for path in Path(compiling.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                modules = [node.module] if node.module else [alias.name for alias in node.names]
                imported |= {path.parents[node.level - 1] / f"{module.replace('.', '/')}.py" for module in modules}
    assert ENGINE / "problem.py" in imported
    assert imported <= set(compiling.SOURCES)
