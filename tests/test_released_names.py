"""released_names.json lists each public name of the last release, with a function's arguments in brackets."""

import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from menuplanning.moved import MOVED

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text())
# Only the engine's benchmark needs these, and the tests do without them.
OPTIONAL = ("matplotlib", "ortools")
RENAMED_ARGUMENTS = {(old.partition(":")[2], new) for old, new in MOVED.items() if old.endswith(")")}


def is_field(owner, name):
    declared = {*getattr(owner, "_declared_fields", ()), *getattr(owner, "declared_fields", ())}
    return name in declared or any(
        name in vars(kind).get("__annotations__", ()) for kind in getattr(owner, "__mro__", ())
    )


def fault_of(module, entry):
    path, _, arguments = entry.removesuffix(")").partition("(")
    *owners, name = path.split(".")
    owner = getattr(module, owners[0], None) if owners else module
    if is_field(owner, name) or (owners and name in dir(owner) and not arguments):
        return None
    if not hasattr(owner, name):
        return "is gone"
    if not arguments:
        return None
    found = getattr(owner, name)
    taken = inspect.signature(getattr(found, "py_func", found)).parameters
    if any(each.kind == each.VAR_KEYWORD for each in taken.values()):
        return None
    renamed = {old.partition("(")[2][:-1] for old, new in RENAMED_ARGUMENTS if new in taken}
    lost = set(arguments.split()) - taken.keys() - renamed
    return f"no longer takes {sorted(lost)}" if lost else None


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_still_works():
    faults = []
    for name, entries in RELEASED.items():
        try:
            module = import_module(name)
        except ModuleNotFoundError as error:
            faults += [] if error.name in OPTIONAL else [f"{name} is gone"]
            continue
        faults += [f"{name}:{entry} {fault}" for entry in entries if (fault := fault_of(module, entry))]
    assert not faults, "\n".join(faults)


def test_an_old_name_is_the_new_thing_and_warns_its_caller():
    from optimisation.kitchen.models import Covers

    with pytest.warns(DeprecationWarning, match="optimisation.kitchen.models:Covers") as caught:
        from optimisation.menus.publishing.models import Covers as OldCovers
    assert OldCovers is Covers
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_patching_an_old_module_patches_the_new_one(monkeypatch):
    from foods.upkeep import health

    before = health.check_health
    monkeypatch.setattr("foods.health.check_health", None)
    assert health.check_health is None
    monkeypatch.undo()
    assert health.check_health is before


def test_a_name_that_never_was_is_still_missing():
    with pytest.raises(ImportError):
        from foods.figures import never_was  # noqa: F401


def test_the_product_itself_uses_no_old_name():
    load_all = "import django; django.setup(); import menuplanning.urls"
    command = [sys.executable, "-W", "error::DeprecationWarning", "-c", load_all]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
