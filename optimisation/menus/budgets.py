"""Cost goals, which are held against each day, each week or the whole menu."""

import math

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from menuplanning.hotels.formats import money
from optimisation.engine.checker import MenuFigures
from optimisation.engine.problem import Goals, Problem, Span


def budget_days(problem: Problem, day: int) -> range:
    """The days whose cost is held against the goals together with this one's."""
    span = next(each for each in problem.spans(problem.goals.per) if day - 1 in each)
    return range(span.start + 1, span.stop + 1)


def least_goal_met(goals: Goals, figures: MenuFigures) -> float:
    """The least daily goal that a menu keeps, with the main meals' share of it as it is."""
    share = goals.main_meals_cost / goals.daily_cost
    needed = max(max(span.cost, span.main_meals_cost / share) / len(span.days) for span in figures.spans)
    return math.ceil(round(needed * 100, 6)) / 100


def goal_text(goals: Goals, daily_goal: float) -> str:
    texts = {
        "day": _("goal %(goal)s"),
        "week": _("weekly goal: %(goal)s a day"),
        "menu": _("the menu's goal: %(goal)s a day"),
    }
    return texts[goals.per] % {"goal": money(daily_goal)}


def over_budget_text(per: Span, count: int) -> str:
    """`count` is the number of days or weeks that pass a goal."""
    if per == "menu":
        return _("over budget") if count else _("within budget")
    if not count:
        return _("no day over a goal") if per == "day" else _("every week within budget")
    if per == "day":
        return ngettext("%(count)d day over a goal", "%(count)d days over a goal", count) % {"count": count}
    return ngettext("%(count)d week over budget", "%(count)d weeks over budget", count) % {"count": count}
