"""True bounds for any problem, from the whole model summed over its days. docs/model.md derives them.

The summed model alone may mix shares that no station can have. So each station's offers and shares are then held to
a mix of whole offers, which column generation finds. A set menu with few possible days is held to whole days.
"""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from ..checker import menu_figures
from ..model.frame import Frame, OpenStation
from ..model.goals import GoalRows
from ..model.valid_days import can_list_days, tie_to_valid_days
from ..model.whole import build_rules
from ..problem import OVERSHOOT_WEIGHT, TOLERANCE, Floats, Menu, Problem
from ..servable import alike_days, mask_of, menu_of, pinned, servable
from .assortment import Assortment, Offers, Quota
from .master import MasterProblem

ColumnKind = Literal["offers", "days"] | None
MOST_ROUNDS = 200
COLUMNS_A_ROUND = 12
# Rounds of branch and bound for each station: few while any good offer will do, more for the bound at the end.
PRICING_ROUNDS = (2, 6, 40)
# Generation ends when the bound is within this share of all that it could still reach.
CLOSE_ENOUGH = 5e-4
# What the master may pay, per unit of its largest cost, to stray from whole offers. Any price gives a true bound.
STRAYING_COST = 50


def is_needed(problem: Problem) -> bool:
    """Whether the problem has keys for which the bounds of set menus are not true."""
    return (
        problem.has_stations
        or (problem.goals.per, problem.goals.aim) != ("day", "cheapest")
        or any(course.days is not None for meal in problem.meals for course in meal.courses)
        or any(dish.min_uses for dish in problem.dishes)
        or any(nutrient.per == "menu" for nutrient in problem.nutrients)
        or any(group.per == "menu" for group in problem.groups)
    )


class StationBound:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.impossible = False
        self.solves = 0
        # Where the days were listed, the bound's own solution. It may break rules on the order of days.
        self.menu: Menu | None = None

    def improve(self, seconds_left: Callable[[], float], best: Menu | None = None) -> Iterator[float]:
        """Ever tighter bounds: under the objective, or for the aim appeal over the appeal. `best` must be valid."""
        sign, tightest = -1 if self.problem.goals.aim == "appeal" else 1, -np.inf
        for bound in self._bounds(seconds_left, best):
            if bound > tightest:
                yield sign * (tightest := bound)

    def _bounds(self, seconds_left: Callable[[], float], best: Menu | None) -> Iterator[float]:
        steps: list[ColumnKind] = [None]
        if self.problem.has_stations or can_list_days(self.problem):
            steps.append("offers" if self.problem.has_stations else "days")
        for columns in steps:
            if seconds_left() <= 0 or self.impossible:
                return
            model = SummedModel(self.problem, best, seconds_left, columns)
            yield from model.generate() if columns == "offers" else model.solve()
            self.menu = model.menu
            self.impossible = model.infeasible and best is None
            self.solves += model.master.solves


class SummedModel:
    """Minimises the objective, or minus the appeal with no more overshoot than the best menu has."""

    def __init__(
        self, problem: Problem, best: Menu | None, seconds_left: Callable[[], float], columns: ColumnKind = None
    ) -> None:
        least, most = pinned(problem), servable(problem)
        by_offers, self._integer = columns == "offers", columns == "days"
        self.frame = frame = Frame(
            problem, least, most, alike_days(problem) if self._integer else [range(problem.days)]
        )
        self.scenario_rows = build_rules(frame, with_shares=not by_offers)
        self.goals = goals = GoalRows(frame)
        self.menu: Menu | None = None
        self._unservable_pin = bool((least & ~most).any())
        if problem.goals.aim == "appeal":
            objective, largest_cost = -goals.appeal, float(goals.appeals.max())
            if best is not None:
                frame.rows.add(goals.overshoot <= menu_figures(problem, best).overshoot + TOLERANCE)
        else:
            objective = OVERSHOOT_WEIGHT * goals.overshoot + goals.score
            costs = frame.cooked.per_offer + frame.cooked.per_share
            largest_cost = float(np.abs(costs * goals.liked_prices).max()) * sum(1 / goal for goal, _ in goals.goals)
        self._listed = tie_to_valid_days(frame) if self._integer else []
        self.master = MasterProblem(frame.pyomo, objective, seconds_left)
        self.master.make_integer(times for listed in self._listed for times in listed.times)
        straying_cost = STRAYING_COST * max(largest_cost, TOLERANCE)
        self.stations = [_Station(frame, self.master, each, straying_cost) for each in frame.stations if by_offers]
        if self.stations:
            for variable in frame.pyomo.uses.values():
                self.master.highs.changeColBounds(self.master.column_of(variable), -np.inf, np.inf)
        if best is not None:
            served = mask_of(problem, best)
            for station in self.stations:
                station.add(served[station.days, station.meal][:, station.dishes])

    @property
    def infeasible(self) -> bool:
        return bool(self.frame.broken) or self._unservable_pin or self.master.infeasible

    def solve(self) -> Iterator[float]:
        """Add scenario rows as they are broken. Each round's optimum is a bound already."""
        for _ in range(MOST_ROUNDS):
            finished = not self.infeasible and self.master.solve()
            if finished or (self._integer and self.master.stopped_early):
                yield self.master.integer_bound if self._integer else self.master.objective
            if not finished:
                return
            if not self._add_broken_rows():
                self.menu = self._listed_menu() if self._integer else None
                return

    def _listed_menu(self) -> Menu:
        mask = np.zeros((self.frame.problem.days, *self.frame.free.shape[1:]), dtype=bool)
        for listed in self._listed:
            mask[listed.days] = listed.chosen()
        return menu_of(self.frame.problem, mask)

    def generate(self) -> Iterator[float]:
        """Each round's Lagrangian bound: the master's optimum, less all that missing columns could save on each day."""
        effort, tightest = 0, -np.inf
        days = sum(len(station.days) for station in self.stations)
        for _ in range(MOST_ROUNDS):
            if self.infeasible or not self.master.solve():
                return
            optimum, duals = self.master.objective, self.master.duals()
            rows_added = self._add_broken_rows()
            margin = CLOSE_ENOUGH * max(abs(optimum), TOLERANCE)
            bound = reachable = optimum
            for station in self.stations:
                if self.master.seconds_left() <= 0:
                    return
                found, least = station.price(duals, PRICING_ROUNDS[effort], margin / 4 / days)
                reachable += len(station.days) * min(0, found)
                bound += len(station.days) * min(0, least)
            tightest = max(tightest, bound)
            yield bound
            if not rows_added and optimum - tightest <= margin:
                return
            if optimum - reachable <= max(margin / 2, (optimum - bound) / 20):
                if effort + 1 == len(PRICING_ROUNDS) and not rows_added:
                    return
                effort = min(effort + 1, len(PRICING_ROUNDS) - 1)

    def _add_broken_rows(self) -> bool:
        self.master.load_values()
        broken = self.scenario_rows.add_broken(self.frame.solved(self.frame.eaten))
        self.master.copy_new_rows()
        return bool(broken)


def _quotas(frame: Frame, station: OpenStation) -> Iterator[Quota]:
    """What the themes that hold on all its days ask of this one station, for themes that share no dish."""
    problem, taken = frame.problem, np.zeros(len(station.dishes), dtype=bool)
    for theme in problem.themes:
        meals = [problem.meal_index[meal] for meal in set(theme.meals)]
        dishes = [problem.dish_index[dish] for dish in set(theme.dishes)]
        members = np.isin(station.dishes, dishes)
        always = {day + 1 for day in frame.periods[station.period]}.issubset(theme.days)
        if always and station.meal in meals and members.any() and not (members & taken).any():
            taken |= members
            only_here = np.count_nonzero(frame.most[station.period][meals][:, dishes]) == members.sum()
            fewest, most = (theme.min or 0) * only_here, len(dishes) if theme.max is None else theme.max
            yield Quota(np.flatnonzero(members), fewest, most)


class _Station:
    """serve = sum of weight * offer, share = sum of weight * the offer's shares, and the weights add up to the days."""

    def __init__(self, frame: Frame, master: MasterProblem, station: OpenStation, straying_cost: float) -> None:
        period, self.meal, course, self.dishes = station
        self.master, self.days, size = master, frame.periods[period], len(self.dishes)
        most = size if course.max is None else min(size, course.max)
        self.assortment = Assortment(
            frame.problem.draws[self.dishes], min(course.min or 1, most), most, tuple(_quotas(frame, station))
        )
        self._known: set[bytes] = set()
        rows = []
        for variables, free in ((frame.serve, frame.free), (frame.share, frame.free_share)):
            for at in ((period, self.meal, dish) for dish in self.dishes):
                if not free[at]:
                    rows.append(master.add_row((), (), frame.fixed[at], frame.fixed[at]))
                    continue
                # Bounds that the columns keep anyway would only take the duals that pricing needs.
                variable = variables[at]
                high = variable.ub if variable.has_ub() and variable.ub < len(self.days) else np.inf
                master.highs.changeColBounds(master.column_of(variable), variable.lb or -np.inf, high)
                rows.append(master.add_row([master.column_of(variable)], [-1], 0, 0))
        self.rows = np.array([*rows, master.add_row((), (), len(self.days), len(self.days))])
        for row in self.rows:
            for sign in (1, -1):
                master.add_column([row], [sign], straying_cost)

    def add(self, offers: Offers) -> None:
        for offer, shares in zip(offers, self.assortment.shares(offers), strict=True):
            if offer.tobytes() not in self._known:
                self._known.add(offer.tobytes())
                column = np.concatenate([offer, shares, [1]])
                self.master.add_column(self.rows[column > 0], column[column > 0])

    def price(self, duals: Floats, rounds: int, close_enough: float) -> tuple[float, float]:
        """Add the offers that would lower the master. Returns the least reduced cost found, and a bound on it."""
        per_offer, per_share = np.split(-duals[self.rows[:-1]], 2)
        per_day = float(duals[self.rows[-1]])
        offers, costs, least = self.assortment.cheapest(per_offer, per_share, rounds, close_enough)
        self.add(offers[costs < per_day - 1e-9][:COLUMNS_A_ROUND])
        return float(costs[0]) - per_day, least - per_day
