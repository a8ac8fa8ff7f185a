"""A seeded problem with every rule, too large to prove but quick to plan."""

import random
from dataclasses import replace
from functools import cache

from optimisation.engine.problem import FORMAT, Risk
from optimisation.engine.reading import parse_problem
from optimisation.engine.uncertainty.scenarios import with_scenarios

COURSES = {"main": (24, 450, 2.0, 5), "side": (14, 200, 0.5, 3), "fruit": (8, 90, 0.3, 2), "bread": (4, 150, 0.2, 1)}


@cache
def small_hotel(days=10, penalty="max", cyclic=True):
    rng = random.Random(1)
    dishes = [
        {
            "id": f"{course}{number}",
            "course": course,
            "meals": ["lunch", "dinner"],
            "price": round(price * rng.uniform(0.5, 1.5), 2),
            "nutrients": {
                "energy": round(energy * rng.uniform(0.7, 1.3)),
                "fat": round(energy * rng.uniform(0.01, 0.05), 1),
                "fibre": round(rng.uniform(0, 6), 1),
                "carbon": round(price * rng.uniform(0.1, 1), 2),
            },
            "groups": {"fish": 1}
            if course == "main" and number % 4 == 0
            else {"fruit": 1}
            if course == "fruit"
            else {},
            "families": [f"{course}-family{number % 6}"] if course in ("main", "side") else [],
            "min_gap": gap,
            "max_uses": 1 if number == 1 else None,
            "days": list(range(1, days // 2 + 2)) if number == 2 else None,
            "liking": 0.2 if number == 3 else 0,
        }
        for course, (count, energy, price, gap) in COURSES.items()
        for number in range(count)
    ]
    courses = [{"id": "main", "min": 1, "max": 1}] + [{"id": each, "max": 2} for each in ("side", "fruit", "bread")]
    fish = [dish["id"] for dish in dishes if "fish" in dish["groups"]]
    problem = parse_problem(
        {
            "format": FORMAT,
            "days": days,
            "cyclic": cyclic,
            "goals": {"daily_cost": 7, "main_meals_cost": 4},
            "nutrients": [
                {"id": "energy", "min": 1600, "max": 2000},
                {"id": "fat", "max": 65, "excess_penalty": 3, "energy_share": [0.2, 0.35], "kcal_per_unit": 9},
                {"id": "fibre", "min": 22, "per": "week"},
                {"id": "carbon", "max": 3.5, "certain": True},
            ],
            "meals": [
                {"id": "lunch", "main": True, "energy_share": [0.45, 0.6], "courses": courses},
                {"id": "dinner", "courses": courses},
            ],
            "groups": [{"id": "fish", "per": "week", "min": 2, "max": 3}, {"id": "fruit", "per": "day", "min": 2}],
            "dishes": dishes,
            "families": [{"id": f"main-family{number}", "min_gap": 2} for number in range(6)]
            + [{"id": f"side-family{number}", "max_per_meal": 1, "max_per_day": 2} for number in range(6)],
            "themes": [{"id": "friday", "days": [min(5, days)], "meals": ["lunch"], "dishes": fish, "min": 1}],
            "previous": [{"lunch": ["main5", "side5"]}],
            "pins": [{"day": 1, "meal": "dinner", "dish": "main7"}],
        }
    )
    if penalty == "none":
        return problem
    return replace(with_scenarios(problem, 8, 1), risk=Risk(penalty=penalty, limit=0.02 if penalty == "max" else 0.005))


@cache
def small_buffet(days=10, penalty="max", per="week", aim="cheapest"):
    """The same dishes at stations: by servings and by weight, of changing size, and beside courses that are none."""
    rng, data = random.Random(2), small_hotel(days, penalty).to_json()
    mains = {"id": "main", "min": 2, "max": 2, "take": 1, "spare": 0.1, "display": 0.03}
    sides = {"id": "side", "min": 1, "max": 3, "take_grams": 260, "spare": 0.2}
    bread, fruit = {"id": "bread", "min": 1, "max": 3, "take": 1.5}, {"id": "fruit", "max": 2}
    feast = [mains | {"days": [1], "min": 3, "max": 3, "take": 1.2}, mains | {"days": list(range(2, days + 1))}]
    data["meals"][0]["courses"] = [mains, sides, bread, fruit | {"days": list(range(2, days + 1))}]
    data["meals"][1]["courses"] = [*feast, sides, bread, fruit]
    for dish in data["dishes"]:
        dish |= {"grams": rng.randint(120, 220), "appeal": rng.choice([0.7, 1, 1, 1.4]), "draw": rng.choice([None, 2])}
        dish |= {"min_gap": min(dish["min_gap"], 3), "max_per_day": 2, "min_uses": 2 * (dish["id"] == "main11")}
    data["goals"] = {"daily_cost": 7.2, "main_meals_cost": 3.6, "per": per, "aim": aim}
    data["nutrients"][2]["per"] = "menu"
    data["nutrients"][0]["max"], data["nutrients"][1]["max"], data["nutrients"][3]["max"] = 2300, 85, 4.5
    data["families"] = [family | {"min_gap": None, "max_per_meal": 1} for family in data["families"]]
    data["pins"] += [{"day": day + 1, "meal": "lunch", "dish": "bread0"} for day in range(days)]
    return parse_problem(data)
