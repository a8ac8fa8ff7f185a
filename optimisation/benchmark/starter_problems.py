"""Seeded problems drawn from the starter catalogue, by the same way as a hotel's own: import, targets, freeze.

Run as a module, in a process of its own, because it sets Django up on a throwaway database.
"""

import datetime
import gzip
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from optimisation.engine.problem import Problem, Risk

# Each price is drawn within this share of the catalogue's, as another hotel's suppliers would quote it.
PRICE_SPREAD = 0.15
STARTER_PROBLEMS = ("guide", "expected", "classic", "paper")
START = datetime.date(2025, 6, 2)


def write_problem(problem: Problem, path: Path) -> Path:
    path.write_bytes(gzip.compress(json.dumps(problem.to_json()).encode(), compresslevel=1))
    return path


def draw_starter_problems(folder: Path, seed: int) -> dict[str, Path]:
    with tempfile.TemporaryDirectory() as home:
        environment = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
        environment |= {"MENUPLANNING_HOME": home, "DJANGO_SETTINGS_MODULE": "menuplanning.settings"}
        command = [sys.executable, "-m", __name__, str(folder), str(seed)]
        subprocess.run(command, env=environment, check=True)
    return {name: _path(folder, name) for name in STARTER_PROBLEMS}


def _path(folder: Path, name: str) -> Path:
    return folder / f"starter-{name}.json.gz"


def _frozen_presets(seed: int) -> dict[str, Problem]:
    import django
    from django.core.management import call_command

    django.setup()
    call_command("migrate", verbosity=0)
    from foods.starter.loading import load_starter_catalogue
    from menuplanning.hotels.models import Hotel
    from menuplanning.hotels.tenancy import hotel_scope
    from optimisation.targets import presets
    from optimisation.targets.freezing import freeze
    from optimisation.targets.models import Targets

    hotel = Hotel.objects.create(name="Benchmark", slug="benchmark")
    load_starter_catalogue(hotel)
    names = {"guide": presets.GREEK_GUIDE, "classic": presets.CLASSIC_HOTEL, "paper": presets.PUBLISHED_MODEL}
    with hotel_scope(hotel):
        return {key: freeze(Targets.objects.get(name=name), START, seed=seed).problem for key, name in names.items()}


def _with_other_prices(problem: Problem, seed: int) -> Problem:
    factors = np.random.default_rng(seed).uniform(1 - PRICE_SPREAD, 1 + PRICE_SPREAD, len(problem.dishes)).tolist()
    dishes = (replace(dish, price=round(dish.price * by, 4)) for dish, by in zip(problem.dishes, factors, strict=True))
    return replace(problem, dishes=tuple(dishes))


def _main(folder: Path, seed: int) -> None:
    problems = {name: _with_other_prices(problem, seed) for name, problem in _frozen_presets(seed).items()}
    problems["expected"] = replace(problems["guide"], risk=Risk(penalty="expected", limit=0.005))
    for name, problem in problems.items():
        write_problem(problem, _path(folder, name))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), int(sys.argv[2]))
