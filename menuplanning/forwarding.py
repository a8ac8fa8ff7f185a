"""An import hook that leads the old names in `menuplanning.moved` to their new places."""

import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial, reduce, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any

from menuplanning.moved import MOVED

_MODULES_WITH_OLD_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}
_PACKAGES_WITH_OLD_MODULES = {old[:end] for old in MOVED for end, letter in enumerate(old) if letter == "."}


def forward_moved_names() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


def _warn(old: str, new: str) -> None:
    """Blames the first caller outside the import system, since Python shows the warning by who caused it."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and (frame.f_code.co_filename == __file__ or "importlib" in frame.f_code.co_filename):
        # The warnings module passes over the import system's own frames by itself.
        level += "_bootstrap" not in frame.f_code.co_filename
        frame = frame.f_back
    # A released migration is never edited, so it keeps its old imports.
    if ".migrations." not in frame.f_globals.get("__name__", ""):
        warnings.warn(f"{old} is now {new}.", DeprecationWarning, stacklevel=level)


def _new_place(module: str) -> str | None:
    if module in MOVED:
        return MOVED[module]
    package, _dot, leaf = module.rpartition(".")
    return f"{moved}.{leaf}" if package and (moved := _new_place(package)) else None


def _moved_name(module: str, name: str) -> Any:
    old = f"{module}:{name}"
    if old in MOVED:
        _warn(old, MOVED[old])
        return resolve_name(MOVED[old])
    if f"{module}.{name}" in MOVED:
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _OldModule(ModuleType):
    """Stands for a moved module. Setting a name sets it there, so that patching works too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return _moved_name(self.__name__, name)
        except AttributeError:
            if name.startswith("__") and name != "__all__":
                raise
            found = getattr(self._new(), name)
            is_submodule = isinstance(found, ModuleType) and found.__name__ == f"{self._new().__name__}.{name}"
            return import_module(f"{self.__name__}.{name}") if is_submodule else found

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, _OldModule):
            super().__setattr__(name, value)
        else:
            if name in vars(self._new()):
                vars(self).setdefault("__replaced__", {}).setdefault(name, getattr(self._new(), name))
            setattr(self._new(), name, value)

    def __delattr__(self, name: str) -> None:
        # Patchers end a patch by deleting, since the name is not in this module's own dictionary.
        if name in (replaced := vars(self).get("__replaced__", {})):
            setattr(self._new(), name, replaced.pop(name))
        else:
            delattr(self._new(), name)

    def __dir__(self) -> list[str]:
        return dir(self._new())

    @property
    def __all__(self) -> list[str]:
        return getattr(self._new(), "__all__", None) or [name for name in dir(self) if not name.startswith("_")]

    def _new(self) -> ModuleType:
        return import_module(_new_place(self.__name__) or "")


class _OldModuleLoader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        new = _new_place(self.name) or ""
        _warn(self.name, new)
        import_module(new)

    def get_code(self, fullname: str) -> CodeType | None:
        """For `python -m old.module`."""
        return super().get_code(self.name)


class _OldNamesLoader(SourceFileLoader):
    """Loads a module that is still in its place, and adds the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module).setdefault("__getattr__", partial(_moved_name, self.name))
        for old, new in MOVED.items():
            home, _colon, inside = old.partition(":")
            path, _bracket, keyword = inside.removesuffix(")").partition("(")
            owner, _dot, name = path.rpartition(".")
            if home == self.name and keyword:
                _accept_keyword(getattr(module, owner) if owner else module, name, keyword, new)
            elif home == self.name and owner:
                setattr(getattr(module, owner), name, _OldAttribute(old, new))


class _OldAttribute:
    def __init__(self, old: str, new: str) -> None:
        self.old, self.new = old, new
        _owner, *self.path, self.name = new.partition(":")[2].split(".")

    def __get__(self, instance: Any, owner: type) -> Any:
        _warn(self.old, self.new)
        if instance is None:
            return getattr(owner, self.name, self)
        return getattr(reduce(getattr, self.path, instance), self.name)

    def __set__(self, instance: Any, value: Any) -> None:
        _warn(self.old, self.new)
        setattr(reduce(getattr, self.path, instance), self.name, value)


def _accept_keyword(owner: Any, name: str, old: str, new: str) -> None:
    if isinstance(kind := getattr(owner, name), type):
        for method in ("__new__", "_replace") if issubclass(kind, tuple) else ("__init__",):
            _accept_keyword(kind, method, old, new)
        return
    found = vars(owner).get(name) or getattr(owner, name)
    function: Callable[..., Any] = getattr(found, "__func__", found)

    @wraps(function)
    def accepting(*args: Any, **kwargs: Any) -> Any:
        if old in kwargs:
            _warn(f"The argument {old}", new)
            kwargs[new] = kwargs.pop(old)
        return function(*args, **kwargs)

    setattr(owner, name, type(found)(accepting) if isinstance(found, classmethod | staticmethod) else accepting)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (new := _new_place(name)) and (found := find_spec(new)) and found.origin:
            is_package = found.submodule_search_locations is not None
            return ModuleSpec(name, _OldModuleLoader(name, found.origin), origin=found.origin, is_package=is_package)
        if name in _MODULES_WITH_OLD_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _OldNamesLoader(name, spec.origin)
            return spec
        if name in _PACKAGES_WITH_OLD_MODULES and not PathFinder.find_spec(name, path):
            return ModuleSpec(name, None, is_package=True)  # All that it held has moved.
        return None
