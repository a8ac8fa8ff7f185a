"""How the kernel is compiled and cached.

No compiled function allocates, so reference counting is off and the interpreter's lock is released.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import overload

from .lanes import intrinsic

_KERNEL = Path(__file__).parent
# The kernel's own files, and those from which it takes functions or constants.
SOURCES = (
    *sorted(_KERNEL.glob("*.py")),
    _KERNEL.parents[1] / "problem.py",
    _KERNEL.parents[1] / "ranking.py",
)

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER: Any = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}

# For a function that only compiled code calls.
inner: Any = numba.njit(**_INNER)
# The same, but merged into its caller before it is compiled. That spares optimising a large body twice.
merged: Any = numba.njit(inline="always")
# Indexes are stored unsigned, and numba would make a float of an unsigned and a signed integer together.
signed: Any = np.int64


def compiled(function: Callable[..., Any]) -> Any:
    """For a function that Python calls. It is compiled at its first call, and then kept on disk."""
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    disk: Any = FunctionCache(function)
    dispatcher._cache = disk
    disk._cache_file = CacheFiles(Path(disk.cache_path), function.__name__, _fingerprint())
    return dispatcher


def by_stations(without: Any, with_stations: Any) -> Any:
    """One of two inner functions, chosen when its caller is compiled by whether its first argument has stations."""

    def either(*arguments: Any) -> Any:
        raise NotImplementedError("only compiled code may call this")

    @overload(either, jit_options=_INNER, strict=False)
    def choose(*arguments: Any) -> Any:
        tables = arguments[0]
        return (without if tables[tables.fields.index("stations")] == numba.none else with_stations).py_func

    return either


def switch(functions: Sequence[Any]) -> Any:
    """A compiled `call(position, arguments)` that returns `functions[position](*arguments)`, with each one inlined."""

    @intrinsic
    def call(typing: Any, position: Any, arguments: Any) -> Any:
        kinds = [typing.resolve_value_type(function) for function in functions]
        signatures = [typing.resolve_function_type(kind, tuple(arguments), {}) for kind in kinds]

        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = cgutils.alloca_once(builder, context.get_value_type(signature.return_type))
            unpacked, end = cgutils.unpack_tuple(builder, values[1]), builder.append_basic_block()
            cases = builder.switch(values[0], end)
            for number, (kind, own) in enumerate(zip(kinds, signatures, strict=True)):
                cases.add_case(number, block := builder.append_basic_block())
                builder.position_at_end(block)
                builder.store(context.get_function(kind, own)(builder, unpacked), result)
                builder.branch(end)
            builder.position_at_end(end)
            return builder.load(result)

        return signatures[0].return_type(position, arguments), build

    return call


@cache
def _fingerprint() -> bytes:
    return hashlib.sha256(
        b"".join([f"{numba.__version__} {sys.version}".encode(), *(path.read_bytes() for path in SOURCES)])
    ).digest()


class CacheFiles:
    """Stands in for numba's own cache files, which watch only the function's own source file and fail when damaged.

    Each file starts with a digest of the sources and of its content. One that does not match is compiled again.
    """

    def __init__(self, folder: Path, name: str, fingerprint: bytes) -> None:
        self.folder, self.name, self.fingerprint = folder, name, fingerprint

    def load(self, key: tuple[Any, ...]) -> Any:
        try:
            digest, _, content = self._path(key).read_bytes().partition(b"\n")
        except OSError:
            return None
        return pickle.loads(content) if digest == self._digest(content) else None

    def save(self, key: tuple[Any, ...], data: Any) -> None:
        path, content = self._path(key), dumps(data)
        draft = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):  # a full disk costs the next run a compilation, and this one nothing
            draft.write_bytes(self._digest(content) + b"\n" + content)
            draft.replace(path)

    def _path(self, key: tuple[Any, ...]) -> Path:
        argument_types, processor, _ = key
        variant = hashlib.sha256(repr((argument_types, processor)).encode()).hexdigest()
        return self.folder / f"{self.name}-{variant[:16]}.nbc"

    def _digest(self, content: bytes) -> bytes:
        return hashlib.sha256(self.fingerprint + content).hexdigest().encode()
