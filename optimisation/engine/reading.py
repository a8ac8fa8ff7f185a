"""Reading problems and menus from files and JSON, with every fault and its place reported at once."""

import difflib
import gzip
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from . import problem as format_types
from .consistency import inconsistencies, oversize
from .problem import FORMAT, MAX_FACTOR, DayNumber, Id, Menu, Problem

MAX_BYTES = 128 * 2**20
# Parsed JSON takes far more memory than its text, so its values are counted before it is parsed.
MAX_VALUES = 12_000_000
MAX_CONTAINERS = 2_000_000
MAX_FAULTS_SHOWN = 50


class ProblemError(ValueError):
    """The input is wrong, as opposed to the solver having failed."""

    def __init__(self, faults: Sequence[str]) -> None:
        self.faults = list(faults[:MAX_FAULTS_SHOWN])
        if len(faults) > MAX_FAULTS_SHOWN:
            self.faults.append(f"and {len(faults) - MAX_FAULTS_SHOWN} more faults")
        super().__init__("\n".join(self.faults))


def read_problem(path: str | Path) -> Problem:
    return parse_problem(read_json(path))


def read_menu(path: str | Path) -> Menu:
    return parse_menu(read_json(path))


def read_free_meals(path: str | Path) -> frozenset[tuple[int, str]]:
    try:
        return frozenset(TypeAdapter(list[tuple[DayNumber, Id]]).validate_python(read_json(path)))
    except ValidationError as error:
        raise ProblemError([f"{path}{fault}" for fault in _described(error)]) from None


def parse_problem(data: Any, *, may_be_empty: bool = False) -> Problem:
    """With `may_be_empty` it need have no dish. Such a problem can judge a menu, but not plan one."""
    if not isinstance(data, dict):
        raise ProblemError(["a problem is a JSON object"])
    if data.get("format") != FORMAT:
        raise ProblemError([f'format: must be "{FORMAT}"'])
    if faults := list(oversize(data)):
        raise ProblemError(faults)
    data, faults = _with_factor_arrays(data)
    try:
        problem: Problem = _adapter(Problem).validate_python(data)
    except ValidationError as error:
        raise ProblemError([*_described(error), *faults]) from None
    if faults := [*inconsistencies(problem, may_be_empty=may_be_empty), *faults]:
        raise ProblemError(faults)
    return problem


def parse_menu(data: Any) -> Menu:
    """Check the shape alone: whether the menu fits a problem is the checker's question."""
    if not isinstance(data, dict):
        raise ProblemError(["a menu is a JSON object"])
    try:
        menu: Menu = _adapter(Menu).validate_python(data)
    except ValidationError as error:
        raise ProblemError(list(_described(error))) from None
    return menu


def read_json(path: str | Path) -> Any:
    """JSON in UTF-8, -16 or -32, with or without a byte order mark, gzipped or not."""
    try:
        with Path(path).open("rb") as file:
            content = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ProblemError([f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}"]) from None
    if len(content) > MAX_BYTES:
        raise ProblemError([f"{path}: too large: more than {MAX_BYTES // 2**20} MB unpacked"])
    if not content or content.isspace():
        raise ProblemError([f"{path}: the file is empty"])
    if content.count(b",") > MAX_VALUES or content.count(b"[") + content.count(b"{") > MAX_CONTAINERS:
        raise ProblemError([f"{path}: too large: more than {MAX_VALUES:,} values or {MAX_CONTAINERS:,} lists"])
    try:
        return json.loads(content, object_pairs_hook=_without_repeated_keys)
    except json.JSONDecodeError as error:
        cause = f"not JSON: {error.msg} at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError as error:
        cause = f"not UTF-8 text (byte {error.start}); save it as UTF-8"
    except RecursionError:
        cause = "nested too deeply"
    except ValueError as error:
        cause = str(error)
    raise ProblemError([f"{path}: {cause}"])


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f"the key {key[:60]!r} stands twice in one object")
        result[key] = value
    return result


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _with_factor_arrays(data: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    if not all(isinstance(data.get(key), list) for key in ("scenarios", "dishes", "nutrients")):
        return data, []
    shape = (len(data["dishes"]), len(data["nutrients"]))
    scenarios, faults = [], []
    for position, scenario in enumerate(data["scenarios"]):
        if isinstance(scenario, dict) and "factors" in scenario:
            try:
                scenario = {**scenario, "factors": _factor_array(scenario["factors"], shape)}
            except ValueError as error:
                faults.append(f"scenarios[{position}].factors{error}")
        scenarios.append(scenario)
    return {**data, "scenarios": scenarios}, faults


def _factor_array(rows: Any, shape: tuple[int, int]) -> format_types.Floats:
    wrong_shape = ValueError(f": must be {shape[0]} rows (one per dish) of {shape[1]} numbers (one per nutrient)")
    try:
        # Left to infer its type, numpy would widen every cell to the longest text among them.
        if not isinstance(rows, np.ndarray) and not {type(cell) for row in rows for cell in row} <= {int, float}:
            raise wrong_shape
        factors = np.asarray(rows, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise wrong_shape from None
    if factors.shape != shape and (factors.size or shape[0]):
        raise wrong_shape
    factors = factors.reshape(shape)
    if len(wrong := np.argwhere(~((factors >= 0) & (factors <= MAX_FACTOR)))):
        raise ValueError(f"[{wrong[0][0]}][{wrong[0][1]}]: must be a number from 0 to {MAX_FACTOR}")
    return factors


def _described(error: ValidationError) -> Iterator[str]:
    for position, fault in enumerate(error.errors(include_url=False)):
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in fault["loc"])
        yield f"{place.removeprefix('.')}: {_cause(fault) if position < MAX_FAULTS_SHOWN else ''}"


def _cause(fault: Mapping[str, Any]) -> str:
    match fault["type"]:
        case "unexpected_keyword_argument":
            types = (kind for kind in vars(format_types).values() if is_dataclass(kind))
            known = {item.name for kind in types for item in fields(kind)} - {fault["loc"][-1]}
            close = difflib.get_close_matches(str(fault["loc"][-1])[:60], known, n=1)
            return "unknown key" + (f'; did you mean "{close[0]}"?' if close else "")
        case "missing":
            return "is missing"
        case "tuple_type":
            return "must be a list"
        case "dataclass_type" | "dict_type" | "mapping_type":
            return "must be an object"
    cause = str(fault["msg"]).replace("Input should", "must").replace("Tuple should", "must")
    value = fault["input"]
    return f"{cause}, not {json.dumps(value)[:40]}" if isinstance(value, str | int | float | None) else cause
