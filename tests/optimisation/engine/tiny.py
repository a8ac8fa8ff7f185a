"""Seeded tiny problems that draw on every rule, and their true optimum by trying every menu."""

import itertools
import random
from dataclasses import dataclass, replace
from functools import cache

from optimisation.engine.checker import Checker, MenuFigures
from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import FORMAT, TOLERANCE, Menu, Risk
from optimisation.engine.reading import parse_problem
from optimisation.engine.uncertainty.scenarios import with_scenarios

PENALTIES = ("none", "max", "expected")
# (seed, penalty, aim) for `tiny_service`: each penalty with each aim, on seeds whose menus are few enough to try.
SERVICES = [(seed, PENALTIES[seed % 3], ("cheapest", "appeal")[seed // 3 % 2]) for seed in range(12, 60)]
MEALS = ("lunch", "supper")


@cache
def tiny_problem(seed, penalty="none"):
    """Six dishes, two meals and one to three days. About half of these problems can be solved."""
    rng = random.Random(seed)
    days = rng.choice([1, 2, 2, 3])

    def sometimes(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def some_days():
        return rng.sample(range(1, days + 1), rng.randint(1, days))

    dishes = [
        {
            "id": f"d{index}",
            "price": round(rng.uniform(0.3, 2.5), 2),
            "course": "main" if index < 3 else "side",
            "meals": sometimes(0.5, list(MEALS), [MEALS[0] if index < 3 else rng.choice(MEALS)]),
            "groups": sometimes(0.6, {"greens": rng.choice([0.5, 1, 2])}, {}) | sometimes(0.3, {"fish": 1}, {}),
            "nutrients": {"energy": rng.randint(150, 450), "fat": rng.randint(2, 20), "carbon": rng.randint(1, 9)},
            "min_gap": rng.choice([0, 1, 1, 1, 1, 2, 3]),
            "max_per_day": rng.choice([1, 1, 2]),
            "max_uses": sometimes(0.2, rng.randint(1, 3)),
            "families": sometimes(0.35, ["rice"], []),
            "days": sometimes(0.1, some_days()),
            "liking": sometimes(0.2, round(rng.uniform(-0.5, 0.5), 2), 0),
            "allergens": sometimes(0.85, {"nuts": "free"}, rng.choice([{}, {"nuts": "may_contain"}])),
        }
        for index in range(6)
    ]
    ids = [dish["id"] for dish in dishes]
    fat = {"id": "fat", "unit": "g", "min": sometimes(0.5, 20), "max": rng.randint(35, 60)}
    fat |= {"per": sometimes(0.2, "week", "day"), "excess_penalty": rng.choice([1, 1, 2, 0.5, 0])}
    fat |= sometimes(0.25, {"energy_share": [sometimes(0.5, 0.2), 0.45], "kcal_per_unit": 9}, {})
    energy = {"id": "energy", "unit": "kcal", "min": rng.randint(500, 900), "max": rng.randint(1100, 1500)}
    energy["shortfall_penalty"] = rng.choice([1, 1, 3, 0.5])
    family = {"min_gap": sometimes(0.25, 2), "max_per_meal": sometimes(0.5, 1), "max_per_day": sometimes(0.5, 2)}
    theme = {"days": some_days(), "meals": rng.sample(MEALS, rng.randint(1, 2)), "dishes": rng.sample(ids, 3)}
    pin = {"day": rng.randint(1, days), "meal": "lunch", "dish": rng.choice(ids), "served": rng.random() < 0.5}
    lunch_courses = [{"id": "main", "min": 1, "max": 1}, {"id": "side", "min": 0, "max": rng.choice([1, 2])}]
    supper_courses = [{"id": "side", "min": sometimes(0.3, 1), "max": 1}]
    problem = parse_problem(
        {
            "format": FORMAT,
            "days": days,
            "cyclic": rng.random() < 0.5,
            "goals": {"daily_cost": round(rng.uniform(2, 6), 1), "main_meals_cost": round(rng.uniform(1, 4), 1)},
            "nutrients": [energy, fat, {"id": "carbon", "max": sometimes(0.3, 18), "certain": True}],
            "meals": [
                {"id": "lunch", "main": True, "energy_share": [0.3, 0.8], "courses": lunch_courses},
                {"id": "supper", "energy_share": [rng.choice([0, 0.2]), 0.6], "courses": supper_courses},
            ],
            "groups": [
                {"id": "greens", "per": "day", "min": sometimes(0.4, 1), "max": sometimes(0.5, 4)},
                {"id": "fish", "per": "week", "min": 1, "max": rng.randint(1, 4)},
            ],
            "dishes": dishes,
            "families": [{"id": "rice", **family}],
            "themes": sometimes(
                0.3, [{"id": "feast", **theme, "min": sometimes(0.7, 1), "max": sometimes(0.5, 1)}], []
            ),
            "choices": sometimes(0.3, [{"id": "vegan", "meals": MEALS, "course": "main", "dishes": ids[1:3]}], []),
            "excluded_allergens": sometimes(0.2, ["nuts"], []),
            "previous": sometimes(0.4, [{"lunch": [rng.choice(ids)]}, {"supper": [rng.choice(ids)]}], []),
            "pins": sometimes(0.3, [pin], []),
        }
    )
    if penalty == "none":
        return problem
    scenarios = tuple(replace(each, weight=rng.randint(1, 3)) for each in with_scenarios(problem, 4, seed).scenarios)
    return replace(problem, scenarios=scenarios, risk=Risk(penalty=penalty, limit=rng.choice([0, 0.01, 0.05])))


@cache
def tiny_service(seed, penalty="none", aim="cheapest"):
    """A tiny problem with stations, dated courses, signature dishes, and goals and limits over longer spans."""
    rng, data = random.Random(f"service {seed}"), tiny_problem(seed, penalty).to_json()
    days = list(range(1, data["days"] + 1))

    def entry(course, chance, **more):
        if rng.random() > chance:
            return {"id": course, "min": rng.choice([0, 1]), "max": rng.choice([1, 2])} | more
        least = rng.choice([1, 1, 2])
        take = rng.choice([{"take": 1}, {"take": 1.4}, {"take": 0.8}, {"take_grams": 220}])
        waste = {"spare": rng.choice([0, 0.1]), "display": rng.choice([0, 0.05])}
        return {"id": course, "min": least, "max": rng.choice([least, 2, 3, None])} | take | waste | more

    def entries(course, chance):
        if len(days) == 1 or rng.random() < 0.6:
            return [entry(course, chance)]
        first, *others = rng.sample(days, len(days))
        return [entry(course, chance, days=others), entry(course, chance, days=[first])][: rng.choice([1, 2, 2])]

    data["meals"][0]["courses"] = [*entries("main", 0.9), entry("side", 0.2)]
    data["meals"][1]["courses"] = [*entries("side", 0.6), {"id": "main", "max": 0}]
    for dish in data["dishes"]:
        dish |= {"grams": rng.randint(150, 300), "appeal": rng.choice([0.5, 1, 1, 1.5, 2.2])}
        dish |= {"draw": rng.choice([None, None, 0.3, 4]), "min_uses": int(rng.random() < 0.1)}
        dish |= {"min_gap": rng.choice([1, dish["min_gap"]]), "max_per_day": rng.choice([2, dish["max_per_day"]])}
        dish["meals"] = rng.choice([MEALS, dish["meals"]])
    data["goals"] |= {"per": rng.choice(["day", "week", "menu"]), "aim": aim}
    data["nutrients"][0]["min"] -= 200
    data["nutrients"][1]["per"] = rng.choice(["day", "day", "week", "menu"])
    data["groups"][1] |= {"per": rng.choice(["week", "menu"]), "min": rng.choice([None, 0.4])}
    return parse_problem(data)


@dataclass(frozen=True)
class Best:
    menu: Menu
    overshoot: float
    score: float
    appeal: float

    @property
    def objective(self):
        return 100 * self.overshoot + self.score


@cache
def brute_force(problem):
    """The best-ranked menu by the checker alone, or None when there is no valid one."""
    checker = Checker(problem)
    options = [_valid_days(problem, checker, number) for number in range(1, problem.days + 1)]
    candidates = []
    for days in itertools.product(*options):
        figures = MenuFigures(tuple(figures for _, figures in days), problem.goals)
        candidates.append(Best(Menu(tuple(day for day, _ in days)), figures.overshoot, figures.score, figures.appeal))

    def aim(each):
        return -round(each.appeal, 6) * (problem.goals.aim == "appeal"), each.score

    best = None
    for candidate in sorted(candidates, key=lambda each: (each.overshoot, aim(each))):
        if best and candidate.overshoot > best.overshoot + TOLERANCE:
            break
        if (not best or aim(candidate) < aim(best)) and not checker.faults(candidate.menu, choices=False):
            best = replace(candidate, menu=attach_choices(problem, candidate.menu))
    return best


def _valid_days(problem, checker, number):
    """The days that break nothing by themselves, with their figures."""
    valid = []
    for meals in itertools.product(*(_plates(problem, meal, number) for meal in problem.meals)):
        day = {meal.id: dishes for meal, dishes in zip(problem.meals, meals, strict=True)}
        menu = attach_choices(problem, Menu((*[{}] * (number - 1), day)))
        if not any(fault.day == number for fault in checker.faults_on_day(menu, number)):
            valid.append((day, checker.day_figures(menu, number)))
    return valid


def _plates(problem, meal, day):
    entries = meal.courses_on(day).values()
    dishes = [dish for dish in problem.dishes if meal.id in dish.meals]
    for size in range(len(dishes) + 1):
        for plate in itertools.combinations(dishes, size):
            courses = [dish.course for dish in plate]
            if all((c.min or 0) <= courses.count(c.id) <= (size if c.max is None else c.max) for c in entries):
                yield tuple(dish.id for dish in plate)
