"""The shares of a station's dishes, as linear rows.

With z = 1 / (the total draw on offer), share[f] = draw[f] * z * x[f]: the product of a bounded variable and a binary,
which McCormick's inequalities state exactly. Summed over the days of a period, every row still holds.
"""

import numpy as np
import pyomo.environ as pyo

from ..kinds import RuleKind
from ..result import Rule
from .frame import Frame, OpenStation
from .share_limits import total_draw_limits


def station_shares(frame: Frame) -> None:
    """sum of share = 1, and share = draw * z * x for each dish."""
    for station in frame.stations:
        _share_rows(frame, station)


def _share_rows(frame: Frame, station: OpenStation) -> None:
    course, days, rows = station.course, len(frame.periods[station.period]), frame.rows
    at = (station.period, station.meal, station.dishes)
    shares = frame.share[at].tolist()
    offers = np.where(frame.free[at], frame.serve[at], frame.fixed[at]).tolist()
    draws = frame.problem.draws[station.dishes]
    draws = draws / draws.mean()
    lightest, heaviest = total_draw_limits(draws, course.min, course.max)
    # Where the count of dishes may give, so do the rows that follow from it. A share changes by less than 1.
    meal, day = frame.problem.meals[station.meal].id, course.first_day
    fewer = days * frame.slack(Rule(RuleKind.COURSE, course.id, "min", meal, day))
    more = 0 if course.max is None else days * frame.slack(Rule(RuleKind.COURSE, course.id, "max", meal, day))

    rows.add(pyo.quicksum(shares) == days)
    for share, offer, least, most in zip(shares, offers, draws / heaviest, draws / lightest, strict=True):
        rows.add(share <= float(most) * offer + fewer)
        rows.add(share >= float(least) * offer - more)
    if frame.elastic:
        lightest, heaviest = total_draw_limits(draws, 1, None)
    if np.array_equal(lightest, heaviest):
        return

    least_z, most_z = 1 / float(heaviest.max()), 1 / float(lightest.min())
    z = frame.pyomo.inverse_draw.add()
    z.bounds = (days * least_z, days * most_z)
    for share, offer, draw in zip(shares, offers, draws.tolist(), strict=True):
        rows.add(share <= draw * (z - least_z * (days - offer)))
        rows.add(share >= draw * (z - most_z * (days - offer)))
        if frame.elastic:
            rows.add(share <= offer)
    # The limits on the count, multiplied by z. They make the relaxation much tighter.
    count_times_z = pyo.quicksum(share / draw for share, draw in zip(shares, draws.tolist(), strict=True))
    rows.add(count_times_z >= (course.min or 1) * z - most_z * fewer)
    if course.max is not None:
        rows.add(count_times_z <= course.max * z + most_z * more)
