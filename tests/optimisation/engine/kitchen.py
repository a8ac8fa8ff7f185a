"""One small kitchen, for tests to vary one thing at a time, and longer problems built round a known valid menu."""

import random
from dataclasses import replace

from optimisation.engine.checker import menu_figures
from optimisation.engine.problem import FORMAT, Menu, Risk
from optimisation.engine.reading import parse_problem
from optimisation.engine.uncertainty.scenarios import with_scenarios


def dish(dish_id, course, price, energy, fibre, **more):
    nutrients = {"energy": energy, "fibre": fibre}
    return {
        "id": dish_id,
        "name": dish_id.title(),
        "course": course,
        "price": price,
        "nutrients": nutrients,
        "meals": ["lunch", "dinner"],
        "max_per_day": 2,
    } | more


def kitchen_json(changed_dishes=None, **changes):
    dishes = [
        dish("bream", "main", 3.0, 400, 0, groups={"fish": 1}),
        dish("sardines", "main", 2.0, 450, 0, groups={"fish": 1}),
        dish("lamb", "main", 4.0, 600, 0, groups={"red_meat": 1}),
        dish("lentils", "main", 1.0, 400, 12),
        dish("risotto", "main", 1.5, 500, 2),
        dish("rice", "side", 0.3, 200, 1),
        dish("salad", "side", 0.8, 100, 4),
    ]
    courses = [{"id": "main", "min": 1, "max": 1}, {"id": "side", "min": 0, "max": 1}]
    return {
        "format": FORMAT,
        "days": 2,
        "goals": {"daily_cost": 5, "main_meals_cost": 2},
        "nutrients": [energy(), fibre()],
        "meals": [
            {"id": "lunch", "main": True, "energy_share": [0.3, 0.7], "courses": courses},
            {"id": "dinner", "energy_share": [0.3, 0.7], "courses": courses},
        ],
        "dishes": [each | (changed_dishes or {}).get(each["id"], {}) for each in dishes],
    } | changes


def kitchen(changed_dishes=None, **changes):
    return parse_problem(kitchen_json(changed_dishes, **changes))


def energy(**changes):
    return {"id": "energy", "unit": "kcal", "min": 900, "max": 1400} | changes


def fibre(**changes):
    return {"id": "fibre", "unit": "g", "min": 4} | changes


def scenarios(*factors, weights=None):
    """Scenarios in which every content is its nominal amount times one factor."""
    weights = weights or [1] * len(factors)
    return [{"weight": w, "factors": [[factor] * 2] * 7} for factor, w in zip(factors, weights, strict=True)]


def menu(*days):
    """Each day is "lunch dishes / dinner dishes"."""
    return Menu(
        tuple(
            dict(zip(("lunch", "dinner"), (tuple(meal.split()) for meal in day.split("/")), strict=True))
            for day in days
        )
    )


def carvery(*entries, dishes=None, **changes):
    """One dinner of steak, fish and risotto. Each entry changes the course, which by default is a station."""

    def dish(name, price, grams, energy, **more):
        own = {"id": name, "course": "main", "meals": ["dinner"], "price": price, "grams": grams}
        return own | {"nutrients": {"energy": energy}} | more | (dishes or {}).get(name, {})

    entries = entries or [{"take": 1, "spare": 0.1, "display": 0.02}]
    return parse_problem(
        {
            "format": FORMAT,
            "days": 1,
            "goals": {"daily_cost": 3, "main_meals_cost": 3},
            "meals": [{"id": "dinner", "courses": [{"id": "main", "min": 1, "max": 3} | each for each in entries]}],
            "dishes": [
                dish("steak", 4, 200, 600, appeal=2),
                dish("fish", 3, 150, 200, groups={"fish": 1}),
                dish("risotto", 1, 300, 400, appeal=3, draw=1),
            ],
        }
        | changes
    )


def planted(seed):
    """Up to 16 days, with every limit drawn as tight as a random menu allows. Returns the problem and that menu."""
    rng = random.Random(seed)
    days, cyclic = rng.choice([7, 9, 14, 16]), rng.random() < 0.5
    dishes = [
        dish(f"d{k}", "main" if k < 14 else "side", rng.uniform(0.5, 3), rng.randint(200, 600), rng.randint(0, 9))
        | {"groups": {"fish": rng.choice([0, 0, 0.5, 1])}, "families": [f"f{k % 9}"] * (k % 2)}
        for k in range(22)
    ]
    served = menu(*(" / ".join(f"d{rng.randrange(14)} d{rng.randrange(14, 22)}" for _ in "ld") for _ in range(days)))
    figures = menu_figures(kitchen(dishes=dishes, days=days, families=[{"id": f"f{k}"} for k in range(9)]), served).days

    def spacing(counts):
        uses = [day for day, count in enumerate(counts) for _ in range(count)]
        wrapped = [*uses[1:], *([uses[0] + days] if cyclic and uses else [])]
        gap = min((later - earlier for earlier, later in zip(uses, wrapped, strict=False)), default=days + 3)
        return {"min_gap": gap, "max_per_day": max(counts)}

    for each in dishes:
        counts = [day.uses.get(each["id"], 0) for day in figures]
        each |= spacing(counts) | {"max_uses": sum(counts)}
    weeks = [figures[first : first + 7] for first in range(0, days, 7)]
    fish = [sum(day.groups["fish"] for day in week) for week in weeks]
    means = [sum(day.nutrients["fibre"].total for day in week) / len(week) for week in weeks]
    totals = [day.energy for day in figures]
    courses = [{"id": course, "min": 1, "max": 1} for course in ("main", "side")]
    shares = {meal: [day.meal_energy[meal] / day.energy for day in figures] for meal in ("lunch", "dinner")}
    day, meal, pinned = rng.choice(sorted(served.servings()))
    problem = kitchen(
        days=days,
        cyclic=cyclic,
        dishes=dishes,
        meals=[{"id": meal, "energy_share": [min(s), max(s)], "courses": courses} for meal, s in shares.items()],
        nutrients=[energy(min=min(totals), max=max(totals)), fibre(per="week", min=min(means), max=max(means))],
        groups=[{"id": "fish", "per": "week", "min": min(fish[: days // 7]), "max": max(fish)}],
        families=[{"id": f"f{k}", **spacing([day.family_uses.get(f"f{k}", 0) for day in figures])} for k in range(9)],
        themes=[{"id": "feast", "days": [3], "meals": ["lunch"], "dishes": list(served.days[2]["lunch"]), "min": 2}],
        pins=[{"day": day, "meal": meal, "dish": pinned}],
    )
    penalty = ("none", "max", "expected")[seed % 3]
    return replace(with_scenarios(problem, 4, seed), risk=Risk(penalty=penalty, limit=0.1)), served


def planted_buffet(seed):
    """As `planted`, for two or three weeks of stations that differ by day. Draws differ up to a thousandfold."""
    rng = random.Random(seed)
    days, spread = rng.choice([9, 14, 16]), rng.choice([0.3, 1.5])
    dishes = [
        dish(f"d{k}", "main" if k < 10 else "side", rng.uniform(0.5, 3), rng.randint(200, 600), rng.randint(0, 9))
        | {"groups": {"fish": rng.choice([0, 0, 1])}, "grams": rng.randint(100, 300), "appeal": rng.uniform(0.5, 2)}
        | {"draw": 10 ** rng.uniform(-spread, spread)}
        for k in range(16)
    ]
    feasts = rng.sample(range(1, days + 1), 2)
    mains = {"id": "main", "min": 2, "max": 3, "take": 1.2, "spare": 0.1, "display": 0.03}
    sides = {"id": "side", "min": 1, "max": 2, "take_grams": 150, "days": feasts}
    usual = {"days": [day for day in range(1, days + 1) if day not in feasts]}
    courses = {
        "lunch": [mains, {"id": "side", "min": 1, "max": 1}],
        "dinner": [mains | usual, mains | {"min": 4, "max": 4, "days": feasts}, sides],
    }

    def offer(meal, day):
        entries = (each for each in courses[meal] if day in each.get("days", [day]))
        pools = ((range(10) if each["id"] == "main" else range(10, 16), each) for each in entries)
        return " ".join(
            f"d{k}" for pool, each in pools for k in rng.sample(pool, rng.randint(each["min"], each["max"]))
        )

    served = menu(*(f"{offer('lunch', day)} / {offer('dinner', day)}" for day in range(1, days + 1)))
    meals = [{"id": meal, "main": meal == "dinner", "courses": entries} for meal, entries in courses.items()]
    figures = menu_figures(kitchen(dishes=dishes, days=days, meals=meals), served)
    for each in dishes:
        each["min_uses"] = each["max_uses"] = sum(day.uses.get(each["id"], 0) for day in figures.days)
    fish = [sum(day.groups["fish"] for day in figures.days[first : first + 7]) for first in range(0, days, 7)]
    totals, mean = (
        [day.energy for day in figures.days],
        sum(day.nutrients["fibre"].total for day in figures.days) / days,
    )
    goals = {"daily_cost": figures.total_cost / days, "main_meals_cost": figures.main_meals_cost / days}
    problem = kitchen(
        days=days,
        dishes=dishes,
        meals=meals,
        goals=goals | {"per": ("day", "week", "menu")[seed % 3], "aim": ("cheapest", "appeal")[seed % 2]},
        nutrients=[energy(min=min(totals), max=max(totals)), fibre(per="menu", min=mean, max=mean)],
        groups=[{"id": "fish", "per": "week", "min": min(fish[: days // 7]), "max": max(fish)}],
        themes=[{"id": "feast", "days": feasts, "meals": ["dinner"], "dishes": [f"d{k}" for k in range(10)], "min": 4}],
    )
    return problem, served
