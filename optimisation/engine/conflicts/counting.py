"""The conflicts that arithmetic finds, in milliseconds and without a solver."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ..kinds import RuleKind
from ..model.share_limits import full_takes, station_dishes
from ..problem import ENERGY, TOLERANCE, Floats, Nutrient, Problem
from ..result import RISK_LIMIT, Conflict, Rule
from ..servable import Mask, servable
from ..wording import amount, capitalised, listed, number, percent
from .loosening import catalogue_rules, changed
from .phrases import all_described, described, label, least_change
from .pins import pin_conflicts
from .supply import signature_conflicts, supply_conflicts

MOST_CONFLICTS = 12
MOST_CAUSES_TRIED = 6
MOST_TOLD_APART = 2
# Well above the checker's tolerance, so that no conflict rests on rounding.
MARGIN = 100 * TOLERANCE


def counting_conflicts(problem: Problem, *, rough: bool = True) -> list[Conflict]:
    """Each conflict proves the problem impossible; none proves nothing. Suggestions are not yet verified.

    `rough=False` leaves out nutrients beyond reach, for which the LP gives a far closer figure.
    """
    mask = servable(problem)
    found = chain(
        pin_conflicts(problem),
        _supply_and_its_causes(problem, mask),
        signature_conflicts(problem, mask),
        _meal_shares(problem),
        _ranges_narrower_than_uncertainty(problem, mask),
        _nutrients_beyond_reach(problem, mask) if rough else (),
    )
    return list(islice(found, MOST_CONFLICTS))


def _supply_and_its_causes(problem: Problem, mask: Mask) -> Iterator[Conflict]:
    """Where an excluded allergen, a season or the like took the dishes away, say so, and only once."""
    short = {conflict.suggestions[0].rule: conflict for conflict in supply_conflicts(problem, mask)}
    for rule in catalogue_rules(problem)[:MOST_CAUSES_TRIED] if short else ():
        lifted = changed(problem, [(rule, None)])
        still_short = {conflict.suggestions[0].rule for conflict in supply_conflicts(lifted, servable(lifted))}
        caused, way = [dish_set for dish_set in short if dish_set not in still_short], least_change(problem, rule)
        if len(caused) > MOST_TOLD_APART:
            kinds = listed([label(problem, dish_set) for dish_set in caused])
            yield Conflict(
                message=f"With {described(problem, rule)}, too few dishes are left for {kinds}.",
                rules=tuple(dict.fromkeys(phrase for dish_set in caused for phrase in short.pop(dish_set).rules)),
                suggestions=(way,),
            )
        else:
            short |= {key: replace(short[key], suggestions=(*short[key].suggestions, way)) for key in caused}
    yield from short.values()


def _kept_totals(problem: Problem, nutrient: Nutrient) -> tuple[float, float]:
    """The range within which a valid day's total lies: in every scenario, or for the expected penalty on average."""
    low, high = nutrient.min or 0.0, np.inf if nutrient.max is None else nutrient.max
    fuzz = TOLERANCE * max(1.0, low), TOLERANCE * max(1.0, high)
    if problem.risk.penalty == "none" or not nutrient.uncertain:
        return low - 2 * fuzz[0], high + 2 * fuzz[1]
    limit, below, above = problem.risk.limit, nutrient.shortfall_penalty, nutrient.excess_penalty
    return (
        low - (limit * low + fuzz[0]) / below if below else 0.0,
        high + (limit * high + fuzz[1]) / above if above and nutrient.max is not None else np.inf,
    )


def _meal_shares(problem: Problem) -> Iterator[Conflict]:
    # A day without energy keeps any shares.
    energy = problem.nutrient_index.get(ENERGY)
    if energy is None or _kept_totals(problem, problem.nutrients[energy])[0] < 1:
        return
    lows = [meal.energy_share[0] or 0.0 for meal in problem.meals]
    highs = [1.0 if meal.energy_share[1] is None else meal.energy_share[1] for meal in problem.meals]
    for field, word, shares, excess in (
        ("share_min", "least", lows, sum(lows) - 1),
        ("share_max", "most", highs, 1 - sum(highs)),
    ):
        if excess > MARGIN:
            rules = [
                Rule(RuleKind.MEAL, meal.id, field) for meal, share in zip(problem.meals, shares, strict=True) if share
            ]
            largest = int(np.argmax(shares))
            value = shares[largest] + 1 - sum(shares)
            yield Conflict(
                message=f"The meals' shares of the day's energy add up to at {word} {percent(sum(shares))}, not 100 %.",
                rules=all_described(problem, rules),
                suggestions=(least_change(problem, Rule(RuleKind.MEAL, problem.meals[largest].id, field), value),),
            )


def _ranges_narrower_than_uncertainty(problem: Problem, mask: Mask) -> Iterator[Conflict]:
    """If every dish holds r times more in one scenario than in another, so does every day."""
    for index, nutrient in enumerate(problem.nutrients):
        if problem.risk.penalty != "max" or not nutrient.uncertain or not nutrient.min or not nutrient.max:
            continue
        contents = problem.scenario_amounts[mask.any(axis=(0, 1)), index]
        lean, rich = contents[:, contents.sum(axis=0).argmin()], contents[:, contents.sum(axis=0).argmax()]
        low, high = _kept_totals(problem, nutrient)
        if not lean.any() or (ratio := float((rich[lean > 0] / lean[lean > 0]).min())) * low <= high * (1 + MARGIN):
            continue
        minimum, maximum = Rule(RuleKind.NUTRIENT, nutrient.id, "min"), Rule(RuleKind.NUTRIENT, nutrient.id, "max")
        widening = ratio * nutrient.min / nutrient.shortfall_penalty + nutrient.max / nutrient.excess_penalty
        yield Conflict(
            message=(
                f"{capitalised(nutrient.label)} is too uncertain for a range of {number(nutrient.min)} to "
                f"{amount(nutrient.max, nutrient)}. The same dishes may hold {percent(ratio - 1)} more on one day than "
                f"on another. With {described(problem, RISK_LIMIT)}, that range has room for "
                f"{percent(high / low - 1)}."
            ),
            rules=all_described(problem, [minimum, maximum, RISK_LIMIT]),
            suggestions=(
                least_change(problem, RISK_LIMIT, (ratio * nutrient.min - nutrient.max) / widening),
                least_change(problem, maximum, nutrient.max * ratio * low / high),
                least_change(problem, minimum, nutrient.min * high / (ratio * low)),
            ),
        )


def _nutrients_beyond_reach(problem: Problem, mask: Mask) -> Iterator[Conflict]:
    contents = problem.amounts.copy()
    if problem.risk.penalty != "none":
        uncertain = [nutrient.uncertain for nutrient in problem.nutrients]
        contents[:, uncertain] = problem.scenario_amounts[:, uncertain] @ problem.probabilities
    alike = problem.alike_in_courses(range(problem.days))
    reaches = np.array([_reach(problem, days[0] + 1, np.asarray(mask[days].any(axis=0)), contents) for days in alike])
    least, most = reaches[:, 0].min(axis=0), reaches[:, 1].max(axis=0)
    for index, nutrient in enumerate(problem.nutrients):
        low, high = _kept_totals(problem, nutrient)
        for field, broken, reach, words in (
            ("min", most[index] < low * (1 - MARGIN), most[index], "the richest dishes give only"),
            ("max", least[index] > high * (1 + MARGIN), least[index], "the leanest dishes already give"),
        ):
            if broken:
                rule = Rule(RuleKind.NUTRIENT, nutrient.id, field)
                yield Conflict(
                    message=f"{capitalised(described(problem, rule))} is out of reach: within the meals' courses, "
                    f"{words} {amount(reach, nutrient)}.",
                    rules=(described(problem, rule), "the meals' courses"),
                    suggestions=(least_change(problem, rule, float(reach)),),
                )


def _reach(problem: Problem, day: int, ever: Mask, contents: Floats) -> tuple[Floats, Floats]:
    """The least and the most of each nutrient in a day that keeps the courses and nothing else."""
    courses = np.array([dish.course for dish in problem.dishes])
    least, most = np.zeros(contents.shape[1]), np.zeros(contents.shape[1])
    for index, meal in enumerate(problem.meals):
        unlisted = ever[index].copy()
        for course in meal.courses_on(day).values():
            dishes = station_dishes(problem, course, ever[index])
            # A guest's take from a station is a mix of its dishes, so it lies between the leanest and the richest.
            takes = full_takes(problem, course, dishes)[:, None] if course.is_station else 1.0
            fewest, greatest = (1, 1) if course.is_station else (course.min or 0, course.max)
            ranked = np.sort(contents[dishes] * takes, axis=0)
            least += ranked[:fewest].sum(axis=0)
            most += ranked[::-1][:greatest].sum(axis=0)
            unlisted &= courses != course.id
        most += contents[unlisted].sum(axis=0)
    return least, most
