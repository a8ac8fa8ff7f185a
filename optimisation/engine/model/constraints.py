"""The rules on nominal amounts, one function each. Numbers in brackets are the paper's equations.

Where a dish may stand at all (its meals, season, allergens, the previous menu, choices) is in the variables' bounds;
see `servable.py`. At a station, nutrients and groups count what is eaten, and all other rules what is offered.
Nutrient limits under uncertainty are in `scenario_rows.py`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import ceil

import numpy as np

from ..kinds import RuleKind
from ..problem import WEEK, Span
from ..result import Rule
from .frame import Expression, Frame, Indexes, leeway

# More bans than this at one meal are a lock on the meal, and count as one rule.
MOST_SEPARATE_BANS = 3


def nutrient_limits(frame: Frame) -> None:
    """min <= sum of amount * x <= max, each day (1, 2)."""
    problem = frame.problem
    for index, nutrient in enumerate(problem.nutrients):
        if nutrient.per == "day" and (nutrient.certain or problem.risk.penalty == "none"):
            for period, days in frame.each_period():
                total = frame.measured(frame.eaten, [period], problem.amounts[:, index])
                _between(frame, RuleKind.NUTRIENT, nutrient.id, total, nutrient.min, nutrient.max, days)


def weekly_nutrient_limits(frame: Frame) -> None:
    """min <= the mean of the daily totals <= max, each week or over the whole menu."""
    for index, nutrient in enumerate(frame.problem.nutrients):
        for window, periods in _windows(frame, nutrient.per) if nutrient.per != "day" else ():
            total = frame.measured(frame.eaten, periods, frame.problem.amounts[:, index])
            low = nutrient.min if frame.length(periods) == len(window) else None
            _between(frame, RuleKind.NUTRIENT, nutrient.id, total, low, nutrient.max, len(window))


def nutrient_energy_shares(frame: Frame) -> None:
    """low * energy <= kcal_per_unit * amount <= high * energy, each day."""
    problem = frame.problem
    for index, nutrient in enumerate(problem.nutrients):
        if nutrient.energy_share and nutrient.kcal_per_unit:
            for period, days in frame.each_period():
                kcal = frame.measured(frame.eaten, [period], problem.amounts[:, index] * nutrient.kcal_per_unit)
                _share(frame, RuleKind.NUTRIENT, nutrient.id, kcal, nutrient.energy_share, period, days)


def meal_energy_shares(frame: Frame) -> None:
    """low * the day's energy <= the meal's energy <= high * the day's energy (3, 4)."""
    for period, days in frame.each_period():
        for index, meal in enumerate(frame.problem.meals):
            energy = frame.measured(frame.eaten, [period], frame.problem.energies, [index])
            _share(frame, RuleKind.MEAL, meal.id, energy, meal.energy_share, period, days)


def group_limits(frame: Frame) -> None:
    """min <= sum of portions * x <= max, each day (5), week (6) or menu. A partial week keeps only the maximum."""
    for group in frame.problem.groups:
        portions = np.array([dish.groups.get(group.id, 0.0) for dish in frame.problem.dishes], dtype=float)
        if group.per == "day":
            for period, days in frame.each_period():
                _between(
                    frame,
                    RuleKind.GROUP,
                    group.id,
                    frame.measured(frame.eaten, [period], portions),
                    group.min,
                    group.max,
                    days,
                )
            continue
        for window, periods in _windows(frame, group.per):
            span = WEEK if group.per == "week" else len(window)
            total = frame.measured(frame.eaten, periods, portions)
            _between(frame, RuleKind.GROUP, group.id, total, None, group.max, ceil(len(window) / span))
            if frame.length(periods) == len(window):
                _between(frame, RuleKind.GROUP, group.id, total, group.min, None, len(window) // span)


def course_limits(frame: Frame) -> None:
    """min <= the dishes of a course at a meal <= max."""
    courses = np.array([dish.course for dish in frame.problem.dishes])
    for index, meal in enumerate(frame.problem.meals):
        for course in meal.courses:
            of_course = (courses == course.id).astype(float)
            for period, days in frame.each_period():
                if not course.holds_on(frame.periods[period][0] + 1):
                    continue
                count = frame.total([period], of_course, [index])
                frame.at_least(
                    Rule(RuleKind.COURSE, course.id, "min", meal.id, course.first_day), count, course.min, days
                )
                frame.at_most(
                    Rule(RuleKind.COURSE, course.id, "max", meal.id, course.first_day), count, course.max, days
                )


def dish_uses(frame: Frame) -> None:
    """uses <= max_per_day each day, and their sum <= max_uses."""
    periods = frame.each_period()
    for index, dish in enumerate(frame.problem.dishes):
        alone = np.array([index])
        for period, days in periods:
            _cap(
                frame, Rule(RuleKind.COURSE_DISHES, dish.course, "max_per_day"), [period], alone, dish.max_per_day, days
            )
        _cap(
            frame,
            Rule(RuleKind.COURSE_DISHES, dish.course, "max_uses"),
            range(len(frame.periods)),
            alone,
            dish.max_uses,
        )


def signature_dishes(frame: Frame) -> None:
    """A dish's uses over all days >= min_uses."""
    periods = range(len(frame.periods))
    for index, dish in enumerate(frame.problem.dishes if frame.length(periods) == frame.problem.days else ()):
        if dish.min_uses:
            uses = frame.total_of(periods, np.array([index]), np.ones(1))
            frame.at_least(Rule(RuleKind.DISH, dish.id, "min_uses"), uses, dish.min_uses)


def dish_gaps(frame: Frame) -> None:
    """At most one use in any min_gap days in a row."""
    windows = {gap: _gap_windows(frame, gap) for gap in {dish.min_gap for dish in frame.problem.dishes}}
    for index, dish in enumerate(frame.problem.dishes):
        _space(frame, Rule(RuleKind.COURSE_DISHES, dish.course, "min_gap"), np.array([index]), windows[dish.min_gap])


def family_limits(frame: Frame) -> None:
    """A family's servings together keep its maximum per meal and per day, and its gap."""
    problem = frame.problem
    members: dict[str, list[int]] = defaultdict(list)
    for index, dish in enumerate(problem.dishes):
        for family_id in dish.families:
            members[family_id].append(index)
    windows = {gap: _gap_windows(frame, gap or 0) for gap in {family.min_gap for family in problem.families}}
    periods = frame.each_period()
    for family in problem.families:
        dishes = np.array(members[family.id], dtype=np.intp)
        for period, days in periods:
            _cap(frame, Rule(RuleKind.FAMILY, family.id, "max_per_day"), [period], dishes, family.max_per_day, days)
            for meal in range(len(problem.meals)):
                if (
                    family.max_per_meal is not None
                    and frame.most[period, meal, dishes].sum() > family.max_per_meal * days
                ):
                    count = frame.total_of([period], dishes, np.ones(len(dishes)), [meal])
                    frame.at_most(Rule(RuleKind.FAMILY, family.id, "max_per_meal"), count, family.max_per_meal, days)
        _space(frame, Rule(RuleKind.FAMILY, family.id, "min_gap"), dishes, windows[family.min_gap])


def theme_limits(frame: Frame) -> None:
    """min <= the servings of the theme's dishes at its meals <= max, on each of its days."""
    problem = frame.problem
    for theme in problem.themes:
        suits = np.zeros(len(problem.dishes))
        suits[[problem.dish_index[dish] for dish in theme.dishes]] = 1
        meals = sorted({problem.meal_index[meal] for meal in theme.meals})
        for period, days in frame.each_period():
            if themed := len({day + 1 for day in frame.periods[period]}.intersection(theme.days)):
                count = frame.total([period], suits, meals)
                frame.at_least(Rule(RuleKind.THEME, theme.id, "min"), count, theme.min, themed)
                frame.at_most(Rule(RuleKind.THEME, theme.id, "max"), count, theme.max if themed == days else None, days)


def pins(frame: Frame) -> None:
    """x = 1 or x = 0. Pins are bounds, except in an elastic frame, where each needs a row for its slack."""
    problem = frame.problem
    period_of = {day + 1: period for period, days in enumerate(frame.periods) for day in days}
    bans: dict[tuple[int, str], list[str]] = defaultdict(list)

    def count(day: int, meal: str, dishes: list[str]) -> Expression:
        indexes = np.array([problem.dish_index[dish] for dish in dishes])
        return frame.total_of([period_of[day]], indexes, np.ones(len(dishes)), [problem.meal_index[meal]])

    for pin in problem.pins if frame.elastic else ():
        if pin.day in period_of and frame.length([period_of[pin.day]]) == 1:
            if pin.served:
                frame.at_least(
                    Rule(RuleKind.PIN, pin.dish, "served", pin.meal, pin.day), count(pin.day, pin.meal, [pin.dish]), 1
                )
            else:
                bans[pin.day, pin.meal].append(pin.dish)
    for (day, meal), dishes in bans.items():
        if len(dishes) > MOST_SEPARATE_BANS:
            frame.at_most(Rule(RuleKind.PIN, None, "banned", meal, day), count(day, meal, dishes), 0)
        else:
            for dish in dishes:
                frame.at_most(Rule(RuleKind.PIN, dish, "banned", meal, day), count(day, meal, [dish]), 0)


RULES = (
    nutrient_limits,
    weekly_nutrient_limits,
    nutrient_energy_shares,
    meal_energy_shares,
    group_limits,
    course_limits,
    dish_uses,
    signature_dishes,
    dish_gaps,
    family_limits,
    theme_limits,
    pins,
)


def _between(
    frame: Frame, kind: RuleKind, subject: str, total: Expression, low: float | None, high: float | None, repeats: int
) -> None:
    if low is not None:
        frame.at_least(Rule(kind, subject, "min"), total, low - leeway(low), repeats)
    if high is not None:
        frame.at_most(Rule(kind, subject, "max"), total, high + leeway(high), repeats)


def _share(
    frame: Frame,
    kind: RuleKind,
    subject: str,
    kcal: Expression,
    shares: tuple[float | None, float | None],
    period: int,
    days: int,
) -> None:
    low, high = shares
    if low:
        least = frame.measured(frame.eaten, [period], low * frame.problem.energies)
        frame.at_most(Rule(kind, subject, "share_min"), least - kcal, 0, days)
    if high is not None and (high < 1 or kind == RuleKind.NUTRIENT):
        most = frame.measured(frame.eaten, [period], high * frame.problem.energies)
        frame.at_most(Rule(kind, subject, "share_max"), kcal - most, 0, days)


def _windows(frame: Frame, per: Span) -> Iterator[tuple[range, list[int]]]:
    """Each span with the periods inside it, and all spans together where a period lies across several."""
    spans = [(span, frame.within(span)) for span in frame.problem.spans(per)]
    yield from ((span, periods) for span, periods in spans if periods)
    if sum(len(periods) for _, periods in spans) < len(frame.periods):
        yield range(frame.problem.days), list(range(len(frame.periods)))


def _cap(
    frame: Frame, rule: Rule, periods: Iterable[int], dishes: Indexes, limit: int | None, repeats: int = 1
) -> None:
    """A maximum on the uses of some dishes, left out where the variables' bounds already keep it."""
    periods = list(periods)
    if limit is not None and frame.most_uses[np.array(periods)[:, None], dishes].sum() > limit * repeats:
        frame.at_most(rule, frame.total_of(periods, dishes, np.ones(len(dishes))), limit, repeats)


def _gap_windows(frame: Frame, gap: int) -> dict[tuple[int, ...], int]:
    """Sets of periods, each with the most uses that a gap leaves it."""
    if gap < 2:
        return {}
    days, cyclic = frame.problem.days, frame.problem.cyclic
    starts = range(days if cyclic else max(1, days - gap + 1))
    limits: list[tuple[Iterable[int], int]] = [
        ([(first + k) % days for k in range(min(gap, days))], 1) for first in starts
    ]
    # These follow from the above for whole menus. They tighten the LP, and are all that longer periods can say.
    limits.append((range(days), max(1, days // gap) if cyclic else ceil(days / gap)))
    if longer := [period for period in frame.periods if len(period) > 1]:
        limits += [(span, ceil((span[-1] - span[0] + 1) / gap)) for span in (*longer, *frame.problem.weeks)]
    windows: dict[tuple[int, ...], int] = {}
    for window, most in limits:
        if periods := tuple(frame.within(window)):
            windows[periods] = min(most, windows.get(periods, most))
    return windows


def _space(frame: Frame, rule: Rule, dishes: Indexes, windows: dict[tuple[int, ...], int]) -> None:
    if not windows or not (frame.judge_fixed or frame.free_uses[:, dishes].any()):
        return
    # Where most days are fixed, many windows come down to the same row.
    possible = frame.most_uses[:, dishes].any(axis=1).tolist()
    rows = dict.fromkeys((tuple(p for p in periods if possible[p]), most) for periods, most in windows.items())
    for periods, most in rows:
        if periods:
            _cap(frame, rule, periods, dishes, most)
