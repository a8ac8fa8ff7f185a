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
from decimal import Decimal
from pathlib import Path

import numpy as np

from optimisation.engine.problem import Problem, Risk

# Each price is drawn within this share of the catalogue's, as another hotel's suppliers would quote it.
PRICE_SPREAD = 0.15
STARTER_PROBLEMS = ("guide", "expected", "classic", "paper", "tight", "scarce", "buffet", "choice")
TIGHT_GOALS = 1.03  # times the least that an average day can cost
SCARCE_SHARE = 0.75  # of the dishes
# How each meal is served, and the budget for a guest's day.
SERVICES = {
    "buffet": ({"breakfast": "buffet", "lunch": "buffet", "dinner": "buffet"}, 7),
    "choice": ({"breakfast": "buffet", "dinner": "choice"}, 4),
}
GUESTS = 200
APPEALS = (0.6, 1.0, 1.0, 1.5, 2.0)  # starter dishes are not rated, so each draws one of these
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
    from optimisation.targets.service import Style
    from optimisation.targets.service_presets import apply_service

    hotel = Hotel.objects.create(name="Benchmark", slug="benchmark")
    load_starter_catalogue(hotel)
    names = {"guide": presets.GREEK_GUIDE, "classic": presets.CLASSIC_HOTEL, "paper": presets.PUBLISHED_MODEL}
    with hotel_scope(hotel):
        problems = {
            key: freeze(Targets.objects.get(name=name), START, seed=seed).problem for key, name in names.items()
        }
        for key, (styles, budget) in SERVICES.items():
            targets = Targets(name=key)
            apply_service(
                targets, {meal: Style(styles[meal]) for meal in styles}, guests=GUESTS, budget=Decimal(budget)
            )
            problems[key] = freeze(targets, START, seed=seed).problem
    return problems


def _with_other_prices(problem: Problem, seed: int) -> Problem:
    factors = np.random.default_rng(seed).uniform(1 - PRICE_SPREAD, 1 + PRICE_SPREAD, len(problem.dishes)).tolist()
    dishes = (replace(dish, price=round(dish.price * by, 4)) for dish, by in zip(problem.dishes, factors, strict=True))
    return replace(problem, dishes=tuple(dishes))


def _with_tight_goals(problem: Problem) -> Problem:
    from optimisation.engine.bounds.estimate import estimate

    least = estimate(problem, seconds=600)
    assert least is not None
    daily, main = (round(cost * TIGHT_GOALS, 2) for cost in (least.daily_cost, least.main_meals_cost))
    return replace(problem, goals=replace(problem.goals, daily_cost=daily, main_meals_cost=main))


def _with_fewer_dishes(problem: Problem, seed: int) -> Problem:
    """The others suit no meal. Pinned dishes stay."""
    draws, pinned = np.random.default_rng([seed, 1]).random(len(problem.dishes)), {pin.dish for pin in problem.pins}
    dishes = (
        dish if draw < SCARCE_SHARE or dish.id in pinned else replace(dish, meals=())
        for dish, draw in zip(problem.dishes, draws, strict=True)
    )
    return replace(problem, dishes=tuple(dishes))


def _with_ratings(problem: Problem, seed: int) -> Problem:
    appeals = np.random.default_rng([seed, 2]).choice(APPEALS, len(problem.dishes)).tolist()
    dishes = (replace(dish, appeal=appeal) for dish, appeal in zip(problem.dishes, appeals, strict=True))
    return replace(problem, dishes=tuple(dishes))


def _main(folder: Path, seed: int) -> None:
    problems = {name: _with_other_prices(problem, seed) for name, problem in _frozen_presets(seed).items()}
    problems["expected"] = replace(problems["guide"], risk=Risk(penalty="expected", limit=0.005))
    problems |= {name: _with_ratings(problems[name], seed) for name in SERVICES}
    problems["tight"] = _with_tight_goals(problems["guide"])
    problems["scarce"] = _with_fewer_dishes(problems["guide"], seed)
    for name, problem in problems.items():
        write_problem(problem, _path(folder, name))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), int(sys.argv[2]))
