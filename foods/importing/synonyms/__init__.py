"""The synonym tables, which are the TOML files beside this one."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from foods.importing.tables.cells import fold


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


def phrases(line: str) -> list[str]:
    """The synonyms on one line, folded. A sign such as ✓ stays as it is."""
    return [fold(phrase) or phrase.strip() for phrase in line.split("|") if phrase.strip()]


@cache
def wording(key: str) -> frozenset[str]:
    """The synonyms of one of the plain entries of words.toml."""
    return frozenset(phrases(load("words")[key]))


@cache
def meanings(section: str) -> dict[str, str]:
    """From each synonym in a section of words.toml to the word that it stands for."""
    entries: dict[str, str] = load("words").get(section, {})
    return {phrase: word for word, line in entries.items() for phrase in [fold(word), *phrases(line)]}
